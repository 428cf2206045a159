"""Functions of a method's formulas for fits, thermometers and moist air. They compute in binary."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from functools import partial

import numpy as np

from instruments.engine.cells import Missing
from instruments.engine.methods.series import (
    Cell,
    Series,
    attempt,
    cell_by_cell,
    common_dimension,
    common_table,
    fault_in,
    of_numbers,
)
from instruments.engine.own_fits import least_squares
from labsite.metrology.arrays import Values
from labsite.metrology.errors import InputError
from labsite.metrology.reference.curves import ReferenceCurve, WithSlope, polynomial
from labsite.metrology.reference.humidity import ENHANCEMENT_OVER_ICE, ENHANCEMENT_OVER_WATER, LOWEST, Enhancement
from labsite.metrology.reference.platinum import IEC60751, callendar_van_dusen, own_ratio
from labsite.metrology.reference.thermometry import ICE_POINT, ITS90, THERMOCOUPLES
from labsite.metrology.translation import _
from labsite.metrology.units import parse_unit

_LETTERS = "BEJKNRST"
_MOST_TERMS, _NEWTON_STEPS = 12, 12


def _fit(measured: Series, *terms: Series) -> Series:
    """By unweighted least squares: a row for each term, with its factor. A term that is zero throughout gets 0."""
    operands = [measured, *terms]
    common_dimension([parse_unit("").dimension, *(each.dimension for each in operands)])
    if not measured.table or any(each.width is not None for each in operands) or len(terms) > _MOST_TERMS:
        cause = _("A fit takes a column with one figure in each row, and at most %(most)d terms.")
        raise InputError("", cause % {"most": _MOST_TERMS})
    common_table(operands)
    rows = [[each.cell(index) for each in operands] for index in range(len(measured.cells))]
    factors: list[Cell] = [Decimal(0)] * len(terms)

    def solve() -> Cell:
        if fault := fault_in(cell for row in rows for cell in row):
            return fault
        numbers = np.array([row for row in rows if None not in row], float).reshape(-1, len(operands))
        used = np.flatnonzero(numbers[:, 1:].any(axis=0))
        if not len(numbers) or len(numbers) < len(used):
            raise Missing("", _("These points do not determine all of the coefficients."))
        if len(used):
            for index, factor in zip(used, least_squares(numbers[:, 1 + used], "") @ numbers[:, 0], strict=True):
                factors[index] = Decimal(repr(float(factor)))
        return None

    fault = attempt(solve)
    return Series(tuple((fault or factor,) for factor in factors), table=f"{len(terms)} terms")


def _function(compute: Callable[..., Values], unit: str, *units: str) -> tuple[Callable[..., Series], int]:
    """`compute` takes its arguments in `units`, gives a figure in `unit`, and NaN where it has none."""

    def cell(*numbers: Decimal) -> Decimal:
        arguments = (np.float64(each / parse_unit(of).factor) for each, of in zip(numbers, units, strict=True))
        with np.errstate(all="ignore"):
            found = float(compute(*arguments))
        if not np.isfinite(found):
            raise InputError("", _("This lies outside the range of the thermometer's function."))
        return Decimal(repr(found)) * parse_unit(unit).factor

    def function(*operands: Series) -> Series:
        for operand, of in zip(operands, units, strict=True):
            common_dimension([parse_unit(of).dimension, operand.dimension])
        return cell_by_cell(of_numbers(cell), operands, parse_unit(unit).dimension)

    return function, len(units)


def _root(formula: Callable[[Values], WithSlope], wanted: Values, x: Values) -> Values:
    """By Newton's method from x. NaN unless it settles where the function rises."""
    for _step in range(_NEWTON_STEPS):
        found, slope = formula(x)
        step = (found - wanted) / slope
        x = x - step
        if abs(step) < 1e-9:
            return x if slope > 0 else np.nan
    return np.nan


