"""Lists, search, dashboards and chains through a real server on PostgreSQL, in a large lab and in one a tenth of it."""

import argparse
import math
import statistics
import sys
import time
from random import Random

from tests.benchmarks.generated import Visitor, generated_lab

TARGET_MS, TARGET_RATIO = 200, 2
WARM_UP = 2
# It walks the chain of every standard, so the dashboard fetches it after it is shown. Measured, but held to no target.
BROKEN_CHAINS = "/reports/broken/?link=1"
# Who asks, for what, and a text that the answer must hold. Names in braces differ with every request.
CASES = [
    ("engineer", "/", "Worksheets in progress"),
    ("manager", "/", "Waiting for a certificate"),
    ("auditor", "/", "Own instruments due"),
    ("manager", "/scope/flagged/", ""),
    ("auditor", BROKEN_CHAINS, "G-0"),
    ("engineer", "/instruments/?page={page}", "G-0"),
    ("engineer", "/instruments/?status=overdue", "G-0"),
    ("engineer", "/instruments/?status=quarantined", "G-0000001"),
    ("engineer", "/instruments/?customer={customer}", "G-0"),
    ("engineer", "/instruments/?sort=-serial", "G-0"),
    ("engineer", "/instruments/?search={asset}", "{asset}"),
    ("engineer", "/instruments/?search=caliper", "G-0"),
    ("engineer", "/instruments/?search=dairy", "G-0"),
    ("engineer", "/standards/", "G-0"),
    ("engineer", "/due/?within=30", "G-0"),
    ("engineer", "/customers/", "Example Dairy"),
    ("engineer", "/types/", "Example type"),
    ("engineer", "/calibrations/?page={page}", "G-0"),
    ("engineer", "/calibrations/?status=draft", "G-0000001"),
    ("engineer", "/calibrations/?verdict_found=fail", "G-0"),
    ("engineer", "/calibrations/?search={asset}", "{asset}"),
    ("engineer", "/calibrations/?search=caliper", "G-0"),
    ("manager", "/certificates/?page={page}", "G-0"),
    ("manager", "/certificates/?status=issued&flagged=yes", "Nothing matches"),
    ("manager", "/certificates/?sort=-number", "G-0"),
    ("manager", "/certificates/?search=dairy", "G-0"),
    ("auditor", "/audit/", "Example"),
    ("auditor", "/audit/?search={asset}", "{asset}"),
    ("engineer", "/search/?q={asset}", "{asset}"),
    ("engineer", "/search/?q={serial}", "{asset}"),
    ("engineer", "/search/?q=caliper", "G-0"),
    ("engineer", "/search/?q=thermom", "G-0"),
    ("engineer", "/search/?q=штангенциркуль", "G-0"),
    ("engineer", "/search/?q=nowhere", "nowhere"),
    ("engineer", "/instruments/{thermometer}/?tab=chain", "T-0001"),
    ("api", "instruments/?page={page}", "G-0"),
    ("api", "instruments/?search={serial}", "{asset}"),
    ("api", "calibrations/?page={page}", "CAL-"),
    ("api", "calibrations/?instrument={thermometer}", "CAL-"),
    ("api", "certificates/", "G-0"),
    ("api", "audit/", "Example"),
]
STANDARDS = 5


def drawn(chance, size):
    number = chance.randint(1, size)
    return {
        "page": chance.randint(1, 10),
        "customer": chance.randint(1, size // 50),
        "asset": f"G-{number:07}",
        "serial": f"SN{number * 48_271_013 % 10**8:08}",
        # Every other instrument is a thermometer, whose chain has five links.
        "thermometer": STANDARDS + chance.randrange(3, size, 2),
    }


def clients(lab):
    return {name: Visitor(lab, name) for name in ("engineer", "manager", "auditor")} | {"api": lab.api("engineer")}


def timed(client, path, expected):
    started = time.perf_counter()
    answer = client.get(path)
    elapsed = (time.perf_counter() - started) * 1000
    assert answer.status_code == 200 and expected in answer.text, f"{path}: status {answer.status_code}"
    return elapsed


def slow_end(times):
    return sorted(times)[math.ceil(0.95 * len(times)) - 1]


def measure(labs, who, path, expected, rounds):
    """The labs take turns, so that other work on the machine slows both alike."""
    chance, times = Random(path), {size: [] for size in labs}
    for _ in range(WARM_UP + rounds):
        for size, people in labs.items():
            names = drawn(chance, size)
            times[size].append(timed(people[who], path.format(**names), expected.format(**names)))
    return [each[WARM_UP:] for each in times.values()]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--instruments", type=int, default=100_000)
    parser.add_argument("--rounds", type=int, default=40)
    options = parser.parse_args()
    size, missed = options.instruments, 0
    with generated_lab(size // 10) as small_lab, generated_lab(size) as large_lab:
        labs = {size // 10: clients(small_lab), size: clients(large_lab)}
        print(f"{'ms: median, 95th percentile':54}{size // 10:>12,}{size:>12,}  ratio of medians")
        for who, path, expected in CASES:
            small, large = measure(labs, who, path, expected, options.rounds)
            ratio = statistics.median(large) / statistics.median(small)
            missed += (misses := slow_end(large) > TARGET_MS or ratio > TARGET_RATIO) and path != BROKEN_CHAINS
            figures = "".join(f"{statistics.median(times):7.0f}{slow_end(times):5.0f}" for times in (small, large))
            print(f"{who:9}{path:45}{figures}{ratio:7.2f}{'  over' * misses}", flush=True)
    if missed:
        sys.exit(f"{missed} of {len(CASES)} miss {TARGET_MS} ms, or take more than {TARGET_RATIO} times as long.")


if __name__ == "__main__":
    main()
