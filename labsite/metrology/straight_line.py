"""A least-squares line with the standard error of its values (JCGM 100, H.3).

It needs no NumPy, as drift is fitted for every row of a standard. `fitting` has weights and curves.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean


def mean_of(values: Sequence[float]) -> float:
    """Exact for equal values, so that they leave no scatter."""
    return values[0] + math.fsum(value - values[0] for value in values) / len(values)


@dataclass(frozen=True)
class Line:
    intercept: float
    slope: float
    scatter: float
    count: int
    centre: float
    # The root of the sum of the squared distances of x from the centre.
    spread: float

    def at(self, x: float) -> float:
        return self.intercept + self.slope * x

    def standard_error(self, x: float) -> float:
        return math.hypot(self.scatter / math.sqrt(self.count), self.u_slope * (x - self.centre))

    @property
    def u_slope(self) -> float:
        return self.scatter / self.spread

    @property
    def t(self) -> float:
        from labsite.metrology.distributions import student_factor

        return student_factor(0.95, self.count - 2)

    @property
    def slope_is_significant(self) -> bool:
        return abs(self.slope) * self.spread > self.t * self.scatter


def _centred(values: Sequence[float]) -> tuple[float, list[float], float]:
    """The mean, the distances from it, and their unit, which is 1 unless their squares would not fit a float."""
    width = max(values) - min(values)
    mean, unit = fmean(values) if width else values[0], 1.0 if not width or 1e-100 < width < 1e100 else width
    return mean, [(value - mean) / unit for value in values], unit


def fit_line(xs: Sequence[float], ys: Sequence[float]) -> Line | None:
    """None unless there are three points, and two different values of x.

    Stored results rest on the order of these operations, to the last bit.
    """
    if len(xs) < 3 or min(xs) == max(xs):
        return None
    (centre, across, x_unit), (level, up, y_unit) = _centred(xs), _centred(ys)
    squares = math.fsum(x**2 for x in across)
    rise = math.fsum(x * y for x, y in zip(across, up, strict=True)) / squares
    variance = math.fsum((y - rise * x) ** 2 for x, y in zip(across, up, strict=True)) / (len(xs) - 2)
    slope, scatter, spread = rise * y_unit / x_unit, math.sqrt(variance) * y_unit, math.sqrt(squares) * x_unit
    return Line(level - slope * centre, slope, scatter, len(xs), centre, spread)
