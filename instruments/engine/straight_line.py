"""A least-squares line with the standard error of its values (JCGM 100, H.3), and Student's t."""

import math
from collections.abc import Sequence
from dataclasses import dataclass


def student_t(probability: float, dof: float) -> float:
    """Two-sided."""
    from scipy.special import stdtrit

    return float(stdtrit(dof, (1 + probability) / 2))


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
        return self.scatter * math.hypot(self.count**-0.5, (x - self.centre) / self.spread)

    @property
    def t(self) -> float:
        return student_t(0.95, self.count - 2)

    @property
    def slope_is_significant(self) -> bool:
        return abs(self.slope) * self.spread > self.t * self.scatter


def fit_line(xs: Sequence[float], ys: Sequence[float]) -> Line | None:
    """None unless there are three points, and two different values of x."""
    if len(xs) < 3 or min(xs) == max(xs):
        return None
    centre, level = mean_of(xs), mean_of(ys)
    spread = math.hypot(*(x - centre for x in xs))
    slope = math.fsum((x - centre) / spread * (y - level) for x, y in zip(xs, ys, strict=True)) / spread
    residuals = math.hypot(*(y - level - slope * (x - centre) for x, y in zip(xs, ys, strict=True)))
    return Line(level - slope * centre, slope, residuals / math.sqrt(len(xs) - 2), len(xs), centre, spread)
