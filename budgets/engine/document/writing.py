"""A budget as a document again, which gives the same figures. What was not changed stays as it was written."""

from decimal import Decimal
from math import inf

from budgets.engine.document.budget import StatedBudget
from budgets.engine.document.fields import Fields
from budgets.engine.document.inputs import Input
from budgets.engine.document.stated_components import StatedComponent


def write_budget(budget: StatedBudget) -> Fields:
    return budget.fields | {"inputs": {name: write_input(each) for name, each in budget.inputs.items()}}


def write_input(given: Input) -> Fields:
    entry = dict(given.fields)
    if not given.is_as_written:
        if given.readings:
            entry["readings"] = list(map(str, given.readings))
        else:
            entry["value"] = _quantity(given.number, given)
        if given.unit_text == "1" or (given.readings and given.unit_text):
            entry["unit"] = given.unit_text
    if given.uncertainty or "uncertainty" in entry:
        entry["uncertainty"] = [_component(each, given) for each in given.uncertainty]
    return entry


def _quantity(number: Decimal | float, owner: Input) -> str:
    # With the unit 1, "0.123 1" would be read as 0.1231.
    return f"{number} {'' if owner.unit_text == '1' else owner.unit_text}".strip()


def _component(stated: StatedComponent, owner: Input) -> Fields:
    entry = dict(stated.fields) or {"label": stated.label}
    if not isinstance(stated.size, str):
        entry[stated.stated_as] = _quantity(stated.size, owner)
        entry |= {} if stated.relative is None else {"relative": stated.relative}
    if stated.source:
        entry["source"] = stated.source
    if not stated.fields:
        entry |= {"distribution": stated.distribution} | ({"dof": stated.dof} if stated.dof < inf else {})
    return entry