def _thermocouple(number: float) -> ReferenceCurve:
    if number not in range(1, len(_LETTERS) + 1):
        raise InputError("", _("There is no row %(number)s.") % {"number": f"{number:g}"})
    return THERMOCOUPLES[_LETTERS[int(number) - 1]]


def _own_thermocouple_t(number: float, emf: float, *deviation: float) -> Values:
    """The emf is in mV, and the deviation's coefficients give µV."""
    curve = _thermocouple(number)

    def own(t: Values) -> WithSlope:
        (standard, slope), (more, steeper) = curve.formula(t), polynomial(deviation, t)
        return standard + more / 1000, slope + steeper / 1000

    temperatures, values = curve.guide
    t = _root(own, emf, np.interp(emf, values, temperatures))
    return t if temperatures[0] - 1e-6 <= t <= temperatures[-1] + 1e-6 else np.nan


def _cvd_t(ratio: float, *coefficients: float) -> Values:
    return _root(partial(callendar_van_dusen, *coefficients), ratio, (ratio - 1) / coefficients[0])


def _thermistor_r(t: float, a: float, b: float, c: float) -> Values:
    reciprocal = 1 / (t + ICE_POINT)
    return np.exp(_root(partial(polynomial, (a, b, 0.0, c)), reciprocal, (reciprocal - a) / b))


def _saturation(over: Enhancement, t: Values, p: Values) -> Values:
    """The pressure of the vapour in saturated air."""
    found = over.with_slopes(t, p)[0] * over.vapour.with_slope(t)[0]
    if np.isnan(found):
        cause = _(
            "The vapour pressure cannot be worked out at %(t)s °C and %(p)s hPa. "
            "Its formula holds from %(low)s °C to %(high)s °C, below boiling."
        )
        figures = {"t": t, "p": p / 100, "low": LOWEST, "high": over.vapour.high}
        raise InputError("", cause % {name: f"{figure:g}" for name, figure in figures.items()})
    return found


def _part(curve: ReferenceCurve, index: int, t: Values) -> Values:
    return curve.with_slope(t)[index]


def _numbers(count: int) -> Sequence[str]:
    return [""] * count


# A formula holds a temperature on the scale in °C, so "K" leaves it as it is.
CURVE_FUNCTIONS: dict[str, tuple[Callable[..., Series], int | None]] = {
    "fit": (_fit, None),
    "iec60751_w": _function(partial(_part, IEC60751, 0), "", "K"),
    "iec60751_slope": _function(partial(_part, IEC60751, 1), "1/K", "K"),
    "iec60751_t": _function(IEC60751.inverse, "K", ""),
    "cvd_w": _function(lambda t, a, b, c: callendar_van_dusen(a, b, c, t)[0], "", "K", *_numbers(3)),
    "cvd_slope": _function(lambda t, a, b, c: callendar_van_dusen(a, b, c, t)[1], "1/K", "K", *_numbers(3)),
    "cvd_t": _function(_cvd_t, "K", *_numbers(4)),
    "its90_wr": _function(partial(_part, ITS90, 0), "", "K"),
    "its90_slope": _function(partial(_part, ITS90, 1), "1/K", "K"),
    "its90_t": _function(ITS90.inverse, "K", ""),
    "its90_w": _function(lambda t, *deviation: own_ratio(_part(ITS90, 0, t), *deviation), "", "K", *_numbers(4)),
    "thermocouple_emf": _function(lambda n, t: _part(_thermocouple(n), 0, t), "mV", "", "K"),
    "thermocouple_slope": _function(lambda n, t: _part(_thermocouple(n), 1, t), "mV/K", "", "K"),
    "thermocouple_t": _function(_own_thermocouple_t, "K", "", "mV", *_numbers(5)),
    "thermistor_r": _function(_thermistor_r, "Ω", "K", *_numbers(3)),
    "saturation_over_water": _function(partial(_saturation, ENHANCEMENT_OVER_WATER), "Pa", "K", "Pa"),
    "saturation_over_ice": _function(partial(_saturation, ENHANCEMENT_OVER_ICE), "Pa", "K", "Pa"),
}
