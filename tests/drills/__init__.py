"""An app with jobs that behave and misbehave on request, for tests with a real worker."""
