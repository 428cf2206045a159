"""Jobs through a real broker and real workers."""

import pytest

from tests.drills.driving import DRILLS, Drill, add_people
from tests.labs import fresh_lab, is_alive, wait_for

pytestmark = pytest.mark.processes


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    with fresh_lab(tmp_path_factory.mktemp("lab"), **DRILLS) as lab:
        yield add_people(lab.start())


def test_a_job_shows_progress_and_ends_in_a_celery_process(lab):
    drill = Drill(lab, held=True)
    wait_for(lambda: drill.state()["progress"] == 0.5)
    assert drill.state()["status"] == "running"
    job = drill.release().finished()
    assert (job["status"], job["progress"], drill.times_stored()) == ("done", 1, 1)
    assert job["result"]["pid"] in [process.pid for process in lab.processes("--queues=short")]
    assert lab.api("engineer").get(f"{drill.path}file/").content == b"drilled"


def test_long_jobs_leave_room_for_short_ones_and_cancelling_frees_their_workers(lab):
    long_ones = [Drill(lab, held=True, queue="long") for _ in range(5)]
    long_ones[0].process()
    assert Drill(lab).finished()["status"] == "done"
    behind = Drill(lab, queue="long")
    assert behind.state()["status"] == "queued"
    for drill in long_ones:
        assert lab.api("engineer").post(f"{drill.path}cancel/").json()["status"] == "cancelled"
    assert behind.finished()["status"] == "done"
    assert [drill.state()["status"] for drill in long_ones] == ["cancelled"] * 5


def test_a_monte_carlo_run_shows_progress_and_stops_when_cancelled(lab):
    api = lab.api("engineer")

    def submitted(trials):
        inputs = {f"x{number}": {"value": 1, "uncertainty": [{"standard": 0.1}]} for number in range(40)}
        document = {"model": f"y = {' + '.join(inputs)}", "inputs": inputs, "monte_carlo": {"trials": trials}}
        return api.post("calculations/", json={"document": document}).json()["id"]

    long_one = submitted(10_000_000)
    wait_for(lambda: 0 < api.get(f"calculations/{long_one}/").json()["progress"] < 1)
    assert api.post(f"jobs/{long_one}/cancel/").status_code == 200
    result = api.finished(f"calculations/{submitted(100_000)}/")["result"]["results"]["y"]
    assert result["monte_carlo"]["u"] == pytest.approx(0.1 * 40**0.5, rel=0.03)
    cancelled = api.get(f"calculations/{long_one}/").json()
    assert (cancelled["status"], cancelled["result"]) == ("cancelled", None)


@pytest.mark.parametrize("manner", ["reporting", "silent"])
def test_a_job_is_stopped_at_its_time_limit(lab, manner):
    job = Drill(lab, held=True, manner=manner, time_limit=0.5).finished()
    assert (job["status"], job["error"]) == ("failed", "Stopped at the time limit of 0.5 s.")


@pytest.mark.faults
def test_a_job_that_nothing_interrupts_is_killed_while_a_silent_healthy_one_is_left_alone(lab):
    healthy = Drill(lab, held=True, manner="silent", queue="long")
    healthy.process()
    stuck = Drill(lab, held=True, manner="stuck", time_limit=0.5)
    process = stuck.process()
    job = stuck.finished()
    assert (job["error"], job["attempt"]) == ("Stopped at the time limit of 0.5 s.", 1)
    assert not is_alive(process)
    assert healthy.release().finished()["attempt"] == 1
