"""Sums, products and powers of real values on the tape, with their dimensions, temperatures and levels."""

from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from math import isfinite
from typing import NoReturn

from budgets.engine.equations import levels, temperature_results, temperature_sums, temperatures
from budgets.engine.equations import temperature_products as products
from budgets.engine.equations.formulas import Call, Constant, Node
from budgets.engine.equations.operands import Operand, spoken
from budgets.engine.equations.operations import NoValue, Operation
from budgets.engine.equations.tape import EXACT_INPUTS, LITERAL, Tape
from budgets.engine.equations.temperatures import NOT_THERMAL, Thermal, Warn
from labsite.metrology import limits
from labsite.metrology.errors import InputError
from labsite.metrology.translation import _
from labsite.metrology.units import NUMBER, TEMPERATURE, THERMAL_AXIS, Level, Power, describe, exceeds, multiply

_ANY_VALUE = Decimal("Infinity")  # for the rule of 50 K, where a value is not known


def without_per_cent(node: Node) -> str:
    text = _("%(names)s has no unit but stands beside a value in %% or ppm, so 1 means 100 %%. Give it its unit.")
    return text % {"names": spoken(node)}


class Arithmetic:
    """Each method takes the formula's nodes only to name them in a refusal."""

    def __init__(self, tape: Tape, warn: Warn, context: str = "model") -> None:
        self.tape = tape
        self.warn = warn
        self.context = context  # "model" or "size"
        self.is_size = context == "size"
        self.power_from_input = False  # the result's unit then depends on an input's value
        self.meaning_from_input = False  # a temperature's meaning depends on an input that is no temperature

    def apply(self, operation: str | Operation, node: Node, *slots: int) -> int:
        try:
            return self.tape.apply(operation, *slots)
        except NoValue as reason:
            raise InputError("", str(reason).replace("%(names)s", spoken(node))) from None
        except (ArithmeticError, ValueError):
            values = [self.tape.estimates[slot] for slot in slots]
        if operation == "/" and not values[1]:
            cause = _("The formula divides by zero at the values of %(names)s.")
        elif operation in ("+", "-", "*", "/", "exp", "square", "hypot") or (operation == "^" and values[0] > 0):
            cause = _("The formula gives too large a number at the values of %(names)s.")
        else:
            cause = _("“%(operation)s” has no value at %(value)s, which comes from %(names)s.")
        shown = ", ".join(f"{float(value):.6g}" for value in values)
        raise InputError("", cause % {"names": spoken(node), "operation": operation, "value": shown})

    def shifted(self, slot: int, offset: Decimal) -> int:
        return self.tape.apply("+", slot, self.tape.constant(offset)) if offset else slot

    def literal(self, operand: Operand) -> float | None:
        is_number = self.tape.degrees[operand.slot] == LITERAL and operand.dimension == NUMBER
        return float(self.tape.estimates[operand.slot]) if is_number else None

    def settled(self, operand: Operand) -> Thermal:
        """Of a value in degrees."""
        value = self.tape.estimates[operand.slot]
        products.check_stated(operand.thermal, self.warn, is_size=self.is_size)
        thermal = temperatures.settled(operand.thermal, _ANY_VALUE if value.is_nan() else value)
        if thermal is not operand.thermal and thermal.scale == "K":
            self.meaning_from_input = True
        return thermal

    def finished(self, operand: Operand, *, may_be_point: bool = True) -> Thermal:
        """Refuses a value that depends on a zero which nothing states."""
        if operand.thermal is NOT_THERMAL and operand.dimension != TEMPERATURE:
            return NOT_THERMAL
        is_temperature = operand.dimension == TEMPERATURE
        thermal = self.settled(operand) if is_temperature else operand.thermal
        products.check_stated(thermal, self.warn, is_size=self.is_size)
        temperature_results.check_sum(
            thermal, self.warn, is_size=self.is_size, may_be_point=may_be_point and is_temperature
        )
        return thermal

    def as_point(self, operand: Operand, node: Call, scale: str) -> int:
        """The slot of a function's argument, on the function's scale."""
        if operand.dimension != TEMPERATURE:
            self.refuse_argument(_("%(function)s takes a temperature, not %(names)s (%(unit)s)."), node, operand)
        name = f"{node.function}({spoken(node)})"
        return self.shifted(operand.slot, temperature_results.offset_of_point(name, self.finished(operand), scale))

    def refuse_argument(self, cause: str, node: Call, operand: Operand, index: int = 0) -> NoReturn:
        names = spoken(node.arguments[index])
        raise InputError("", cause % {"function": node.function, "names": names, "unit": describe(operand.dimension)})

    def as_number(self, operand: Operand, node: Call, index: int = 0) -> int:
        """The slot of an argument that must be a pure number."""
        if operand.dimension != NUMBER:
            levels.refuse_level(operand, spoken(node.arguments[index]))
            cause = _("%(function)s takes a pure number, not %(names)s (%(unit)s). Divide by a constant: [1 %(unit)s].")
            self.refuse_argument(cause, node, operand, index)
        if operand.thermal.vanishing:
            self.warn(operand.thermal.vanishing)
        return operand.slot

    def alike(self, left: Operand, right: Operand, left_node: Node, right_node: Node) -> tuple[Operand, Operand]:
        """Two values that are added or compared, with their levels on one reference."""
        if left.level or right.level:
            left, right = self._in_linear_units(left, right, left_node, right_node)
            if left.level:
                right = levels.on_reference(self.tape, right, left.level, spoken(left_node, right_node))
        if left.dimension != right.dimension:
            cause = _("%(left)s (%(left_unit)s) and %(right)s (%(right_unit)s) cannot be added or compared.")
            sides = {"left": spoken(left_node), "right": spoken(right_node)}
            units = {"left_unit": describe(left.dimension), "right_unit": describe(right.dimension)}
            raise InputError("", cause % (sides | units))
        for angle, number, nodes in ((left, right, (left_node, right_node)), (right, left, (right_node, left_node))):
            if angle.in_degrees and isinstance(nodes[1], Constant) and not nodes[1].unit and self.literal(number):
                cause = _("%(number)s beside the angle %(angle)s needs a unit: [%(number)s°] or [%(number)s rad].")
                raise InputError("", cause % {"angle": spoken(nodes[0]), "number": nodes[1].text})
        return left, right

    def _in_linear_units(self, left: Operand, right: Operand, *nodes: Node) -> tuple[Operand, Operand]:
        """A level beside a power stands for its power."""
        try:
            if levels.is_linear_of(left, right):
                return left, levels.to_linear(self.tape, right, spoken(nodes[1]))
            if levels.is_linear_of(right, left):
                return levels.to_linear(self.tape, left, spoken(nodes[0])), right
        except ArithmeticError:
            cause = _("The formula gives too large a number at the values of %(names)s.")
            raise InputError("", cause % {"names": spoken(*nodes)}) from None
        return left, right

    def add(self, left: Operand, sign: str, right: Operand, node: Node, *sides: Node) -> Operand:
        left, right = self.alike(left, right, *sides)
        if left.dimension == NUMBER and left.written is not right.written:
            self._ask_about_humidity(left, right, *sides)
        direction = -1 if sign == "-" else 1
        thermal, offset = self.thermal_sum(left, right, direction)
        slot = self.shifted(self.apply(sign, node, left.slot, right.slot), offset)
        level = levels.of_sum(left, right, direction) if left.level or right.level else (None, 1.0)
        written = left.written if left.written and left.written.symbols else right.written
        return Operand(slot, left.dimension, thermal, left.in_degrees or right.in_degrees, *level, None, written)

    def _ask_about_humidity(self, left: Operand, right: Operand, *sides: Node) -> None:
        """A gain is 1 plus a share, but a humidity is not."""
        for humidity, other, node in ((left, right, sides[1]), (right, left, sides[0])):
            is_humidity = humidity.written and not humidity.written.symbols.isdisjoint(("%RH", "%rh"))
            if (
                is_humidity
                and other.written
                and other.written.is_bare
                and self.tape.estimates[other.slot] not in (0, 1)
            ):
                self.warn(without_per_cent(node))

    def thermal_sum(self, left: Operand, right: Operand, sign: int) -> tuple[Thermal, Decimal]:
        if left.thermal is NOT_THERMAL and right.thermal is NOT_THERMAL:
            return NOT_THERMAL, Decimal(0)
        power, offset = left.dimension[THERMAL_AXIS], Decimal(0)
        if not power:
            thermal = NOT_THERMAL
        elif left.dimension == TEMPERATURE:
            one, other = self.settled(left), self.settled(right)
            if one.scale != other.scale:
                temperature_sums.check_small_beside(one, self.tape.estimates[left.slot], other)
                temperature_sums.check_small_beside(other, self.tape.estimates[right.slot], one)
            thermal, offset = temperature_sums.add(one, temperatures.scaled(other, sign))
        elif power == 1 and None not in (left.thermal.parts, right.thermal.parts):  # m1*t1 + m2*t2
            thermal, offset = temperature_sums.add(left.thermal, temperatures.scaled(right.thermal, sign))
        else:
            thermal = products.add_terms(left.thermal, right.thermal)
        if doubt := left.thermal.vanishing or right.thermal.vanishing:
            if self.tape.estimates[left.slot] or self.tape.estimates[right.slot]:
                self.warn(doubt)
                doubt = ""
            thermal = replace(thermal, vanishing=doubt)
        return thermal, offset

    def negated(self, operand: Operand, node: Node) -> Operand:
        thermal = temperatures.scaled(operand.thermal, -1)
        return levels.scaled(replace(operand, slot=self.apply("neg", node, operand.slot), thermal=thermal), -1)

    def magnitude(self, operand: Operand, node: Node) -> Operand:
        levels.refuse_level(operand, spoken(node))
        thermal = self.settled(operand) if operand.dimension == TEMPERATURE else operand.thermal
        if thermal.parts:
            thermal = replace(temperatures.scaled(thermal, None), has_lost_sign=True)
        return replace(operand, slot=self.apply("abs", node, operand.slot), thermal=thermal)

    def multiply(self, left: Operand, sign: str, right: Operand, node: Node, *sides: Node) -> Operand:
        if left.level or right.level:
            left, right = self._in_linear_units(left, right, *sides) if sign == "/" else (left, right)
        level = self._level_of_product(left, sign, right, *sides) if left.level or right.level else (None, 1.0)
        slot = self.apply(sign, sides[1] if sign == "/" else node, left.slot, right.slot)
        dimension = multiply(left.dimension, right.dimension, 1 if sign == "*" else -1)
        thermal = self.thermal_product(left, sign, right)
        if thermal.parts == () and not dimension[THERMAL_AXIS]:
            thermal = NOT_THERMAL
        in_degrees = left.in_degrees != right.in_degrees and left.dimension == right.dimension == NUMBER
        return Operand(slot, dimension, thermal, in_degrees and (sign == "*" or left.in_degrees), *level)

    def _level_of_product(self, left: Operand, sign: str, right: Operand, *sides: Node) -> tuple[Level | None, float]:
        level, other = (left, right) if left.level else (right, left)
        factor = self.literal(other)
        if not factor or (sign == "/" and right.level):
            levels.refuse_level(level, spoken(sides[0 if left.level else 1]))
        assert factor
        return level.level, level.levels * (factor if sign == "*" else 1 / factor)

    def thermal_product(self, left: Operand, sign: str, right: Operand) -> Thermal:
        if left.thermal is NOT_THERMAL and right.thermal is NOT_THERMAL:
            return NOT_THERMAL
        other = right.thermal if sign == "*" else products.reciprocal(right.thermal, self.warn)
        if products.is_plain(other):
            return products.carrying(self._weighted(left.thermal, right, 1 if sign == "*" else -1), other)
        if products.is_plain(left.thermal):
            return products.carrying(self._weighted(other, left, 1), left.thermal)
        return products.multiply(left.thermal, other, self.warn)

    def _weighted(self, thermal: Thermal, by: Operand, power: int) -> Thermal:
        if not thermal.parts:
            return thermal
        is_fixed = self.literal(by) is not None
        factor = self.tape.sample(by.slot)
        self.meaning_from_input |= not is_fixed and temperatures.has_marked_point(thermal.parts)
        return temperatures.scaled(thermal, factor**power if factor else None, is_fixed=is_fixed)

    def closed(self, operand: Operand) -> Operand:
        """A product whose last factor has been taken."""
        if operand.dimension == TEMPERATURE:
            return operand.meaning(self.settled(operand))
        if operand.thermal is NOT_THERMAL or operand.dimension[THERMAL_AXIS]:
            return operand
        products.check_stated(operand.thermal, self.warn, is_size=self.is_size)
        return operand.meaning(products.cancelled(operand.thermal))

    def power(self, base: Operand, exponent: Operand, node: Call) -> Operand:
        if exponent.dimension != NUMBER:
            levels.refuse_level(exponent, spoken(node.arguments[1]))
            cause = _("A power is a pure number, not %(names)s (%(unit)s). Divide by a constant: [1 %(unit)s].")
            self.refuse_argument(cause, node, exponent, 1)
        if self.literal(exponent) == 2:
            slot = self.apply("square", node, base.slot)
        else:
            slot = self.apply("^", node, base.slot, self.as_number(exponent, node, 1))
        value = float(self.tape.estimates[exponent.slot])
        if base.dimension == NUMBER:
            return Operand(slot, NUMBER, products.power(base.thermal, -1 if value < 0 else 1, self.warn))
        power = Fraction(value).limit_denominator(100) if isfinite(value) else Fraction(0)
        if self.tape.degrees[exponent.slot] > EXACT_INPUTS or not abs(power - value) <= 1e-12:
            cause = _("%(names)s has a unit, so its power must be an exact fraction. Divide it by [1 %(unit)s].")
            self.refuse_argument(cause, node, base)
        self.power_from_input |= self.tape.degrees[exponent.slot] != LITERAL
        return self.raised(slot, base, int(power) if power.denominator == 1 else power, node)

    def raised(self, slot: int, base: Operand, power: Power, node: Call) -> Operand:
        if base.level:
            levels.refuse_level(base, spoken(node.arguments[0]))
        dimension = multiply(NUMBER, base.dimension, power)
        if exceeds(dimension, 10 * limits.UNIT_POWER):
            self.refuse_argument(_("The unit of %(names)s is raised to too high a power."), node, base)
        thermal = products.power(base.thermal, float(power), self.warn) if power else NOT_THERMAL
        return Operand(slot, dimension, thermal)
