"""Writes a formula onto the tape, checking its dimensions and the meaning of its temperatures."""

from dataclasses import dataclass
from decimal import Decimal
from difflib import get_close_matches
from fractions import Fraction
from typing import NoReturn

from budgets.engine.equations import temperature_products as products
from budgets.engine.equations import temperatures
from budgets.engine.equations.formulas import Call, Chain, Constant, Name, Node, leaves, names_in, no_function
from budgets.engine.equations.operations import OPERATIONS
from budgets.engine.equations.tape import EXACT_INPUTS, LITERAL, Tape
from budgets.engine.equations.temperatures import NOT_THERMAL, Thermal, Warn
from labsite.metrology import limits
from labsite.metrology.errors import InputError, excerpt
from labsite.metrology.numerals import EXACT, PI
from labsite.metrology.translation import _
from labsite.metrology.units import (
    NUMBER,
    TEMPERATURE,
    THERMAL_AXIS,
    Dimension,
    Power,
    Unit,
    describe,
    exceeds,
    multiply,
    parse_unit,
)


@dataclass(frozen=True, slots=True)
class Operand:
    slot: int
    dimension: Dimension
    thermal: Thermal = NOT_THERMAL
    in_degrees: bool = False  # an angle that is not written in radians, so a bare number beside it is suspect


def is_degrees(unit: Unit) -> bool:
    return unit.angle == 1 and unit.dimension == NUMBER and unit.factor != 1


def spoken(*nodes: Node) -> str:
    """The names in a subformula, or else its constants, for a message."""
    found = [name for node in nodes for name in names_in(node)] or [leaf.text for n in nodes for leaf in leaves(n)]
    return excerpt(", ".join(dict.fromkeys(found)), 300)


