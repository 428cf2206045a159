"""Conversions that a formula makes by hand although the units make them too, and those that no unit makes."""

from collections.abc import Sequence
from math import isclose
from typing import Protocol

from budgets.engine.document.inputs import Input
from budgets.engine.equations.formulas import Constant, Equation, leaves
from budgets.engine.equations.operands import across_half_turn, crosses_half_turn, is_degrees
from budgets.engine.equations.temperatures import Warn
from labsite.metrology.errors import InputError
from labsite.metrology.translation import _
from labsite.metrology.units import NUMBER, Unit, parse_unit

_TIMES = {"min": 60.0, "мин": 60.0, "хв": 60.0, "h": 3600.0, "ч": 3600.0}


class Written(Protocol):
    """An input or a result."""

    @property
    def name(self) -> str: ...
    @property
    def unit(self) -> Unit: ...
    @property
    def unit_text(self) -> str: ...


def check_conversions(equations: list[Equation], inputs: list[Input], results: Sequence[Written], warn: Warn) -> None:
    if numbers := {number for equation in equations for number in equation.numbers} - {0, 1, 2}:
        _check_factors(numbers | ({1.8} if {5, 9} <= numbers else set()), inputs, results, warn)
    _check_angles(equations, inputs, results, warn)
    for each in inputs:
        if (
            each.readings
            and is_degrees(each.unit)
            and crosses_half_turn(float(x * each.unit.factor) for x in each.readings)
        ):
            warn(across_half_turn(each.name))


def _check_factors(numbers: set[float], inputs: list[Input], results: Sequence[Written], warn: Warn) -> None:
    """1000*(a − b), from mm to µm. Ratios have questions of their own."""
    for result in results:
        unit = result.unit
        others = {each.unit.factor for each in inputs if each.unit.dimension == unit.dimension != NUMBER}
        factors = {float(max(each / unit.factor, unit.factor / each)) for each in others - {unit.factor}}
        factors |= {_TIMES[symbol] for symbol in unit.symbols & _TIMES.keys()} | (
            {1.8} if unit.scale == "°F" else set()
        )
        for number in numbers:
            if any(isclose(max(number, 1 / number), factor, rel_tol=1e-3) for factor in factors):
                text = _(
                    "%(name)s is converted to %(unit)s by its unit. If the factor %(number)s converts it too, leave "
                    "that out. If it is meant, write it in square brackets."
                )
                warn(text % {"name": result.name, "unit": result.unit_text, "number": f"{number:g}"})


def _check_angles(equations: list[Equation], inputs: list[Input], results: Sequence[Written], warn: Warn) -> None:
    """The radian is a pure number, so dimensions catch neither a missing 2π nor a conversion made twice."""
    quantities: list[Written] = [*inputs, *results]
    if not any(each.unit.angle or "rpm" in each.unit.symbols for each in quantities):
        return
    written = [leaf for equation in equations for leaf in leaves(equation.formula)]
    words = {leaf.text for leaf in written}
    used = [each for each in inputs if each.name in words]
    if {"pi", "180"} <= words:
        for name in [each.name for each in quantities if is_degrees(each.unit)][:1]:
            warn(_("%(name)s is converted to and from radians by its unit. Is pi/180 needed as well?") % {"name": name})
    elif "360" in words:
        for name in [each.name for each in quantities if is_degrees(each.unit)][:1]:
            warn(_("%(name)s is converted by its unit, so a full turn is [360°], not 360.") % {"name": name})
    if "pi" in words or any(isinstance(leaf, Constant) and parse_unit(leaf.unit).angle for leaf in written):
        return
    rate = parse_unit("1/s").dimension
    rates = [each for each in used if each.unit.dimension == rate]
    has_angles = any(each.unit.angle for each in used if each not in rates)
    for result in results:
        if result.unit.dimension != rate:
            for name in [each.name for each in rates if "rpm" in each.unit.symbols][:1]:
                warn(_("%(name)s counts revolutions. An angular velocity is 2*pi*%(name)s.") % {"name": name})
        elif rates and not has_angles and all(bool(each.unit.angle) != bool(result.unit.angle) for each in rates):
            cause = _("%(name)s is in %(source)s, and %(target)s differs from that by 2π. Put 2*pi in the model.")
            details = {"name": rates[0].name, "source": rates[0].unit_text, "target": result.unit_text}
            raise InputError(f"results.{result.name}.unit", cause % details)
