"""Choosing the uncertainty over a range that a section states, and the limits on that choice."""
