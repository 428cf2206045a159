"""Two questions to a budget: how U runs over a range, and how small a component must be for a target U."""

import copy
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from math import copysign
from typing import Any

import numpy as np

from budgets.engine.calculation import evaluate
from budgets.engine.compiled import Curve, compile_budget
from budgets.engine.document.budget import Budget, read_budget
from budgets.engine.document.components import Component
from budgets.engine.document.fields import read_choice
from budgets.engine.document.inputs import Input
from budgets.engine.document.other_values import questions_over
from budgets.engine.document.questions.answers import Question
from budgets.engine.simulation.monte_carlo import Progress
from labsite.metrology import limits
from labsite.metrology.arrays import Array
from labsite.metrology.distributions import divisor
from labsite.metrology.errors import InputError, at, excerpt
from labsite.metrology.numerals import read_whole_number
from labsite.metrology.quantities import check_convertible, convert, parse_quantity
from labsite.metrology.rounding import significant, with_unit
from labsite.metrology.translation import _
from labsite.metrology.units import TEMPERATURE, parse_unit

_SCAN_STEPS = 64
_DOUBLINGS = 40


@dataclass(frozen=True, slots=True)
class Sweep:
    input: str
    unit: str
    x: Array  # the first of the swept inputs, in its own unit
    curves: dict[str, Curve]
    questions: tuple[Question, ...] = ()  # about ratios, at the values that were swept

    @property
    def warnings(self) -> list[str]:
        return [each.text for each in self.questions]


def sweep(
    document: object,
    inputs: Sequence[str],
    start: object,
    stop: object,
    points: int = 51,
    *,
    logarithmic: bool = False,
    first_order: bool = False,
    progress: Progress | None = None,
) -> Sweep:
    """The first input runs from `start` to `stop` (quantities); the others keep their distance from it."""
    compiled = compile_budget(document)
    count = read_whole_number(points, "points", 2, limits.POINTS)
    with at("inputs"):
        if not inputs:
            raise InputError("", _("Choose an input to vary."))
        lead, *tied = (compiled.input(name) for name in inputs)
        for each in tied:
            check_convertible(
                each.unit, lead.unit, f"{each.name} ({each.unit_text})", f"{lead.name} ({lead.unit_text})"
            )
    ends = _end(start, "start", lead), _end(stop, "stop", lead)
    if logarithmic and min(ends) <= 0:
        raise InputError("start", _("A logarithmic range lies above zero."))
    x = np.geomspace(*ends, count) if logarithmic else np.linspace(*ends, count)
    columns = {lead.name: x}
    for each in tied:
        gap = float((each.estimate - lead.estimate) / each.unit.factor)
        columns[each.name] = x * float(lead.unit.factor / each.unit.factor) + gap
    curves, stated = compiled.evaluate(columns, first_order=first_order, progress=progress), compiled.budget.stated
    return Sweep(lead.name, lead.unit_text, x, curves, tuple(questions_over(stated, columns)) if stated else ())


def _end(text: object, place: str, lead: Input) -> float:
    """A bare number is in the input's own unit."""
    with at(place):
        quantity = parse_quantity(text)
        unit = quantity.unit or lead.unit_text
        converted = convert(quantity.number, unit, lead.unit_text, point=lead.mark == "point")
    if lead.unit.dimension == TEMPERATURE and parse_unit(unit).scale != lead.unit.scale and not lead.mark:
        cause = _("Give the range in %(unit)s, or mark %(name)s with “temperature:”.")
        raise InputError(place, cause % {"unit": lead.unit_text, "name": lead.name})
    return converted


@dataclass(frozen=True, slots=True)
class Allowance:
    """The largest that a component may be. Sizes are absolute, in the input's unit; U is in the result's."""

    stated_as: str  # the key of its size, such as "half_width"; for readings, "pooled_sd": their standard deviation
    size: float
    standard: float
    present_size: float
    unit: str
    target: float
    U_without: float


