"""No accepted record is lost or doubled, and whoever is turned away is told why."""

import os
import sqlite3
import subprocess
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager, suppress
from threading import Barrier

import psutil
import psycopg
import pytest
import requests
from django.utils import timezone

from labsite.core.audit.trail import WRITE_LOCK
from tests.clusters import own_cluster
from tests.drills.driving import DRILLS, Drill, add_drafts, add_people, assert_done_once
from tests.labs import is_alive, own_database, wait_for

pytestmark = pytest.mark.faults


def issue(lab, pk):
    return lab.api("manager").post(f"certificates/{pk}/issue/", json={"password": lab.password})


def add_customer(lab, name):
    return lab.api("engineer").post("customers/", json={"name": name})


def listed(lab, path):
    rows = []
    while path:
        page = lab.api("manager" if "manager" in lab.tokens else "engineer").get(path).json()
        rows, path = rows + page["results"], page["next"]
    return rows


def assert_issued_once(lab, ids):
    numbered = {each["id"]: each["number"] for each in listed(lab, "certificates/") if each["number"]}
    assert sorted(int(number[-4:]) for number in numbered.values()) == list(range(1, len(numbered) + 1))
    logged = Counter(
        each["record_id"] for each in listed(lab, "audit/?action=issue&record_type=certificates.certificate")
    )
    assert [(pk in numbered, logged[str(pk)]) for pk in ids] == [(True, 1)] * len(ids)
    lab.manage("verify")


def assert_turned_away(answer, cause):
    assert (answer.status_code, answer.json()) == (503, {"detail": f"{cause} Nothing was saved."})


@contextmanager
def issue_held(lab, pk, moment):
    """Yields the request's future once the server has reached that moment, and lets it go on afterwards."""
    lab.token("manager")
    (lab.data / moment).touch()
    with ThreadPoolExecutor(1) as pool:
        request = pool.submit(issue, lab, pk)
        try:
            wait_for(lambda: (lab.data / f"{moment}.reached").exists() or request.done())
            assert not request.done(), request.result().text
            yield request
        finally:
            (lab.data / moment).unlink()


def kill_everything(lab):
    processes = [psutil.Process(lab.process.pid), *lab.processes()]
    # Stopped first, so that none has the time to tidy up after another.
    for act in (psutil.Process.suspend, psutil.Process.kill):
        for process in processes:
            with suppress(psutil.NoSuchProcess):
                act(process)
    wait_for(lambda: not any(map(is_alive, processes)))


def test_a_server_killed_during_issue_leaves_a_draft_or_a_whole_certificate(new_lab):
    lab = new_lab(**DRILLS).start("--demo")
    [pk] = add_drafts(lab, 1)
    for moment, status in [("before-commit", "draft"), ("after-commit", "issued")]:
        with issue_held(lab, pk, moment) as request:
            kill_everything(lab)
        assert isinstance(request.exception(), requests.ConnectionError)
        assert lab.start("--demo").api("manager").get(f"certificates/{pk}/").json()["status"] == status
    assert "never changes" in issue(lab, pk).text
    assert lab.api("manager").get(f"certificates/{pk}/pdf/").content.startswith(b"%PDF")
    assert_issued_once(lab, [pk])


@pytest.mark.one_database
def test_a_database_that_crashes_during_issue_and_in_mid_job_loses_nothing(new_lab, tmp_path):
    new_lab(DATABASE_URL=None).fill(demo=True).manage("backup", tmp_path / "lab.zip")
    with own_cluster() as cluster, own_database(cluster.url) as url:
        lab = new_lab(DATABASE_URL=url, **DRILLS)
        lab.manage("restore", tmp_path / "lab.zip", "--last-number", f"C-{timezone.localdate().year}-0010")
        [pk] = add_drafts(lab.start("--demo"), 1)
        assert add_customer(lab, "Drill before").status_code == 201
        drill = Drill(lab, held=True, manner="silent")
        drill.process()
        with issue_held(lab, pk, "before-commit") as request:
            cluster.crash()
        for answer in (request.result(), add_customer(lab, "Drill during")):
            assert_turned_away(answer, "The database cannot be reached or written to.")
        page = requests.get(f"{lab.url}/instruments/", cookies={"sessionid": "a" * 32}, timeout=60)
        assert (page.status_code, "<strong>Nothing was saved." in page.text) == (503, True)
        assert requests.get(f"{lab.url}/healthz", timeout=60).json()["database"] == "down"
        drill.release()

        cluster.start()
        assert issue(lab, pk).status_code == 200
        assert [each["name"] for each in listed(lab, "customers/?search=Drill")] == ["Drill before"]
        assert (drill.finished()["status"], drill.times_stored()) == ("done", 1)
        assert_issued_once(lab, [pk])
        lab.stop()


