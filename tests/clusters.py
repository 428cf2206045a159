"""A PostgreSQL server of a test's own, which it may stop and start. It listens on a socket in its folder only."""

import os
import shutil
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

import pytest


def _programs():
    debian = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"), key=lambda path: float(path.parts[-3]))
    if found := shutil.which("initdb") or (debian and debian[-1]):
        return Path(found).resolve().parent
    return pytest.skip("PostgreSQL's initdb is not installed.")


class Cluster:
    def __init__(self, folder):
        self.folder, self.programs = folder, _programs()
        self.url = f"postgresql://lab@/postgres?host={folder}"
        # PostgreSQL refuses to run as root.
        self.user = "nobody" if os.geteuid() == 0 else None
        if self.user:
            shutil.chown(folder, self.user)
        self._run("initdb", "--username=lab", "--auth=trust", "--encoding=UTF8", "--locale=C", "--no-sync")

    def _run(self, program, *arguments):
        command = [self.programs / program, "-D", self.folder / "data", *arguments]
        done = subprocess.run(command, user=self.user, cwd=self.folder, capture_output=True, text=True, timeout=300)
        assert done.returncode == 0, done.stdout + done.stderr

    def start(self):
        options = f"-c listen_addresses='' -c unix_socket_directories={self.folder}"
        self._run("pg_ctl", "start", "--wait", "--timeout=240", "--log", self.folder / "log", "-o", options)

    def crash(self):
        """Stops it with no checkpoint, so that the next start has to recover."""
        self._run("pg_ctl", "stop", "--mode=immediate")


@contextmanager
def own_cluster():
    # Not under pytest's folders, which only their owner may enter.
    with tempfile.TemporaryDirectory(prefix="calchain-pg-") as folder:
        cluster = Cluster(Path(folder))
        cluster.start()
        try:
            yield cluster
        finally:
            if (cluster.folder / "data/postmaster.pid").exists():
                cluster.crash()
