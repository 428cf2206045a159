"""A function of temperature over the range that it is defined for."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from labsite.metrology.arrays import Array, Values

WithSlope = tuple[Values, Values]

_ROUNDING = 1e-10  # of a degree: a range's end that came through a unit's factor is still within it
_GUIDE_POINTS = 4097
_NEWTON_STEPS = 3  # from so fine a guide, the third only confirms the second


@dataclass(frozen=True)
class ReferenceCurve:
    """Temperatures are in °C. Outside the range every figure is NaN."""

    low: float
    high: float
    unit: str
    formula: Callable[[Values], WithSlope]
    invertible_from: float | None = None  # where the function is not monotonic from its lower end

    def with_slope(self, t: Values) -> WithSlope:
        inside = (t >= self.low - _ROUNDING) & (t <= self.high + _ROUNDING)
        return self.formula(np.where(inside, t, np.nan)[()])

    @cached_property
    def guide(self) -> tuple[Array, Array]:
        """Temperatures over the range of the inverse, and the values there."""
        t = np.linspace(self.invertible_from or self.low, self.high, _GUIDE_POINTS)
        return t, self.formula(t)[0]

    def inverse(self, value: Values) -> Values:
        """By Newton's method, since the published inverse polynomials are only approximations."""
        temperatures, values = self.guide
        margin = 2e-9 * (values[-1] - values[0])  # the ITS-90 prints its ends to eight decimals
        inside = (value >= values[0] - margin) & (value <= values[-1] + margin)
        t = np.where(inside, np.interp(value, values, temperatures), np.nan)[()]
        for _step in range(_NEWTON_STEPS):
            found, slope = self.formula(t)
            t = t - (found - value) / slope
        return t


def polynomial(coefficients: Sequence[float], x: Values) -> WithSlope:
    """Lowest power first."""
    value, slope = coefficients[-1], 0.0
    for coefficient in coefficients[-2::-1]:
        slope = slope * x + value
        value = value * x + coefficient
    return value, slope


def piecewise(t: Values, piece: Values, formulas: Sequence[Callable[[Values], WithSlope]]) -> WithSlope:
    """`piece` holds the index of the formula for each temperature."""
    first, last = int(np.min(piece)), int(np.max(piece))
    if first == last:
        return formulas[first](t)
    values, slopes = np.empty(np.shape(t)), np.empty(np.shape(t))
    for index in range(first, last + 1):
        chosen = piece == index
        values[chosen], slopes[chosen] = formulas[index](t[chosen])
    return values, slopes
