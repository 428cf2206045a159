"""Queries about what was typed into a table: readings, an outside certificate's rows, and tolerances."""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from statistics import median

from django.db.models import Subquery

from instruments.calibrations.queries.query import Query
from instruments.chain.standards import table_from
from instruments.engine import plausibility
from instruments.engine.bindings import CYCLES, Binding, cycle_differences
from instruments.engine.cells import digits, is_temperature, read_cell, same_kind
from instruments.engine.following import Scale, example_of, readings_on_scale
from instruments.engine.outcomes import is_gauge_block
from instruments.engine.plausibility import DENSITY, Change, Measured, Oddity
from instruments.engine.reporting import judged_error
from instruments.engine.stated import stated_in
from instruments.engine.suitability import are_for_the_same
from instruments.engine.wide_tolerances import tolerance_unlike_its_kind, tolerance_without_unit, wide_tolerance
from instruments.records.calibrations import Calibration, Point, Result, Section
from instruments.records.register import LATEST_FIRST
from labsite.metrology.errors import InputError
from labsite.metrology.quantities import convert, parse_quantity

# An oddity with its place within the row.
Found = Iterator[tuple[Oddity | None, str]]
_NEIGHBOURS = 5
_OF_THE_ROW = ("nominal", "stage", "direction", "readings", "value", "uncertainty", "k", "permissible_error")
_OF_THE_TABLE = ("states", "unit", "result_unit", "permissible_error", "uncertainty_formula", "resolution", "values")


def _measured(section: Section, result: Result, scale: Scale | None = None) -> Measured:
    error = judged_error(section.states, result.at, result.value, result.U, section.unit, section.result_unit)
    lower, upper = (float(end) if end else None for end in (result.lower_limit, result.upper_limit))
    U = float(result.reported_U)
    return Measured(
        scale or section.scale, section.result_unit, result.at, None if error is None else float(error), U, lower, upper
    )


def _deviation(section: Section, row: Measured) -> float:
    """Actual minus nominal, however the table states it."""
    return (row.error or 0) * (1 if section.states == "value" else -1)


def earlier_results(calibration: Calibration) -> list[Result]:
    """Those of the item's calibration before this one."""
    before = Calibration.objects.filter(
        instrument=calibration.instrument_id,
        status=Calibration.Status.COMPLETED,
        retraction=None,
        performed_on__lt=calibration.performed_on,
    )
    results = Result.objects.filter(calibration=Subquery(before.order_by(*LATEST_FIRST).values("pk")[:1]))
    return list(results.select_related("point__section", "calibration").defer("document", "budget", "components"))


@dataclass(frozen=True)
class _Repeats:
    """One input's cells at one point, in the column's unit."""

    cells: list[Decimal]
    binding: Binding

    @property
    def values(self) -> list[Decimal]:
        return cycle_differences(self.binding.cycle, self.cells) if self.binding.cycle else self.cells

    @property
    def last_digit(self) -> float:
        return min(10.0 ** int(cell.as_tuple().exponent) for cell in self.cells)

    def cell_of(self, index: int) -> int:
        """In a cycle, the cell that is least like its counterparts in the others."""
        width = len(CYCLES[self.binding.cycle])
        return max(
            range(index * width, (index + 1) * width),
            key=lambda cell: abs(self.cells[cell] - median(self.cells[cell % width :: width])),
        )


