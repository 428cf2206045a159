from certificates.quality.casework.amending import amend
from certificates.quality.doubts.upkeep import keep_up
from certificates.quality.impact.job import assess
from certificates.reports.exports import export_report

__all__ = ["amend", "assess", "export_report", "keep_up"]
