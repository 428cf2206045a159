"""What the trials of one result say (JCGM 101, 7.6, 7.7 and 8)."""

from bisect import bisect_left
from dataclasses import dataclass
from math import sqrt
from typing import Any

import numpy as np

from budgets.engine.operations import Array
from budgets.engine.rounding import round_significant

_BINS = 100
_BLOCK = 2**16  # worked on at once, so that no copy of all the trials is ever made


@dataclass(frozen=True, slots=True)
class Spread:
    """Everything is a deviation from the result's estimate."""

    mean: float
    u: float
    symmetric: tuple[float, float]
    shortest: tuple[float, float]
    reach: float  # the half-width of the interval that is centred on the estimate


@dataclass(frozen=True, slots=True)
class Summary:
    value: float
    spread: Spread
    probability: float
    trials: int
    outside: int
    seed: int
    converged: bool | None  # None unless adaptive
    edges: Array
    densities: Array
    tolerance: float
    differences: tuple[float, float] | None  # of the first-order interval's ends; None if there is none

    @property
    def validated(self) -> bool:
        return self.differences is not None and max(self.differences) <= self.tolerance

    def as_json(self) -> dict[str, Any]:
        return {
            "mean": self.value + self.spread.mean,
            "u": self.spread.u,
            "symmetric": [self.value + end for end in self.spread.symmetric],
            "shortest": [self.value + end for end in self.spread.shortest],
            "probability": self.probability,
            "gum_validated": self.validated,
            "tolerance": self.tolerance,
            "differences": self.differences and list(self.differences),
            "trials": self.trials,
            "outside_domain": self.outside,
            "seed": self.seed,
            "converged": self.converged,
            "histogram": {"edges": (self.value + self.edges).tolist(), "densities": self.densities.tolist()},
        }


def numerical_tolerance(u: float) -> float:
    """Half a unit in the second significant digit (JCGM 101, 7.9.2)."""
    return float(f"0.5e{round_significant(u, 2).adjusted() - 1}") if u else 0.0


def sort_finite(trials: Array) -> Array:
    """Sorts in place. What is not a number, or too large to square, ends up outside the returned view."""
    trials.sort()
    return trials[trials.searchsorted(-1e145) : trials.searchsorted(1e145)]


def spread_of(ordered: Array, probability: float) -> Spread:
    count = len(ordered)
    mean = float(ordered.mean())
    squares = sum(np.square(ordered[start : start + _BLOCK] - mean).sum() for start in range(0, count, _BLOCK))
    inside = min(int(probability * count + 0.5), count - 1)
    starts = count - inside

    def interval(start: int) -> tuple[float, float]:
        return float(ordered[start]), float(ordered[start + inside])

    narrowest = []
    for start in range(0, starts, _BLOCK):
        end = min(start + _BLOCK, starts)
        widths = ordered[start + inside : end + inside] - ordered[start:end]
        narrowest.append((widths.min(), start + int(widths.argmin())))
    centred = bisect_left(range(starts), 0.0, key=lambda start: float(ordered[start] + ordered[start + inside]))
    reach = min(max(map(abs, interval(start))) for start in (max(centred - 1, 0), min(centred, starts - 1)))
    symmetric = interval((starts + 1) // 2 - 1)
    return Spread(mean, sqrt(squares / (count - 1)), symmetric, interval(min(narrowest)[1]), reach)


def histogram(ordered: Array, spread: Spread) -> tuple[Array, Array]:
    """Edges and densities. Far tails are left out, or one wild trial would squeeze the rest into one bin."""
    low, high = spread.symmetric
    tail = len(ordered) // 10_000
    first, last = max(ordered[tail], 2 * low - high), min(ordered[-1 - tail], 2 * high - low)
    if not last - first > 1e-290:
        return np.zeros(0), np.zeros(0)
    edges = np.linspace(first, last, _BINS + 1)
    positions = ordered.searchsorted(edges)
    positions[-1] = ordered.searchsorted(last, "right")
    return edges, np.diff(positions) / len(ordered) / ((last - first) / _BINS)
