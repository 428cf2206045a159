"""One point of a calibration: the procedure's budget, filled with readings, conditions and standards."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from statistics import fmean
from typing import Any

from budgets.engine.calculation import calculate, calculate_briefly
from budgets.engine.document.own_labels import OwnLabel
from instruments.engine.bindings import CHAIN, CONDITION_UNITS, Binding, Method, components_of, cycle_differences
from instruments.engine.cells import Missing, digits, read_cell
from instruments.engine.components import Component, Components, combined, shared_source, shortfall
from instruments.engine.recurring_sources import tie_contained
from instruments.engine.slots import Filling, RowUsed, fill_slot
from instruments.engine.suitability import Need
from instruments.engine.tables import Table
from labsite.metrology.errors import InputError, at
from labsite.metrology.translation import _

Input = dict[str, Any]

# A bare standard uncertainty cannot describe the others, so they are handed down as normal.
PLAIN_DISTRIBUTIONS = ("rectangular", "triangular", "arcsine")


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


@dataclass(frozen=True)
class Entry:
    """What was typed at a point."""

    nominal: str
    readings: Mapping[str, Sequence[str]] = field(default_factory=dict)
    pieces: Mapping[str, str] = field(default_factory=dict)
    position: int = 0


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
    document: dict[str, Any] | None = None
    budget: dict[str, Any] | None = None
    rows_used: tuple[RowUsed, ...] = ()


def _with_value(entry: Input, number: Decimal | str, unit: str) -> Input:
    kept = {key: each for key, each in entry.items() if key not in ("readings", "unit", "pooled_sd", "pooled_dof")}
    return kept | {"value": f"{number} {unit}".strip()}


def _readings(setting: SectionSetup, entry: Entry, name: str, binding: Binding) -> list[str]:
    method = setting.method
    typed = list(entry.readings.get(name, ()))
    cells = typed + [""] * (binding.cells - len(typed))
    if any(cell.strip() for cell in cells[binding.cells :]):
        cause = _("The procedure takes %(count)d readings here.") % {"count": binding.cells}
        raise InputError(f"readings.{name}.{binding.cells - 1}", cause)
    units = method.column_unit(name, setting.unit), method.unit_of(name)
    meaning = method.document["inputs"][name].get("temperature")
    # Wrong cells come first: a blank further left must not hide them.
    order = sorted(range(binding.cells), key=lambda index: not cells[index].strip())
    numbers = {index: read_cell(f"readings.{name}.{index}", cells[index], *units, meaning) for index in order}
    readings = [numbers[index] for index in range(binding.cells)]
    return list(map(str, cycle_differences(binding.cycle, readings) if binding.cycle else readings))


def _typed_input(setting: SectionSetup, entry: Entry, name: str, binding: Binding) -> tuple[Input, float]:
    """The input as the budget will see it, and its value."""
    given, unit = dict(setting.method.document["inputs"][name]), setting.method.unit_of(name)
    if binding.source == "readings":
        readings = _readings(setting, entry, name, binding)
        if len(readings) > 1 or "pooled_sd" in given:
            given.pop("value", None)
            return given | {"readings": readings} | ({"unit": unit} if unit else {}), fmean(map(float, readings))
        number = Decimal(readings[0])
    elif binding.source == "point":
        number = read_cell("nominal", entry.nominal, setting.unit, unit, given.get("temperature", "point"))
    elif binding.source == "condition":
        typed, typed_unit = setting.conditions.get(binding.condition, ""), CONDITION_UNITS[binding.condition]
        number = read_cell(f"calibration.{binding.condition}", typed, typed_unit, unit, "point")
    else:
        number = read_cell(f"section.values.{name}", setting.values.get(name, ""), unit, unit, given.get("temperature"))
    return _with_value(given, number, unit), float(number)


def _handed_in(component: Component, unit: str) -> dict[str, Any]:
    return {
        "label": component.label,
        "standard": f"{component.standard!r} {unit}".strip(),
        "source": CHAIN + component.source,
        "distribution": component.distribution,
    } | ({} if component.dof is None else {"dof": component.dof})


def _with_resolution(setting: SectionSetup, given: Input, unit: str) -> Input:
    step = read_cell("section.resolution", setting.resolution, setting.unit, unit, "difference")
    if step <= 0:
        raise InputError("section.resolution", _("A resolution is greater than zero."))
    own = {"resolution": f"{step} {unit}".strip(), "relative": False}
    return given | {"uncertainty": [each | own if "resolution" in each else each for each in components_of(given)]}


def inputs_of_point(setting: SectionSetup, entry: Entry) -> tuple[dict[str, Input], dict[str, Filling]]:
    """The inputs with their values, and by input what the standards hand in."""
    method = setting.method
    inputs, values, fillings = dict(method.document["inputs"]), {}, {}
    nominal = float(read_cell("nominal", entry.nominal, setting.unit, setting.unit, "point"))
    for name, binding in method.bindings.items():
        if binding.source not in ("budget", "standard"):
            inputs[name], values[name] = _typed_input(setting, entry, name, binding)
        if binding.resolution:
            inputs[name] = _with_resolution(setting, inputs[name], method.unit_of(name))
    for name, binding in method.bound_to("standard").items():
        if binding.slot not in setting.tables:
            raise Missing(f"section.standards.{binding.slot}", _("Choose the standard."))
        unit = method.unit_of(name)
        where = (values[binding.at], method.unit_of(binding.at)) if binding.at else (nominal, setting.unit)
        with at(f"pieces.{binding.slot}"):
            pieces = entry.pieces.get(binding.slot, "").strip()
            tables, need = setting.tables[binding.slot], setting.needs.get(name)
            filling = fillings[name] = fill_slot(tables, binding, *where, pieces, unit, need)
        replaced = binding.certificate + (binding.drift_replaces if filling.covers_drift else ())
        kept = [each for index, each in enumerate(components_of(inputs[name])) if index not in replaced]
        inputs[name] = _with_value(inputs[name], digits(filling.value), unit) | {"uncertainty": kept}
    return inputs, fillings


def with_chain(method: Method, inputs: dict[str, Input], fillings: dict[str, Filling]) -> dict[str, Input]:
    inputs, fillings = tie_contained(method, inputs, fillings)
    handed = {
        name: [_handed_in(each, method.unit_of(name)) for each in filling.components] + components_of(inputs[name])
        for name, filling in fillings.items()
    }
    return inputs | {name: inputs[name] | {"uncertainty": components} for name, components in handed.items()}


def _document(setting: SectionSetup, inputs: dict[str, Input]) -> dict[str, Any]:
    """The point's own budget."""
    method = setting.method
    wanted = dict((method.document.get("results") or {}).get(method.result) or {})
    document = {key: each for key, each in method.document.items() if key != "monte_carlo"}
    results = {method.result: wanted | ({"unit": setting.result_unit} if setting.result_unit else {})}
    return document | {"results": results, "inputs": inputs}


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


def figures_of(setting: SectionSetup, entry: Entry, document: dict[str, Any]) -> Figures:
    try:
        if setting.brief:
            budget = calculate_briefly(document)
        else:
            budget = calculate(document, monte_carlo=False, rounding=setting.rounding)
    except InputError as error:
        raise InputError("", _("The budget cannot be evaluated here. %(cause)s") % {"cause": error}) from None
    result = budget["results"][setting.method.result]
    if result["U"] <= 0:
        raise InputError("", _("The uncertainty comes out as zero, which no calibration can claim."))
    return Figures(
        at=read_cell("nominal", entry.nominal, setting.unit, setting.unit, "point"),
        **{key: result[key] for key in ("value", "u", "k", "U", "dof", "probability")},
        components=_handed_down(setting, entry, result),
        document=document,
        budget=budget,
    )


def evaluate_point(setting: SectionSetup, entry: Entry) -> Figures:
    inputs, fillings = inputs_of_point(setting, entry)
    figures = figures_of(setting, entry, _document(setting, with_chain(setting.method, inputs, fillings)))
    return replace(figures, rows_used=tuple(row for filling in fillings.values() for row in filling.rows))
