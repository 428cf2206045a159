"""Vapour in air: the enhancement factor (Hardy, 1998), and Sonntag's (1990) saturation pressures."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from labsite.metrology.arrays import Values
from labsite.metrology.reference.curves import ReferenceCurve, polynomial
from labsite.metrology.reference.thermometry import ICE_POINT
from labsite.metrology.reference.water import VAPOUR_OVER_ICE, VAPOUR_OVER_WATER, vapour_pressure

# Those of α and of ln β, in powers of the absolute temperature.
Coefficients = tuple[Sequence[float], Sequence[float]]
_WATER = (
    (-0.16302041, 0.001807157, -6.7703064e-06, 8.5813609e-09),
    (-59.890467, 0.34378043, -0.00077326396, 6.3405286e-07),
)
_SUPERCOOLED = (
    (-0.055898101, 0.00067140389, -2.7492721e-06, 3.8268958e-09),
    (-81.985393, 0.58230823, -0.0016340527, 1.6725084e-06),
)
_ICE = (
    (-0.071044201, 0.00086786223, -3.5912529e-06, 5.019421e-09),
    (-82.308868, 0.5651911, -0.0015304505, 1.5395086e-06),
)
LOWEST, HIGHEST_PRESSURE = -50.0, 2e6


@dataclass(frozen=True)
class Enhancement:
    vapour: ReferenceCurve
    below_zero: Coefficients
    from_zero: Coefficients

    def with_slopes(self, t: Values, p: Values) -> tuple[Values, Values, Values]:
        """The factor, and its slopes against t in °C and p in Pa. NaN outside the range, and where water would boil."""
        e, de = self.vapour.with_slope(t)
        p = np.where((t >= LOWEST - 1e-10) & (p >= e) & (p <= HIGHEST_PRESSURE), p, np.nan)[()]
        (alpha, dalpha), (logarithm, dlogarithm) = (
            np.where(t < 0, polynomial(below, t + ICE_POINT), polynomial(above, t + ICE_POINT))
            for below, above in zip(self.below_zero, self.from_zero, strict=True)
        )
        beta = np.exp(logarithm)
        factor = np.exp(alpha * (1 - e / p) + beta * (p / e - 1))
        by_ratio = alpha * e / p + beta * p / e
        by_t = dalpha * (1 - e / p) + beta * dlogarithm * (p / e - 1) - by_ratio * de / e
        return factor, factor * by_t, factor * by_ratio / p


ENHANCEMENT_OVER_WATER = Enhancement(VAPOUR_OVER_WATER, _SUPERCOOLED, _WATER)
ENHANCEMENT_OVER_ICE = Enhancement(VAPOUR_OVER_ICE, _ICE, _ICE)

_SONNTAG_WATER = (-6096.9385, 21.2409642, -0.02711193, 1.673952e-05)
_SONNTAG_ICE = (-6024.5282, 29.32707, 0.010613868, -1.3198825e-05)
SONNTAG_OVER_WATER = ReferenceCurve(-100, 100, "Pa", partial(vapour_pressure, _SONNTAG_WATER, -1, 2.433502))
SONNTAG_OVER_ICE = ReferenceCurve(-100, 0.01, "Pa", partial(vapour_pressure, _SONNTAG_ICE, -1, -0.49382577))
