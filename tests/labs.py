"""Real labs for tests: `serve` with its broker, workers and web server, in a fresh data folder.

With DATABASE_URL set, each lab gets a PostgreSQL database of its own; with REDIS_URL, it uses that Redis.
A lab's first start copies a lab that was migrated, and filled with the example if need be, once per test run.
"""

import atexit
import os
import re
import secrets
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path
from urllib.parse import urlsplit

import psutil
import psycopg
import pytest
import requests

CHECKOUT = Path(__file__).resolve().parents[1]
MANAGE = (sys.executable, str(CHECKOUT / "manage.py"))
LIVING_LABS = []
LOAD_EXAMPLE = """
from labsite.core.accounts.services import create_token_on_server
from labsite.core.jobs.running import run_job
from labsite.core.models import Job, User
from labsite.serving.startup import Start
Start(0, True, print).load_example()
for job in Job.objects.order_by("id"):
    run_job(job.pk)
for name in ("engineer", "manager", "auditor"):
    print("Token", name, create_token_on_server(User.objects.get(username=name)))
"""


def wait_for(condition, seconds=90):
    """Returns the first true value. The limit only ends a test that hangs: it measures nothing."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"Still waiting after {seconds} s."
        time.sleep(0.05)
    return value


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


def _execute(server_url, statement):
    with psycopg.connect(server_url, autocommit=True) as connection:
        connection.execute(statement)


@contextmanager
def own_database(server_url):
    name = f"calchain_lab_{secrets.token_hex(6)}"
    _execute(server_url, f"CREATE DATABASE {name}")
    try:
        parts = urlsplit(server_url)
        yield f"{parts.scheme}://{parts.netloc}/{name}?{parts.query}".rstrip("?")
    finally:
        _execute(server_url, f"DROP DATABASE {name} WITH (FORCE)")


class Api(requests.Session):
    """Takes paths below /api/v1/, as in `lab.api("engineer").get("budgets/")`."""

    def __init__(self, url, token):
        super().__init__()
        self.base, self.trust_env = f"{url}/api/v1/", False
        # A kept connection may be closed by the server just as it is used again.
        self.headers.update({"Authorization": f"Token {token}", "Connection": "close"})

    def request(self, method, url, **options):
        return super().request(method, url if "://" in url else self.base + url, **{"timeout": 120} | options)

    def finished(self, path):
        """Waits for the job or calculation at `path` to end, and returns it."""

        def ended():
            job = self.get(path).json()
            return job["status"] not in ("queued", "running") and job

        return wait_for(ended)


class Lab:
    def __init__(self, folder, environment, command=MANAGE, server=None):
        """`server` is the PostgreSQL server on which the lab has a database of its own."""
        self.folder, self.command, self.server = folder, command, server
        self.data = Path(environment.get("CALCHAIN_DATA") or folder / "data")
        inherited = {name: value for name, value in os.environ.items() if not name.startswith(("CALCHAIN_", "DJANGO_"))}
        wanted = inherited | {"CALCHAIN_DATA": str(self.data)} | environment
        self.environment = {name: value for name, value in wanted.items() if value is not None}
        self.process = self.url = self.password = None
        self.tokens = {}

    @property
    def output(self):
        """All that the latest start has printed, errors included."""
        return (self.folder / "serve.log").read_text()

    def fill(self, demo=False):
        """Gives an unused lab the state that its first start would."""
        model = _model_lab(demo, self.server)
        shutil.copytree(model.data, self.data, dirs_exist_ok=True)
        self.tokens = dict(model.tokens)
        if self.server:
            own, template = (urlsplit(lab.environment["DATABASE_URL"]).path[1:] for lab in (self, model))
            _execute(self.server, f"DROP DATABASE {own}")
            _execute(self.server, f"CREATE DATABASE {own} TEMPLATE {template}")
        return self

    def start(self, *arguments, from_scratch=False):
        is_usual = self.command == MANAGE and (self.server or "DATABASE_URL" not in self.environment)
        if is_usual and not from_scratch and not (self.data / "secret.key").exists():
            self.fill(demo="--demo" in arguments)
        with (self.folder / "serve.log").open("w") as log:
            self.process = subprocess.Popen(
                [*self.command, "serve", "--port=0", *arguments],
                cwd=self.folder,
                env=self.environment,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
            )
        wait_for(lambda: "Ctrl-C" in self.output or self.process.poll() is not None, seconds=600)
        assert self.process.poll() is None, self.output
        self.url = re.search(r"running at (\S+)/", self.output)[1]
        self.password = (found := re.search(r"Password: (\S+)", self.output)) and found[1]
        return self

    def stop(self):
        if self.process and self.process.poll() is None:
            self.process.terminate()
            self.process.wait(60)

    def run(self, *arguments):
        """Runs a command on this lab's data, whatever its exit status."""
        command = [*self.command, *map(str, arguments)]
        return subprocess.run(
            command, cwd=self.folder, env=self.environment, capture_output=True, text=True, timeout=600
        )

    def manage(self, *arguments):
        """Runs a command that must succeed, and returns what it printed."""
        done = self.run(*arguments)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout.strip()

    def token(self, username):
        if username not in self.tokens:
            self.tokens[username] = self.manage("token", username)
        return self.tokens[username]

    def api(self, username):
        return Api(self.url, self.token(username))

    def processes(self, word=""):
        """The lab's living processes with this word in their command line, parents first."""
        found = []
        for process in psutil.Process(self.process.pid).children(recursive=True):
            with suppress(psutil.NoSuchProcess):
                if is_alive(process) and word in " ".join(process.cmdline()):
                    found.append(process)
        return found


