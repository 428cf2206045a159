"""The law of propagation of uncertainty (JCGM 100)."""
