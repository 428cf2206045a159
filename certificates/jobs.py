from certificates.impact.job import assess
from certificates.reports.exports import export_report

__all__ = ["assess", "export_report"]
