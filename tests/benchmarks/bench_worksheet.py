"""A worksheet of 200 points: one cell is changed, and the whole is saved and recalculated, as the page does it."""

import statistics
import sys
import time

from tests.benchmarks.in_process import empty_lab

POINTS, REPEATS, TARGET_SECONDS = 200, 15, 1.0


def main(cast):
    from rest_framework.test import APIClient

    from tests.builders import CaliperBench

    bench = CaliperBench(cast)
    sheet = bench.sheet()
    sheet[0]["points"] = [
        {"nominal": "100", "readings": {"l_ix": [f"100.{number:04}", "100.00", "100.01"]}} for number in range(POINTS)
    ]
    client = APIClient(SERVER_NAME="localhost")
    client.force_authenticate(cast.engineer)
    url = f"/api/v1/calibrations/{bench.draft(sheet=sheet).pk}/worksheet/"
    sections, seconds = client.get(url).json()["sections"], []
    for repeat in range(REPEATS):
        sections[0]["points"][0]["readings"]["l_ix"][1] = f"100.{repeat + 1:03}"
        started = time.perf_counter()
        state = client.patch(url, {"sections": sections, "reason": "Benchmark"}).json()
        seconds.append(time.perf_counter() - started)
        assert sum(bool(result["verdict"]) for result in state["results"][0]) == POINTS
    median = statistics.median(seconds)
    verdict = "met" if median < TARGET_SECONDS else "MISSED"
    print(
        f"{POINTS} points: median {median:.2f} s, slowest {max(seconds):.2f} s (target {TARGET_SECONDS} s: {verdict})"
    )
    return verdict == "met"


if __name__ == "__main__":
    with empty_lab() as people:
        sys.exit(not main(people))
