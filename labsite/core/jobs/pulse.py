"""A worker or scheduler touches the file CALCHAIN_PULSE while it reaches the broker. Health checks read its age."""

import os
from contextlib import suppress
from pathlib import Path
from typing import Any

from celery import bootsteps

PULSE_SECONDS = 5


def show_life(**_: Any) -> None:
    if path := os.environ.get("CALCHAIN_PULSE"):
        with suppress(OSError):
            Path(path).touch()


class WorkerPulse(bootsteps.StartStopStep):
    requires = ("celery.worker.consumer.tasks:Tasks",)
    timer: Any = None

    def start(self, consumer: Any) -> None:
        show_life()
        self.timer = consumer.timer.call_repeatedly(PULSE_SECONDS, show_life)

    def stop(self, consumer: Any) -> None:
        if self.timer:
            self.timer.cancel()
