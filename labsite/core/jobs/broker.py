"""Tells workers of jobs. A message may be lost or doubled: recovery and the claim make up for both."""

import logging

from django.conf import settings
from kombu.exceptions import ChannelError, OperationalError
from redis import RedisError

from labsite.core.jobs.celery_app import app
from labsite.core.jobs.models import Job, Queue

logger = logging.getLogger(__name__)

BROKER_ERRORS = (OperationalError, RedisError, OSError)
# Celery's limits stop a handler that never reports progress: first by an exception, then by killing its process.
SOFT_GRACE_SECONDS = 1


def publish(job: Job) -> None:
    if not settings.USE_BROKER:
        return
    try:
        app.send_task(
            "labsite.core.tasks.run",
            [job.pk],
            queue=str(job.queue),
            soft_time_limit=job.time_limit + SOFT_GRACE_SECONDS,
            time_limit=job.time_limit + settings.JOB_KILL_GRACE_SECONDS,
        )
    except BROKER_ERRORS as error:
        logger.warning("Job %s is saved, and will be sent when the broker is back: %s", job.pk, error)


def waiting_messages(queue: str) -> int:
    """Raises one of BROKER_ERRORS when the broker is down."""
    if not settings.USE_BROKER:
        return 0
    with app.pool.acquire(block=True) as connection:
        try:
            return int(connection.default_channel.queue_declare(queue, passive=True).message_count)
        except ChannelError:
            # Redis keeps no empty list.
            return 0


def broker_answers() -> bool:
    try:
        waiting_messages(Queue.SHORT.value)
    except BROKER_ERRORS:
        return False
    return True
