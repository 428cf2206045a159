"""A section that follows a method: its tests as found and as left, around the budgets of its points."""

import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _

from budgets.engine.document.inputs import read_input
from instruments.engine.cells import Missing, digits, same_kind
from instruments.engine.conformity import Rule, rule_named
from instruments.engine.methods.scheme import AS_LEFT, POINT_UNIT, RESULT_UNIT
from instruments.engine.methods.series import Series
from instruments.engine.methods.stating import Stating, of_both_stages
from instruments.engine.methods.work import InFormula, Outcome, Record, Taken, Work
from instruments.engine.points import Entry, SectionSetup
from instruments.engine.reporting import NOISE
from instruments.engine.verdicts import FOUND, LEFT
from instruments.records.calibrations import Calibration, Findings, Point, Result, Section
from labsite.metrology.errors import InputError
from labsite.metrology.rounding import round_result

# Longer columns, such as a log's, are not kept among the unrounded figures.
MOST_KEPT = 500


def entry_of(point: Point) -> Entry:
    return Entry(point.nominal, point.readings, point.pieces, point.position)


@contextmanager
def _on_the_worksheet() -> Iterator[None]:
    """The places of a method's document mean nothing there."""
    try:
        yield
    except InFormula as error:
        raise InputError("section", _("The method cannot be evaluated here. %(cause)s") % {"cause": error}) from None


def _outcome(result: Result | None) -> Outcome | InputError:
    if result is None:
        return Missing("section.points", "")
    stated = {"u": result.u, "k": result.k, "U": max(result.U, result.cmc or 0, result.least_U or 0)}
    return {
        "result": round_result(result.value, result.U * NOISE)[0],
        **{name: Decimal(digits(number)) for name, number in stated.items()},
        "lower_limit": Decimal(result.lower_limit) if result.lower_limit else None,
        "upper_limit": Decimal(result.upper_limit) if result.upper_limit else None,
    }


def _unrounded(found: Series) -> Any:
    rows = [[float(cell) if isinstance(cell, Decimal) else None for cell in row] for row in found.cells]
    figures = [row[0] if found.width is None else row for row in rows]
    return figures if found.table else figures[0]


