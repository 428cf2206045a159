"""Runs the commands and health checks of docker-compose.yml and the Dockerfile, outside any container.

Only ports, paths and the database's address are changed.
"""

import json
import os
import re
import shlex
import shutil
import signal
import subprocess
import sys
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from urllib.parse import urlsplit

import pytest
import yaml

from tests.drills.driving import DRILLS, Drill, add_people
from tests.labs import CHECKOUT, free_port, wait_for

SERVICES = yaml.safe_load((CHECKOUT / "docker-compose.yml").read_text())["services"]
DOCKERFILE = (CHECKOUT / "Dockerfile").read_text()


class Container:
    def __init__(self, name, lab, image, port, broker_port):
        self.service, self.image = SERVICES[name], image
        self.log, self.pulse = lab.folder / f"{name}.log", lab.folder / f"{name}.pulse"
        self.port, self.broker_port = port, broker_port
        own = {"CALCHAIN_PULSE": str(self.pulse), "CALCHAIN_URL": f"http://127.0.0.1:{port}"}
        defaults = {name: "" for name, value in self.service.get("environment", {}).items() if value.endswith(":-}")}
        path = {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
        self.environment = lab.environment | defaults | own | path

    def here(self, words):
        words = [re.sub(r"[\d.]+:8000", f"127.0.0.1:{self.port}", word).replace("$$", "$") for word in words]
        if words[0] == "redis-server":
            return [*words, "--bind", "127.0.0.1", "--port", str(self.broker_port)]
        if words[0] == "redis-cli":
            return [words[0], "-p", str(self.broker_port), *words[1:]]
        if words[0] == "pg_isready":
            return [*words, f"--port={urlsplit(os.environ['DATABASE_URL']).port or 5432}"]
        return words

    def is_healthy(self):
        manner, *words = self.service["healthcheck"]["test"]
        command = self.here(["sh", "-c", *words] if manner == "CMD-SHELL" else words)
        return subprocess.run(command, env=self.environment, capture_output=True).returncode == 0

    @contextmanager
    def running(self):
        default = json.loads(re.search(r"^CMD (.*)", DOCKERFILE, re.MULTILINE)[1])
        command = self.here(shlex.split(self.service.get("command", "")) or default)
        with self.log.open("w") as log:
            options = {"cwd": self.image, "env": self.environment, "stdout": log, "stderr": log}
            process = subprocess.Popen(command, start_new_session=True, **options)
        try:
            wait_for(lambda: self.is_healthy() or process.poll() is not None, seconds=300)
            assert process.poll() is None, self.log.read_text()
            yield
            process.terminate()
            process.wait(60)
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()


def copy_as_the_dockerfile_does(image):
    image.mkdir()
    let_through = (CHECKOUT / ".dockerignore").read_text().split()
    for source, target in re.findall(r"^COPY (\S+) (\S+)$", DOCKERFILE, re.MULTILINE):
        assert f"!{source}" in let_through
        copy = shutil.copytree if (CHECKOUT / source).is_dir() else shutil.copy
        copy(CHECKOUT / source, image / target)
    # The drills come along, but not the checkout, which would hide a missing COPY.
    shutil.copytree(CHECKOUT / "tests" / "drills", image / "tests" / "drills")
    (image / "tests" / "__init__.py").touch()
    return image


@pytest.mark.skipif(not os.environ.get("DATABASE_URL"), reason="needs PostgreSQL at DATABASE_URL, and redis-server")
def test_the_services_start_turn_healthy_and_run_jobs(new_lab, tmp_path):
    image, port, broker_port = copy_as_the_dockerfile_does(tmp_path / "app"), free_port(), free_port()
    lab = new_lab(REDIS_URL=f"redis://127.0.0.1:{broker_port}/0", **DRILLS | {"PYTHONPATH": str(image)})
    lab.url = f"http://127.0.0.1:{port}"
    containers = {name: Container(name, lab, image, port, broker_port) for name in SERVICES}
    assert containers.pop("database").is_healthy()
    with ExitStack() as stack:
        for name in ("broker", "web", "worker", "long-worker", "beat"):
            assert not containers[name].is_healthy()
            stack.enter_context(containers[name].running())
        assert f"{lab.url}/setup/" in containers["web"].log.read_text()
        add_people(lab)
        assert [Drill(lab, queue=queue).finished()["status"] for queue in ("short", "long")] == ["done", "done"]
        for container in containers.values():
            container.pulse.unlink(missing_ok=True)
        wait_for(lambda: all(container.is_healthy() for container in containers.values()))
    os.utime(containers["worker"].pulse, (0, 0))
    assert not containers["worker"].is_healthy()


def test_no_secret_is_shipped_and_nothing_of_ours_runs_as_root():
    assert re.search(r"^POSTGRES_PASSWORD=$", (CHECKOUT / ".env.example").read_text(), re.MULTILINE)
    assert re.findall(r"^USER (\S+)", DOCKERFILE, re.MULTILINE)[-1] == "calchain"
    for service in SERVICES.values():
        assert "user" not in service
        assert ("data:/data" in service.get("volumes", ())) == ("build" in service)
        for name, value in service.get("environment", {}).items():
            assert "PASSWORD" not in name or value.startswith("${POSTGRES_PASSWORD:?")
