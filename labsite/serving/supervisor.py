"""Keeps a set of programs running, and leaves none behind."""

import fcntl
import os
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path

from django.core.management.base import CommandError

from labsite.environment import CHECKOUT
from labsite.serving import guard

MAX_DEATHS_IN_A_MINUTE = 3
START_SECONDS = 180


@dataclass(frozen=True)
class Program:
    name: str
    command: Sequence[str]
    environment: Mapping[str, str] = field(default_factory=dict)
    inherited: Sequence[int] = ()


class Supervisor:
    def __init__(self, guard_process: "subprocess.Popen[bytes]", warn: Callable[[str], None]) -> None:
        self.guard = guard_process
        self.warn = warn
        self.programs: dict[str, Program] = {}
        self.processes: dict[str, subprocess.Popen[bytes]] = {}
        self.deaths: list[tuple[str, float]] = []

    def start(self, program: Program) -> None:
        # In a group of its own, Ctrl-C reaches it only through us, and its children can be found after its death.
        process = subprocess.Popen(
            program.command,
            cwd=CHECKOUT,
            env={**os.environ, **program.environment},
            stdin=subprocess.DEVNULL,
            # Their banners go there; their logs go to the standard error.
            stdout=subprocess.DEVNULL,
            pass_fds=program.inherited,
            process_group=0,
        )
        self.programs[program.name], self.processes[program.name] = program, process
        self._tell_guard()

    def restart_the_dead(self) -> None:
        for name, process in self.processes.items():
            if process.poll() is None:
                continue
            guard.signal_group(process.pid, signal.SIGKILL)
            now = time.monotonic()
            self.deaths = [*((other, at) for other, at in self.deaths if now - at < 60), (name, now)]
            how = f"signal {-process.returncode}" if process.returncode < 0 else f"exit status {process.returncode}"
            if sum(other == name for other, _ in self.deaths) > MAX_DEATHS_IN_A_MINUTE:
                raise CommandError(f"The {name} keeps stopping ({how}), so the lab is shut down. Look above for why.")
            self.warn(f"The {name} stopped ({how}) and is started again.")
            self.start(self.programs[name])

    def wait_until(self, condition: Callable[[], bool], what: str) -> None:
        deadline = time.monotonic() + START_SECONDS
        while not condition():
            if time.monotonic() > deadline:
                raise CommandError(f"{what} did not start within {START_SECONDS} s.")
            time.sleep(0.03)
            self.restart_the_dead()

    def watch(self) -> None:
        while True:
            time.sleep(0.3)
            self.restart_the_dead()

    def stop(self) -> None:
        processes = list(self.processes.values())
        guard.end_in_order([process.pid for process in processes], lambda: [each.poll() for each in processes])
        self.processes.clear()
        self._tell_guard()

    def _tell_guard(self) -> None:
        assert self.guard.stdin
        with suppress(BrokenPipeError):
            self.guard.stdin.write(" ".join(str(process.pid) for process in self.processes.values()).encode() + b"\n")


@contextmanager
def supervising(lock_file: Path, warn: Callable[[str], None]) -> Iterator[Supervisor]:
    with lock_file.open("a") as lock:
        # The guard inherits this lock, so a start after a killed `serve` waits here until the old processes are gone.
        fcntl.flock(lock, fcntl.LOCK_EX)
        command = [sys.executable, "-I", "-S", guard.__file__]
        with subprocess.Popen(
            command, bufsize=0, stdin=subprocess.PIPE, pass_fds=[lock.fileno()], start_new_session=True
        ) as guard_process:
            supervisor = Supervisor(guard_process, warn)
            try:
                yield supervisor
            finally:
                supervisor.stop()
