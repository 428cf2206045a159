"""Writes a formula onto the tape: names and constants here, and each kind of operation in a module of its own."""

from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal
from difflib import get_close_matches
from fractions import Fraction
from functools import lru_cache

from budgets.engine.equations import (
    complex_values,
    conditions,
    implicit,
    levels,
    lookups,
    temperature_results,
    temperatures,
)
from budgets.engine.equations.arithmetic import Arithmetic
from budgets.engine.equations.complex_values import Complex
from budgets.engine.equations.formulas import FUNCTIONS, Call, Chain, Constant, Equation, Name, Node, no_function
from budgets.engine.equations.operands import Operand, is_degrees, operand_in, real, spoken
from budgets.engine.equations.tape import Tape
from budgets.engine.equations.temperatures import Thermal, Warn
from labsite.metrology.errors import InputError
from labsite.metrology.numerals import EXACT, PI
from labsite.metrology.translation import _
from labsite.metrology.units import NUMBER, TEMPERATURE, Unit, parse_unit

__all__ = ["Binder", "Operand", "is_degrees", "spoken"]


@lru_cache(maxsize=1024)
def _read_constant(node: Constant, context: str) -> tuple[Unit, Decimal, Thermal]:
    unit = parse_unit(node.unit)
    value = EXACT.multiply(node.number, unit.factor)
    if node.mark:
        temperatures.check_mark(node.mark, unit)
    return unit, value, temperatures.of_quantity(node.text, unit, value, node.mark, constant=context)


class Binder(Arithmetic):
    def __init__(
        self,
        tape: Tape,
        names: dict[str, Operand],
        warn: Warn,
        context: str = "model",
        tables: Mapping[str, lookups.Table] | None = None,
    ) -> None:
        super().__init__(tape, warn, context)
        self.names = names
        self.tables = tables or {}

    def bind_equation(self, equation: Equation) -> Operand:
        formula = equation.formula
        if isinstance(formula, Call) and formula.function == "solve" and "solve" not in self.names:
            return implicit.solve(self, formula, equation.name, self.names, self.bind)
        return self.bind(formula)

    def bind_size(self, node: Node) -> Operand:
        """A size is a difference: it holds no zero of a scale, and no reference of a level."""
        operand = real(self.bind(node), node)
        self.finished(operand, may_be_point=False)
        if operand.level:
            levels.refuse_level(operand, spoken(node))
        return operand

    def bind(self, node: Node) -> Operand:
        if isinstance(node, Name):
            return self.names.get(node.text) or self._built_in(node.text)
        if isinstance(node, Constant):
            return self._constant(node)
        if isinstance(node, Chain):
            return self._chain(node)
        return self._call(node)

    def _built_in(self, name: str) -> Operand:
        if name == "pi":
            return Operand(self.tape.constant(PI), NUMBER)
        if name in self.tables:
            cause = _("“%(name)s” is a table. Say where to look it up, as in %(name)s(x).") % {"name": name}
        elif close := get_close_matches(name, self.names, 1, 0.7):
            cause = _("“%(name)s” is not an input. Did you mean “%(close)s”?") % {"name": name, "close": close[0]}
        else:
            cause = _("“%(name)s” is not an input. A constant with a unit stands in square brackets: [1.2 kg/m^3].")
            cause %= {"name": name}
        raise InputError("", cause)

    def _constant(self, node: Constant) -> Operand:
        unit, value, thermal = _read_constant(node, self.context)
        return operand_in(unit, self.tape.constant(value), thermal)

    def _chain(self, node: Chain) -> Operand:
        left, is_sum = self.bind(node.first), node.is_sum
        for sign, term in node.rest:
            right = self.bind(term)
            if left.imaginary is None and right.imaginary is None:
                left = (self.add if is_sum else self.multiply)(left, sign, right, node, node.first, term)
            elif is_sum:
                left = Complex(self, node).add(left, sign, right, node.first, term)
            else:
                left = Complex(self, term if sign == "/" else node).multiply(self.closed(left), sign, right)
        return left if is_sum else self.closed(left)

    def _call(self, node: Call) -> Operand:
        function = node.function
        if function in self.names:
            cause = _("“%(name)s” is an input here, so it is not the function. Write * for a product, or rename it.")
            raise InputError("", cause % {"name": function})
        if function not in (*FUNCTIONS, "neg", "^") and function not in self.tables:
            raise no_function(function)
        if function == "solve":
            raise InputError(
                "", _("solve stands alone in an equation, which names its unknown: y = solve(y^2 - a, 0, 9).")
            )
        if function == "if":
            return self._if(node)
        operands = [self.bind(argument) for argument in node.arguments]
        if function in complex_values.FUNCTIONS or any(each.imaginary is not None for each in operands):
            return Complex(self, node).call(node, operands)
        return self._real_call(node, operands)

    def _if(self, node: Call) -> Operand:
        holds, branches = conditions.condition(self, node, self.bind)
        if all(each.imaginary is None for each in branches):
            return conditions.chosen(self, node, holds, *branches)
        parts = (Complex(self, node).pair(each)[1] for each in branches)
        return replace(conditions.chosen(self, node, holds, *branches), imaginary=self.apply("if", node, holds, *parts))

    def _real_call(self, node: Call, operands: list[Operand]) -> Operand:
        function, first = node.function, operands[0]
        match function:
            case "neg":
                return self.negated(first, node)
            case "abs":
                return self.magnitude(first, node)
            case "^":
                return self.power(first, operands[1], node)
            case "sqrt":
                return self.raised(self.apply("sqrt", node, first.slot), first, Fraction(1, 2), node)
            case "min" | "max":
                return conditions.extreme(self, node, operands)
            case "sign":
                return conditions.sign(self, node, first)
            case "floor" | "ceil":
                return conditions.whole(self, node, first)
            case "kelvin":
                if first.dimension != TEMPERATURE:
                    self.refuse_argument(_("kelvin() takes a temperature, not %(names)s (%(unit)s)."), node, first)
                thermal, offset = temperature_results.kelvin(self.finished(first), spoken(node))
                return Operand(self.shifted(first.slot, offset), TEMPERATURE, thermal)
            case "atan2":
                above, below = self.alike(first, operands[1], *node.arguments)
                for each in (above, below):
                    levels.refuse_level(each, spoken(node))
                self.closed(Operand(first.slot, NUMBER, self.thermal_product(above, "/", below)))
                return Operand(self.apply(function, node, above.slot, below.slot), NUMBER)
        if function in self.tables:
            return self.tables[function].look_up(self, node, first)
        if function in lookups.ENHANCEMENTS:
            return lookups.enhancement(self, node, first, operands[1])
        if function in lookups.REFERENCE_FUNCTIONS:
            return lookups.reference(self, node, first)
        is_bare_input = first.slot < self.tape.inputs and first.written and first.written.is_bare
        if function in ("sin", "cos", "tan") and is_bare_input and abs(self.tape.estimates[first.slot]) > 2 * PI:
            self.warn(_("%(names)s has no unit, so it is in radians. Degrees are written °.") % {"names": spoken(node)})
        return Operand(self.apply(function, node, self.as_number(first, node)), NUMBER)
