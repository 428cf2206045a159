from certificates.impact.job import assess

__all__ = ["assess"]
