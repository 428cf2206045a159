"""Labs made by `generate_lab`. With BENCH_KEEP set to a folder, each is made once and used again."""

import os
import re
import tempfile
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path
from urllib.parse import urlsplit

import psycopg
import requests

from tests.labs import fresh_lab, own_database

POSTGRESQL = os.environ.get("DATABASE_URL") or "postgresql:///postgres"


def _kept_database(name):
    with psycopg.connect(POSTGRESQL, autocommit=True) as connection:
        if not connection.execute("SELECT 1 FROM pg_database WHERE datname = %s", [name]).fetchone():
            connection.execute(f"CREATE DATABASE {name}")
    parts = urlsplit(POSTGRESQL)
    return f"{parts.scheme}://{parts.netloc}/{name}?{parts.query}".rstrip("?")


@contextmanager
def generated_lab(instruments, on_postgresql=True):
    """Yields it running."""
    name = f"calchain_{'scale' if on_postgresql else 'sqlite'}_{instruments / 1000:g}k".replace(".", "_")
    with ExitStack() as stack:
        folder, keep = Path(stack.enter_context(tempfile.TemporaryDirectory())), os.environ.get("BENCH_KEEP")
        data, database = Path(keep or folder, name).resolve(), None
        if on_postgresql:
            database = _kept_database(name) if keep else stack.enter_context(own_database(POSTGRESQL))
        lab = stack.enter_context(fresh_lab(folder, CALCHAIN_DATA=str(data), DATABASE_URL=database))
        # The trail's head is written only once the lab is whole.
        if not (data / "audit.head").exists():
            started = time.perf_counter()
            lab.manage("generate_lab", f"--instruments={instruments}")
            print(f"Generated {instruments:,} instruments in {time.perf_counter() - started:.0f} s", flush=True)
        # A kept lab would otherwise begin by catching up on its scheduled work.
        for schedule in data.glob("schedule*"):
            schedule.unlink()
        lab.start()
        lab.password = (data / "example.password").read_text().strip()
        yield lab


class Visitor(requests.Session):
    """Signed in as in a browser. Takes paths below the lab's address."""

    def __init__(self, lab, username):
        super().__init__()
        self.base, self.trust_env = lab.url, False
        self.headers["Connection"] = "close"
        token = re.search(r'name="csrfmiddlewaretoken" value="(\w+)"', self.get("/sign-in/").text)[1]
        answer = self.post("/sign-in/", {"username": username, "password": lab.password, "csrfmiddlewaretoken": token})
        assert answer.url == f"{lab.url}/", f"{username} could not sign in: status {answer.status_code}"

    def request(self, method, url, **options):
        return super().request(method, self.base + url, **{"timeout": 120} | options)
