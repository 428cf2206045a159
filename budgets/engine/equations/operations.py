"""Each operation three ways: in decimal for the estimate, over arrays, and its exact partial derivatives."""

import math
import operator
from collections.abc import Callable
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from typing import Any

import numpy as np

from labsite.metrology.arrays import Values
from labsite.metrology.numerals import EXACT

_ROUNDING_NOISE = 4e-16
_SHORTER = Context(prec=EXACT.prec - 5)  # (1/3)*3 is whole


@dataclass(frozen=True, slots=True)
class Operation:
    exact: Callable[..., Decimal]
    array: Callable[..., Values]  # takes `out` as a ufunc does, but need not use it
    # From the operands and the result. NaN or infinity where there is no derivative.
    partials: Callable[..., tuple[Values, ...]]
    # A corner has no derivative but is not steep, so a factor of zero outside it does away with it.
    has_corner: bool = False
    # It may have a value although an operand has none, as a condition has without the branch that it does not take.
    selects: bool = False


class NoValue(ArithmeticError):
    """An operation's own reason for having no value. The text may hold %(names)s, for what the operands come from."""


def _add(a: Decimal, b: Decimal) -> Decimal:
    total = EXACT.add(a, b)
    # 5/9 and π/180 have no last digit; what is left when they cancel is not a value.
    return Decimal(0) if a and total.adjusted() < a.adjusted() - 45 else total


def _in_floats(function: Callable[..., float]) -> Callable[..., Decimal]:
    return lambda *operands: Decimal(repr(function(*map(float, operands))))


def _power(base: Decimal, exponent: Decimal) -> Decimal:
    if exponent and exponent == exponent.to_integral_value() and abs(exponent) <= 64:
        return EXACT.power(base, exponent)
    return _in_floats(math.pow)(base, exponent)


def _power_partials(base: Values, exponent: Values, result: Values) -> tuple[Values, Values]:
    by_base = exponent * np.power(base, exponent - (exponent != 0))
    return by_base, result * np.log(base + (base == 0))


def _sin(angle: Values) -> Values:
    """Exactly zero at 180°, which no float is."""
    value = np.sin(angle)
    return value * (abs(value) > _ROUNDING_NOISE * abs(angle))


def _cos(angle: Values) -> Values:
    value = np.cos(angle)
    return value * (abs(value) > _ROUNDING_NOISE * abs(angle))


def _sign(value: Values) -> Values:
    return value / abs(value)  # NaN at the corner


def _max_partials(a: Values, b: Values) -> tuple[Values, Values]:
    side = _sign(a - b)
    return (1 + side) / 2, (1 - side) / 2


def _first_at_a_tie(is_first: Callable[[Values, Values], Values]) -> Callable[..., tuple[Values, Values]]:
    return lambda a, b, y: (1.0 * is_first(a, b), 1.0 - is_first(a, b))


def snapped(value: Values, mark: Values) -> Values:
    """The mark, where only rounding keeps the value from it: in decimal, 0.3 kV is exactly 300 V."""
    is_near: Values = abs(value - mark) <= 2 * _ROUNDING_NOISE * abs(mark)
    found: Values = np.where(is_near, mark, value)
    return found[()]


def _relation(holds: Callable[[Any, Any], Any]) -> Operation:
    def array(a: Values, b: Values, out: object = None) -> Values:
        return np.where(np.isnan(a - b), np.nan, holds(snapped(a, b), b))[()]

    return Operation(lambda a, b: Decimal(holds(_add(a, b.copy_negate()), 0)), array, lambda a, b, y: (0.0, 0.0))


def _chosen(condition: Values, then: Values, otherwise: Values, out: object = None) -> Values:
    return np.where(condition == 1, then, np.where(condition == 0, otherwise, np.nan))[()]


def _chosen_exactly(condition: Decimal, then: Decimal, otherwise: Decimal) -> Decimal:
    return condition if condition.is_nan() else then if condition else otherwise


def _to_whole(rounding: str, function: np.ufunc) -> Operation:
    def exact(a: Decimal) -> Decimal:
        return _SHORTER.plus(a).to_integral_value(rounding)

    return Operation(exact, lambda a, out=None: function(snapped(a, np.rint(a))), lambda a, y: (0.0,))


