import os
from typing import Any

from celery import Celery, signals
from django.db import close_old_connections

from labsite.serving.pulse import WorkerPulse, show_life

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "labsite.settings")

app = Celery("calchain")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
app.set_default()
app.steps["consumer"].add(WorkerPulse)


def _prepare_worker(**_: Any) -> None:
    from labsite.serving.warming import warm_up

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
