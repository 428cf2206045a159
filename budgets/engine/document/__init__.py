"""A budget document, read and checked."""
