"""From POST calculations/ to the result read back, first order, through the API, the broker and a Celery worker."""

import statistics
import sys
import tempfile
import time
from pathlib import Path

from budgets.engine.calculation import calculate
from budgets.engine.document.reading import read_document
from labsite.evidence.validation.example import EXAMPLES
from tests.drills.driving import add_people
from tests.labs import fresh_lab

ROUNDS = 200
TARGET_MS = 100
END_GAUGE = read_document((EXAMPLES / "budgets/gum-h1-end-gauge.yaml").read_bytes())
TWENTY_INPUTS = {
    "model": "y = " + " + ".join(f"x{n}*x{n + 1}" for n in range(0, 20, 2)),
    "inputs": {
        f"x{n}": {"value": f"{n + 1} mm", "uncertainty": [{"standard": "1 µm", "dof": n + 5}]} for n in range(20)
    },
}


def round_trip(api, document, expected):
    started = time.perf_counter()
    path = f"calculations/{api.post('calculations/', json={'document': document}).json()['id']}/"
    while (found := api.get(path).json())["status"] in ("queued", "running"):
        assert time.perf_counter() - started < 60
        time.sleep(0.002)
    elapsed = time.perf_counter() - started
    assert found["result"] == expected
    return elapsed * 1000


def processor_seconds(lab):
    """Of the web server, broker, workers and this client. A busy machine changes it less than the clock."""
    return time.process_time() + sum(sum(process.cpu_times()[:2]) for process in lab.processes())


def main():
    medians = []
    with tempfile.TemporaryDirectory() as folder, fresh_lab(Path(folder)) as lab:
        api = add_people(lab.start()).api("engineer")
        for name, document in {"GUM H.1": END_GAUGE, "20 inputs": TWENTY_INPUTS}.items():
            expected = calculate(document)
            before = processor_seconds(lab)
            times = [round_trip(api, document, expected) for _ in range(ROUNDS)]
            medians.append(statistics.median(times))
            slow = statistics.quantiles(times, n=20)[-1]
            print(f"{name}: median {medians[-1]:.0f} ms, 95th percentile {slow:.0f} ms, first {times[0]:.0f} ms")
            print(f"  processor time per calculation: {(processor_seconds(lab) - before) / ROUNDS * 1000:.0f} ms")
    if max(medians) > TARGET_MS:
        sys.exit(f"The target of {TARGET_MS} ms at the median is missed.")


if __name__ == "__main__":
    main()
