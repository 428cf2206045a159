"""The density of air-free water (Tanaka, 2001), and the saturation pressure of pure vapour (Hardy, 1998)."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from labsite.metrology.arrays import Values
from labsite.metrology.reference.curves import ReferenceCurve, WithSlope, polynomial
from labsite.metrology.reference.thermometry import ICE_POINT

_TANAKA = (-3.983035, 301.797, 522528.9, 69.34881, 999.97495)
_OVER_WATER = (-2836.5744, -6028.076559, 19.54263612, -0.02737830188, 1.6261698e-05, 7.0229056e-10, -1.8680009e-13)
_OVER_ICE = (-5866.6426, 22.32870244, 0.0139387003, -3.4262402e-05, 2.7040955e-08)


def _density(t: Values) -> WithSlope:
    a1, a2, a3, a4, a5 = _TANAKA
    cubic, below = (t + a1) ** 2 * (t + a2), a3 * (t + a4)
    rise = (t + a1) * (3 * t + a1 + 2 * a2)
    return a5 * (1 - cubic / below), -a5 * (rise - cubic / (t + a4)) / below


def vapour_pressure(coefficients: Sequence[float], lowest_power: int, of_logarithm: float, t: Values) -> WithSlope:
    absolute = t + ICE_POINT
    series, slope = polynomial(coefficients, absolute)
    scale = absolute ** float(lowest_power)
    pressure = np.exp(series * scale + of_logarithm * np.log(absolute))
    return pressure, pressure * (scale * (slope + lowest_power * series / absolute) + of_logarithm / absolute)


WATER_DENSITY = ReferenceCurve(0, 40, "kg/m^3", _density)
VAPOUR_OVER_WATER = ReferenceCurve(-100, 100, "Pa", partial(vapour_pressure, _OVER_WATER, -2, 2.7150305))
VAPOUR_OVER_ICE = ReferenceCurve(-100, 0.01, "Pa", partial(vapour_pressure, _OVER_ICE, -1, 0.67063522))
