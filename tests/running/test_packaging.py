"""Installing as a user would, outside the checkout."""

import re
import subprocess
import sys
import tomllib
import zipfile

import pytest
import requests
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.labs import CHECKOUT

PACKAGES = ["labsite", "budgets", "instruments", "certificates"]


def run(*command):
    done = subprocess.run(command, cwd=CHECKOUT, capture_output=True, text=True, timeout=1200)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def built_wheel(folder):
    run(sys.executable, "-m", "build", "--outdir", folder)
    (wheel,) = folder.glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        assert set(run("git", "ls-files", *PACKAGES).splitlines()) - set(archive.namelist()) == set()
    return [wheel, "--constraint", CHECKOUT / "requirements.txt"]


def committed_source(folder):
    """With no pins, so that the ranges in pyproject.toml are tried too."""
    return [f"git+{CHECKOUT.as_uri()}@{run('git', 'rev-parse', 'HEAD').strip()}"]


@pytest.mark.packaging
@pytest.mark.parametrize("source", [built_wheel, committed_source])
def test_an_installed_package_serves_the_example_lab(source, tmp_path, new_lab):
    run(sys.executable, "-m", "venv", tmp_path / "venv")
    run(tmp_path / "venv/bin/pip", "install", "--no-compile", *source(tmp_path / "dist"))
    lab = new_lab(command=[tmp_path / "venv/bin/calchain"], PYTHONPATH=None).start("--demo")

    assert "Увійти" in requests.get(f"{lab.url}/sign-in/", headers={"Accept-Language": "uk"}).text
    session = requests.Session()
    session.get(f"{lab.url}/sign-in/")
    fields = {"username": "manager", "password": lab.password, "csrfmiddlewaretoken": session.cookies["csrftoken"]}
    dashboard = session.post(f"{lab.url}/sign-in/", fields).text
    assert "Example Manager" in dashboard
    pages = [session.get(lab.url + path) for path in re.findall(r'class="menu-link" href="([^"]+)"', dashboard)]
    files = {path for page in pages for path in re.findall(r'"(/static/[^"]+)"', page.text)}
    assert "/static/core/frame.css" in files
    assert [each.url for each in [*pages, *(session.get(lab.url + path) for path in files)] if not each.ok] == []
    api = lab.api("engineer")
    document = {"model": "y = 2*x", "inputs": {"x": {"value": 1, "uncertainty": [{"standard": 0.1}]}}}
    job = api.post("calculations/", json={"document": document})
    assert api.finished(f"calculations/{job.json()['id']}/")["result"]["results"]["y"]["u"] == pytest.approx(0.2)


@pytest.mark.parametrize(
    ("file", "extras"),
    [
        ("requirements.txt", []),
        ("tests/requirements.txt", ["test"]),
        ("tests/benchmarks/requirements.txt", ["test", "bench"]),
    ],
)
def test_the_pins_meet_the_declared_dependencies(file, extras):
    project = tomllib.loads((CHECKOUT / "pyproject.toml").read_text())["project"]
    declared = project["dependencies"] + [line for extra in extras for line in project["optional-dependencies"][extra]]
    pins = dict(re.findall(r"^([\w.-]+)==(\S+)", (CHECKOUT / file).read_text(), re.MULTILINE))
    for wanted in map(Requirement, declared):
        pin = pins.get(canonicalize_name(wanted.name))
        assert pin and pin in wanted.specifier, f"{file} does not pin {wanted}. Run `make pins`."
