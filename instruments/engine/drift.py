"""A standard's drift: a straight line through its history, carried on to the day of use."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from itertools import accumulate, pairwise
from statistics import fmean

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


@dataclass(frozen=True)
class DriftLine:
    """Times are in years from the last calibration, and values have the adjustments since then taken out."""

    last: Observation
    times: tuple[float, ...]
    values: tuple[float, ...]
    slope: float
    scatter: float

    @property
    def u_slope(self) -> float:
        return self.scatter / math.sqrt(_spread(self.times))

    def predict(self, day: date) -> Prediction:
        ahead = (day - self.last.on).days / DAYS_PER_YEAR - fmean(self.times)
        value = fmean(self.values) + self.slope * ahead
        u_line = math.hypot(self.scatter / math.sqrt(len(self.times)), self.u_slope * ahead)
        return Prediction(value, value - self.last.left, u_line, math.hypot(u_line, self.scatter), len(self.times) - 2)


def _spread(times: Sequence[float]) -> float:
    mean = fmean(times)
    return math.fsum((time - mean) ** 2 for time in times)


def fit_drift(history: Sequence[Observation]) -> DriftLine | None:
    """Drift runs from one as-left value to the next as-found, so an adjustment is not mistaken for it."""
    ordered = sorted(history, key=lambda seen: seen.on)
    if len({seen.on for seen in ordered}) < LEAST_CALIBRATIONS:
        return None
    last = ordered[-1]
    drifted = list(accumulate((later.found - earlier.left for earlier, later in pairwise(ordered)), initial=0.0))
    values = tuple(last.left + each - drifted[-1] for each in drifted)
    times = tuple((seen.on - last.on).days / DAYS_PER_YEAR for seen in ordered)
    mean_time, mean_drift = fmean(times), fmean(drifted)
    centred = [(time - mean_time, each - mean_drift) for time, each in zip(times, drifted, strict=True)]
    slope = math.fsum(x * y for x, y in centred) / _spread(times)
    scatter = math.sqrt(math.fsum((y - slope * x) ** 2 for x, y in centred) / (len(times) - 2))
    return DriftLine(last, times, values, slope, scatter)
