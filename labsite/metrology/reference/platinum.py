"""Platinum thermometers: the curve of IEC 60751, a thermometer's own curve, and the ITS-90's inverse polynomials."""

from functools import partial

import numpy as np

from labsite.metrology.arrays import Values
from labsite.metrology.reference.curves import ReferenceCurve, WithSlope, polynomial
from labsite.metrology.reference.thermometry import ICE_POINT, ITS90

# H. Preston-Thomas, Metrologia 27 (1990) 3, table 4.
# fmt: off
_B = (0.183324722, 0.240975303, 0.209108771, 0.190439972, 0.142648498, 0.077993465, 0.012475611, -0.032267127,
      -0.075291522, -0.05647067, 0.076201285, 0.123893204, -0.029201193, -0.091173542, 0.001317696, 0.026025526)
_D = (439.932854, 472.41802, 37.684494, 7.472018, 2.920828, 0.005184, -0.963864, -0.188732, 0.191203, 0.049025)
# fmt: on


def callendar_van_dusen(a: float, b: float, c: float, t: Values) -> WithSlope:
    """R/R0."""
    below_zero = np.where(t < 0, c, 0.0)[()]
    return 1 + a * t + b * t**2 + below_zero * (t - 100) * t**3, a + 2 * b * t + below_zero * (4 * t - 300) * t**2


def own_ratio(reference: Values, a: float, b: float, c: float, of_logarithm: float) -> Values:
    """W from W_r. The deviation depends on the thermometer's own ratio, and is so small that this settles at once."""
    ratio = reference
    for _step in range(8):
        ratio = reference + (ratio - 1) * (a + b * (ratio - 1) + c * (ratio - 1) ** 2 + of_logarithm * np.log(ratio))
    return ratio


class _WithInversePolynomials(ReferenceCurve):
    def inverse(self, value: Values) -> Values:
        ratio = np.where(np.isnan(super().inverse(value)), np.nan, value)
        below = 273.16 * polynomial(_B, (ratio ** (1 / 6) - 0.65) / 0.35)[0] - ICE_POINT
        return np.where(ratio < 1, below, polynomial(_D, (ratio - 2.64) / 1.64)[0])[()]


IEC60751 = ReferenceCurve(-200, 850, "", partial(callendar_van_dusen, 3.9083e-3, -5.775e-7, -4.183e-12))
ITS90_BY_POLYNOMIALS = _WithInversePolynomials(ITS90.low, ITS90.high, "", ITS90.formula)
