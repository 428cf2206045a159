"""Released functions that took and gave parts of a budget document, on top of their typed successors."""

from collections.abc import Mapping
from typing import Any

from budgets.engine.document.budget import read_stated
from budgets.engine.document.fields import Fields
from budgets.engine.document.inputs import Input, read_input
from budgets.engine.document.model import Result, bind_model, read_equations
from budgets.engine.document.writing import write_budget
from budgets.engine.equations.binding import Binder
from instruments.engine.bindings import OF_STANDARD, Method, components_of
from instruments.engine.points import Entry, Figures, SectionSetup, figures_from, inputs_of_point, with_standards
from instruments.engine.recurring_sources import not_evaluable, tie_recurring
from instruments.engine.slots import Filling


def read_model(document: Fields, inputs: list[Input], binder: Binder) -> list[Result]:
    return bind_model(read_equations(document.get("model"), inputs), document.get("results", {}), inputs, binder)


def input_unit(entry: Mapping[str, Any]) -> str:
    return read_input("x", 0, {key: entry.get(key) for key in ("value", "readings", "unit")}).unit_text


def source_of(component: Mapping[str, Any]) -> str:
    return str(component.get("source") or "").strip()


def contained_sources(entry: Mapping[str, Any]) -> list[str]:
    return [each for each in dict.fromkeys(map(source_of, components_of(entry))) if each.startswith(OF_STANDARD)]


def gathered(setting: SectionSetup, entry: Entry) -> tuple[Fields, dict[str, Filling]]:
    inputs, fillings = inputs_of_point(setting, entry, setting.method.bindings)
    return write_budget(setting.budget.with_inputs(inputs.values()))["inputs"], fillings


def tie_contained(method: Method, inputs: Fields, fillings: Mapping[str, Filling]) -> tuple[Fields, dict[str, Filling]]:
    tied, left = tie_recurring(method, read_stated({**method.document, "inputs": inputs}), fillings)
    return write_budget(tied)["inputs"], left


def with_chain(method: Method, inputs: Fields, fillings: dict[str, Filling]) -> Fields:
    budget = with_standards(method, read_stated({**method.document, "inputs": inputs}), fillings)
    return dict(write_budget(budget)["inputs"])


def figures_of(setting: SectionSetup, entry: Entry, document: Fields) -> Figures:
    with not_evaluable():
        budget = read_stated(document)
    return figures_from(setting, entry, budget)
