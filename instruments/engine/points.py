"""One point of a calibration: the procedure's budget, filled with readings, conditions and standards."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cached_property, partial
from math import inf
from statistics import fmean
from typing import Any

import numpy as np

from budgets.engine.calculation import evaluate, evaluate_briefly
from budgets.engine.document.budget import StatedBudget
from budgets.engine.document.fields import read_text
from budgets.engine.document.inputs import Input
from budgets.engine.document.own_labels import OwnLabel
from budgets.engine.document.stated_components import StatedComponent
from budgets.engine.document.writing import write_budget
from instruments.engine.bindings import (
    CHAIN,
    CONDITION_UNITS,
    FIGURE,
    Binding,
    Method,
    cycle_differences,
    keeps_readings,
)
from instruments.engine.cells import Missing, digits, read_cell
from instruments.engine.components import PLAIN_DISTRIBUTIONS, Component, Components, combined, shared_source, shortfall
from instruments.engine.converted import with_readings_carried
from instruments.engine.recurring_sources import not_evaluable, tie_recurring
from instruments.engine.slots import Filling, RowUsed, fill_slot
from instruments.engine.specified import SpecifiedUse, fill_specified
from instruments.engine.suitability import Need
from instruments.engine.tables import Table
from labsite.metrology.errors import InputError, at
from labsite.metrology.translation import _


@dataclass(frozen=True)
class SectionSetup:
    """What all points of a section share. Refusals about it have places that start with "section" or "calibration"."""

    method: Method
    unit: str
    result_unit: str
    resolution: str = ""
    values: Mapping[str, str] = field(default_factory=dict)
    conditions: Mapping[str, str] = field(default_factory=dict)
    tables: Mapping[str, Sequence[Table]] = field(default_factory=dict)
    rounding: str = "nearest"
    # Leaves out each point's budget table, where only its figures are shown.
    brief: bool = False
    # These name the components that arise here.
    calibration: int = 0
    position: int = 0
    # By input: what it asks of its standard's table. Without one, any table with the right units serves.
    needs: Mapping[str, Need] = field(default_factory=dict)
    # By slot, for the standards that are used to their makers' specifications.
    specifications: Mapping[str, SpecifiedUse] = field(default_factory=dict)
    states: str = "error"

    @cached_property
    def budget(self) -> StatedBudget:
        # An earlier engine may have approved what today's does not read.
        with not_evaluable():
            return self.method.budget.reporting(self.method.result, self.result_unit)


@dataclass(frozen=True)
class Fed:
    """What a method's tests give an input, in its unit. Several numbers are its readings."""

    numbers: tuple[Decimal, ...]
    dof: float | None = None


@dataclass(frozen=True)
class Entry:
    """What was typed at a point."""

    nominal: str
    readings: Mapping[str, Sequence[str]] = field(default_factory=dict)
    pieces: Mapping[str, str] = field(default_factory=dict)
    position: int = 0
    figures: Mapping[str, Fed] = field(default_factory=dict)


@dataclass(frozen=True)
class Figures:
    at: Decimal
    value: float
    u: float
    k: float
    U: float
    dof: float | None
    probability: float | None
    components: Components
    # For storage: the point's budget written out, and the engine's answer.
    document: dict[str, Any] | None = None
    budget: dict[str, Any] | None = None
    rows_used: tuple[RowUsed, ...] = ()


def _readings(setting: SectionSetup, entry: Entry, name: str, binding: Binding) -> list[Decimal]:
    method = setting.method
    typed = list(entry.readings.get(name, ()))
    cells = typed + [""] * (binding.cells - len(typed))
    if any(cell.strip() for cell in cells[binding.cells :]):
        cause = _("The procedure takes %(count)d readings here.") % {"count": binding.cells}
        raise InputError(f"readings.{name}.{binding.cells - 1}", cause)
    units, meaning = (method.column_unit(name, setting.unit), method.unit_of(name)), method.inputs[name].mark
    # Wrong cells come first: a blank further left must not hide them.
    order = sorted(range(binding.cells), key=lambda index: not cells[index].strip())
    numbers = {index: read_cell(f"readings.{name}.{index}", cells[index], *units, meaning) for index in order}
    readings = [numbers[index] for index in range(binding.cells)]
    return cycle_differences(binding.cycle, readings) if binding.cycle else readings


def _fed_input(given: Input, fed: Fed) -> Input:
    filled = given.with_readings(fed.numbers) if len(fed.numbers) > 1 else given.with_value(fed.numbers[0])
    if fed.dof is None:
        return filled
    return filled.with_uncertainty(
        replace(each, dof=fed.dof, fields=each.fields | {"dof": digits(fed.dof)}) if each.type == "A" else each
        for each in given.uncertainty
    )


def _typed_input(setting: SectionSetup, entry: Entry, given: Input, binding: Binding) -> Input:
    name, unit = given.name, given.unit_text
    if binding.source == FIGURE:
        return _fed_input(given, entry.figures[name])
    if binding.source == "readings":
        readings = _readings(setting, entry, name, binding)
        return given.with_readings(readings) if keeps_readings(given, binding) else given.with_value(readings[0])
    if binding.source == "point":
        number = read_cell("nominal", entry.nominal, setting.unit, unit, given.mark or "point")
    elif binding.source == "condition":
        typed, typed_unit = setting.conditions.get(binding.condition, ""), CONDITION_UNITS[binding.condition]
        number = read_cell(f"calibration.{binding.condition}", typed, typed_unit, unit, "point")
    else:
        number = read_cell(f"section.values.{name}", setting.values.get(name, ""), unit, unit, given.mark)
    return given.with_value(number)


