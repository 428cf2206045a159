"""What `celery --app=labsite` loads: the app, with what a worker and the scheduler do around their tasks."""

from typing import Any

from celery import signals
from django.db import close_old_connections

from labsite.core.jobs.celery_app import app as app
from labsite.core.jobs.pulse import WorkerPulse, show_life

app.steps["consumer"].add(WorkerPulse)


def _prepare_worker(**_: Any) -> None:
    from labsite.core.jobs.warming import warm_up

    warm_up()


def _prepare_scheduler(**_: Any) -> None:
    show_life()
    signals.after_task_publish.connect(show_life)


def _drop_broken_connection(**_: Any) -> None:
    """Workers keep their database connection between jobs, as the web server does between requests."""
    close_old_connections()


signals.worker_init.connect(_prepare_worker)
signals.beat_init.connect(_prepare_scheduler)
signals.task_prerun.connect(_drop_broken_connection)
