"""Published functions of temperature, with their slopes and exact inverses."""
