"""Settings for gunicorn: `gunicorn --config=python:labsite.serving.web`."""

import os
import time
from pathlib import Path

wsgi_app = "labsite.wsgi:application"
preload_app = True
worker_class = "gthread"
workers = int(os.environ.get("WEB_CONCURRENCY") or min(max(os.cpu_count() or 1, 2), 4))
threads = 4
timeout = 120
graceful_timeout = 8
limit_request_line = 8190
loglevel = "warning"
control_socket_disable = True


def when_ready(server: object) -> None:
    from labsite.core.jobs.pulse import show_life
    from labsite.core.jobs.warming import warm_up

    warm_up()
    show_life()
    # Under `serve`, nothing is answered until the rest of the lab is ready too.
    while (gate := os.environ.get("CALCHAIN_GATE")) and not Path(gate).exists():
        time.sleep(0.02)
