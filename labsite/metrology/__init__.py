"""Numbers, units, rounding, notation and statistics. It knows nothing of Django, and lies below all else."""
