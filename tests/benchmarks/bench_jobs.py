"""The cost of the job machinery itself: from POST to a finished job read back, for a job that does nothing."""

import statistics
import tempfile
import time
from pathlib import Path

from tests.drills.driving import DRILLS, Drill, add_people
from tests.labs import fresh_lab

ROUNDS = 100


def round_trip(api):
    started = time.perf_counter()
    path = f"jobs/{api.post('drills/', json={}).json()['id']}/"
    while (status := api.get(path).json()["status"]) in ("queued", "running"):
        assert time.perf_counter() - started < 60
        time.sleep(0.002)
    assert status == "done"
    return (time.perf_counter() - started) * 1000


def report(label, api):
    times = [round_trip(api) for _ in range(ROUNDS)]
    print(f"{label}: median {statistics.median(times):.0f} ms, slowest {max(times):.0f} ms of {ROUNDS}")


def main():
    with tempfile.TemporaryDirectory() as folder, fresh_lab(Path(folder), **DRILLS) as lab:
        api = add_people(lab.start()).api("engineer")
        print(f"First job after the start: {round_trip(api):.0f} ms")
        report("One after another", api)

        started = time.perf_counter()
        burst = [api.post("drills/", json={}).json()["id"] for _ in range(ROUNDS)]
        assert all(api.finished(f"jobs/{number}/")["status"] == "done" for number in burst)
        print(f"{ROUNDS} jobs sent at once and read back: {time.perf_counter() - started:.1f} s")

        long_ones = [Drill(lab, held=True, queue="long") for _ in range(5)]
        long_ones[0].process()
        report("With the long queue full", api)
        for drill in long_ones:
            drill.release()


if __name__ == "__main__":
    main()
