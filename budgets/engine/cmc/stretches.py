"""A whole range against a CMC that may bend, jump or end within it."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from itertools import pairwise

from budgets.engine.cmc.ranges import Interval

STEPS = 32
ZOOMS, ZOOM_STEPS = 6, 8
# A claim must hold as close to an excluded end as one likes. This share of a stretch stands for that.
BESIDE = 1e-10


@dataclass(frozen=True)
class Closest:
    x: float
    U: float
    cmc: float

    @property
    def share(self) -> float:
        return self.U / self.cmc


def _exact(x: float) -> Decimal:
    return Decimal(repr(x))


def _evenly(low: float, high: float, steps: int) -> list[float]:
    return [low, *(low + (high - low) * step / steps for step in range(1, steps)), high]


@dataclass(frozen=True)
class Profile:
    """`cmc_at` gives None outside the scope. Between two `edges` it is continuous, or None throughout."""

    low: float
    high: float
    edges: tuple[float, ...]
    cmc_at: Callable[[float], float | None]

    @cached_property
    def corners(self) -> list[float]:
        return sorted({self.low, self.high, *(x for x in (0.0, *self.edges) if self.low < x < self.high)})

    @cached_property
    def probes(self) -> dict[Interval, float]:
        """In order: each corner and each stretch between two, with a value in it."""
        probes = {Interval(_exact(self.low), _exact(self.low)): self.low}
        for low, high in pairwise(self.corners):
            probes[Interval(_exact(low), _exact(high), True, True)] = (low + high) / 2
            probes[Interval(_exact(high), _exact(high))] = high
        return probes

    def parts_where(self, holds: Callable[[float], bool]) -> list[Interval]:
        """For a condition that changes only at the corners."""
        parts: list[Interval] = []
        follows = False
        for part, x in self.probes.items():
            if (found := holds(x)) and follows:
                parts[-1] = replace(parts[-1], high=part.high, high_open=part.high_open)
            elif found:
                parts.append(part)
            follows = found
        return parts

    def closest(self, U_at: Callable[[float], float]) -> Closest | None:
        """Where U is least against the CMC."""
        return min(self._tried(U_at, lambda each: each.share), key=lambda each: each.share, default=None)

    def largest_shortfall(self, U_at: Callable[[float], float], weight: Callable[[float], float]) -> float:
        """The least multiple of `weight` which, added to U, leaves it nowhere below the CMC."""

        def surplus(each: Closest) -> float:
            scale = weight(each.x)
            return (each.U - each.cmc) / scale if scale else -math.inf

        return -min([0.0, *map(surplus, self._tried(U_at, surplus))])

    def _tried(self, U_at: Callable[[float], float], key: Callable[[Closest], float]) -> Iterator[Closest]:
        """The corners, and of each stretch the place where `key` is least."""

        def at(xs: Iterable[float]) -> list[Closest]:
            return [Closest(x, U_at(x), cmc) for x in xs if (cmc := self.cmc_at(x))]

        yield from at(self.corners)
        for low, high in pairwise(self.corners):
            if self.cmc_at((low + high) / 2) is None:
                continue
            inset = (high - low) * BESIDE
            samples = at(_evenly(low + inset, high - inset, STEPS))
            for _zoom in range(ZOOMS if samples else 0):
                least = samples.index(min(samples, key=key))
                yield samples[least]
                around = samples[max(least - 1, 0) : least + 2]
                samples = at(_evenly(around[0].x, around[-1].x, ZOOM_STEPS))
