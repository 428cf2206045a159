"""What these jobs use is imported when they run, as every process loads this file."""

from dataclasses import asdict
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from labsite import __version__
from labsite.core.files.storage import PDF
from labsite.core.jobs.kinds import JobFile, ReportProgress, job_kind
from labsite.core.jobs.models import Job, Queue
from labsite.core.lab.models import LabSettings
from labsite.evidence.services import VALIDATION, VERIFICATION


@job_kind(VALIDATION, _("Software validation"), time_limit=1800, queue=Queue.LONG)
def run_validation(job: Job, report_progress: ReportProgress) -> JobFile:
    from labsite.evidence.validation.report import report_name, validation_pdf
    from labsite.evidence.validation.running import validate

    at, validation = timezone.localtime(), validate(report_progress)
    result = {"version": __version__, "checked": validation.checked, "faults": len(validation.failures)}
    content = validation_pdf(validation, at, LabSettings.load().name, str(job.owner))
    return JobFile(content, report_name(at), PDF, result | {"findings": validation.failures})


@job_kind(VERIFICATION, _("Integrity check"), time_limit=24 * 3600, queue=Queue.LONG)
def run_verification(job: Job, report_progress: ReportProgress) -> dict[str, Any]:
    from labsite.evidence.integrity.checking import verify

    parts = verify(report_progress)
    counts = {name: sum(getattr(part, name) for part in parts) for name in ("faults", "corrected", "questioned")}
    return {"version": __version__, **counts, "parts": list(map(asdict, parts))}