def allowance(
    document: dict[str, Any], name: str, index: int | None, target: object, result: str | None = None
) -> Allowance:
    """For the component at `index` in an input's `uncertainty` (None for its readings) and a target U (a quantity)."""
    compiled = compile_budget(document)
    budget = compiled.budget
    results = {each.name: each for each in budget.results}
    wanted = results[read_choice(result or budget.results[-1].name, "result", results)]
    component = next((each for each in budget.components if (each.owner.name, each.index) == (name, index)), None)
    if component is None:
        raise InputError("component", _("%(name)s has no such component.") % {"name": excerpt(name)})
    with at("target"):
        quantity = parse_quantity(target)
        goal = convert(quantity.number, quantity.unit or wanted.unit_text, wanted.unit_text)
    if goal <= 0:
        raise InputError("target", _("The target must be above zero."))

    def expanded(size: float) -> float:
        with np.errstate(all="ignore"):
            resized = read_budget(_resized(document, budget, component, size))
            entries = evaluate(resized, monte_carlo=budget.coverage.method == "monte_carlo")["results"]
        return float(entries[wanted.name]["U"])

    present, without = float(Decimal(repr(abs(component.size.amount))) / component.owner.unit.factor), expanded(0)
    too_large = _first_too_large(expanded, present or 1e-3, max(goal, without))
    if too_large is None:
        raise InputError("component", _("%(name)s has no effect on U, whatever its size.") % {"name": component.title})
    # A correlated component may cancel others, so that zero is not its best size.
    is_joint = any(each.is_joint_estimate and component in each.members for each in budget.variables)
    cancels = budget.correlations is not None or component.source is not None or is_joint
    scan = np.linspace(too_large, 0, _SCAN_STEPS + 1)[1:] if cancels and without > goal else [0.0]
    allowed = next((float(size) for size in scan if expanded(float(size)) <= goal), None)
    if allowed is None:
        cause = _("The target cannot be reached: the rest already gives U = %(U)s.")
        raise InputError("target", cause % {"U": with_unit(significant(without), wanted.unit_text)})
    size = _bisect(expanded, allowed, too_large, goal, 1e-3 if budget.coverage.method == "monte_carlo" else 1e-10)
    stated_as = "pooled_sd" if index is None else component.stated_as
    return Allowance(stated_as, size, size / component.divisor, present, component.owner.unit_text, goal, without)


def _first_too_large(expanded: Callable[[float], float], size: float, goal: float) -> float | None:
    for _step in range(_DOUBLINGS):
        if expanded(size) > goal * (1 + 1e-9):
            return size
        size *= 2
    return None


def _bisect(
    expanded: Callable[[float], float], allowed: float, too_large: float, goal: float, precision: float
) -> float:
    """Not a faster root finder: k jumps with the whole degrees of freedom, and the answer must be on the safe side."""
    for _step in range(2 * _DOUBLINGS):
        if too_large - allowed <= precision * too_large:
            break
        middle = (allowed + too_large) / 2
        allowed, too_large = (middle, too_large) if expanded(middle) <= goal else (allowed, middle)
    return allowed


def _resized(document: dict[str, Any], budget: Budget, component: Component, size: float) -> dict[str, Any]:
    owner = component.owner
    entry = copy.deepcopy(owner.fields)
    text = f"{copysign(size, component.size.amount):.17e} {owner.unit_text}"
    if component.index is None:
        entry |= {"pooled_sd": text, "pooled_dof": component.dof}
    else:
        fields = entry["uncertainty"][component.index] = dict(entry["uncertainty"][component.index])
        fields |= {component.stated_as: text, "relative": False}
        if component.d is not None:  # the limits stay as uncertain, in proportion
            half_width = size / component.divisor * divisor(component.distribution, component.shape)
            fields["d"] = f"{half_width * component.shape:.17e} {owner.unit_text}"
    changed = {**document, "inputs": {**document["inputs"], owner.name: entry}}
    if budget.simulation:  # the same draws at every size, or U would not rise steadily with it
        changed["monte_carlo"] = {**(document.get("monte_carlo") or {}), "seed": budget.simulation.seed or 0}
    return changed
