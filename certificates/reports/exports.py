"""Reports as files, at once or as a job."""

from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models.functions import Lower
from django.utils.translation import gettext_lazy as _

from certificates.issuing.models import Certificate
from certificates.reports import contents
from certificates.reports.bundle import Bundle, as_json
from certificates.reports.pdf import report_pdf
from certificates.reports.period import check_size
from certificates.reports.workbook import report_workbook
from instruments.records.register import Instrument
from labsite.core.accounts.models import User
from labsite.core.files.storage import PDF, XLSX, safe_name
from labsite.core.jobs.kinds import JobFile, ReportProgress, job_kind
from labsite.core.jobs.models import Job, Queue
from labsite.core.jobs.services import submit_job
from labsite.core.lab.models import lab_today
from labsite.core.roles import STAFF

KIND = "traceability"
EARLIEST, LATEST = date(1900, 1, 1), date(2999, 12, 31)


class Format(models.TextChoices):
    PDF = "pdf", "PDF"
    XLSX = "xlsx", "XLSX"
    JSON = "json", "JSON"
    BUNDLE = "zip", _("Evidence bundle")


def report_file(report: contents.Report, kind: str, report_progress: ReportProgress = lambda done: None) -> JobFile:
    name = safe_name(f"{report.file_stem}.{kind}")
    if kind == Format.PDF:
        return JobFile(report_pdf(report.data, report_progress), name, PDF)
    if kind == Format.XLSX:
        return JobFile(report_workbook(report.data), name, XLSX)
    if kind == Format.JSON:
        return JobFile(as_json(report.data), name, "application/json")
    return JobFile(Bundle(report).build(report_progress), name, "application/zip")


def checked_day(day: date | None, field: str = "on") -> date:
    if day and not EARLIEST <= day <= LATEST:
        raise ValidationError({field: _("Check the year.")})
    return day or lab_today()


def _check_period(start: date | None, end: date) -> date:
    if start is None:
        raise ValidationError({"start": _("Give the period's first day.")})
    if end > lab_today():
        raise ValidationError({"end": _("This date is in the future.")})
    if checked_day(start, "start") > end:
        raise ValidationError({"end": _("This is before the period begins.")})
    check_size(start, end)
    return start


def start_export(
    user: User,
    kind: str,
    *,
    instrument: Instrument | None = None,
    on: date | None = None,
    certificate: Certificate | None = None,
    start: date | None = None,
    end: date | None = None,
) -> Job:
    """It changes no record, so an auditor may start it. Without `on` or `end`, the day is today."""
    if sum(map(bool, (instrument, certificate, start or end))) != 1 or (on and not instrument):
        raise ValidationError(_("Name one subject: an instrument with its day, a certificate, or a period."))
    subject: dict[str, Any]
    if instrument:
        on = checked_day(on)
        title, subject = contents.instrument_title(instrument, on), {"instrument": instrument.pk, "on": str(on)}
    elif certificate:
        title, subject = contents.certificate_title(certificate), {"certificate": certificate.pk}
    else:
        end = checked_day(end, "end")
        start = _check_period(start, end)
        title, subject = contents.period_title(start, end), {"start": str(start), "end": str(end)}
    parameters = subject | {"format": kind}
    job = Job(kind=KIND, title=f"{title} ({Format(kind).label})", parameters=parameters)
    return submit_job(user, STAFF, job)


def exports_of(user: User) -> models.QuerySet[Job]:
    return Job.objects.filter(kind=KIND, owner=user).annotate(search_text=Lower("title"))


def _report(job: Job, report_progress: ReportProgress) -> contents.Report:
    asked = job.parameters
    if "instrument" in asked:
        instrument = Instrument.objects.get(pk=asked["instrument"])
        return contents.instrument_report(job.owner, instrument, date.fromisoformat(asked["on"]))
    if "certificate" in asked:
        if certificate := Certificate.objects.filter(pk=asked["certificate"]).first():
            return contents.certificate_report(job.owner, certificate)
        raise ValidationError(_("The draft certificate has been discarded."))
    start, end = date.fromisoformat(asked["start"]), date.fromisoformat(asked["end"])
    return contents.period_report(job.owner, start, end, report_progress)


@job_kind(KIND, _("Traceability report"), time_limit=1800, queue=Queue.LONG)
def export_report(job: Job, report_progress: ReportProgress) -> JobFile:
    report = _report(job, lambda done: report_progress(0.2 * done))
    return report_file(report, job.parameters["format"], lambda done: report_progress(0.2 + 0.8 * done))
