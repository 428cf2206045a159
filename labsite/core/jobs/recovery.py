"""Queues again what a killed worker or a stopped broker has lost."""

from datetime import datetime, timedelta

from django.conf import settings
from django.utils import timezone
from django.utils.translation import gettext as _

from labsite.core.jobs import broker
from labsite.core.jobs.models import Job, JobStatus, Queue
from labsite.core.jobs.running import out_of_time_message

MAX_ATTEMPTS = 3
UNCLAIMED = timedelta(seconds=3)
UNCLAIMED_IN_A_BUSY_QUEUE = timedelta(minutes=10)


def recover_lost_jobs() -> None:
    now = timezone.now()
    jobs = Job.objects.defer("parameters", "result").order_by("id")
    for job in jobs.filter(status=JobStatus.RUNNING, seen_at__lt=now - timedelta(seconds=settings.JOB_SILENCE_SECONDS)):
        _take_from_lost_worker(job, now)
    for queue in Queue.values:
        # While messages wait, a job's own is probably among them, and sending more would only swell the queue.
        patience = UNCLAIMED_IN_A_BUSY_QUEUE if broker.waiting_messages(queue) else UNCLAIMED
        for job in jobs.filter(status=JobStatus.QUEUED, queue=queue, seen_at__lt=now - patience):
            if Job.objects.filter(pk=job.pk, status=JobStatus.QUEUED).update(seen_at=now):
                broker.publish(job)


def _take_from_lost_worker(job: Job, now: datetime) -> None:
    still_silent = Job.objects.filter(pk=job.pk, status=JobStatus.RUNNING, seen_at=job.seen_at)
    if job.started_at and (job.seen_at - job.started_at).total_seconds() >= job.time_limit:
        still_silent.update(status=JobStatus.FAILED, error=out_of_time_message(job), finished_at=now)
    elif job.attempt >= MAX_ATTEMPTS:
        message = _("This job was interrupted %(count)d times and is given up. The server's log may say why.")
        still_silent.update(status=JobStatus.FAILED, error=message % {"count": job.attempt}, finished_at=now)
    elif still_silent.update(status=JobStatus.QUEUED, progress=0, seen_at=now):
        broker.publish(job)