def _with_resolution(setting: SectionSetup, given: Input) -> Input:
    step = read_cell("section.resolution", setting.resolution, setting.unit, given.unit_text, "difference")
    if step <= 0:
        raise InputError("section.resolution", _("A resolution is greater than zero."))
    return given.with_uncertainty(
        replace(each, size=step, relative=False) if each.stated_as == "resolution" else each
        for each in given.uncertainty
    )


def inputs_of_point(
    setting: SectionSetup, entry: Entry, names: Collection[str]
) -> tuple[dict[str, Input], dict[str, Filling]]:
    """These bound inputs with the point's values, and by input what the standards hand in."""
    method, fillings = setting.method, {}
    bindings = {name: binding for name, binding in method.bindings.items() if name in names}
    inputs = {name: method.inputs[name] for name in bindings}
    nominal = float(read_cell("nominal", entry.nominal, setting.unit, setting.unit, "point"))
    for name, binding in bindings.items():
        if binding.source not in ("budget", "standard"):
            inputs[name] = _typed_input(setting, entry, inputs[name], binding)
        if binding.resolution:
            inputs[name] = _with_resolution(setting, inputs[name])
    for name, binding in bindings.items():
        if binding.source != "standard":
            continue
        if binding.slot not in setting.tables:
            raise Missing(f"section.standards.{binding.slot}", _("Choose the standard."))
        given, read = inputs[name], inputs[binding.at] if binding.at else None
        where = (fmean(read.readings or [read.number]), read.unit_text) if read else (nominal, setting.unit)
        with at(f"pieces.{binding.slot}"):
            pieces = entry.pieces.get(binding.slot, "").strip()
            tables, need = setting.tables[binding.slot], setting.needs.get(name)
            specified = setting.specifications.get(binding.slot)
            fill = partial(fill_specified, specified) if binding.specification else fill_slot
            filling = fillings[name] = fill(tables, binding, *where, pieces, given.unit_text, need)
        replaced = binding.certificate + (binding.drift_replaces if filling.covers_drift else ())
        kept = [each for index, each in enumerate(given.uncertainty) if index not in replaced]
        inputs[name] = given.with_value(Decimal(digits(filling.value))).with_uncertainty(kept)
    return inputs, fillings


def handed_in(component: Component) -> StatedComponent:
    label, source = read_text(component.label, ""), read_text(CHAIN + component.source, "")
    return StatedComponent("standard", component.standard, label, source, component.distribution, component.dof or inf)


def with_standards(method: Method, budget: StatedBudget, fillings: Mapping[str, Filling]) -> StatedBudget:
    """Puts the chain's components before the budget's own."""
    budget, fillings = tie_recurring(method, with_readings_carried(method, budget, fillings), fillings)
    return budget.with_inputs(
        budget.inputs[name].with_uncertainty([*map(handed_in, filling.components), *budget.inputs[name].uncertainty])
        for name, filling in fillings.items()
    )


def _handed_down(setting: SectionSetup, entry: Entry, result: dict[str, Any]) -> Components:
    """A component with a `source` in the budget is one variable for the whole table; any other is the point's own."""
    here = f"{setting.calibration}:{setting.position}"
    components = []
    for term in result["components"]:
        named = term["source"] or ""
        if named.startswith(CHAIN):
            source = named.removeprefix(CHAIN)
        elif named:
            source = shared_source(setting.calibration, setting.position, named)
        else:
            source = f"{here}:{entry.position}:{term['key']}"
        shape = term["distribution"] if term["distribution"] in PLAIN_DISTRIBUTIONS else "normal"
        origin, label = int(source.partition(":")[0]), term["label"] or term["input"]
        components.append(Component(source, origin, label, term["standard"], term["dof"], shape))
    if beyond := shortfall(result["u"], combined(components) * (1 + 1e-9)):
        components.append(
            Component(f"{here}:{entry.position}:second", setting.calibration, OwnLabel.SECOND_ORDER.value, beyond)
        )
    return tuple(each for each in components if each.standard)


def figures_from(setting: SectionSetup, entry: Entry, budget: StatedBudget, rows: Sequence[RowUsed] = ()) -> Figures:
    with not_evaluable(), np.errstate(all="ignore"):
        if setting.brief:
            answer = evaluate_briefly(budget.resolve())
        else:
            answer = evaluate(budget.resolve(), monte_carlo=False, rounding=setting.rounding)
    result = answer["results"][setting.method.result]
    if result["U"] <= 0:
        raise InputError("", _("The uncertainty comes out as zero, which no calibration can claim."))
    return Figures(
        at=read_cell("nominal", entry.nominal, setting.unit, setting.unit, "point"),
        **{key: result[key] for key in ("value", "u", "k", "U", "dof", "probability")},
        components=_handed_down(setting, entry, result),
        document=write_budget(budget),
        budget=answer,
        rows_used=tuple(rows),
    )


def evaluate_point(setting: SectionSetup, entry: Entry) -> Figures:
    inputs, fillings = inputs_of_point(setting, entry, setting.method.bindings)
    budget = with_standards(setting.method, setting.budget.with_inputs(inputs.values()), fillings)
    return figures_from(setting, entry, budget, [row for filling in fillings.values() for row in filling.rows])