def _hypot(a: Decimal, b: Decimal) -> Decimal:
    return EXACT.sqrt(EXACT.fma(a, a, EXACT.multiply(b, b)))


def _atan2(y: float, x: float) -> float:
    if not x and not y:
        raise ValueError
    return math.atan2(y + 0.0, x)  # −0 would give −π


OPERATIONS = {
    "+": Operation(_add, np.add, lambda a, b, y: (1.0, 1.0)),
    "-": Operation(lambda a, b: _add(a, b.copy_negate()), np.subtract, lambda a, b, y: (1.0, -1.0)),
    "*": Operation(EXACT.multiply, np.multiply, lambda a, b, y: (b, a)),
    "/": Operation(EXACT.divide, np.divide, lambda a, b, y: (1 / b, -y / b)),
    "^": Operation(_power, np.power, _power_partials),
    "neg": Operation(EXACT.minus, np.negative, lambda a, y: (-1.0,)),
    "square": Operation(lambda a: EXACT.multiply(a, a), np.square, lambda a, y: (2 * a,)),
    "sqrt": Operation(EXACT.sqrt, np.sqrt, lambda a, y: (0.5 / y,)),
    "exp": Operation(_in_floats(math.exp), np.exp, lambda a, y: (y,)),
    "ln": Operation(_in_floats(math.log), np.log, lambda a, y: (1 / a,)),
    "log10": Operation(_in_floats(math.log10), np.log10, lambda a, y: (1 / (a * math.log(10)),)),
    "sin": Operation(_in_floats(lambda a: float(_sin(a))), np.sin, lambda a, y: (_cos(a),)),
    "cos": Operation(_in_floats(lambda a: float(_cos(a))), np.cos, lambda a, y: (-_sin(a),)),
    "tan": Operation(_in_floats(lambda a: float(_sin(a)) / float(_cos(a))), np.tan, lambda a, y: (1 / _cos(a) ** 2,)),
    "asin": Operation(_in_floats(math.asin), np.arcsin, lambda a, y: (1 / np.sqrt((1 - a) * (1 + a)),)),
    "acos": Operation(_in_floats(math.acos), np.arccos, lambda a, y: (-1 / np.sqrt((1 - a) * (1 + a)),)),
    "atan": Operation(_in_floats(math.atan), np.arctan, lambda a, y: (1 / (1 + a * a),)),
    "atan2": Operation(_in_floats(_atan2), np.arctan2, lambda a, b, y: (b / (a * a + b * b), -a / (a * a + b * b))),
    "abs": Operation(EXACT.abs, np.absolute, lambda a, y: (_sign(a),), has_corner=True),
    "min": Operation(min, np.minimum, lambda a, b, y: _max_partials(b, a), has_corner=True),
    "max": Operation(max, np.maximum, lambda a, b, y: _max_partials(a, b), has_corner=True),
    "min at a tie": Operation(min, np.minimum, _first_at_a_tie(np.less_equal)),
    "max at a tie": Operation(max, np.maximum, _first_at_a_tie(np.greater_equal)),
    "hypot": Operation(_hypot, np.hypot, lambda a, b, y: (a / y, b / y), has_corner=True),
    "<": _relation(operator.lt),
    "<=": _relation(operator.le),
    ">": _relation(operator.gt),
    ">=": _relation(operator.ge),
    "if": Operation(_chosen_exactly, _chosen, lambda c, a, b, y: (0.0, c, 1 - c), selects=True),
    "sign": Operation(lambda a: Decimal((a > 0) - (a < 0)), np.sign, lambda a, y: (0.0,)),
    "floor": _to_whole(ROUND_FLOOR, np.floor),
    "ceil": _to_whole(ROUND_CEILING, np.ceil),
}


def add_cancelling(total: Values, term: Values) -> Values:
    """A sum that is exactly zero where its terms cancel, so that noise is never reported as an uncertainty."""
    total = total + term
    return total * (abs(total) > 10 * _ROUNDING_NOISE * abs(term))
