"""The engine beside GTC, MetroloPy and Suncal: python -m tests.benchmarks.bench_engine

Exits with status 1 if a target is missed. The method is in docs/benchmarks.md.
"""

import argparse
import os
import platform
import resource
import subprocess
import sys
import time
from importlib.metadata import PackageNotFoundError, version
from statistics import median

import numpy as np

from tests.benchmarks import engine_peers as peers

POINTS, TRIALS, MANY_TRIALS = 1_000, 10**6, 10**7
TIMES_GTC, TIMES_FASTEST_PEER, MOST_MEGABYTES = 100, 3, 300
LEAST_TURN = 0.2  # seconds


def turn(run):
    """Wall and CPU seconds per call. A single very short call would mostly time the refilling of the caches."""
    wall, cpu, calls = time.perf_counter(), time.process_time(), 0
    while time.perf_counter() - wall < LEAST_TURN:
        run()
        calls += 1
    return (time.perf_counter() - wall) / calls, (time.process_time() - cpu) / calls


def race(tools, case, size, repeats, tolerance):
    """Median wall and CPU milliseconds. The tools take turns, so a busy machine slows them alike."""
    runs = {name: set_up(case, size) for name, set_up in tools.items()}
    answers = {name: run() for name, run in runs.items()}  # also the warm-up
    for name, answer in answers.items():
        np.testing.assert_allclose(answer, answers["Calchain"], rtol=tolerance, err_msg=f"{name} on {case.name}")
    times = {name: [] for name in runs}
    for _ in range(repeats):
        for name, run in runs.items():
            times[name].append(turn(run))
    return {name: [1000 * median(each) for each in zip(*taken, strict=True)] for name, taken in times.items()}


def speed_row(work, times, rivals, target):
    ratio = min(times[name][0] for name in rivals) / times["Calchain"][0]
    figures = {name: f"{wall:.4g} ms (CPU {cpu:.4g})" for name, (wall, cpu) in times.items()}
    return work, figures, f"{ratio:.1f} ×", f"{target} ×", ratio >= target


def peak_megabytes(tool, case):
    """Of a whole new process, imports included."""
    command = [sys.executable, "-m", __spec__.name, "--peak-of", tool, case.name]
    return float(subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()[-1])


def own_peak_megabytes():
    if sys.platform == "linux":  # there ru_maxrss starts from the parent's
        with open("/proc/self/status") as status:  # noqa: PTH123
            return next(int(line.split()[1]) for line in status if line.startswith("VmHWM")) * 1024 / 1e6
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


def rows(repeats, memory):
    for case in peers.FIRST_ORDER_CASES:
        times = race(peers.POINTS, case, POINTS, repeats, 1e-6)
        yield speed_row(f"First order, 1,000 points, {case.name}", times, ["GTC"], TIMES_GTC)
    for case in peers.CASES:
        times = race(peers.TRIALS, case, TRIALS, repeats, 0.01)
        yield speed_row(f"Monte Carlo, 10^6 trials, {case.name}", times, ["MetroloPy", "Suncal"], TIMES_FASTEST_PEER)
    for case in peers.CASES if memory else ():
        peaks = {tool: peak_megabytes(tool, case) for tool in peers.TRIALS}
        figures = {tool: f"{peak:.0f} MB" for tool, peak in peaks.items()}
        holds = peaks["Calchain"] <= MOST_MEGABYTES
        yield f"Peak memory, 10^7 trials, {case.name}", figures, figures["Calchain"], f"{MOST_MEGABYTES} MB", holds


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=7)
    parser.add_argument("--no-memory", action="store_true", help="skip the memory rows, for which the peers need 5 GB")
    parser.add_argument("--peak-of", nargs=2, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.peak_of:
        tool, name = options.peak_of
        peers.TRIALS[tool](next(case for case in peers.CASES if case.name == name), MANY_TRIALS)()
        print(own_peak_megabytes())
        return 0
    try:
        versions = ", ".join(f"{name} {version(name)}" for name in ("numpy", "GTC", "metrolopy", "suncal"))
    except PackageNotFoundError as error:
        sys.exit(f"{error}. Install the peers: pip install '.[bench]'")
    print(f"Python {platform.python_version()}, {versions}; {os.cpu_count()} cores, load {os.getloadavg()[0]:.1f}\n")
    print("| Work | Calchain | Peers | Found | Target | Holds |\n|---|---|---|---|---|---|")
    missed = False
    for work, figures, found, target, holds in rows(options.repeats, not options.no_memory):
        own = "; ".join(text + name.removeprefix("Calchain") for name, text in figures.items() if "Calchain" in name)
        others = "; ".join(f"{name} {text}" for name, text in figures.items() if "Calchain" not in name)
        print(f"| {work} | {own} | {others} | {found} | {target} | {'yes' if holds else 'NO'} |", flush=True)
        missed |= not holds
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
