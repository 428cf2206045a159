"""Monte Carlo (JCGM 101)."""
