"""Running a job in a worker."""

import logging
import math
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from celery.exceptions import SoftTimeLimitExceeded
from django.conf import settings
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import Error, InterfaceError, OperationalError, connection, transaction
from django.db.models import QuerySet
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from labsite.core.audit.trail import writing
from labsite.core.files.storage import store_file
from labsite.core.jobs.kinds import KINDS, JobFile, JobKind
from labsite.core.jobs.models import Job, JobStatus
from labsite.core.lab.models import LabSettings

logger = logging.getLogger(__name__)

PROGRESS_SECONDS = 0.2


class Stopped(BaseException):
    """The job was cancelled, or handed to another worker. No Exception, so that no handler catches it by accident."""


class OutOfTime(BaseException):
    pass


def out_of_time_message(job: Job) -> str:
    return _("Stopped at the time limit of %(seconds)g s.") % {"seconds": job.time_limit}


class Attempt:
    """One worker's hold on a job. Every write names the attempt, so a worker given up for lost can change nothing."""

    def __init__(self, job: Job) -> None:
        self.job = job
        self.deadline = time.monotonic() + job.time_limit
        self.reported_at = -math.inf

    @property
    def row(self) -> QuerySet[Job]:
        return Job.objects.filter(pk=self.job.pk, status=JobStatus.RUNNING, attempt=self.job.attempt)

    def report_progress(self, fraction: float) -> None:
        now = time.monotonic()
        if now > self.deadline:
            raise OutOfTime
        if now - self.reported_at >= PROGRESS_SECONDS:
            self.reported_at = now
            if not self.row.update(progress=min(1.0, max(0.0, float(fraction)))):
                raise Stopped

    @contextmanager
    def heartbeat(self) -> Iterator[None]:
        """Shows life from a thread, as a handler may spend minutes in one step."""
        ended = threading.Event()

        def beat() -> None:
            while not ended.wait(settings.JOB_HEARTBEAT_SECONDS):
                with suppress(Error):
                    self.row.update(seen_at=timezone.now())
                connection.close()

        threading.Thread(target=beat, daemon=True).start()
        try:
            yield
        finally:
            ended.set()

    def finish(self, kind: JobKind, outcome: Any) -> None:
        values: dict[str, Any] = {"result": outcome}
        # The write lock comes before the row's, in the order that cancelling takes them.
        with writing() if kind.on_done else transaction.atomic():
            if isinstance(outcome, JobFile):
                values = {"result": outcome.result, "file_id": store_file(outcome.content)}
                values |= {"file_name": outcome.name, "file_type": outcome.content_type}
            if not self.row.update(status=JobStatus.DONE, progress=1, finished_at=timezone.now(), **values):
                raise Stopped
            if kind.on_done:
                kind.on_done(kind.model.objects.get(pk=self.job.pk))

    def fail(self, message: str) -> None:
        self.row.update(status=JobStatus.FAILED, error=message.replace("\0", "\ufffd"), finished_at=timezone.now())


def _claim(job_id: int) -> Job | None:
    job = Job.objects.filter(pk=job_id, status=JobStatus.QUEUED).first()
    if job is None:
        return None
    unclaimed = Job.objects.filter(pk=job_id, status=JobStatus.QUEUED, attempt=job.attempt)
    job.status, job.attempt, job.started_at = JobStatus.RUNNING, job.attempt + 1, timezone.now()
    won = unclaimed.update(status=job.status, attempt=job.attempt, started_at=job.started_at, seen_at=job.started_at)
    return job if won else None


def run_job(job_id: int) -> None:
    """Runs a queued job to its end. For any other it does nothing, so a message may arrive twice."""
    job = _claim(job_id)
    if job is not None:
        with translation.override(job.language or settings.LANGUAGE_CODE):
            _run(job)


def _run(job: Job) -> None:
    attempt = Attempt(job)
    try:
        kind = KINDS[job.kind]
        with attempt.heartbeat(), timezone.override(LabSettings.load().time_zone):
            subject = job if kind.model is Job else kind.model.objects.get(pk=job.pk)
            attempt.finish(kind, kind.run(subject, attempt.report_progress))
    except Stopped:
        pass
    except (OutOfTime, SoftTimeLimitExceeded):
        attempt.fail(out_of_time_message(job))
    except ValidationError as error:
        attempt.fail("\n".join(error.messages))
    except PermissionDenied as error:
        attempt.fail(str(error) or _("The person who started this job may no longer do this."))
    except (OperationalError, InterfaceError):
        # The database's trouble, not the job's: it stays as it is, and recovery queues it again.
        raise
    except Exception:
        logger.exception("Job %s failed.", job.pk)
        message = _("An unexpected error stopped this job. The server's log has the details, under “Job %(number)d”.")
        attempt.fail(message % {"number": job.pk})