class Binder:
    def __init__(self, tape: Tape, names: dict[str, Operand], warn: Warn, context: str = "model") -> None:
        self.tape = tape
        self.names = names
        self.warn = warn
        self.context = context  # "model" or "size"
        self.power_from_input = False  # the result's unit then depends on an input's value

    def bind(self, node: Node) -> Operand:
        if isinstance(node, Name):
            return self.names.get(node.text) or self._built_in(node.text)
        if isinstance(node, Constant):
            unit = parse_unit(node.unit)
            value = EXACT.multiply(node.number, unit.factor)
            thermal = temperatures.of_quantity(node.text, unit, value, constant=self.context)
            return Operand(self.tape.constant(value), unit.dimension, thermal, is_degrees(unit))
        if isinstance(node, Chain):
            return self._sum(node) if node.is_sum else self._product(node)
        return self._call(node)

    def settled(self, operand: Operand) -> Thermal:
        return temperatures.settled(operand.thermal, self.tape.estimates[operand.slot])

    def shifted(self, slot: int, offset: Decimal) -> int:
        return self.tape.apply("+", slot, self.tape.constant(offset)) if offset else slot

    def _built_in(self, name: str) -> Operand:
        if name == "pi":
            return Operand(self.tape.constant(PI), NUMBER)
        if close := get_close_matches(name, self.names, 1, 0.7):
            cause = _("“%(name)s” is not an input. Did you mean “%(close)s”?") % {"name": name, "close": close[0]}
        else:
            cause = _("“%(name)s” is not an input. A constant with a unit stands in square brackets: [1.2 kg/m^3].")
            cause %= {"name": name}
        raise InputError("", cause)

    def _apply(self, operation: str, node: Node, *slots: int) -> int:
        try:
            return self.tape.apply(operation, *slots)
        except (ArithmeticError, ValueError):
            values = [self.tape.estimates[slot] for slot in slots]
        if operation == "/" and not values[1]:
            cause = _("The formula divides by zero at the values of %(names)s.")
        elif operation in ("+", "-", "*", "/", "exp", "square") or (operation == "^" and values[0] > 0):
            cause = _("The formula gives too large a number at the values of %(names)s.")
        else:
            cause = _("“%(operation)s” has no value at %(value)s, which comes from %(names)s.")
        shown = ", ".join(f"{float(value):.6g}" for value in values)
        raise InputError("", cause % {"names": spoken(node), "operation": operation, "value": shown})

    def _literal(self, operand: Operand) -> float | None:
        is_number = self.tape.degrees[operand.slot] == LITERAL and operand.dimension == NUMBER
        return float(self.tape.estimates[operand.slot]) if is_number else None

    def _check_alike(self, left: Operand, right: Operand, left_node: Node, right_node: Node) -> None:
        if left.dimension != right.dimension:
            cause = _("%(left)s (%(left_unit)s) and %(right)s (%(right_unit)s) cannot be added or compared.")
            sides = {"left": spoken(left_node), "right": spoken(right_node)}
            units = {"left_unit": describe(left.dimension), "right_unit": describe(right.dimension)}
            raise InputError("", cause % (sides | units))
        for angle, number, nodes in ((left, right, (left_node, right_node)), (right, left, (right_node, left_node))):
            if angle.in_degrees and isinstance(nodes[1], Constant) and not nodes[1].unit and self._literal(number):
                cause = _("%(number)s beside the angle %(angle)s needs a unit: [%(number)s°] or [%(number)s rad].")
                raise InputError("", cause % {"angle": spoken(nodes[0]), "number": nodes[1].text})

    def _sum(self, node: Chain) -> Operand:
        left = self.bind(node.first)
        for sign, term in node.rest:
            right = self.bind(term)
            self._check_alike(left, right, node.first, term)
            thermal, offset = self._thermal_sum(left, right, -1 if sign == "-" else 1)
            slot = self.shifted(self._apply(sign, node, left.slot, right.slot), offset)
            left = Operand(slot, left.dimension, thermal, left.in_degrees or right.in_degrees)
        return left

    def _thermal_sum(self, left: Operand, right: Operand, sign: int) -> tuple[Thermal, Decimal]:
        if not left.dimension[THERMAL_AXIS]:
            return NOT_THERMAL, Decimal(0)
        if left.dimension == TEMPERATURE:
            return temperatures.add(self.settled(left), temperatures.scaled(self.settled(right), sign))
        if left.dimension[THERMAL_AXIS] == 1 and None not in (left.thermal.parts, right.thermal.parts):
            return temperatures.add(left.thermal, temperatures.scaled(right.thermal, sign))  # m1*t1 + m2*t2
        return products.combine(left.thermal, right.thermal), Decimal(0)

    def _product(self, node: Chain) -> Operand:
        left = self.bind(node.first)
        for sign, factor in node.rest:
            right = self.bind(factor)
            thermal = self._thermal_product(left, right, sign)
            slot = self._apply(sign, factor if sign == "/" else node, left.slot, right.slot)
            dimension = multiply(left.dimension, right.dimension, 1 if sign == "*" else -1)
            in_degrees = left.in_degrees != right.in_degrees and left.dimension == right.dimension == NUMBER
            left = Operand(slot, dimension, thermal, in_degrees and (sign == "*" or left.in_degrees))
        if left.thermal is not NOT_THERMAL and not left.dimension[THERMAL_AXIS]:
            return Operand(left.slot, left.dimension, products.cancelled(left.thermal))
        return left

    def _thermal_product(self, left: Operand, right: Operand, sign: str) -> Thermal:
        if left.thermal is NOT_THERMAL and right.thermal is NOT_THERMAL:
            return NOT_THERMAL
        other = right.thermal if sign == "*" else products.reciprocal(right.thermal, self.warn)
        if not other.above and not other.per:
            factor = self._literal(right)
            return temperatures.scaled(left.thermal, 1 / factor if factor and sign == "/" else factor)
        if not left.thermal.above and not left.thermal.per:
            return temperatures.scaled(other, self._literal(left))
        return products.multiply(left.thermal, other, self.warn)

    def _call(self, node: Call) -> Operand:
        function = node.function
        if function in self.names:
            cause = _("“%(name)s” is an input here, so it is not the function. Write * for a product, or rename it.")
            raise InputError("", cause % {"name": function})
        if function not in (*OPERATIONS, "kelvin") or function == "square":
            raise no_function(function)
        operands = [self.bind(argument) for argument in node.arguments]
        first = operands[0]
        if function in ("neg", "abs"):
            thermal = temperatures.scaled(first.thermal, -1 if function == "neg" else None)
            return Operand(self._apply(function, node, first.slot), first.dimension, thermal, first.in_degrees)
        if function in ("min", "max"):
            return self._extreme(node, operands)
        if function == "sqrt":
            return self._raised(self._apply("sqrt", node, first.slot), first, Fraction(1, 2), node)
        if function == "^":
            return self._power(node, *operands)
        if function == "kelvin":
            if first.dimension != TEMPERATURE:
                self._refuse_argument(_("kelvin() takes a temperature, not %(names)s (%(unit)s)."), node, first)
            thermal, offset = temperatures.kelvin(self.settled(first), spoken(node))
            return Operand(self.shifted(first.slot, offset), TEMPERATURE, thermal)
        if function == "atan2":
            self._check_alike(first, operands[1], *node.arguments)
            self._thermal_product(first, operands[1], "/")
        elif first.dimension != NUMBER:
            cause = _("%(function)s takes a pure number, not %(names)s (%(unit)s). Divide by a constant: [1 %(unit)s].")
            self._refuse_argument(cause, node, first)
        return Operand(self._apply(function, node, *[each.slot for each in operands]), NUMBER)

    def _refuse_argument(self, cause: str, node: Call, operand: Operand, index: int = 0) -> NoReturn:
        names = spoken(node.arguments[index])
        raise InputError("", cause % {"function": node.function, "names": names, "unit": describe(operand.dimension)})

    def _extreme(self, node: Call, operands: list[Operand]) -> Operand:
        left = operands[0]
        for right, argument in zip(operands[1:], node.arguments[1:], strict=True):
            self._check_alike(left, right, node.arguments[0], argument)
            if left.dimension != TEMPERATURE:
                thermal, offset = self._thermal_sum(left, right, 1)[0], Decimal(0)
            elif self.context == "size":  # the larger of two limits, whatever their scales
                thermal, offset = Thermal((), above=left.thermal.above), Decimal(0)
            else:
                thermal, offset = temperatures.either(self.settled(left), self.settled(right))
            slot = self._apply(node.function, node, left.slot, self.shifted(right.slot, offset))
            left = Operand(slot, left.dimension, thermal, left.in_degrees or right.in_degrees)
        return left

    def _power(self, node: Call, base: Operand, exponent: Operand) -> Operand:
        if exponent.dimension != NUMBER:
            cause = _("A power is a pure number, not %(names)s (%(unit)s). Divide by a constant: [1 %(unit)s].")
            self._refuse_argument(cause, node, exponent, 1)
        if self._literal(exponent) == 2:
            slot = self._apply("square", node, base.slot)
        else:
            slot = self._apply("^", node, base.slot, exponent.slot)
        if base.dimension == NUMBER:
            return Operand(slot, NUMBER)
        value = float(self.tape.estimates[exponent.slot])
        power = int(value) if value.is_integer() else Fraction(value).limit_denominator(100)
        if self.tape.degrees[exponent.slot] > EXACT_INPUTS or abs(power - value) > 1e-12:
            cause = _("%(names)s has a unit, so its power must be an exact fraction. Divide it by [1 %(unit)s].")
            self._refuse_argument(cause, node, base)
        self.power_from_input |= self.tape.degrees[exponent.slot] != LITERAL
        return self._raised(slot, base, power, node)

    def _raised(self, slot: int, base: Operand, power: Power, node: Call) -> Operand:
        dimension = multiply(NUMBER, base.dimension, power)
        if exceeds(dimension, 10 * limits.UNIT_POWER):
            self._refuse_argument(_("The unit of %(names)s is raised to too high a power."), node, base)
        thermal = products.power(base.thermal, float(power), self.warn) if power else NOT_THERMAL
        return Operand(slot, dimension, thermal)
