from functools import partial
from typing import TypeVar

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from labsite.core.accounts.models import User
from labsite.core.audit.trail import change, log_event
from labsite.core.jobs.broker import publish
from labsite.core.jobs.kinds import KINDS
from labsite.core.jobs.models import UNFINISHED, Job, JobStatus
from labsite.core.roles import MANAGERS, STAFF, Roles

AnyJob = TypeVar("AnyJob", bound=Job)


def submit_job(user: User, roles: Roles, job: AnyJob) -> AnyJob:
    """Saves a new job, such as `Job(kind="export", parameters={…})`, and queues it once that is committed."""
    kind = KINDS[job.kind]
    with change(user, roles):
        job.owner = user
        job.title = job.title or str(kind.label)
        job.language = job.language or get_language()
        job.queue = job.queue or kind.queue
        job.time_limit = job.time_limit or kind.time_limit
        job.save()
        log_event(user, job, "submit")
        transaction.on_commit(partial(publish, job), robust=True)
    return job


def cancelling_roles(user: User, job: Job) -> Roles:
    return STAFF if job.owner_id == user.pk else MANAGERS


def cancel_job(user: User, job: AnyJob) -> AnyJob:
    """The job counts as cancelled at once. Its worker stops at the next report of progress."""
    with change(user, cancelling_roles(user, job)):
        unfinished = Job.objects.filter(pk=job.pk, status__in=UNFINISHED)
        if not unfinished.update(status=JobStatus.CANCELLED, finished_at=timezone.now()):
            raise ValidationError(_("This job has ended already, so there is nothing to cancel."))
        job.refresh_from_db()
        log_event(user, job, "cancel")
    return job


def visible_jobs(user: User) -> QuerySet[Job]:
    closed = [name for name, kind in KINDS.items() if not user.holds(kind.read_roles)]
    return Job.objects.filter(Q(owner=user) | ~Q(kind__in=closed)).select_related("owner")
