"""A stored point again, with other figures for some of its standards."""

from collections.abc import Container, Iterator, Mapping
from dataclasses import replace
from typing import Any

from budgets.engine.additive import Additive, additive_inputs
from budgets.engine.document.inputs import Input, read_input
from instruments.engine.bindings import CHAIN, Method, components_of, recurring_sources
from instruments.engine.components import Component, Components, weighted_sum
from instruments.engine.points import Entry, Figures, SectionSetup, figures_from, inputs_of_point, with_standards
from instruments.engine.recurring_sources import not_evaluable
from instruments.engine.slots import Filling
from labsite.metrology.quantities import Quantity, parse_quantity


def _stored_slot(entry: Mapping[str, Any]) -> tuple[Quantity, Components, int]:
    """Its value, what the chain handed in, and how many of the budget's own components it kept."""
    handed, components = [], components_of(entry)
    for each in components:
        if str(each.get("source")).startswith(CHAIN):
            source, standard = each["source"].removeprefix(CHAIN), float(each["standard"].partition(" ")[0])
            origin = int(source.partition(":")[0])
            handed.append(Component(source, origin, each["label"], standard, each.get("dof"), each["distribution"]))
    return parse_quantity(entry["value"]), tuple(handed), len(components) - len(handed)


def _stored_inputs(method: Method, document: Mapping[str, Any], left_out: Container[str]) -> Iterator[Input]:
    """Those in which the point differs from its procedure's budget."""
    for name, given in method.inputs.items():
        if name not in left_out and document["inputs"][name] != given.fields:
            yield read_input(name, given.slot, document["inputs"][name])


def _exchanged(
    stored: Figures, inputs: Mapping[str, Input], fillings: Mapping[str, Filling], additive: Additive
) -> Figures | None:
    """Exact where the standards are only added, and several times quicker than evaluating the budget."""
    assert stored.document
    value, terms = stored.value, [(1.0, stored.components)]
    for name, sensitivity in additive.sensitivities.items():
        (old_value, old, kept), new = _stored_slot(stored.document["inputs"][name]), fillings[name].components
        # The standard's history may have taken the place of the budget's drift, and an old point may hold % as a ratio.
        if (kept, old_value.unit) != (len(inputs[name].uncertainty), inputs[name].unit_text):
            return None
        value += sensitivity * float(inputs[name].number - old_value.number)
        if [(c.source, c.standard, c.dof) for c in new] != [(c.source, c.standard, c.dof) for c in old]:
            terms += [(-sensitivity, old), (sensitivity, new)]
    if len(terms) == 1:
        return replace(stored, value=value)
    components = weighted_sum(terms)
    expanded: dict[str, Any] = additive.expand([(each.standard, each.dof) for each in components])
    return replace(stored, value=value, components=components, **expanded)


class Reworker:
    """Remembers, for each procedure and set of units, whether its standards are only added."""

    def __init__(self, *, shortcut: bool = True) -> None:
        self.shortcut = shortcut
        self.additive: dict[object, Additive | None] = {}

    def rework(self, procedure: object, setting: SectionSetup, entry: Entry, stored: Figures) -> Figures:
        """Only the slots that the setting has tables for are filled anew. `stored` is as the budget gave it."""
        assert stored.document
        method = setting.method
        anew = {name: each for name, each in method.bound_to("standard").items() if each.slot in setting.tables}
        # A method's figures may follow the standards, as an allowance for their drift does.
        names = {*anew, *entry.figures}
        inputs, fillings = inputs_of_point(setting, entry, {*names, *(each.at for each in anew.values())})
        key = (procedure, setting.result_unit, *anew)
        if key not in self.additive:
            # A source that a standard shares with other inputs changes those too.
            quick = self.shortcut and not entry.figures and not any(recurring_sources(inputs[name]) for name in anew)
            self.additive[key] = additive_inputs(stored.document, list(anew)) if quick else None
        if (additive := self.additive[key]) and (exchanged := _exchanged(stored, inputs, fillings, additive)):
            return exchanged
        with not_evaluable():
            budget = setting.budget.with_inputs(_stored_inputs(method, stored.document, anew))
        budget = budget.with_inputs(inputs[name] for name in names)
        return figures_from(setting, entry, with_standards(method, budget, fillings))
