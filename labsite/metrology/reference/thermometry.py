"""The reference functions of thermocouples (IEC 60584-1) and of standard platinum thermometers (ITS-90)."""

from collections.abc import Callable
from functools import partial

import numpy as np

from labsite.metrology.arrays import Values
from labsite.metrology.reference.curves import ReferenceCurve, WithSlope, piecewise, polynomial
from labsite.metrology.reference.thermocouple_table import K_EXPONENTIAL, PIECES
from labsite.metrology.units import ZEROS

ICE_POINT = float(ZEROS["°C"])
_TRIPLE_POINT = 0.01
_TYPE_B_INVERTIBLE = 42.2  # below this its emf is negative, and each value occurs twice

# H. Preston-Thomas, Metrologia 27 (1990) 3, table 4.
# fmt: off
_A = (-2.13534729, 3.1832472, -1.80143597, 0.71727204, 0.50344027, -0.61899395, -0.05332322, 0.28021362, 0.10715224,
      -0.29302865, 0.04459872, 0.11868632, -0.05248134)
_C = (2.78157254, 1.64650916, -0.1371439, -0.00649767, -0.00234444, 0.00511868, 0.00187982, -0.00204472, -0.00046122,
      0.00045724)
# fmt: on


def _type_k_above_zero(t: Values) -> WithSlope:
    height, width, centre = K_EXPONENTIAL
    emf, slope = polynomial(PIECES["K"][1][-1][1], t)
    hump = height * np.exp(width * (t - centre) ** 2)
    return emf + hump, slope + 2 * width * (t - centre) * hump


def _thermocouple(letter: str) -> ReferenceCurve:
    low, pieces = PIECES[letter]
    joints = [end for end, _coefficients in pieces[:-1]]
    formulas: list[Callable[[Values], WithSlope]] = [partial(polynomial, each) for _end, each in pieces]
    if letter == "K":
        formulas[-1] = _type_k_above_zero

    def emf(t: Values) -> WithSlope:
        return piecewise(t, np.searchsorted(joints, t), formulas)  # the lower piece at a joint

    return ReferenceCurve(low, pieces[-1][0], "mV", emf, _TYPE_B_INVERTIBLE if letter == "B" else None)


def _below_triple_point(t: Values) -> WithSlope:
    absolute = t + ICE_POINT
    logarithm, slope = polynomial(_A, (np.log(absolute / 273.16) + 1.5) / 1.5)
    ratio = np.exp(logarithm)
    return ratio, ratio * slope / (1.5 * absolute)


def _above_triple_point(t: Values) -> WithSlope:
    ratio, slope = polynomial(_C, (t - 481) / 481)
    return ratio, slope / 481


def _reference_ratio(t: Values) -> WithSlope:
    return piecewise(t, t >= _TRIPLE_POINT, (_below_triple_point, _above_triple_point))


THERMOCOUPLES = {letter: _thermocouple(letter) for letter in PIECES}
ITS90 = ReferenceCurve(-259.3467, 961.78, "", _reference_ratio)