@pytest.fixture
def small_disk(tmp_path):
    (folder := tmp_path / "disk").mkdir()
    if os.geteuid() or subprocess.run(["mount", "-t", "tmpfs", "-o", "size=32m", "tmpfs", folder]).returncode:
        pytest.skip("needs the right to mount a tmpfs")
    yield folder
    subprocess.run(["umount", "--lazy", folder], check=True)


@pytest.mark.one_database
def test_a_full_disk_turns_writes_away_until_there_is_room_again(small_disk, new_lab, tmp_path):
    lab = new_lab(CALCHAIN_DATA=str(small_disk / "data"), DATABASE_URL=None, **DRILLS).start("--demo")
    [pk] = add_drafts(lab, 1)
    lab.token("manager")
    drill = Drill(lab, held=True, manner="silent")
    drill.process()
    lab.manage("backup", small_disk / "lab.zip")
    earlier = (small_disk / "lab.zip").read_bytes()
    with suppress(OSError), (small_disk / "filler").open("wb", buffering=0) as filler:
        while True:
            filler.write(bytes(4096))

    # SQLite first uses up the room that its log already has.
    accepted = []
    while (answer := add_customer(lab, f"Drill {len(accepted):04}")).status_code == 201:
        accepted.append(answer.json()["name"])
    for refused in (answer, issue(lab, pk)):
        assert_turned_away(refused, "The server's disk is full.")
    assert lab.api("engineer").get("instruments/").status_code == 200
    assert "No space left" in lab.run("backup", small_disk / "lab.zip").stderr
    assert (small_disk / "lab.zip").read_bytes() == earlier
    lab.manage("backup", tmp_path / "elsewhere.zip")
    drill.release()

    (small_disk / "filler").unlink()
    assert issue(lab, pk).status_code == 200
    assert [each["name"] for each in listed(lab, "customers/?search=Drill")] == accepted
    assert (drill.finished()["status"], drill.times_stored()) == ("done", 1)
    assert_done_once(Drill(lab), attempt=1)
    assert_issued_once(lab, [pk])


def test_a_database_that_stays_locked_turns_a_write_away(new_lab):
    lab = add_people(new_lab(**DRILLS | {"DJANGO_SETTINGS_MODULE": "tests.drills.impatient"}).start())
    with ExitStack() as stack:
        if url := lab.environment.get("DATABASE_URL"):
            stack.enter_context(psycopg.connect(url)).execute("SELECT pg_advisory_lock(%s)", [WRITE_LOCK])
        else:
            stack.enter_context(closing(sqlite3.connect(lab.data / "calchain.sqlite3"))).execute("BEGIN IMMEDIATE")
        assert_turned_away(add_customer(lab, "Drill"), "The database is busy with other work.")
        assert listed(lab, "customers/") == []
    assert add_customer(lab, "Drill").status_code == 201


def test_twenty_clients_issue_and_edit_at_once(new_lab):
    lab = new_lab().start("--demo")
    ids, together = add_drafts(lab, 10), Barrier(20, timeout=600)
    shared = f"customers/{add_customer(lab, 'Shared').json()['id']}/"
    lab.token("manager")

    def work(client):
        """Two clients go for each certificate, and all of them add their line to one address."""
        api, issued = lab.api("engineer"), None
        together.wait()
        for step in ("issue", "edit") if client % 4 < 2 else ("edit", "issue"):
            if step == "issue":
                issued = issue(lab, ids[client // 2])
                assert issued.ok or "never changes" in issued.text, issued.text
            while step == "edit":
                seen = api.get(shared).json()
                answer = api.patch(shared, json={"address": f"{seen['address']}\n{client}", "version": seen["version"]})
                if answer.status_code != 409:
                    assert answer.ok, answer.text
                    break
        assert add_customer(lab, f"Drill {client}").status_code == 201
        return issued.ok

    with ThreadPoolExecutor(21) as pool:
        checking = pool.submit(lab.manage, "verify")
        assert sum(pool.map(work, range(20))) == len(ids)
        checking.result()
    assert sorted(map(int, lab.api("engineer").get(shared).json()["address"].split())) == list(range(20))
    assert len(listed(lab, "customers/?search=Drill")) == 20
    assert_issued_once(lab, ids)
