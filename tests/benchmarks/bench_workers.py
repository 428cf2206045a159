"""Short jobs beside a long Monte Carlo run, and what a second worker adds. Needs Linux and two cores."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack, contextmanager
from datetime import datetime
from itertools import pairwise
from pathlib import Path

from budgets.engine.calculation import calculate
from tests.benchmarks.bench_submit import END_GAUGE, TWENTY_INPUTS, round_trip
from tests.drills.driving import add_people
from tests.labs import fresh_lab, wait_for

SHORT_JOBS, LONG_RUNS, JOBS = 30, 20, 12
# The slowest short job may take this share of one long run, and two workers must do this much of one's work.
TARGET_SHARE, TARGET_GAIN = 0.25, 1.7
CELERY = (sys.executable, "-m", "celery", "--quiet", "--app=labsite")


def submit_runs(api, count, trials):
    documents = (TWENTY_INPUTS | {"monte_carlo": {"trials": trials, "seed": seed + 1}} for seed in range(count))
    return [f"calculations/{api.post('calculations/', json={'document': each}).json()['id']}/" for each in documents]


def spans_of(api, paths):
    """When each began and ended. Asking seldom leaves the cores to the workers."""
    spans = []
    for path in paths:
        while (job := api.get(path).json())["status"] in ("queued", "running"):
            time.sleep(1)
        assert job["status"] == "done", job["error"]
        spans.append([datetime.fromisoformat(job[name]).timestamp() for name in ("started_at", "finished_at")])
    return sorted(spans)


def short_beside_long(api):
    expected = calculate(END_GAUGE)
    alone = [round_trip(api, END_GAUGE, expected) for _ in range(SHORT_JOBS)]
    first, *others = submit_runs(api, LONG_RUNS, 10**7)
    wait_for(lambda: api.get(first).json()["status"] != "queued")
    beside = [round_trip(api, END_GAUGE, expected) for _ in range(SHORT_JOBS)]
    assert api.get(others[-1]).json()["status"] in ("queued", "running"), "The long runs ended too early to tell."
    for path in reversed(others):
        api.post(f"{path}cancel/")
    [(began, ended)] = spans_of(api, [first])
    print(f"A short job alone: median {statistics.median(alone):.0f} ms")
    print(
        f"Beside runs of {ended - began:.1f} s: median {statistics.median(beside):.0f} ms, slowest {max(beside):.0f} ms"
    )
    return max(beside) / 1000 <= TARGET_SHARE * (ended - began)


@contextmanager
def worker(lab, core):
    """Bound to one core, on which Monte Carlo starts one thread."""
    pulse = lab.folder / f"{core}.pulse"
    options = ["--queues=long", "--concurrency=1", f"--hostname=core{core}@%h", "--without-mingle", "--without-gossip"]
    command = ["taskset", "--cpu-list", str(core), *CELERY, "worker", *options]
    environment = lab.environment | {"CALCHAIN_PULSE": str(pulse), "PYTHONWARNINGS": "ignore"}
    with subprocess.Popen(command, cwd=Path(lab.command[1]).parent, env=environment) as process:
        try:
            wait_for(pulse.exists, seconds=300)
            yield
        finally:
            process.terminate()


def second_worker(lab, api):
    stop_serving = [*CELERY, "control", "cancel_consumer", "long", "--timeout=3"]
    subprocess.run(stop_serving, cwd=Path(lab.command[1]).parent, env=lab.environment, check=True, capture_output=True)
    rates = []
    with ExitStack() as workers:
        for core in sorted(os.sched_getaffinity(0))[:2]:
            workers.enter_context(worker(lab, core))
            spans_of(api, submit_runs(api, 2, 10**6))
            spans = spans_of(api, submit_runs(api, JOBS, 3 * 10**6))
            overlap = any(later[0] < earlier[1] for earlier, later in pairwise(spans))
            assert overlap == bool(rates), "Other workers than these took the jobs."
            rates.append(JOBS * 60 / (max(end for _start, end in spans) - spans[0][0]))
    print(f"One-thread jobs a minute: {rates[0]:.0f} with one worker, {rates[1]:.0f} with two")
    print(f"  {rates[1] / rates[0]:.2f} times as many (target {TARGET_GAIN})")
    return rates[1] / rates[0] >= TARGET_GAIN


def main():
    with tempfile.TemporaryDirectory() as folder, fresh_lab(Path(folder)) as lab:
        api = add_people(lab.start()).api("engineer")
        if not all([short_beside_long(api), second_worker(lab, api)]):
            sys.exit("A target is missed.")


if __name__ == "__main__":
    main()
