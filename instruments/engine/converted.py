"""An input that a standard's coefficients make of a reading, such as a temperature from a resistance."""

from collections.abc import Mapping
from dataclasses import replace

from budgets.engine.document.budget import StatedBudget
from budgets.engine.document.stated_components import StatedComponent
from instruments.engine.bindings import Method
from instruments.engine.components import PLAIN_DISTRIBUTIONS
from instruments.engine.recurring_sources import not_evaluable
from instruments.engine.slots import Filling


def with_readings_carried(method: Method, budget: StatedBudget, fillings: Mapping[str, Filling]) -> StatedBudget:
    """The reading is no part of the model, so its components go into the value, each times the curve's slope."""
    converted = {name: each.slope for name, each in fillings.items() if method.bindings[name].gives == "converted"}
    if not converted:
        return budget
    with not_evaluable():
        components = budget.resolve().components
    changed = []
    for name, slope in converted.items():
        given, reading = budget.inputs[name], method.bindings[name].at
        factor = slope / float(given.unit.factor)
        carried = (
            replace(
                StatedComponent("standard", each.u * factor if each.source else abs(each.u * factor)),
                label=f"{reading}: {each.label}" if each.label else reading,
                source=each.source,
                distribution=each.distribution if each.distribution in PLAIN_DISTRIBUTIONS else "normal",
                dof=each.dof,
                type=each.type,
            )
            for each in components
            if each.owner.name == reading and each.u
        )
        changed.append(given.with_uncertainty([*given.uncertainty, *carried]))
    return budget.with_inputs(changed)
