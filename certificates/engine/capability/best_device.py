"""A procedure's budget at any point, as if the best existing device were calibrated there."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice, product
from statistics import stdev

from budgets.engine.document.inputs import check_replaced
from budgets.engine.document.writing import write_budget
from certificates.engine.capability.stacks import MOST_PIECES, Stack, adds_up, as_table, is_set, stack_from, stacks_of
from instruments.engine.bindings import CYCLES, FIGURE, Binding, Method, components_of
from instruments.engine.cells import digits, read_cell, same_kind
from instruments.engine.following import example_of
from instruments.engine.points import Entry, Figures, SectionSetup, evaluate_point
from instruments.engine.recurring_sources import not_evaluable
from instruments.engine.specified import SpecifiedUse
from instruments.engine.tables import CertifiedRow, Table, same_point
from labsite.metrology.errors import InputError, at
from labsite.metrology.quantities import convert, parse_quantity
from labsite.metrology.sizes.quantities import convert_difference, convert_value, zero_of
from labsite.metrology.translation import _
from labsite.metrology.units import parse_unit

MOST_CHOICES_OF_TABLES = 8
SETTABLE = ("budget", "section", "condition", FIGURE)


@dataclass(frozen=True)
class Device:
    """What is left empty stays as the budget has it."""

    resolution: str = ""
    # The standard deviation of one reading.
    repeatability: str = ""
    # By input: other values than the budget's, with their units.
    values: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Sample:
    U: float
    # What the device's resolution alone would give, with the same k.
    resolution: float = 0.0


def settable_inputs(method: Method) -> dict[str, str]:
    """The inputs that neither the point nor a standard decides, with their units."""
    free = (each for name, each in method.inputs.items() if method.bindings.get(name, Binding()).source in SETTABLE)
    return {each.name: each.unit_text for each in free if not each.readings}


@dataclass(frozen=True)
class BestCase:
    method: Method
    unit: str
    result_unit: str
    tables: Mapping[str, Sequence[Table]]
    device: Device = field(default_factory=Device)
    # Items that are single pieces themselves, such as weights, are compared with single pieces.
    combines_pieces: bool = True
    specifications: Mapping[str, SpecifiedUse] = field(default_factory=dict)

    def with_value(self, name: str, value: str) -> "BestCase":
        return replace(self, device=replace(self.device, values={**self.device.values, name: value}))

    def tables_at_the_point(self) -> dict[str, list[Table]]:
        """By slot: the tables that are entered with the point's value, or with a reading that follows it."""
        slots = {
            binding.slot
            for binding in self.method.bound_to("standard").values()
            if not binding.at or self._follows_the_point(binding.at) or self._converts_to_the_point(binding)
        }
        # A specification holds over its whole range, wherever the certificate has its points.
        slots -= {each.slot for each in self.method.bindings.values() if each.specification == "alone"}
        return {slot: [t for t in self.tables[slot] if same_kind(t.unit, self.unit)] for slot in sorted(slots)}

    def stacks_up(self, table: Table) -> bool:
        return self.combines_pieces and adds_up(table)

    def stacks(self, table: Table) -> tuple[Stack, ...]:
        return stacks_of(table, MOST_PIECES if self.stacks_up(table) else 1)

    def at(self, x: float, unit: str, answer_unit: str) -> Sample:
        """`x` is in `unit`. Where a standard has several tables for the point, the lab may take the best."""
        point = float(convert_value(x, unit, self.unit))
        found, refusals = [], []
        for tables in islice(product(*(self._choices(slot, point) for slot in self.tables)), MOST_CHOICES_OF_TABLES):
            try:
                found.append(self._figures(point, dict(zip(self.tables, tables, strict=True))))
            except InputError as error:
                refusals.append(error)
        if not found:
            raise refusals[0]
        figures = min(found, key=lambda each: each.U)
        scale = self._scale(x, unit, answer_unit)
        return Sample(figures.U * scale, self._resolution_share(figures) * scale)

    def _scale(self, x: float, unit: str, answer_unit: str) -> float:
        if same_kind(self.result_unit, answer_unit):
            return convert(1.0, self.result_unit, answer_unit)
        result = parse_unit(self.result_unit)
        if (result.is_ratio or result.is_bare) and answer_unit == unit:
            return float(result.factor) * abs(x)
        cause = _("The budget's result is in %(result)s, which cannot be stated as a CMC in %(unit)s.")
        raise InputError("", cause % {"result": self.result_unit or "1", "unit": answer_unit or "1"})

    def _choices(self, slot: str, point: float) -> list[tuple[Sequence[Table], str]]:
        """The slot's tables, one at a time, each with the pieces that make up the point."""
        choices: list[tuple[Sequence[Table], str]] = []
        for table in self.tables_at_the_point().get(slot, ()):
            size = float(convert_value(point, self.unit, table.unit))
            if not is_set(table):
                if table.merged_rows[0].at <= size <= table.merged_rows[-1].at:
                    choices.append(([table], ""))
            elif size == 0 and self.stacks_up(table):  # closed jaws need no block
                choices.append(([replace(table, rows=(CertifiedRow(0.0, 0.0, ()),), drifts=False)], ""))
            # A scale's CMC holds between the sizes that the set makes up, so the next larger stands in there.
            elif (stack := stack_from(self.stacks(table), size)) and (
                same_point(stack.size, size) or (self.stacks_up(table) and size > 0)
            ):
                own, pieces = as_table(table, stack, size)
                choices.append(([own], pieces if len(stack.pieces) > 1 else ""))
        return choices or [(self.tables[slot], "")]

    @cached_property
    def _with_the_device(self) -> Method:
        if not all(binding.constant for binding in self.method.bound_to(FIGURE).values()):
            cause = _("This method's figures change with the point, so its budget alone gives no CMC. Type the CMC.")
            raise InputError("", cause)
        changed = []
        for name, typed in self.device.values.items():
            with at(f"values.{name}"):
                if name not in settable_inputs(self.method):
                    raise InputError("", _("The budget has no input “%(name)s” that can be set.") % {"name": name})
                given = self.method.inputs[name]
                changed.append(given.with_value(read_cell("", typed, given.unit_text, given.unit_text, given.mark)))
            with not_evaluable():
                check_replaced(changed[-1])
        bindings = {
            name: replace(
                binding,
                source={"condition": "section", FIGURE: "budget"}.get(binding.source, binding.source),
                resolution=binding.resolution and bool(self.device.resolution),
            )
            for name, binding in self.method.bindings.items()
        }
        return Method(write_budget(self.method.budget.with_inputs(changed)), self.method.result, bindings)

    def _figures(self, point: float, chosen: Mapping[str, tuple[Sequence[Table], str]]) -> Figures:
        method = self._with_the_device
        values = {name: str(method.inputs[name].number) for name in method.bound_to("section")}
        tables = {slot: tables for slot, (tables, _pieces) in chosen.items()}
        setting = SectionSetup(method, self.unit, self.result_unit, self.device.resolution, values, {}, tables)
        setting = replace(setting, specifications=self.specifications)
        readings = {name: self._readings(name, binding, point) for name, binding in method.bound_to("readings").items()}
        for binding in filter(self._converts_to_the_point, method.bound_to("standard").values()):
            if binding.at in readings and (curve := next((t.curve for t in tables[binding.slot] if t.curve), None)):
                reading = curve.reading_at(float(convert_value(point, self.unit, curve.unit)))
                mean = convert(reading, curve.reading_unit, method.unit_of(binding.at), point=True)
                readings[binding.at] = self._readings(binding.at, method.bindings[binding.at], point, mean)
        return evaluate_point(setting, Entry(digits(point), readings, {slot: each[1] for slot, each in chosen.items()}))

    def _converts_to_the_point(self, binding: Binding) -> bool:
        """Whether the standard's coefficients turn its reading into a value at the point."""
        units = (table.unit for table in self.tables[binding.slot] if table.curve)
        return (
            binding.gives == "converted" and not binding.elsewhere and any(same_kind(each, self.unit) for each in units)
        )

    def _example(self, name: str) -> tuple[float, float]:
        """The value of an input in the budget, and the standard deviation of its readings there."""
        readings = [float(each) for each in self.method.inputs[name].readings]
        return example_of(self.method, name), stdev(readings) if len(readings) > 1 else 0.0

    def _follows_the_point(self, name: str) -> bool:
        """An indication does. A difference of the same kind, nearer to zero than to the budget's point, does not."""
        method, unit = self.method, self.method.unit_of(name)
        binding, meaning = method.bindings[name], method.inputs[name].mark
        if binding.source != "readings" or binding.cycle or meaning == "difference" or not same_kind(unit, self.unit):
            return False
        points = [
            float(convert_value(self._example(other)[0], method.unit_of(other), unit))
            for other, bound in method.bindings.items()
            if bound.source == "point" or (bound.source == "standard" and bound.gives in ("value", "converted"))
            if same_kind(method.unit_of(other), unit)
        ]
        value = self._example(name)[0]
        return not points or bool(zero_of(unit)) or abs(value - points[0]) <= abs(value)

    def _readings(self, name: str, binding: Binding, point: float, given: float | None = None) -> list[str]:
        """As many as the procedure takes, spread evenly to the standard deviation that is wanted."""
        unit = self.method.unit_of(name)
        mean, deviation = self._example(name)
        if given is not None:
            mean = given
        elif self._follows_the_point(name):
            mean = float(convert_value(point, self.unit, unit))
        if self.device.repeatability and name == self._indication():
            deviation = float(read_cell("repeatability", self.device.repeatability, self.unit, unit, "difference"))
            if deviation < 0 or (deviation and binding.count < 2):
                raise InputError("repeatability", _("A repeatability is not negative, and needs repeated readings."))
        step = deviation / stdev(range(binding.count)) if binding.count > 1 else 0.0
        values = [mean + step * (index - (binding.count - 1) / 2) for index in range(binding.count)]
        return [f"{value * (weight > 0)!r} {unit}".strip() for value in values for weight in CYCLES[binding.cycle]]

    def _indication(self) -> str:
        """The input that holds the device's own readings: not one that a standard is looked up at."""
        of_standards = {binding.at for binding in self.method.bindings.values()}
        names = self.method.bound_to("readings")
        return min(names, key=lambda n: (n in of_standards, not names[n].resolution, not self._follows_the_point(n)))

    def _resolution_share(self, figures: Figures) -> float:
        assert figures.budget and figures.document
        inputs = figures.document["inputs"]
        terms = [
            row["contribution"]
            for row in figures.budget["results"][self.method.result]["contributions"]
            if row["index"] is not None and self.method.bindings.get(row["input"], Binding()).resolution
            if "resolution" in components_of(inputs[row["input"]])[row["index"]]
        ]
        return figures.k * math.hypot(*terms)


def resolution_share(resolution: str, unit: str) -> float:
    """Without a budget: twice the standard deviation of a rectangle one step wide (JCGM 100, F.2.2.1)."""
    step = parse_quantity(resolution)
    if not same_kind(step.unit or unit, unit):
        return 0.0
    return float(convert_difference(step.number, step.unit or unit, unit)) / math.sqrt(3)
