"""The lab in one process, for Windows, which has no gunicorn, Valkey or forking worker.

The worker is still Celery's, with threads and a broker in memory. A job stops at its time limit only when it
reports progress, as a thread cannot be killed.
"""

import os
import threading
import time
from collections.abc import Callable
from typing import Any, NoReturn

from celery.beat import Service
from celery.worker import WorkController
from django.core.management.base import CommandError
from django.core.servers.basehttp import ThreadedWSGIServer, WSGIRequestHandler
from django.core.wsgi import get_wsgi_application

from labsite.celery import app
from labsite.core.jobs.models import Queue
from labsite.serving.startup import Start, listen


class QuietHandler(WSGIRequestHandler):
    def log_message(self, format: str, *args: Any) -> None:
        pass


def serve(start: Start, warn: Callable[[str], None]) -> NoReturn:
    if not os.environ.get("REDIS_URL"):
        os.environ["CELERY_BROKER_URL"] = "memory://localhost"
    app.conf.broker_transport_options["polling_interval"] = 0.02
    with listen(start.port) as listener:
        address = listener.getsockname()
    server = ThreadedWSGIServer(address, QuietHandler)
    start.set_address(address[1])
    start.migrate()
    start.load_example()
    server.set_app(get_wsgi_application())
    app.loader.import_default_modules()
    parts = {"web server": server.serve_forever, "scheduler": Service(app, max_interval=5).start}
    for queue in Queue.values:
        parts[f"worker for {queue} jobs"] = _worker(queue).start
    threads = [threading.Thread(target=run, name=name, daemon=True) for name, run in parts.items()]
    for thread in threads:
        thread.start()
    start.announce()
    while all(thread.is_alive() for thread in threads):
        time.sleep(0.3)
    dead = next(thread.name for thread in threads if not thread.is_alive())
    raise CommandError(f"The {dead} stopped, so the lab is shut down. Look above for why.")


def _worker(queue: str) -> WorkController:
    # Workers of one app share its choice of queues, so each gets an app of its own.
    own = type(app)(app.main, set_as_current=False, tasks=app.tasks)
    own.config_from_object("django.conf:settings", namespace="CELERY")
    # This kind of worker acknowledges only every two seconds, so it must not wait for that to take the next job.
    options = {"pool_cls": "threads", "concurrency": 2, "prefetch_multiplier": 0}
    quiet = {"without_mingle": True, "without_gossip": True, "without_heartbeat": True}
    return own.WorkController(hostname=f"{queue}@localhost", queues=[queue], **options, **quiet)
