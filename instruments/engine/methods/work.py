"""A method's tests at one stage of a calibration: what their names stand for, and what they feed the budget."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Any

from instruments.engine.bindings import CONDITION_UNITS
from instruments.engine.cells import Missing, digits, read_cell
from instruments.engine.components import combined
from instruments.engine.methods.formulas import Calculator
from instruments.engine.methods.reading import OF_THE_BUDGET, read_formula
from instruments.engine.methods.scheme import (
    AS_LEFT,
    NO,
    POINT_UNIT,
    RESULT_UNIT,
    YES,
    Column,
    Formula,
    Scheme,
    StatedResult,
    Test,
    TypedTests,
    Value,
)
from instruments.engine.methods.series import (
    POINTS,
    Cell,
    Measure,
    Row,
    Series,
    attempt,
    cell_by_cell,
    common_dimension,
    fault_in,
    single,
)
from instruments.engine.points import Entry, Fed, SectionSetup, inputs_of_point
from instruments.engine.verdicts import FOUND, LEFT
from labsite.metrology.errors import InputError, excerpt
from labsite.metrology.quantities import convert
from labsite.metrology.translation import _
from labsite.metrology.units import NUMBER, Dimension

# What a standard gave one input at one point, in the input's unit: its "value", "u" and the "pieces".
Taken = dict[str, Any]
# By the names in OF_THE_BUDGET, in the unit of the results. A limit is None where there is none.
Outcome = Mapping[str, Decimal | None]


class InFormula(InputError):
    """A fault of the method itself, at a place in its document."""


@dataclass(frozen=True)
class Record:
    """What was typed for a section, beside its points and what its setup holds."""

    tests: TypedTests = field(default_factory=dict)
    low: str = ""
    high: str = ""
    # By the point's position and the input. It stands in for the standards that the setup has no tables for.
    taken: Mapping[str, Mapping[str, Taken]] = field(default_factory=dict)


def is_typed(rows: Sequence[Mapping[str, Sequence[str]]]) -> bool:
    return any(cell.strip() for row in rows for cells in row.values() for cell in cells)


class Work:
    """Refusals have places that start with "section" or "calibration", as those of a section's setup do."""

    def __init__(
        self, scheme: Scheme, setup: SectionSetup, record: Record, entries: Sequence[Entry], stage: str = FOUND
    ) -> None:
        self.scheme, self.setup, self.record, self.entries, self.stage = scheme, setup, record, entries, stage
        self.calculator = Calculator(self._define)
        self.outcomes: Sequence[Outcome | InputError] | None = None
        self._taken: dict[tuple[int, str], Taken | InputError] = {}
        self._formulas: dict[str, Series] = {}
        self.columns = scheme.columns | {
            name: (scheme.points, self._budget_column(name)) for name in setup.method.bound_to("readings")
        }

    def _budget_column(self, name: str) -> Column:
        method = self.setup.method
        given, cells, unit = method.inputs[name], method.bindings[name].cells, method.column_unit(name, self.setup.unit)
        return Column(name, str(given.fields.get("description") or name), unit, given.mark, cells, cells)

    def measure(self, unit: str, mark: str | None = None) -> Measure:
        if unit == POINT_UNIT:
            return Measure.of(self.setup.unit, mark or "point")
        if unit == RESULT_UNIT:
            return Measure.of(self.setup.result_unit, mark or "difference")
        return Measure.of(unit, mark)

    def input_measure(self, name: str) -> Measure:
        given = self.setup.method.inputs[name]
        is_correction = self.setup.method.bindings[name].gives == "correction"
        return Measure.of(given.unit_text, "difference" if is_correction else given.mark)

    # Formulas

    def evaluate(self, formula: Formula, dimension: Dimension | None = None) -> Series:
        try:
            if formula.place not in self._formulas:
                self._formulas[formula.place] = self.calculator.evaluate(formula.node)
            common_dimension([self._formulas[formula.place].dimension, dimension])
        except InFormula:
            raise
        except InputError as error:
            raise InFormula(formula.place, error.cause) from None
        return self._formulas[formula.place]

    def at_points(self, formula: Formula, dimension: Dimension, *, readings: bool = False) -> Series:
        found = self.evaluate(formula, dimension)
        if found.table not in ("", POINTS) or (found.width is not None and not readings):
            raise InFormula(formula.place, _("This must be one figure, or one for each point."))
        return found

    def holds(self, condition: Formula | None) -> bool | InputError:
        if condition is None:
            return True
        found = self.evaluate(condition, NUMBER)
        if found.table or found.width is not None:
            raise InFormula(condition.place, _("This must be one figure."))
        return fault_in(found.cells[0]) or bool(found.cell(0))

    def named(self, name: str) -> Series:
        return self.calculator.named(name)

    def _define(self, name: str) -> Series:
        scheme, standards = self.scheme, self.setup.method.bound_to("standard")
        asked, _bracket, of_input = name.removesuffix(")").partition("(")
        if name in scheme.figures:
            return self.evaluate(scheme.figures[name])
        if name in scheme.results:
            return self._result(scheme.results[name])
        if name in self.columns:
            return self._column(*self.columns[name])
        if name in scheme.values:
            return self._value(scheme.values[name])
        if name in scheme.options:
            value = scheme.options[name]
            chosen, number = self.named(value.name).cell(0), list(value.options).index(name) + 1
            return single(fault_in([chosen]) or Decimal(chosen == number))
        if name in standards or of_input in standards:
            return self._of_standard(of_input or name, asked if of_input else "value")
        if name in OF_THE_BUDGET:
            return self._of_budget(name)
        return scheme.constants.get(name) or self._of_the_work(name)

    def _result(self, result: StatedResult) -> Series:
        found = self.evaluate(result.formula, self.measure(result.unit, result.mark).dimension)
        if result.when is None:
            return found
        operands = [self.evaluate(result.when, NUMBER), found]
        return cell_by_cell(
            lambda holds, cell: fault_in([holds]) or (cell if holds else None), operands, found.dimension
        )

    # What was typed

    def _number(self, place: str, text: str, measure: Measure) -> Cell:
        meaning = "point" if measure.on_scale else "difference"
        return attempt(lambda: measure.taken(read_cell(place, text, measure.unit, measure.unit, meaning)))

    def _of_the_work(self, name: str) -> Series:
        setup, of_points = self.setup, self.measure(POINT_UNIT)
        if name == "point":
            cells = (
                self._number(f"section.points.{each.position}.nominal", each.nominal, of_points)
                for each in self.entries
            )
            return Series(tuple((cell,) for cell in cells), of_points.dimension, POINTS)
        if name in CONDITION_UNITS:
            measure = Measure.of(CONDITION_UNITS[name])
            return single(
                self._number(f"calibration.{name}", setup.conditions.get(name, ""), measure), measure.dimension
            )
        if name == "as_left":
            return single(Decimal(self.stage == LEFT))
        if name in ("low", "high"):
            return single(self._number(f"section.{name}", getattr(self.record, name), of_points), of_points.dimension)
        if name != "resolution":
            raise InputError("", _("Nothing in this method is called “%(name)s”.") % {"name": excerpt(name)})
        step = self._number("section.resolution", setup.resolution, self.measure(POINT_UNIT, "difference"))
        if isinstance(step, Decimal) and step <= 0:
            step = InputError("section.resolution", _("A resolution is greater than zero."))
        return single(step, of_points.dimension)

    def text_of(self, value: Value) -> str:
        return self.setup.values.get(value.name, "").strip() or value.default

    def _value(self, value: Value) -> Series:
        place, text, measure = f"section.values.{value.name}", self.text_of(value), self.measure(value.unit, value.mark)
        cell: Cell
        if (in_use := self.holds(value.when)) is not True or (value.optional and not text):
            cell = in_use if isinstance(in_use, InputError) else None
        elif not value.options:
            cell = self._number(place, text, measure)
        elif text in value.options:
            cell = Decimal(list(value.options).index(text) + 1)
        else:
            cell = (InputError if text else Missing)(place, _("Choose one of those on offer."))
        return single(cell, measure.dimension)

    def key_of(self, test: str) -> str:
        """A test that was not repeated after the adjustment holds as it was found."""
        repeated = self.stage == LEFT and is_typed(self.record.tests.get(test + AS_LEFT, ()))
        return test + AS_LEFT if repeated else test

    def row_place(self, table: str, index: int) -> str:
        if table == POINTS:
            return f"section.points.{self.entries[index].position}"
        return f"section.tests.{self.key_of(table)}.{index}" if table in self.scheme.tests else "section"

    def cell_place(self, test: Test, row: int, column: str, reading: int = 0) -> str:
        return f"{self.row_place(test.name, row)}.{'readings.' if test.name == POINTS else ''}{column}.{reading}"

    def typed_rows(self, test: Test) -> list[Mapping[str, Sequence[str]]]:
        """With empty rows for those that are still wanted."""
        if test.name == POINTS:
            return [entry.readings for entry in self.entries]
        rows: list[Mapping[str, Sequence[str]]] = list(self.record.tests.get(self.key_of(test.name), ()))
        while rows and not is_typed(rows[-1:]):
            rows.pop()
        return rows + [{}] * (test.least - len(rows) if self.holds(test.when) else 0)

    def _column(self, test: Test, column: Column) -> Series:
        measure, in_use = self.measure(column.unit, column.mark), self.holds(test.when)
        in_use = self.holds(column.when) if in_use is True else in_use

        def cell(place: str, text: str, is_wanted: bool) -> Cell:
            if isinstance(in_use, InputError):
                return in_use
            if not text:
                return Missing(place, _("This is still empty.")) if in_use and is_wanted else None
            if not in_use:
                return InputError(place, _("The method does not use this here. Clear it, or change the choices above."))
            if column.is_check:
                return Decimal(text == YES) if text in (YES, NO) else InputError(place, _("Answer yes or no."))
            return self._number(place, text, measure)

        def row(index: int, typed: Sequence[str]) -> Row:
            width, texts = column.count or 1, [text.strip() for text in typed]
            # A gap among the readings may be one that was lost.
            filled = max((number + 1 for number, text in enumerate(texts) if text), default=0)
            wanted = max(filled, column.least) if filled or not column.optional else 0
            here = self.cell_place(test, index, column.name).removesuffix("0")
            if filled > width:
                cause = _("The procedure takes %(count)d readings here.") % {"count": width}
                return (InputError(f"{here}{width - 1}", cause),) * width
            return tuple(cell(f"{here}{n}", text, n < wanted) for n, text in enumerate((texts + [""] * width)[:width]))

        rows = tuple(row(index, typed.get(column.name, ())) for index, typed in enumerate(self.typed_rows(test)))
        return Series(rows, measure.dimension, test.name, column.count)

    # Standards and the budget

    def _feed(self, name: str, index: int) -> Fed:
        binding, measure = self.setup.method.bindings[name], self.input_measure(name)
        formula = read_formula(binding.formula, f"inputs.{name}")
        found = self.at_points(formula, measure.dimension, readings=True)
        dof = (
            self.at_points(read_formula(binding.dof, f"inputs.{name}.dof"), NUMBER).cell(index) if binding.dof else None
        )
        if fault := fault_in([*found.row(index), dof]):
            raise fault
        numbers = tuple(measure.given(cell) for cell in found.row(index) if isinstance(cell, Decimal))
        if len(numbers) < (1 if found.width is None else 2) or (
            binding.dof and not (isinstance(dof, Decimal) and dof >= 1)
        ):
            raise Missing("", _("The tests give no figure for “%(name)s” yet.") % {"name": name})
        return Fed(numbers, float(dof) if isinstance(dof, Decimal) else None)

    def entry(self, index: int) -> Entry:
        """The point with all that the tests feed its budget."""
        fed = {name: self._feed(name, index) for name in self.setup.method.bound_to("figure")}
        return replace(self.entries[index], figures=fed)

    def taken(self, name: str, index: int) -> Taken | InputError:
        if (index, name) not in self._taken:
            try:
                self._taken[index, name] = self._take(name, index)
            except InFormula:
                raise
            except InputError as error:
                self._taken[index, name] = self.placed(error, POINTS, index)
        return self._taken[index, name]

    def _take(self, name: str, index: int) -> Taken:
        method, entry = self.setup.method, self.entries[index]
        binding = method.bindings[name]
        if binding.slot not in self.setup.tables and (stored := self.record.taken.get(str(entry.position))):
            return stored[name]
        if binding.at in method.bound_to("figure"):
            entry = replace(entry, figures={binding.at: self._feed(binding.at, index)})
        filling = inputs_of_point(self.setup, entry, {name, binding.at})[1][name]
        unit = method.unit_of(binding.at) if binding.at else self.setup.unit
        pieces = [convert(row.at, row.unit, unit, point=True) for row in filling.rows]
        return {"value": filling.value, "u": combined(filling.components), "pieces": pieces}

    def _of_standard(self, name: str, asked: str) -> Series:
        measure, at = self.input_measure(name), self.setup.method.bindings[name].at
        if asked == "pieces":
            measure = self.input_measure(at) if at else self.measure(POINT_UNIT)
        elif asked == "u":
            measure = replace(measure, on_scale=False)
        rows: list[Row] = []
        for index in range(len(self.entries)):
            if isinstance(found := self.taken(name, index), InputError):
                rows.append((found,))
            else:
                numbers = found[asked] if asked == "pieces" else [found[asked]]
                rows.append(tuple(measure.taken(Decimal(digits(each))) for each in numbers))
        width = max([1, *map(len, rows)])
        padded = tuple(row + (None,) * (width - len(row)) for row in rows)
        return Series(padded, measure.dimension, POINTS, width if asked == "pieces" else None)

    def _of_budget(self, name: str) -> Series:
        if self.outcomes is None:
            raise InputError("", _("“%(name)s” comes out of the budget, and so cannot go into it.") % {"name": name})
        on_scale = name == "result" and self.setup.states == "value"
        measure = Measure.of("") if name == "k" else self.measure(RESULT_UNIT, "point" if on_scale else None)

        def cell(outcome: Outcome | InputError) -> Cell:
            if isinstance(outcome, InputError):
                return outcome
            return None if (number := outcome[name]) is None else measure.taken(number)

        return Series(tuple((cell(each),) for each in self.outcomes), measure.dimension, POINTS)

    def of_point(self, formula: Formula | None, index: int, measure: Measure) -> Decimal | None:
        cell = self.at_points(formula, measure.dimension).cell(index) if formula else None
        if isinstance(cell, InputError):
            raise cell
        return None if cell is None else measure.given(cell)

    # What stands in the way

    def placed(self, error: InputError, table: str, index: int) -> InputError:
        """Under its row, unless it names a place of its own."""
        if error.place.partition(".")[0] in ("section", "calibration"):
            return error
        return type(error)(f"{self.row_place(table, index)}.{error.place}".rstrip("."), error.cause)

    def _place_of(self, name: str, table: str, index: int) -> str:
        if name in self.scheme.values:
            return f"section.values.{name}"
        if name in ("resolution", "low", "high"):
            return f"section.{name}"
        test = self.columns[name][0] if name in self.columns else self.scheme.tests.get(name, self.scheme.points)
        if table != test.name:
            return "section.points" if test.name == POINTS else f"section.tests.{self.key_of(test.name)}"
        return self.cell_place(test, index, name) if name in self.columns else self.row_place(table, index)

    def _untyped_tests(self) -> Iterator[InputError]:
        if len(self.entries) < self.scheme.points.least:
            cause = _("The method needs at least %(least)d points.") % {"least": self.scheme.points.least}
            yield Missing("section.points", cause)
        for test in self.scheme.tests.values():
            rows, place = self.typed_rows(test), f"section.tests.{self.key_of(test.name)}"
            if rows and not is_typed(rows) and self.holds(test.when) is True:
                yield Missing(place, _("This test is still missing."))
            elif len(rows) > test.most:
                yield InputError(place, _("This test has at most %(most)d rows.") % {"most": test.most})

    def unmet(self) -> Iterator[InputError]:
        """The method's requirements, which may rest on the budget's results."""
        for requirement in self.scheme.requirements:
            found = self.evaluate(requirement.that, NUMBER)
            for index, row in enumerate(found.cells):
                if fault := fault_in(row):
                    yield self.placed(fault, found.table, index)
                elif Decimal(0) in row:
                    yield InputError(self._place_of(requirement.at, found.table, index), requirement.say)

    def faults(self) -> Iterator[InputError]:
        """Of what was typed."""
        yield from self._untyped_tests()
        cells = (
            cell for name in (*self.scheme.values, *self.columns) for row in self.named(name).cells for cell in row
        )
        yield from (cell for cell in cells if isinstance(cell, InputError))

    def in_use(self, condition: Formula | None) -> bool:
        """For the worksheet, which asks for nothing that rests on a choice not yet made."""
        with suppress(InputError):
            return self.holds(condition) is True
        return False
