"""Propagation of distributions (JCGM 101).

Trials come in numbered batches, each with its own random stream, so the numbers depend on the seed alone and
never on how many threads share the work.
"""

import os
import secrets
from collections import deque
from collections.abc import Callable, Generator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing
from math import ceil, sqrt

import numpy as np

from budgets.engine.document.budget import Budget
from budgets.engine.document.options import Simulation
from budgets.engine.gum.first_order import FirstOrder
from budgets.engine.simulation.intervals import Summary, histogram, numerical_tolerance, only_finite, spread_of
from budgets.engine.simulation.sampling import Sampler
from budgets.engine.simulation.trials import Trials
from labsite.metrology import limits
from labsite.metrology.arrays import Array
from labsite.metrology.distributions import coverage_factor
from labsite.metrology.errors import InputError
from labsite.metrology.translation import _

Progress = Callable[[float], None]

_BATCH = 2**17
_BATCH_WORK = 2**24  # trials times operations: bounds a batch's memory, and the wait for a cancellation
_MOST_THREADS = 8
_LEAST_SEQUENCES = 10  # the standard's two give too poor an estimate of their own scatter
_NOISE_MARGIN = 16  # where u is zero by cancellation, the trials still differ in their last bits
_DRAWING = 0.9  # of the progress bar


def available_threads() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, _MOST_THREADS)


def simulate(
    budget: Budget,
    simulation: Simulation,
    results: list[FirstOrder],
    progress: Progress | None,
    inspect: Callable[[Array], None] | None = None,
) -> list[Summary]:
    """`progress` is called from this thread only. `inspect` sees the results' deviations before they are sorted."""
    report = progress or (lambda fraction: None)
    report(0.0)
    seed = secrets.randbits(32) if simulation.seed is None else simulation.seed
    trials = Trials(budget, lambda: report(0.0))
    # Untouched pages take no memory, so an adaptive run pays only for the trials that it makes.
    most = simulation.trials or min(limits.ADAPTIVE_TRIALS, limits.TRIALS // len(results))
    deviations = np.empty((len(results), most))
    stability = None if simulation.trials else _Stability(deviations, budget.coverage.probability)
    count = 0
    with closing(_fill(trials, deviations, seed, available_threads())) as batches:
        for count in batches:
            report(_DRAWING * max(count / most, stability.done if stability else 0))
            if stability and stability.reached(count):
                break
    converged = stability.done >= 1 if stability else None
    if inspect:
        inspect(deviations[:, :count])
    summaries = []
    for index, (row, found) in enumerate(zip(deviations, results, strict=True)):
        report(_DRAWING + (1 - _DRAWING) * index / len(results))
        summaries.append(_summarise(row[:count], found, budget.coverage.probability, seed, converged))
    return summaries


def _fill(trials: Trials, deviations: Array, seed: int, threads: int) -> Generator[int, None, None]:
    """Yields how many trials are done, in order. Closing it drops the batches that have not started."""
    total = deviations.shape[1]
    size = max(2**10, min(_BATCH, _BATCH_WORK // max(trials.cost, 1)))

    def run(number: int) -> int:
        into = deviations[:, number * size : (number + 1) * size]
        with np.errstate(all="ignore"):
            trials.run(Sampler(seed, number, into.shape[1]), into)
        return min((number + 1) * size, total)

    pool = ThreadPoolExecutor(threads, "monte-carlo")
    pending: deque[Future[int]] = deque()
    try:
        for number in range(ceil(total / size)):
            pending.append(pool.submit(run, number))
            if len(pending) > 2 * threads:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)


class _Stability:
    """The adaptive procedure (JCGM 101, 7.9.4), to a fifth of the tolerance as the test of clause 8 asks (8.2)."""

    def __init__(self, deviations: Array, probability: float) -> None:
        self.deviations = deviations
        self.probability = probability
        self.length = max(ceil(100 / (1 - probability)), 10_000)
        self.sequences: list[list[tuple[float, ...]]] = []  # mean, u and both ends, of each result
        self.done = 0.0

    def reached(self, count: int) -> bool:
        while (end := (len(self.sequences) + 1) * self.length) <= count:
            self.sequences.append([self._figures(row[end - self.length : end]) for row in self.deviations])
        if len(self.sequences) < _LEAST_SEQUENCES:
            return False
        figures = np.array(self.sequences)
        scatter = 2 * figures.std(axis=0, ddof=1).max(axis=1) / sqrt(len(figures))
        tolerances = [numerical_tolerance(u) / 5 for u in np.sqrt((figures[:, :, 1] ** 2).mean(axis=0))]
        shares = (
            min(1, tolerance / each) ** 2 if each else 1 for each, tolerance in zip(scatter, tolerances, strict=True)
        )
        self.done = max(self.done, float(min(shares)))
        return self.done >= 1

    def _figures(self, sequence: Array) -> tuple[float, ...]:
        finite = only_finite(sequence.copy())
        if len(finite) < 2:
            return 0, 0, 0, 0
        spread = spread_of(finite, self.probability)
        return spread.mean, spread.u, *spread.symmetric


def _summarise(deviations: Array, found: FirstOrder, probability: float, seed: int, converged: bool | None) -> Summary:
    finite = only_finite(deviations)
    if len(finite) < len(deviations) / 10:
        cause = _("%(name)s has no value in nine trials out of ten: its inputs lie mostly outside the model's domain.")
        raise InputError(found.result.place, cause % {"name": found.result.name})
    spread = spread_of(finite, probability)
    edges, densities = histogram(finite, spread)
    # Under a stated k, the interval to be tested is still the one with the probability of the simulated one.
    expanded = coverage_factor(probability, found.dof) * found.u
    low, high = spread.symmetric
    return Summary(
        value=found.value,
        spread=spread,
        probability=probability,
        trials=len(deviations),
        outside=len(deviations) - len(finite),
        seed=seed,
        converged=converged,
        edges=edges,
        densities=densities,
        tolerance=numerical_tolerance(found.u) or _NOISE_MARGIN * found.noise,
        differences=None if found.kinked else (abs(low + expanded), abs(high - expanded)),
    )
