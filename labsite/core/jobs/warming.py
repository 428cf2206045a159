import gc

from django.db import connections
from django.urls import reverse

from labsite.core.jobs.celery_app import app
from labsite.core.jobs.kinds import warm_up_kinds


def warm_up() -> None:
    """Loads once, before a server forks, what each child's first request or job would wait for."""
    reverse("sign-in")
    # Celery and its transport import their parts on first use. No connection is opened, as children must not share one.
    with app.connection_for_write() as connection:
        _ = app.amqp.router, app.backend, app.tasks, connection.transport
    warm_up_kinds()
    connections.close_all()
    # Otherwise each child's first full collection walks, and so copies, all that was just loaded.
    gc.freeze()
