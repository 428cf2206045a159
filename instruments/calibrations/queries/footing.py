"""Queries about what a table of the lab's own results stands on: its procedure and its standards' tables."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

from django.utils.translation import gettext as _

from instruments.calibrations.queries.query import Query
from instruments.calibrations.queries.ratios import ratio_queries
from instruments.chain.standards import table_from
from instruments.engine.cells import same_kind
from instruments.engine.components import combined, components_from
from instruments.engine.following import check_standard_at_point, growth_from_the_budget
from instruments.engine.plausibility import Oddity, unlike_the_budget
from instruments.engine.slots import tables_for
from instruments.engine.suitability import mismatch
from instruments.records.calibrations import Calibration, Point, Result, Section
from instruments.records.procedures import Procedure
from labsite.metrology.errors import InputError
from labsite.metrology.quantities import convert


@dataclass(frozen=True)
class Footing:
    calibration: Calibration
    section: Section
    procedure: Procedure
    # By point; a draft may lack some.
    results: Mapping[int, Result]
    # By use: the standard's calibration.
    sources: Mapping[int, Calibration]

    @cached_property
    def rows(self) -> dict[Point, Result]:
        return {point: self.results[point.pk] for point in self.section.points.all() if point.pk in self.results}

    @property
    def place(self) -> str:
        return f"sections.{self.section.position}"

    def queries(self) -> Iterator[Query]:
        if not self.rows:
            return
        yield from self._inputs_left_behind()
        yield from ratio_queries(self.section, self.rows)
        yield from self._standards_unlike_the_budget()
        # A draft cannot be completed with these faults, but one that an earlier version completed may have them.
        if not self.calibration.is_draft:
            yield from self._unsuitable_tables()
            yield from self._standards_elsewhere()

    def _inputs_left_behind(self) -> Iterator[Query]:
        """One answer holds for all work under the procedure."""
        procedure, scale = self.procedure, self.section.scale
        if not procedure.inputs_left_behind or not same_kind(procedure.unit, scale.unit):
            return
        text = _(
            "%(procedure)s keeps %(name)s at %(value)s, as in the budget, though it looks like the point itself. "
            "U may be wrong at this point. Use an edition that takes it from the point."
        )
        for name, value in procedure.inputs_left_behind.items():
            kept = convert(value, procedure.unit, scale.unit, point=True)
            if point := next(
                (point for point, each in self.rows.items() if abs(each.at - kept) > 0.01 * abs(kept)), None
            ):
                oddity = Oddity(
                    "constant", text % {"procedure": procedure.code, "name": name, "value": scale.shown(kept)}, True
                )
                yield Query.about(oddity, f"{self.place}.points.{point.position}.nominal", procedure.pk, name)

    def _standards_unlike_the_budget(self) -> Iterator[Query]:
        """One answer holds for all work under the procedure with these calibrations of its standards."""
        procedure, section, uses = self.procedure, self.section, list(self.section.uses.all())
        comparable = same_kind(procedure.result_unit, section.result_unit) and same_kind(procedure.unit, section.unit)
        if not (uses and comparable and procedure.expected_of_standards):
            return
        expected = convert(procedure.expected_of_standards, procedure.result_unit, section.result_unit)
        growth = growth_from_the_budget(procedure.bound_budget, procedure.unit, procedure.points)
        lineage = self.calibration.lineage
        ratios = [
            combined(each for each in components_from(result.components) if each.calibration != lineage)
            / (expected * growth(convert(result.at, section.unit, procedure.unit, point=True)))
            for result in self.rows.values()
        ]
        if oddity := unlike_the_budget(ratios):
            sources = sorted(self.sources[use.pk].pk for use in uses)
            yield Query.about(oddity, f"{self.place}.standards.{uses[0].slot}", procedure.pk, sources)

    def _unsuitable_tables(self) -> Iterator[Query]:
        section, method = self.section, self.procedure.bound_budget
        uses = {use.slot: use for use in section.uses.all()}
        # A component's source starts with the calibration and the table that it arose in.
        drawn_on = {tuple(each["source"].split(":")[:2]) for result in self.rows.values() for each in result.components}
        for name, need in self.procedure.needs(section.title, section.parameters).items():
            if need.binding.specification == "alone":
                continue
            use = uses[need.binding.slot]
            source = self.sources[use.pk]
            used = [each for each in source.sections.all() if (str(source.lineage), str(each.position)) in drawn_on]
            tables = tables_for([table_from(source, each, ()) for each in used], method, name, section.unit)
            if tables and not any(need.judge(table)[0] for table in tables):
                oddity = Oddity("table", mismatch(tables, need), True)
                yield Query.about(
                    oddity, f"{self.place}.standards.{use.slot}", self.calibration.pk, section.position, name
                )

    def _standards_elsewhere(self) -> Iterator[Query]:
        method, sensitivities = self.procedure.bound_budget, self.procedure.sensitivities
        for point, result in self.rows.items():
            try:
                check_standard_at_point(method, sensitivities, self.section.scale, result.at, point.readings)
            except InputError as error:
                place = f"{self.place}.points.{point.position}.{error.place}"
                yield Query.about(Oddity("elsewhere", error.cause, True), place, point.pk)