@cache
def _model_lab(demo, server):
    stack = ExitStack()
    atexit.register(stack.close)
    folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="calchain-model-")))
    database = server and stack.enter_context(own_database(server))
    lab = Lab(folder, {"DATABASE_URL": database, "REDIS_URL": None}, server=server)
    if demo:
        printed = lab.fill().manage("shell", "--no-imports", "--command", LOAD_EXAMPLE)
        lab.tokens = dict(re.findall(r"^Token (\w+) (\w+)$", printed, re.MULTILINE))
    else:
        lab.manage("migrate", "--skip-checks")
    return lab


@contextmanager
def fresh_lab(folder, command=MANAGE, **environment):
    """A lab that is not started yet, and is removed afterwards. A variable given as None is unset."""
    with ExitStack() as stack:
        if server := "DATABASE_URL" not in environment and os.environ.get("DATABASE_URL"):
            environment["DATABASE_URL"] = stack.enter_context(own_database(server))
        lab = Lab(folder, environment, command, server or None)
        LIVING_LABS.append(lab)
        stack.callback(LIVING_LABS.remove, lab)
        stack.callback(lab.stop)
        yield lab


@pytest.fixture(scope="session")
def running_lab(tmp_path_factory):
    """The example lab, shared by all tests: add records to it, but leave alone what others may read."""
    with fresh_lab(tmp_path_factory.mktemp("lab")) as lab:
        yield lab.start("--demo")


@pytest.fixture
def new_lab(tmp_path_factory):
    """`new_lab().start("--demo")` is a lab for this test alone; without "--demo" it is empty."""
    with ExitStack() as stack:
        yield lambda **options: stack.enter_context(fresh_lab(tmp_path_factory.mktemp("lab"), **options))


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "browser" in item.fixturenames:
            item.add_marker("browser")
        if {"running_lab", "new_lab"}.intersection(item.fixturenames):
            item.add_marker("processes")
        if "new_lab" in item.fixturenames:
            item.add_marker("own_lab")
        has_database = {"db", "transactional_db", "django_db_setup"}.intersection(item.fixturenames)
        if has_database or item.get_closest_marker("django_db") or item.get_closest_marker("processes"):
            item.add_marker("database")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    report = yield
    if report.failed and item.get_closest_marker("processes"):
        report.sections += [(f"output of {lab.url}", lab.output[-8000:]) for lab in LIVING_LABS if lab.process]
    return report
