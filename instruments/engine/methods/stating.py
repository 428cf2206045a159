"""Judges a method's results, rounds them, and lays them out. Verdicts are reached before rounding."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal

from instruments.engine.cells import Missing, read_cell
from instruments.engine.conformity import Rule, decide
from instruments.engine.methods.scheme import NO, POINT_UNIT, YES, Column, Formula, LaidTable, StatedResult, Value
from instruments.engine.methods.series import (
    POINTS,
    Cell,
    Measure,
    Series,
    cell_by_cell,
    common_table,
    fault_in,
    single,
)
from instruments.engine.methods.stated_tables import ANSWERS, FIGURES, NOMINAL, NUMBER, WORDS, StatedColumn, StatedTable
from instruments.engine.methods.work import InFormula, Work
from instruments.engine.reporting import hidden_by_rounding
from instruments.engine.verdicts import FOUND, LEFT
from labsite.metrology import units
from labsite.metrology.errors import InputError, excerpt
from labsite.metrology.numerals import EXACT
from labsite.metrology.rounding import plain, round_significant
from labsite.metrology.translation import _

LIMIT_DIGITS, MOST_DIGITS = 6, 24
# The coverage factor of a result's own U, for the rules that need one.
_K = 2.0
# A cell's text, its lower and upper limit, and its verdict.
Stated = tuple[str, str, str, str]
_BLANK: Stated = ("", "", "", "")


def _limit(end: Decimal | None, digits: int) -> Decimal | None:
    return round_significant(end, digits).normalize() if end else end


def _printed(value: Decimal, place: int, lower: Decimal | None, upper: Decimal | None) -> tuple[str, str, str]:
    """With as many more digits as it takes to show on which side of its limit the value lies."""
    place = max(place, value.adjusted() - MOST_DIGITS)
    for more in range(MOST_DIGITS * 2):
        rounded = value.quantize(Decimal(1).scaleb(place - more), context=EXACT)
        ends = [_limit(end, min(LIMIT_DIGITS + more, MOST_DIGITS)) for end in (lower, upper)]
        if not hidden_by_rounding(value, rounded, lower, upper) and _within(rounded, *ends) == _within(
            value, lower, upper
        ):
            break
    low, high = ("" if end is None else plain(end) for end in ends)
    return plain(rounded if rounded else abs(rounded)), low, high


def _within(value: Decimal, lower: Decimal | None, upper: Decimal | None) -> bool:
    return (lower is None or value >= lower) and (upper is None or value <= upper)


class Stating:
    """`rule` is None where nothing may be judged. Whatever cannot be stated is left empty, and listed in `faults`."""

    def __init__(self, work: Work, rule: Rule | None) -> None:
        self.work, self.scheme, self.rule = work, work.scheme, rule
        self.faults: list[InputError] = []

    def tables(self) -> list[StatedTable | None]:
        """One for each of the layout's. None where it has nothing to show."""
        return [self._table(laid, f"layout[{index}]") for index, laid in enumerate(self.scheme.layout)]

    def _table(self, laid: LaidTable, place: str) -> StatedTable | None:
        work, known = self.work, (*self.scheme.results, *self.work.columns, *self.scheme.values, "point")
        if unknown := [name for name in laid.show if name not in known]:
            cause = _("A table shows results, values, columns and “point”. “%(name)s” is none of these.")
            raise InFormula(f"{place}.show", cause % {"name": excerpt(unknown[0])})
        shown = [each for name in laid.show for each in self._parts(name)]
        try:
            table = common_table(shown)
        except InputError as error:
            raise InFormula(f"{place}.show", error.cause) from None
        if (holds := work.holds(laid.when)) is not True:
            self.faults += [holds] if isinstance(holds, InputError) else []
            return None
        height = next((len(each.cells) for each in shown if each.table), 1)
        columns = [each for name in laid.show for each in self._columns(name, table, height) if any(each.cells)]
        if all(each.name == "point" for each in columns):
            return None
        if table not in ("", POINTS):
            columns = self._with_row_names(columns, table, height)
        return StatedTable(
            title=laid.title, note=laid.note, annex=laid.annex, is_list=not table, columns=tuple(columns)
        )

    def _with_row_names(self, columns: list[StatedColumn], table: str, height: int) -> list[StatedColumn]:
        names = self.scheme.tests[table].rows if table in self.scheme.tests else ()
        if height > 1 or names:
            cells = tuple(names[row] if row < len(names) else str(row + 1) for row in range(height))
            columns = [StatedColumn(name="", label="" if names else NUMBER, kind=WORDS, cells=cells), *columns]
        kept = [row for row in range(height) if any(each.cells[row] for each in columns if each.name)]

        def cut(texts: tuple[str, ...]) -> tuple[str, ...]:
            return tuple(texts[row] for row in kept) if texts else ()

        return [
            replace(
                each, cells=cut(each.cells), lower=cut(each.lower), upper=cut(each.upper), verdicts=cut(each.verdicts)
            )
            for each in columns
        ]

    def _parts(self, name: str) -> list[Series]:
        """All that a name's cells are made from. For a result: its value, condition, limits, U and step."""
        work, found = self.work, self.work.named(name)
        if (result := self.scheme.results.get(name)) is None:
            return [found]
        dimension = work.measure(result.unit, result.mark).dimension

        def part(formula: Formula | None) -> Series:
            return work.evaluate(formula, dimension) if formula else single(None)

        applies = work.evaluate(result.when, units.NUMBER) if result.when else single(Decimal(1))
        return [found, applies, *map(part, (result.limit, result.lower, result.upper, result.U, result.step))]

    def _columns(self, name: str, table: str, height: int) -> Iterator[StatedColumn]:
        if name in self.scheme.results:
            yield from self._of_result(self.scheme.results[name], table, height)
        elif name in self.scheme.values:
            yield self._of_value(self.scheme.values[name], height)
        elif name == "point":
            measure, cells = self.work.measure(POINT_UNIT), self.work.named(name).cells
            texts = (
                self._as_typed(entry.nominal, row[0], measure)
                for entry, row in zip(self.work.entries, cells, strict=True)
            )
            yield StatedColumn(
                name=name, label=NOMINAL, unit=measure.unit, on_scale=measure.on_scale, cells=tuple(texts)
            )
        else:
            yield from self._of_column(self.work.columns[name][1])

    def _as_typed(self, text: str, cell: Cell, measure: Measure) -> str:
        if not isinstance(cell, Decimal):
            return ""
        return plain(read_cell("", text, measure.unit, measure.unit, "point" if measure.on_scale else "difference"))

    def _of_value(self, value: Value, height: int) -> StatedColumn:
        cell, text = self.work.named(value.name).cell(0), self.work.text_of(value)
        if value.options:
            label = value.options[text] if isinstance(cell, Decimal) else ""
            return StatedColumn(name=value.name, label=value.label, kind=WORDS, cells=(label,) * height)
        measure = self.work.measure(value.unit, value.mark)
        cells = (self._as_typed(text, cell, measure),) * height
        return StatedColumn(
            name=value.name, label=value.label, unit=measure.unit, on_scale=measure.on_scale, cells=cells
        )

    def _of_column(self, column: Column) -> Iterator[StatedColumn]:
        name, found = column.name, self.work.named(column.name)
        if column.is_check:
            answers = tuple((YES if row[0] else NO) if isinstance(row[0], Decimal) else "" for row in found.cells)
            verdicts = tuple({YES: "pass", NO: "fail", "": ""}[each] for each in answers) if self.rule else ()
            yield StatedColumn(name=name, label=column.label, kind=ANSWERS, cells=answers, verdicts=verdicts)
            return
        measure, typed = self.work.measure(column.unit, column.mark), self.work.typed_rows(self.work.columns[name][0])
        for index in range(column.count or 1):
            texts = ("".join(row.get(name, ())[index : index + 1]) for row in typed)
            yield StatedColumn(
                name=name,
                label=column.label,
                unit=measure.unit,
                on_scale=measure.on_scale,
                reading=index + 1 if (column.count or 1) > 1 else 0,
                cells=tuple(
                    self._as_typed(text, row[index], measure) for text, row in zip(texts, found.cells, strict=True)
                ),
            )

    def _of_result(self, result: StatedResult, table: str, height: int) -> Iterator[StatedColumn]:
        measure, parts = self.work.measure(result.unit, result.mark), self._parts(result.name)
        try:
            width = cell_by_cell(lambda *cells: None, parts, None).width
        except InputError as error:
            raise InFormula(f"results.{result.name}", error.cause) from None
        rows = [
            self._row(result, measure, [part.row(row) for part in parts], width or 1, (table, row))
            for row in range(height)
        ]
        for index in range(width or 1):
            cells, lower, upper, verdicts = (tuple(row[index][part] for row in rows) for part in range(4))
            yield StatedColumn(
                name=result.name,
                label=result.label,
                kind=WORDS if result.words else FIGURES,
                unit=measure.unit,
                on_scale=measure.on_scale,
                reading=index + 1 if (width or 1) > 1 else 0,
                cells=cells,
                lower=lower if any(lower) else (),
                upper=upper if any(upper) else (),
                verdicts=verdicts if any(verdicts) else (),
            )

    def _row(
        self, result: StatedResult, measure: Measure, parts: list[Sequence[Cell]], width: int, where: tuple[str, int]
    ) -> list[Stated]:
        try:
            readings = (
                [[part[index] if index < len(part) else part[0] for part in parts] for index in range(width)]
                if all(parts)
                else []
            )
            stated = [self._cell(result, measure, *cells) for cells in readings] or [_BLANK] * width
            # A limit that nothing was held against must not pass for met. A log's unused sensors have no row.
            is_due = any(applies and any(end is not None for end in ends[:3]) for _value, applies, *ends in readings)
            if is_due and all(each == _BLANK for each in stated) and where[0] in ("", POINTS, *self.scheme.tests):
                raise Missing("", _("It has a limit, but no value."))
        except InputError as error:
            named = error if error.place else type(error)("", f"{result.label}: {error.cause}")
            self.faults.append(self.work.placed(named, *where))
            return [_BLANK] * width
        return stated

    def _cell(self, result: StatedResult, measure: Measure, value: Cell, applies: Cell, *rest: Cell) -> Stated:
        if value is None:
            return _BLANK
        if fault := fault_in([value, *rest]):
            raise fault
        assert isinstance(value, Decimal)
        if result.words:
            if value not in range(1, len(result.words) + 1):
                raise InputError("", _("There is no row %(number)s.") % {"number": plain(value)})
            return result.words[int(value) - 1], "", "", ""
        sizes = replace(measure, on_scale=False)
        limit, lower, upper, U, step = (
            each.given(cell) if isinstance(cell, Decimal) else None
            for each, cell in zip((sizes, measure, measure, sizes, sizes), rest, strict=True)
        )
        number = measure.given(value)
        if limit is not None:
            lower, upper = -limit, limit
        if lower is not None and upper is not None and lower > upper:
            raise InputError("", _("The lowest value is above the highest."))
        place = abs(step).adjusted() if step else number.adjusted() - result.digits + 1 if number else 0
        return (*_printed(number, place, lower, upper), self._verdict(number, U, lower, upper))

    def _verdict(self, value: Decimal, U: Decimal | None, lower: Decimal | None, upper: Decimal | None) -> str:
        """A figure with no uncertainty of its own has no guard band."""
        if self.rule is None or (lower is None and upper is None):
            return ""
        if U:
            return decide(value, abs(U), _K, lower, upper, self.rule, None).verdict
        return "pass" if _within(value, lower, upper) else "fail"


def of_both_stages(found: Sequence[StatedTable | None], left: Sequence[StatedTable | None]) -> list[StatedTable]:
    """A table that the adjustment did not change is stated once."""
    tables = []
    for before, after in zip(found, left, strict=True):
        if before == after:
            tables += [before] if before else []
        else:
            tables += [replace(each, stage=stage) for each, stage in ((before, FOUND), (after, LEFT)) if each]
    return tables
