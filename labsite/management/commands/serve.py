import os
import signal
import sys
from contextlib import suppress
from importlib import import_module
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError, CommandParser
from filelock import FileLock, Timeout

from labsite.serving.startup import Start

STOP_SIGNALS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)]


def _stop(*_: object) -> None:
    # A second Ctrl-C must not cut the clean-up short.
    for number in STOP_SIGNALS:
        signal.signal(number, signal.SIG_IGN)
    raise KeyboardInterrupt


class Command(BaseCommand):
    help = "Migrates the database and runs the whole lab: web server, broker, workers and scheduler."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--demo", action="store_true", help="load the example lab and print its sign-ins")
        parser.add_argument("--port", type=int, default=8000, help="on 127.0.0.1; 0 takes any free one (default: 8000)")
        parser.add_argument(
            "--single-process",
            action="store_true",
            default=sys.platform == "win32",
            help="use threads instead of processes, as on Windows",
        )

    def handle(self, *args: Any, demo: bool, port: int, single_process: bool, **options: Any) -> None:
        if not 0 <= port <= 65535:
            raise CommandError(f"The port must be between 0 and 65535, not {port}.")
        for number in STOP_SIGNALS:
            # `nohup` asks for a hang-up to be ignored.
            if number.name != "SIGHUP" or signal.getsignal(number) != signal.SIG_IGN:
                signal.signal(number, _stop)
        os.environ["CALCHAIN_DATA"] = str(settings.DATA_FOLDER)
        way = import_module("labsite.serving.threads" if single_process else "labsite.serving.processes")
        lock = FileLock(settings.DATA_FOLDER / "serve.lock", timeout=0.5)
        try:
            lock.acquire()
        except Timeout:
            raise CommandError(
                f"Calchain is running already with the data in {settings.DATA_FOLDER}. "
                "Stop it first, or set CALCHAIN_DATA to another folder."
            ) from None
        try:
            way.serve(Start(port, demo, self.say), self.say)
        except KeyboardInterrupt:
            self.say("Calchain has stopped.")
            if single_process:
                # Python would wait for the threads of running jobs. They are run again at the next start.
                os._exit(0)

    def say(self, text: str) -> None:
        # The terminal may be gone.
        with suppress(OSError):
            self.stdout.write(text)
            self.stdout.flush()
