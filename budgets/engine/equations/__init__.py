"""A model's formulas: parsed, checked for dimensions and temperatures, and compiled."""
