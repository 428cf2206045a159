"""Whether readings look normally distributed, at the 5 % level. The test depends on how many there are."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise

from labsite.metrology.numerals import EXACT

MOST_UNTESTED = 15
LEAST_FOR_PEARSON = 30
_NORMAL_95 = 1.959964


@dataclass(frozen=True)
class Bin:
    low: float
    high: float
    count: int
    expected: float


@dataclass(frozen=True)
class Statistic:
    # skewness, kurtosis (the excess) or chi_squared
    name: str
    value: float
    critical: float
    dof: int | None = None


@dataclass(frozen=True)
class Normality:
    # none, moments or pearson
    test: str
    is_normal: bool | None
    statistics: tuple[Statistic, ...]
    histogram: tuple[Bin, ...]


def bin_count(n: int) -> int:
    """1 + 3.32·lg n, rounded up to an odd number."""
    return math.ceil(1 + 3.32 * math.log10(n)) | 1


def check_normality(readings: Sequence[Decimal], scores: Sequence[float]) -> Normality:
    """`scores` are the readings' distances from their mean, in standard deviations."""
    from scipy.special import chdtri

    if not any(scores):
        return Normality("none", None, (), ())
    bins = _histogram(readings, scores)
    if len(readings) <= MOST_UNTESTED:
        return Normality("none", None, (), bins)
    if len(readings) < LEAST_FOR_PEARSON:
        test, statistics = "moments", _moments(scores)
    else:
        dof = len(bins) - 3
        chi_squared = sum((one.count - one.expected) ** 2 / max(one.expected, 1e-100) for one in bins)
        test, statistics = "pearson", (Statistic("chi_squared", chi_squared, float(chdtri(dof, 0.05)), dof),)
    return Normality(test, all(abs(one.value) <= one.critical for one in statistics), statistics, bins)


def _moments(scores: Sequence[float]) -> tuple[Statistic, ...]:
    """The sample's adjusted skewness and excess kurtosis, each against 1.96 of its standard error."""
    n = len(scores)
    skewness = n / ((n - 1) * (n - 2)) * math.fsum(z**3 for z in scores)
    kurtosis = (n * (n + 1) / (n - 1) * math.fsum(z**4 for z in scores) - 3 * (n - 1) ** 2) / ((n - 2) * (n - 3))
    of_skewness = math.sqrt(6 * n * (n - 1) / ((n - 2) * (n + 1) * (n + 3)))
    of_kurtosis = 2 * of_skewness * math.sqrt((n * n - 1) / ((n - 3) * (n + 5)))
    return (
        Statistic("skewness", skewness, _NORMAL_95 * of_skewness),
        Statistic("kurtosis", kurtosis, _NORMAL_95 * of_kurtosis),
    )


def _histogram(readings: Sequence[Decimal], scores: Sequence[float]) -> tuple[Bin, ...]:
    """Counted in decimal, as readings often lie on an edge; such a one goes up. The outer bins expect the tails."""
    r, low = bin_count(len(readings)), min(readings)
    width = EXACT.subtract(max(readings), low)
    counts = Counter(min(int(EXACT.divide(EXACT.multiply(EXACT.subtract(x, low), r), width)), r - 1) for x in readings)
    least, most = min(scores), max(scores)
    inner = [least + (most - least) * j / r for j in range(1, r)]
    above = [1.0, *(math.erfc(z / math.sqrt(2)) / 2 for z in inner), 0.0]
    return tuple(
        Bin(float(low + width * j / r), float(low + width * (j + 1) / r), counts[j], len(readings) * (a - b))
        for j, (a, b) in enumerate(pairwise(above))
    )
