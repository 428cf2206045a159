"""The tightest figures of two significant digits that keep a form of CMC above all samples of a budget."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from functools import cache

import numpy as np

from labsite.metrology.arrays import Array
from labsite.metrology.rounding import round_uncertainty

Pair = tuple[Decimal, Decimal]

DECADES_BELOW = 2
MOST_DECADES = 12


@dataclass(frozen=True)
class Points:
    """`U` is in the unit that the CMC's constant will be written in. The weights add up to 1."""

    x: Array
    U: Array
    weights: Array

    def excess(self, claimed: Array) -> float:
        """By how much a claim exceeds the budget on average, as a fraction."""
        return float(self.weights @ np.divide(claimed, self.U, out=np.ones_like(self.U), where=self.U > 0)) - 1


def weights_for(x: Array, logarithmic: bool) -> Array:
    """Each point stands for the stretch around it, so that crowded samples count no more than sparse ones."""
    if len(x) < 2:
        return np.ones(len(x))
    position = np.log(x) if logarithmic else x
    stretches = np.diff(np.concatenate([position[:1], (position[1:] + position[:-1]) / 2, position[-1:]]))
    return np.asarray(stretches / stretches.sum())


def up(number: float) -> Decimal:
    return round_uncertainty(max(float(number), 0.0), "up")


def _constants(points: Points) -> list[Decimal]:
    """Every figure of two digits from well below the smallest U to the largest."""
    top = up(points.U.max())
    first = max(math.floor(math.log10(points.U[points.U > 0].min())) - DECADES_BELOW, top.adjusted() - MOST_DECADES)
    figures = (
        Decimal(digits).scaleb(power - 1) for power in range(first, top.adjusted() + 1) for digits in range(10, 100)
    )
    return [figure for figure in figures if figure <= top]


def _best_pair(
    points: Points, lever: Array, missing: Callable[[float], Array], claim: Callable[[float, Array], Array]
) -> Pair | None:
    """For each constant a, the least b with b·lever ≥ missing(a) everywhere; of those pairs, the tightest."""
    best: tuple[float, Pair] | None = None
    held, floor = lever > 0, up(points.U[lever == 0].max(initial=0.0))
    for a in (figure for figure in _constants(points) if figure >= floor):
        b = up((missing(float(a))[held] / lever[held]).max(initial=0.0))
        excess = points.excess(claim(float(a), float(b) * lever))
        if best is None or excess < best[0] - 1e-12:
            best = excess, (a, b)
    return best[1] if best and best[1][1] else None


def fit_sum(points: Points, size: Array) -> Pair | None:
    """a + b·size. None where b would be zero."""
    return _best_pair(points, size, lambda a: points.U - a, np.add)


def fit_quadrature(points: Points, size: Array) -> Pair | None:
    """√(a² + (b·size)²)."""
    return _best_pair(points, size, lambda a: np.sqrt(np.maximum(points.U**2 - a**2, 0)), np.hypot)


def fit_span(points: Points, low: float, high: float) -> Pair | None:
    """The figures at the lower and the upper end."""
    share = (points.x - low) / (high - low)
    return _best_pair(points, share, lambda a: points.U - a * (1 - share), lambda a, rest: a * (1 - share) + rest)


def fit_steps(points: Points, edges: list[float], most: int, *, continuous: bool) -> list[tuple[float, Decimal]]:
    """Up to `most` sub-ranges that end at some of the edges: each one's upper end, and its value."""

    @cache
    def step(start: int, end: int) -> tuple[float, Decimal]:
        # Just above an edge a continuous U is as large as at it.
        above = points.x >= edges[start] if continuous or not start else points.x > edges[start]
        inside = above & (points.x <= edges[end])
        if not (points.U[inside] > 0).any():
            return math.inf, Decimal(0)
        value = up(points.U[inside].max())
        counted = inside & (points.U > 0) & ((points.x > edges[start]) | (start == 0))
        return float(points.weights[counted] @ (float(value) / points.U[counted])), value

    @cache
    def best(start: int, left: int) -> tuple[float, tuple[int, ...]]:
        last = len(edges) - 1
        ways: list[tuple[float, tuple[int, ...]]] = [(step(start, last)[0], (last,))]
        for end in range(start + 1, last) if left > 1 else ():
            rest, ends = best(end, left - 1)
            ways.append((step(start, end)[0] + rest + 1e-3, (end, *ends)))  # a further line must be worth its place
        return min(ways)

    ends = best(0, most)[1]
    return [(edges[end], step(start, end)[1]) for start, end in zip((0, *ends), ends, strict=False)]


def round_edges(low: float, high: float, logarithmic: bool) -> list[float]:
    """The ends, and the round values between them at which a scope would split a range."""
    if logarithmic:
        powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
        inner = [float(f"{digit}e{power}") for power in powers for digit in ((1, 2, 5) if len(powers) < 9 else (1,))]
    else:
        power = math.floor(math.log10((high - low) / 20))
        step = next(size for digit in (1, 2, 5, 10) if (high - low) / float(size := Decimal(digit).scaleb(power)) <= 20)
        inner = [float(step * count) for count in range(math.floor(low / float(step)), math.ceil(high / float(step)))]
    return [low, *(edge for edge in inner if low < edge < high), high]