@dataclass(frozen=True)
class TableFigures:
    calibration: Calibration
    section: Section
    # By point; a draft may lack some.
    results: Mapping[int, Result]
    earlier: Sequence[Result] = ()

    @cached_property
    def rows(self) -> dict[Point, Measured]:
        points = self.section.points.all()
        return {point: _measured(self.section, self.results[point.pk]) for point in points if point.pk in self.results}

    def queries(self) -> Iterator[Query]:
        section, here = self.section, f"sections.{self.section.position}"
        for oddity, place, typed in self._of_the_table():
            if oddity:
                yield Query.about(oddity, f"{here}.{place}", self.calibration.lineage, place, typed)
        for point, row in self.rows.items():
            figures = [getattr(point, name) for name in _OF_THE_ROW], [getattr(section, name) for name in _OF_THE_TABLE]
            of_limits = "permissible_error" if point.permissible_error else "section.permissible_error"
            if section.specified_for:
                figures[1].append(section.specified_for)
            found = [*(self._of_readings(point, row) if section.procedure else self._of_printed(point, row))]
            found += [
                (plausibility.large_uncertainty(row), found[-1][1]),
                (wide_tolerance(row) or self._wide_for_its_kind(point, row), of_limits),
            ]
            for oddity, place in _nearest_the_cause([(oddity, place) for oddity, place in found if oddity]):
                if place.startswith("section."):
                    yield Query.about(
                        oddity, here + place.removeprefix("section"), self.calibration.lineage, figures[1]
                    )
                else:
                    yield Query.about(
                        oddity, f"{here}.points.{point.position}.{place}", self.calibration.lineage, figures
                    )

    def _of_the_table(self) -> Iterator[tuple[Oddity | None, str, object]]:
        """Each with its place, and the figures that an answer holds for."""
        section = self.section
        if not self.rows:
            return
        for each in stated_in(section.parameters).ranges:
            if same_kind(each.unit, DENSITY) and each.high.is_finite():
                density = convert(float(each.high), each.unit, DENSITY)
                yield plausibility.odd_density(density), "parameters", section.parameters
        if not section.procedure:
            rows = [(point.nominal, point.value) for point in self.rows]
            yield self.reversal, "states", (section.states, section.unit, section.result_unit, rows)
            return
        method = section.procedure.bound_budget
        for name in method.bound_to("section"):
            if same_kind(unit := method.unit_of(name), DENSITY):
                typed = section.values[name]
                density, usual = (
                    float(read_cell("", typed, unit, DENSITY)),
                    convert(example_of(method, name), unit, DENSITY),
                )
                words = f"{name} {method.document['inputs'][name].get('description') or ''}"
                yield plausibility.odd_density(density, usual, words), f"values.{name}", typed

    def _wide_for_its_kind(self, point: Point, row: Measured) -> Oddity | None:
        section, item, step = self.section, self.calibration.instrument, 0.0
        if not (row.limit and (point.permissible_error or section.permissible_error)):
            return None
        with suppress(InputError):
            step = float(read_cell("", section.resolution, section.unit, section.result_unit, "difference"))
        typed = point.permissible_error or section.permissible_error
        return tolerance_without_unit(row, typed) or tolerance_unlike_its_kind(
            row,
            typed,
            f"{item.description} {section.title}",
            is_piece=not section.interpolates,
            resolution=step,
        )

    # The lab's own readings

    @cached_property
    def repeats(self) -> dict[str, dict[Point, _Repeats]]:
        """By input."""
        assert self.section.procedure
        method, found = self.section.procedure.bound_budget, {}
        for name, binding in method.bound_to("readings").items():
            unit, meaning = (
                method.column_unit(name, self.section.unit),
                method.inputs[name].mark,
            )
            found[name] = {
                point: _Repeats(
                    [
                        read_cell("", cell, unit, unit, meaning or "point")
                        for cell in point.readings[name][: binding.cells]
                    ],
                    binding,
                )
                for point in self.rows
            }
        return found

    @cached_property
    def usual_ranges(self) -> dict[str, float]:
        """By input: the lower median of the rows' ranges, which a slip does not move. One row shows none."""
        ranges = {
            name: sorted(float(max(each.values) - min(each.values)) for each in rows.values())
            for name, rows in self.repeats.items()
        }
        return {name: found[(len(found) - 1) // 2] if len(found) > 1 else 0.0 for name, found in ranges.items()}

    def _least_step(self, unit: str) -> float:
        """Scatter means nothing below the item's resolution, or far below the budget's own U."""
        section, steps = self.section, [0.0]
        assert section.procedure
        with suppress(InputError):
            steps.append(float(read_cell("", section.resolution, section.unit, unit, "difference")))
        if same_kind(section.procedure.result_unit, unit):
            steps.append(convert(section.procedure.budget_U, section.procedure.result_unit, unit) / 2)
        return max(steps)

    def _of_readings(self, point: Point, row: Measured) -> Found:
        section, procedure = self.section, self.section.procedure
        assert procedure
        method = procedure.bound_budget
        if not self.repeats:
            yield plausibility.large_error(row, is_piece=False), "nominal"
            return
        on_scale = readings_on_scale(method, section.unit, point.readings)
        if method.needs_resolution and on_scale:
            name = next(iter(on_scale))
            digit = convert(self.repeats[name][point].last_digit, method.column_unit(name, section.unit), section.unit)
            with suppress(InputError):
                step = float(read_cell("", section.resolution, section.unit, section.unit, "difference"))
                yield plausibility.coarse_resolution(section.scale, step, digit), "section.resolution"
        for name, rows in self.repeats.items():
            repeats, unit = rows[point], method.column_unit(name, section.unit)
            if repeats.binding.count < 2:
                continue
            follows = any(section.scale.is_near(each, row.at) for each in on_scale.get(name, ()))
            near = convert(row.at, section.unit, unit, point=True) if follows else None
            step = max(repeats.last_digit, self._least_step(unit))
            if stray := plausibility.stray_repeat(repeats.values, step, self.usual_ranges[name], near):
                cell = repeats.cell_of(stray[0])
                yield plausibility.stray_reading(point.readings[name][cell], stray[1]), f"readings.{name}.{cell}"
        cells = [(abs(each - row.at), name, index) for name in on_scale for index, each in enumerate(on_scale[name])]
        _distance, name, index = max(cells, key=lambda cell: cell[0], default=(0, next(iter(self.repeats)), 0))
        # Where those on the points' scale are sound, the cause lies in another column, such as an output in mA.
        if all(section.scale.is_near(each, row.at) for values in on_scale.values() for each in values):
            name, index = next(((other, 0) for other in self.repeats if other not in on_scale), (name, index))
        if is_piece := not (section.interpolates or is_temperature(section.unit)):
            # Readings in the wrong unit scatter in it too, and so hide their error behind a large U.
            with suppress(InputError):
                row = replace(
                    row, U=min(row.U, convert(procedure.budget_U, procedure.result_unit, row.result_unit)) or row.U
                )
        yield plausibility.large_error(row, is_piece=is_piece), f"readings.{name}.{index}"

    # Another lab's figures

    @cached_property
    def before(self) -> dict[str, Result]:
        """The last calibration's rows of this table, each at its point in this table's unit."""
        section = self.section
        return {
            digits(convert(each.at, then.unit, section.unit, point=True)): each
            for each in self.earlier
            for then in [each.point.section]
            if (then.title.casefold(), then.parameters) == (section.title.casefold(), section.parameters)
            and same_kind(then.unit, section.unit)
            and same_kind(then.result_unit, section.result_unit)
        }

    @cached_property
    def earlier_table(self) -> list[Result]:
        """The rows of the one table that was for the same, though another lab may have titled it otherwise."""
        section = self.section
        tables: dict[Section, list[Result]] = {}
        for each in self.earlier:
            tables.setdefault(each.point.section, []).append(each)
        own = table_from(self.calibration, section, ())
        alike = [
            then
            for then, rows in tables.items()
            if same_kind(then.unit, section.unit)
            and same_kind(then.result_unit, section.result_unit)
            and any(self._at(each) in self.places for each in rows)
            and are_for_the_same(own, table_from(rows[0].calibration, then, ()))
        ]
        alike = [then for then in alike if then.title.casefold() == section.title.casefold()] or alike
        alike = [then for then in alike if then.parameters == section.parameters] or alike
        # It belongs to another table of this certificate that kept its title.
        others = {each.title.casefold() for each in self.calibration.sections.all()} - {section.title.casefold()}
        return tables[alike[0]] if len(alike) == 1 and alike[0].title.casefold() not in others else []

    @cached_property
    def places(self) -> set[str]:
        return {digits(row.at) for row in self.rows.values()}

    def _at(self, earlier: Result) -> str:
        return digits(convert(earlier.at, earlier.point.section.unit, self.section.unit, point=True))

    @cached_property
    def changes(self) -> dict[Point, Change]:
        """From how the item was left to how it was found."""
        section, changes = self.section, {}
        in_order = sorted(self.earlier_table, key=lambda each: each.point.stage == Point.Stage.LEFT)
        left = {(self._at(each), each.point.member_id, each.point.direction): each for each in in_order}
        for point, row in self.rows.items():
            earlier = left.get((digits(row.at), point.member_id, point.direction))
            if earlier and point.stage == Point.Stage.FOUND:
                then = earlier.point.section
                was = _measured(then, earlier, Scale(then.unit, 0))
                factor = convert(1.0, then.result_unit, section.result_unit)
                U = math.hypot(row.U, factor * was.U)
                changes[point] = Change(_deviation(section, row), factor * _deviation(then, was), U)
        return changes

    @cached_property
    def reversal(self) -> Oddity | None:
        if not self.changes:
            return None
        then = self.earlier_table[0]
        is_stated_otherwise = (then.point.section.states == "error") != (self.section.states == "error")
        return plausibility.reversed_table([*self.changes.values()], is_stated_otherwise, then.calibration.reference)

    @cached_property
    def by_position(self) -> dict[int, Measured]:
        return {point.position: row for point, row in self.rows.items()}

    def _of_printed(self, point: Point, row: Measured) -> Found:
        section, description = self.section, self.calibration.instrument.description
        # U has a unit of its own, or is a formula, while the deviation may have been left in that of the points.
        has_own_unit = not point.uncertainty or any(character.isalpha() for character in point.uncertainty)
        if section.states != "value":
            typed = parse_quantity(point.value)
            last_digit = convert(
                10.0 ** int(typed.number.as_tuple().exponent), typed.unit or row.result_unit, row.result_unit
            )
            yield plausibility.value_for_deviation(row, typed.number, last_digit), "value"
            if has_own_unit and section.result_unit == section.unit:
                yield plausibility.coarser_than_its_U(row, last_digit), "value"
        elif same_kind(section.result_unit, DENSITY):
            yield plausibility.odd_density(convert(self.results[point.pk].value, section.result_unit, DENSITY)), "value"
        if point in self.changes and not self.reversal:
            yield plausibility.reversed_row(self.changes[point], self.earlier_table[0].calibration.reference), "value"
        yield plausibility.large_error(row, is_piece=is_gauge_block(description), is_certified=True), "value"
        yield plausibility.unlike_its_kind(row, description), "uncertainty"
        if then := self.before.get(digits(row.at)):
            U = convert(then.U, then.point.section.result_unit, section.result_unit)
            yield plausibility.unlike_before(row, U, then.calibration.reference), "uncertainty"
        if point.uncertainty:
            around = (point.position + step for step in range(-_NEIGHBOURS, _NEIGHBOURS + 1) if step)
            others = [self.by_position[position] for position in around if position in self.by_position]
            yield plausibility.unlike_neighbours(row, others), "uncertainty"


def _nearest_the_cause(found: list[tuple[Oddity, str]]) -> list[tuple[Oddity, str]]:
    """One slip gets one query: the first grave one, or else the first. A U beyond the tolerance is always said."""
    if not found:
        return []
    first = next((each for each in found if each[0].gross), found[0])
    further = [each for each in found if each is not first and each[0].kind == plausibility.TOLERANCE]
    # Scatter that takes U beyond the tolerance decides the verdict.
    if further and first[0].kind == plausibility.STRAY:
        first = replace(first[0], gross=True), first[1]
    return [first, *((replace(oddity, gross=False), place) for oddity, place in further)]
