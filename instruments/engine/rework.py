"""A stored point again, with other figures for some of its standards."""

from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal
from typing import Any

from budgets.engine.additive import Additive, additive_inputs
from instruments.engine.bindings import CHAIN, components_of, contained_sources
from instruments.engine.components import Component, Components, weighted_sum
from instruments.engine.points import Entry, Figures, SectionSetup, figures_of, inputs_of_point, with_chain
from labsite.metrology.quantities import parse_quantity

Input = Mapping[str, Any]


def _parts(given: Input) -> tuple[Decimal, Components, list[Any]]:
    """A filled slot's value, what the chain handed in, and the budget's own components."""
    handed, own = [], []
    for each in components_of(given):
        if str(each.get("source")).startswith(CHAIN):
            source, standard = each["source"].removeprefix(CHAIN), float(each["standard"].partition(" ")[0])
            origin = int(source.partition(":")[0])
            handed.append(Component(source, origin, each["label"], standard, each.get("dof"), each["distribution"]))
        else:
            own.append(each)
    return parse_quantity(given["value"]).number, tuple(handed), own


def _exchanged(stored: Figures, inputs: Mapping[str, Input], additive: Additive) -> Figures | None:
    """Exact where the standards are only added, and several times quicker than evaluating the budget."""
    assert stored.document
    value, terms = stored.value, [(1.0, stored.components)]
    for name, sensitivity in additive.sensitivities.items():
        old_value, old_handed, old_own = _parts(stored.document["inputs"][name])
        new_value, new_handed, new_own = _parts(inputs[name])
        if new_own != old_own:
            return None
        value += sensitivity * float(new_value - old_value)
        if new_handed != old_handed:
            terms += [(-sensitivity, old_handed), (sensitivity, new_handed)]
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
        needed = {*anew, *(each.at for each in anew.values())}
        bindings = {name: each for name, each in method.bindings.items() if name in needed}
        fresh, fillings = inputs_of_point(replace(setting, method=replace(method, bindings=bindings)), entry)
        inputs = with_chain(method, stored.document["inputs"] | {name: fresh[name] for name in anew}, fillings)
        key = (procedure, setting.result_unit, *anew)
        if key not in self.additive:
            # A source that a standard shares with other inputs changes those too.
            quick = self.shortcut and not any(contained_sources(fresh[name]) for name in anew)
            self.additive[key] = additive_inputs(stored.document, list(anew)) if quick else None
        additive = self.additive[key]
        exchanged = _exchanged(stored, inputs, additive) if additive else None
        return exchanged or figures_of(setting, entry, stored.document | {"inputs": inputs})
