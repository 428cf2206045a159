"""CMCs derived from a procedure's budget, and checked against it (ILAC P14, 4; EA-4/02, annex A)."""