class MethodSection:
    """`taken` is that of stored findings, and stands in for the standards that the setup has no tables for."""

    def __init__(
        self,
        calibration: Calibration,
        section: Section,
        setup: SectionSetup,
        taken: Mapping[str, Mapping[str, Taken]] | None = None,
    ) -> None:
        assert section.procedure and section.scheme
        self.calibration, self.section, self.scheme = calibration, section, section.scheme
        for name in ("unit", "result_unit"):
            if not same_kind(getattr(section, name), wanted := getattr(section.procedure, name)):
                cause = _("“%(typed)s” cannot be converted to “%(unit)s”.")
                raise InputError(
                    f"section.{name}", cause % {"typed": getattr(section, name) or "1", "unit": wanted or "1"}
                )
        stages = {stage: [point for point in section.points.all() if point.stage == stage] for stage in (FOUND, LEFT)}
        self.points = {stage: points for stage, points in stages.items() if points or stage == FOUND}
        record = Record(section.tests, section.low, section.high, taken or {})
        self.works = {
            stage: Work(self.scheme, setup, record, list(map(entry_of, points)), stage)
            for stage, points in self.points.items()
        }
        self.index = {point.pk: index for points in self.points.values() for index, point in enumerate(points)}

    def entry(self, point: Point) -> Entry:
        with _on_the_worksheet():
            return self.works[point.stage].entry(self.index[point.pk])

    def has_fed(self, point: Point, result: Result) -> bool:
        """Whether a stored result's budget holds the figures that the tests give."""
        for name, fed in self.entry(point).figures.items():
            given = read_input(name, 0, result.document["inputs"][name])
            stored = given.readings or (given.number,)
            if len(stored) != len(fed.numbers) or not all(map(math.isclose, stored, fed.numbers)):
                return False
        return True

    def _of_point(self, point: Point, part: str, unit: str) -> Decimal | None:
        work = self.works[point.stage]
        with _on_the_worksheet():
            return work.of_point(getattr(self.scheme, part), self.index[point.pk], work.measure(unit))

    def limit(self, point: Point) -> Decimal | None:
        wanted = _("The method gives no permissible error for %(point)s. Type one.") % {"point": point}
        try:
            limit = self._of_point(point, "limit", RESULT_UNIT)
        except InputError as error:
            if error.place:
                raise
            raise InputError("section.permissible_error", f"{wanted} {error.cause}") from None
        if limit is not None and limit <= 0:
            raise InputError("section.permissible_error", wanted)
        return limit

    def least_U(self, point: Point) -> float | None:
        return float(self._of_point(point, "least_U", RESULT_UNIT) or 0) or None

    def faults(self) -> list[InputError]:
        with _on_the_worksheet():
            return [*self._of_adjustment(), *(fault for work in self.works.values() for fault in work.faults())]

    def _of_adjustment(self) -> Iterator[InputError]:
        """The findings as left replace those as found, so they must cover no less, under limits that are no wider."""
        if LEFT not in self.points:
            for key in self.section.tests:
                if key.endswith(AS_LEFT):
                    yield InputError(f"section.tests.{key}", _("This test is as left, but no point is. Add them."))
            return

        # Where all readings lie in tests, as with a log, those as found would pass for the results as left.
        has_readings = any(any(cells) for point in self.points[LEFT] for cells in point.readings.values())
        if not (has_readings or any(key.endswith(AS_LEFT) for key in self.section.tests)):
            yield Missing("section.points", _("Nothing has been measured after the adjustment yet."))

        def plan(stage: str) -> list[tuple[object, ...]]:
            nominals = (
                row[0] if isinstance(row[0], Decimal) else None for row in self.works[stage].named("point").cells
            )
            return [
                (nominal, point.direction, point.member_id, "".join(point.permissible_error.split()))
                for nominal, point in zip(nominals, self.points[stage], strict=True)
            ]

        if plan(FOUND) != plan(LEFT):
            cause = _(
                "After an adjustment a method repeats all points, in the same order and with the same tolerances."
            )
            yield InputError("section.points", cause)

    def _rule(self) -> Rule | None:
        """A rule that cannot be read is refused with the calibration's details."""
        calibration = self.calibration
        try:
            return (
                rule_named(calibration.rule_in_force, calibration.rule_parameter) if calibration.rule_in_force else None
            )
        except InputError:
            return None

    def findings(self, results: Mapping[int, Result]) -> tuple[Findings, list[InputError]]:
        """Unsaved, with what stands in their way. `results` are by point. A fault with no cause is a point's own."""
        findings, faults, tables = Findings(calibration=self.calibration, section_id=self.section.pk), [], []
        with _on_the_worksheet():
            for stage, work in self.works.items():
                work.outcomes = [_outcome(results.get(point.pk)) for point in self.points[stage]]
                stating = Stating(work, self._rule())
                tables.append(stating.tables())
                faults += [*work.unmet(), *stating.faults]
                self._keep(findings, stage, results, faults)
        findings.tables = [asdict(table) for table in of_both_stages(tables[0], tables[-1])]
        return findings, faults

    def _keep(self, findings: Findings, stage: str, results: Mapping[int, Result], faults: list[InputError]) -> None:
        work = self.works[stage]
        named = {name: work.named(name) for name in (*self.scheme.figures, *self.scheme.results)}
        findings.figures[stage] = {
            name: _unrounded(found)
            for name, found in named.items()
            if len(found.cells) * (found.width or 1) <= MOST_KEPT
        }
        for index, point in enumerate(self.points[stage]):
            if point.pk not in results:
                continue
            taken = {name: work.taken(name, index) for name in work.setup.method.bound_to("standard")}
            findings.taken[str(point.position)] = {name: each for name, each in taken.items() if isinstance(each, dict)}
            try:
                if (indication := self._of_point(point, "indication", POINT_UNIT)) is not None:
                    findings.indications[str(point.position)] = float(indication)
            except InputError as error:
                faults.append(work.placed(error, "points", index))
