"""Functions that are looked up: a document's own tables, and the published reference functions."""

from bisect import bisect_right
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal, localcontext
from functools import cache, cached_property

import numpy as np

from budgets.engine.equations import conditions, temperatures
from budgets.engine.equations.arithmetic import Arithmetic
from budgets.engine.equations.formulas import Call, Constant, Name
from budgets.engine.equations.operands import (
    Operand,
    across_half_turn,
    crosses_half_turn,
    is_degrees,
    operand_in,
    spoken,
)
from budgets.engine.equations.operations import NoValue, Operation, snapped
from labsite.metrology.arrays import Array, Values
from labsite.metrology.numerals import EXACT
from labsite.metrology.reference import humidity, platinum, thermometry, water
from labsite.metrology.reference.curves import ReferenceCurve
from labsite.metrology.translation import _
from labsite.metrology.units import NUMBER, TEMPERATURE, Unit, parse_unit

_OF_TEMPERATURE = {
    **{f"emf_type_{letter}": curve for letter, curve in thermometry.THERMOCOUPLES.items()},
    "its90_wr": thermometry.ITS90,
    "water_density": water.WATER_DENSITY,
    "vapour_over_water": water.VAPOUR_OVER_WATER,
    "vapour_over_ice": water.VAPOUR_OVER_ICE,
    "sonntag_over_water": humidity.SONNTAG_OVER_WATER,
    "sonntag_over_ice": humidity.SONNTAG_OVER_ICE,
    "iec60751_w": platinum.IEC60751,
}
_INVERSES = {
    **{f"t_type_{letter}": curve for letter, curve in thermometry.THERMOCOUPLES.items()},
    "its90_t": thermometry.ITS90,
    "its90_t_polynomial": platinum.ITS90_BY_POLYNOMIALS,
    "iec60751_t": platinum.IEC60751,
}
ENHANCEMENTS = {
    "enhancement_over_water": humidity.ENHANCEMENT_OVER_WATER,
    "enhancement_over_ice": humidity.ENHANCEMENT_OVER_ICE,
}
REFERENCE_FUNCTIONS = (*_OF_TEMPERATURE, *_INVERSES)


def _outside(function: str, unit_text: str, *figures: float) -> NoValue:
    """The figures are the range's ends and the value, in that unit."""
    low, high, value = (f"{each:.8g} {unit_text}".strip() for each in figures)
    cause = _("%(function)s holds from %(low)s to %(high)s, but is given %(value)s, which comes from %(names)s.")
    return NoValue(cause % {"function": function, "low": low, "high": high, "value": value, "names": "%(names)s"})


def _exactly(array: Callable[[Values], Values], outside: Callable[[float], NoValue]) -> Callable[[Decimal], Decimal]:
    def exact(argument: Decimal) -> Decimal:
        if np.isnan(value := array(np.float64(argument))):
            raise outside(float(argument))
        return Decimal(repr(float(value)))

    return exact


@cache
def _operation(function: str) -> Operation:
    curve = _OF_TEMPERATURE.get(function) or _INVERSES[function]
    factor = float(parse_unit(curve.unit).factor)
    return _inverse(function, curve, factor) if function in _INVERSES else _forward(function, curve, factor)


def _forward(function: str, curve: ReferenceCurve, factor: float) -> Operation:
    def array(t: Values, out: object = None) -> Values:
        return curve.with_slope(t)[0] * factor

    exact = _exactly(array, lambda t: _outside(function, "°C", curve.low, curve.high, t))
    return Operation(exact, array, lambda t, y: (curve.with_slope(t)[1] * factor,))


def _inverse(function: str, curve: ReferenceCurve, factor: float) -> Operation:
    def array(value: Values, out: object = None) -> Values:
        return curve.inverse(value / factor)

    def outside(value: float) -> NoValue:
        temperatures, values = curve.guide
        named = f"{function} ({temperatures[0]:g} … {temperatures[-1]:g} °C)"
        return _outside(named, curve.unit, values[0], values[-1], value / factor)

    return Operation(_exactly(array, outside), array, lambda value, t: (1 / (curve.formula(t)[1] * factor),))


def reference(arithmetic: Arithmetic, node: Call, argument: Operand) -> Operand:
    function, operation = node.function, _operation(node.function)
    if function in _OF_TEMPERATURE:
        slot = arithmetic.apply(operation, node, arithmetic.as_point(argument, node, "°C"))
        return Operand(slot, parse_unit(_OF_TEMPERATURE[function].unit).dimension)
    if not _INVERSES[function].unit:
        arithmetic.as_number(argument, node)
    elif argument.dimension != parse_unit(_INVERSES[function].unit).dimension:
        arithmetic.refuse_argument(_("%(function)s takes a voltage, not %(names)s (%(unit)s)."), node, argument)
    name = f"{function}({spoken(node)})"
    return Operand(arithmetic.apply(operation, node, argument.slot), TEMPERATURE, temperatures.point_on("°C", name))


