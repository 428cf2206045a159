"""Drift: a straight line through a history of calibrations, for a standard's day of use and for an interval."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from itertools import accumulate, pairwise
from statistics import fmean

from labsite.metrology.straight_line import Line, fit_line

DAYS_PER_YEAR = 365.25
# A line through two points says nothing of its own uncertainty.
LEAST_CALIBRATIONS = 3


@dataclass(frozen=True)
class Observation:
    on: date
    found: float
    left: float


@dataclass(frozen=True)
class Prediction:
    value: float
    # From the last as-left value.
    shift: float
    u_line: float
    # With the scatter about the line, which is what a budget takes.
    u: float
    dof: int


class Drift:
    """Times end at 0, the last calibration. Values have the later adjustments taken out, so they end as it was left."""

    times: tuple[float, ...]
    values: tuple[float, ...]

    @cached_property
    def fit(self) -> Line:
        line = fit_line(self.times, self.values)
        assert line, "A drift has at least three times."
        return line

    def expected(self, time: float) -> float:
        return fmean(self.values) + self.fit.slope * (time - self.fit.centre)

    def u(self, time: float) -> float:
        """Of one more calibration's result at that time (JCGM 100, H.3.4, with the scatter added)."""
        return math.hypot(self.fit.standard_error(time), self.fit.scatter)


def summed(steps: Iterable[float], end: float) -> tuple[float, ...]:
    """Where these steps start from and lead, if the last arrives at `end`.

    A step of drift runs from one as-left value to the next as-found, so an adjustment is not mistaken for it.
    """
    sums = list(accumulate(steps, initial=0.0))
    return tuple(end + each - sums[-1] for each in sums)


@dataclass(frozen=True)
class DriftLine(Drift):
    """A standard's drift, with times in years."""

    last: Observation
    times: tuple[float, ...]
    values: tuple[float, ...]
    slope: float
    scatter: float

    @cached_property
    def fit(self) -> Line:
        return replace(super().fit, slope=self.slope, scatter=self.scatter)

    @property
    def u_slope(self) -> float:
        return self.fit.u_slope

    def predict(self, day: date) -> Prediction:
        time = (day - self.last.on).days / DAYS_PER_YEAR
        value = self.expected(time)
        return Prediction(
            value, value - self.last.left, self.fit.standard_error(time), self.u(time), len(self.times) - 2
        )


def fit_drift(history: Sequence[Observation]) -> DriftLine | None:
    ordered = sorted(history, key=lambda seen: seen.on)
    if len({seen.on for seen in ordered}) < LEAST_CALIBRATIONS:
        return None
    last, steps = ordered[-1], [later.found - earlier.left for earlier, later in pairwise(ordered)]
    times = tuple((seen.on - last.on).days / DAYS_PER_YEAR for seen in ordered)
    # Fitted from zero: on top of a large value, small steps would lose digits.
    line = fit_line(times, list(accumulate(steps, initial=0.0)))
    return DriftLine(last, times, summed(steps, last.left), line.slope, line.scatter) if line else None
