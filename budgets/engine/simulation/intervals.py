"""What the trials of one result say (JCGM 101, 7.6, 7.7 and 8)."""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass
from math import sqrt
from typing import Any

import numpy as np

from labsite.metrology.arrays import Array
from labsite.metrology.rounding import round_significant

_BINS = 100
_LARGEST = 1e145
_SAMPLE = 2**14
_BLOCK = 2**16  # worked on at once, so that no copy of all the trials is ever made


@dataclass(frozen=True, slots=True)
class Spread:
    """Everything is a deviation from the result's estimate."""

    mean: float
    u: float
    symmetric: tuple[float, float]
    shortest: tuple[float, float]
    reach: float  # the half-width of the interval that is centred on the estimate
    bulk: tuple[float, float]  # all but a ten-thousandth of the trials at each end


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


def _blocks(trials: Array) -> Iterator[Array]:
    return (trials[start : start + _BLOCK] for start in range(0, len(trials), _BLOCK))


def only_finite(trials: Array) -> Array:
    """A view without what is not a number, or too large to square. The trials may be reordered."""
    if trials.min() >= -_LARGEST and trials.max() < _LARGEST:
        return trials
    trials.sort()
    return trials[trials.searchsorted(-_LARGEST) : trials.searchsorted(_LARGEST)]


def ordered_ends(trials: Array, count: int) -> tuple[Array, Array]:
    """The `count` lowest and highest trials, each in ascending order. The trials may be reordered.

    Sorting them all can take longer than drawing them. So a sample says beyond which values the ends surely lie.
    """
    if len(trials) > 4 * max(count, _SAMPLE):
        sample, expected = np.sort(trials[:: len(trials) // _SAMPLE]), count / len(trials) * _SAMPLE
        cut = int(expected + 6 * sqrt(expected)) + 6
        low = np.concatenate([block.compress(block < sample[cut]) for block in _blocks(trials)])
        high = np.concatenate([block.compress(block > sample[-1 - cut]) for block in _blocks(trials)])
        # Equal values, or a freak sample, can leave too few.
        if min(len(low), len(high)) >= count:
            low.sort()
            high.sort()
            return low[:count], high[-count:]
    trials.sort()
    return trials[:count], trials[-count:]


def spread_of(trials: Array, probability: float) -> Spread:
    count = len(trials)
    mean = float(trials.mean())
    squares = sum(np.square(block - mean).sum() for block in _blocks(trials))
    starts, wild = count - min(int(probability * count + 0.5), count - 1), count // 10_000
    low, high = ordered_ends(trials, max(starts, wild + 1))
    # An interval that begins at lower[i] ends at upper[i].
    lower, upper = low[:starts], high[-starts:]

    def interval(start: int) -> tuple[float, float]:
        return float(lower[start]), float(upper[start])

    narrowest = []
    for start in range(0, starts, _BLOCK):
        widths = upper[start : start + _BLOCK] - lower[start : start + _BLOCK]
        narrowest.append((widths.min(), start + int(widths.argmin())))
    centred = bisect_left(range(starts), 0.0, key=lambda start: sum(interval(start)))
    reach = min(max(map(abs, interval(start))) for start in (max(centred - 1, 0), min(centred, starts - 1)))
    symmetric, bulk = interval((starts + 1) // 2 - 1), (float(low[wild]), float(high[-1 - wild]))
    return Spread(mean, sqrt(squares / (count - 1)), symmetric, interval(min(narrowest)[1]), reach, bulk)


def histogram(trials: Array, spread: Spread) -> tuple[Array, Array]:
    """Edges and densities. Far tails are left out, or one wild trial would squeeze the rest into one bin."""
    low, high = spread.symmetric
    first, last = max(spread.bulk[0], 2 * low - high), min(spread.bulk[1], 2 * high - low)
    if not last - first > 1e-290:
        return np.zeros(0), np.zeros(0)
    width, counts = (last - first) / _BINS, np.zeros(_BINS + 2)
    for block in _blocks(trials):
        # Bin 0 and the last take what lies outside. The factor keeps `last` itself inside.
        places = np.clip(block - first, -width / 2, width * (_BINS + 0.5))
        places *= (1 - 1e-12) / width
        places += 1
        counts += np.bincount(places.astype(np.intp), minlength=_BINS + 2)
    return np.linspace(first, last, _BINS + 1), counts[1:-1] / len(trials) / width