@cache
def _enhancement(function: str) -> Operation:
    factor = ENHANCEMENTS[function]

    def array(t: Values, p: Values, out: object = None) -> Values:
        return factor.with_slopes(t, p)[0]

    def exact(t: Decimal, p: Decimal) -> Decimal:
        if not np.isnan(value := array(np.float64(t), np.float64(p))):
            return Decimal(repr(float(value)))
        if t < humidity.LOWEST or np.isnan(saturation := factor.vapour.with_slope(np.float64(t))[0]):
            raise _outside(function, "°C", humidity.LOWEST, factor.vapour.high, float(t))
        raise _outside(function, "Pa", float(saturation), humidity.HIGHEST_PRESSURE, float(p))

    return Operation(exact, array, lambda t, p, y: factor.with_slopes(t, p)[1:])


def enhancement(arithmetic: Arithmetic, node: Call, t: Operand, p: Operand) -> Operand:
    if p.dimension != parse_unit("Pa").dimension or p.level:
        arithmetic.refuse_argument(_("%(function)s takes a pressure, not %(names)s (%(unit)s)."), node, p, 1)
    slot = arithmetic.apply(_enhancement(node.function), node, arithmetic.as_point(t, node, "°C"), p.slot)
    return Operand(slot, NUMBER)


@dataclass(frozen=True)
class Column:
    values: tuple[Decimal, ...]  # in coherent SI units
    unit_text: str  # of its first cell
    mark: str | None

    @property
    def unit(self) -> Unit:
        return parse_unit(self.unit_text)

    @cached_property
    def floats(self) -> Array:
        return np.array([float(each) for each in self.values])

    @cached_property
    def largest(self) -> Decimal:
        return max(self.values) or min(self.values)

    @cached_property
    def furthest_from_zero(self) -> Decimal:
        return max(self.values, key=abs)

    def operand(self, name: str, slot: int, constant: str = "") -> Operand:
        """Temperatures mean what the largest of them would."""
        return operand_in(
            self.unit, slot, temperatures.of_quantity(name, self.unit, self.largest, self.mark, constant=constant)
        )


@dataclass(frozen=True)
class Table:
    """x rises. With steps, a row holds from its own x up to that of the next."""

    name: str
    x: Column
    y: Column
    has_steps: bool

    @cached_property
    def _slopes(self) -> Array:
        """Below each row, and above the last."""
        return np.concatenate([[0], np.diff(self.y.floats) / np.diff(self.x.floats), [0]])

    @cached_property
    def _crosses_half_turn(self) -> bool:
        return not self.has_steps and is_degrees(self.y.unit) and crosses_half_turn(self.y.floats)

    def _exact(self, value: Decimal) -> Decimal:
        x, y = self.x.values, self.y.values
        value = next((each for each in self._around(value) if float(each) == float(value)), value)
        if not x[0] <= value <= x[-1]:
            figures = (float(each / self.x.unit.factor) for each in (x[0], x[-1], value))
            raise _outside(self.name, self.x.unit_text, *figures)
        row = bisect_right(x, value) - 1
        if self.has_steps or value == x[row]:
            return y[row]
        with localcontext(EXACT):
            return y[row] + (y[row + 1] - y[row]) * (value - x[row]) / (x[row + 1] - x[row])

    def _around(self, value: Decimal, start: int = 0) -> tuple[Decimal, ...]:
        """The x of the rows on either side."""
        row = bisect_right(self.x.values, value)
        return self.x.values[max(row - 1, start) : row + 1]

    def _rows(self, value: Values) -> tuple[Values, Values]:
        """The values, NaN outside the table, and the row at or below each."""
        x = self.x.floats
        above = np.clip(np.searchsorted(x, value), 1, len(x) - 1)
        value = snapped(snapped(value, x[above]), x[above - 1])
        return np.where((value >= x[0]) & (value <= x[-1]), value, np.nan)[()], above - (value < x[above])

    def _array(self, value: Values, out: object = None) -> Values:
        value, row = self._rows(value)
        return self.y.floats[row] + 0 * value if self.has_steps else np.interp(value, self.x.floats, self.y.floats)

    def _slope(self, value: Values, _result: Values) -> tuple[Values]:
        """On a row it is the steeper of the two sides, which does not understate."""
        if self.has_steps:
            return (0.0,)
        value, row = self._rows(value)
        before, after = self._slopes[row], self._slopes[row + 1]
        return (np.where((value == self.x.floats[row]) & (abs(before) > abs(after)), before, after)[()],)

    def look_up(self, arithmetic: Arithmetic, node: Call, argument: Operand) -> Operand:
        first = self.x.operand(self.name, arithmetic.tape.constant(self.x.furthest_from_zero), "model")
        column = Constant(Decimal(0), self.x.unit_text, f"{self.name}.x")
        if self.x.unit.is_bare:
            conditions.compared(
                arithmetic, (first, argument), (Name(column.text), node.arguments[0]), conditions.refuse
            )
        both, slot = conditions.one_of(arithmetic, first, argument, column, node.arguments[0])
        if both.level != first.level:  # a power, where the rows are levels
            arithmetic.refuse_argument(_("The table %(function)s does not take %(names)s (%(unit)s)."), node, argument)
        arithmetic.finished(both)
        found = arithmetic.apply(Operation(self._exact, self._array, self._slope), node, slot)
        arithmetic.tape.is_piecewise = True
        if self._crosses_half_turn:
            arithmetic.warn(across_half_turn(self.name))
        if self.has_steps:
            conditions.note_switch(arithmetic, node, slot, lambda x: min(abs(x - each) for each in self._around(x, 1)))
        return self.y.operand(f"{self.name}({spoken(node)})", found)
