"""Works out a calibration's results from what was typed, and lists all that stands in the way of completing it.

Nothing is stored here. The worksheet shows an evaluation, completing stores one, and the impact report makes one
with other figures for the standards.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from copy import copy
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from functools import cache
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Prefetch, QuerySet
from django.utils.translation import gettext as _

from budgets.engine.calculation import ENGINE_VERSION
from budgets.scope.lookup import scope_on
from instruments.calibrations.checks import Problem, header_problems, nothing_to_decide, section_problems
from instruments.calibrations.coefficients import check_reading, checked_curve, fit_of, require_readings
from instruments.calibrations.coverage import line_at
from instruments.calibrations.method_sections import MethodSection, entry_of
from instruments.calibrations.specified import SpecificationsUsed
from instruments.chain.specifications import specified_use
from instruments.chain.standards import find_source, last_statement_for, tables_on
from instruments.doubts.asking import DraftWork, doubt_source
from instruments.doubts.doubt import Doubt, gravest_first
from instruments.engine.bindings import CONDITION_UNITS
from instruments.engine.cells import Missing
from instruments.engine.coefficients import Curve
from instruments.engine.conformity import Decision, decide, rule_named
from instruments.engine.following import check_standard_at_point
from instruments.engine.permissible import limits_at
from instruments.engine.points import Figures, SectionSetup, evaluate_point
from instruments.engine.printed import PrintedRow, PrintedTable, read_printed
from instruments.engine.reporting import Reported, indication, judged_error, report
from instruments.engine.slots import RowUsed
from instruments.engine.tables import Table
from instruments.engine.verdicts import LEFT, WIDER_TOLERANCE, fates
from instruments.records.calibrations import Calibration, Findings, Point, Result, Section, StandardUse
from instruments.records.members import has_nominal, pieces_in
from instruments.records.procedures import Procedure
from labsite.core.models import LabSettings
from labsite.metrology.errors import InputError, at
from labsite.metrology.rounding import plain

# Gives a slot its standard's tables; the flag asks for the drift too.
TableSupply = Callable[[StandardUse, bool], Sequence[Table]]


@dataclass
class Evaluation:
    """Results are unsaved and keyed by point; sources and statements are keyed by use, and problems by place."""

    results: dict[int, Result] = field(default_factory=dict)
    decisions: dict[int, Decision] = field(default_factory=dict)
    sources: dict[int, Calibration] = field(default_factory=dict)
    last_statements: dict[int, int] = field(default_factory=dict)
    # By section.
    rows_used: dict[int, list[RowUsed]] = field(default_factory=dict)
    findings: dict[int, Findings] = field(default_factory=dict)
    problems: dict[str, Problem] = field(default_factory=dict)
    # By use: the confirmed impact assessments whose values it takes.
    assessments: dict[int, list[int]] = field(default_factory=dict)
    doubts: list[Doubt] = field(default_factory=list)
    specifications: SpecificationsUsed = field(default_factory=SpecificationsUsed)

    def pinned(self, section: Section, use: StandardUse) -> StandardUse:
        """A copy of the use as completing would store it."""
        pinned = copy(use)
        pinned.source, pinned.last_statement = self.sources[use.pk], self.last_statements[use.pk]
        rows = (row for row in self.rows_used.get(section.pk, ()) if row.slot == use.slot)
        pinned.pieces, pinned.assessments = pieces_in(use.standard, rows), self.assessments.get(use.pk, [])
        return pinned

    @property
    def has_verdicts(self) -> bool:
        return bool(self.decisions) or any(table.verdicts for each in self.findings.values() for table in each.stated)

    def note(self, *problems: Problem) -> None:
        """The first word on each place is the nearest to its cause."""
        for problem in problems:
            self.problems.setdefault(problem.place, problem)

    @contextmanager
    def noting(self, section: Section, point: Point | None = None) -> Iterator[None]:
        """Files an engine's refusal under the cell, section or field that it names."""
        try:
            yield
        except InputError as error:
            self.file(error, section, point)

    def file(self, error: InputError, section: Section, point: Point | None = None) -> None:
        scope, _dot, rest = error.place.partition(".")
        if scope == "calibration":
            place = rest
        elif scope == "section" or point is None:
            place = f"sections.{section.position}.{rest if scope == 'section' else error.place}"
        else:
            place = f"sections.{section.position}.points.{point.position}.{error.place}"
        self.note(Problem(place.rstrip("."), error.cause, pending=isinstance(error, Missing)))


def with_sheets(calibrations: QuerySet[Calibration]) -> QuerySet[Calibration]:
    """Prefetches what an evaluation reads."""
    parts: list[Any] = [
        Prefetch("sections__procedure", Procedure.objects.select_related("revision")),
        Prefetch("sections__uses", StandardUse.objects.select_related("standard", "source__instrument")),
        Prefetch("sections__points", Point.objects.select_related("member")),
    ]
    return calibrations.select_related("instrument__type", "customer").prefetch_related(*parts, "conditionsources")


def setting_for(
    calibration: Calibration, section: Section, tables: dict[str, Sequence[Table]], lab: LabSettings, brief: bool
) -> SectionSetup:
    assert section.procedure
    return SectionSetup(
        method=section.procedure.bound_budget,
        unit=section.unit,
        result_unit=section.result_unit,
        resolution=section.resolution,
        values=section.values,
        conditions={name: getattr(calibration, name) for name in CONDITION_UNITS},
        tables=tables,
        rounding=lab.rounding,
        brief=brief,
        calibration=calibration.lineage,
        position=section.position,
        needs=section.procedure.needs(section.title, section.parameters),
        states=section.states,
    )


class CalibrationEvaluator:
    """Keeps the lab's settings and scope between evaluations. Calibrations come through `with_sheets`."""

    def __init__(self, *, brief: bool = False) -> None:
        self.lab, self.brief = LabSettings.load(), brief
        self.scope_on = cache(scope_on)

    def evaluate(self, calibration: Calibration, supply: TableSupply | None = None) -> Evaluation:
        """Without a `supply`, each standard is checked and taken as it stood on the day of the work."""
        evaluation = Evaluation()
        evaluation.note(*header_problems(calibration, self.lab))
        is_real_work = supply is None and not calibration.is_outside
        supply = supply or self._standards_of_the_day(calibration, evaluation)
        for section in calibration.sections.all():
            problems = list(section_problems(section))
            evaluation.note(*problems)
            if any(not problem.pending for problem in problems):
                continue
            setting = None if calibration.is_outside else self._setting(calibration, section, supply, evaluation)
            curve = None
            if section.states_coefficients and not problems:
                with evaluation.noting(section):
                    curve = checked_curve(section)
                    require_readings(curve, section)
            if setting and section.scheme:
                with evaluation.noting(section):
                    self._under_method(calibration, section, setting, evaluation)
            else:
                self._points(calibration, section, setting, evaluation, curve=curve)
            if section.procedure and section.function:
                with evaluation.noting(section):
                    fit_of(section, evaluation.results)
            if is_real_work and calibration.is_draft and not calibration.is_imported:
                evaluation.note(*_out_of_own_tolerance(section, evaluation.results))
        if calibration.decision_rule and evaluation.findings and not (evaluation.has_verdicts or evaluation.problems):
            evaluation.note(nothing_to_decide())
        if is_real_work:
            _note_doubts(calibration, evaluation)
        return evaluation

    def _points(
        self,
        calibration: Calibration,
        section: Section,
        setting: SectionSetup | None,
        evaluation: Evaluation,
        tests: MethodSection | None = None,
        curve: Curve | None = None,
    ) -> None:
        for point in section.points.all():
            with evaluation.noting(section, point):
                _check_member(section, point)
                result = (
                    self._own(calibration, section, point, setting, evaluation, tests)
                    if setting
                    else _printed(calibration, section, point)
                )
                if curve:
                    check_reading(curve, section, point, result)
                evaluation.results[point.pk] = result
                if decision := self._decide(calibration, section, point, result, evaluation.specifications, tests):
                    evaluation.decisions[point.pk] = decision

    def _under_method(
        self, calibration: Calibration, section: Section, setting: SectionSetup, evaluation: Evaluation
    ) -> None:
        tests = MethodSection(calibration, section, setting)
        for fault in tests.faults():
            evaluation.file(fault, section)
        self._points(calibration, section, setting, evaluation, tests)
        evaluation.findings[section.pk], faults = tests.findings(evaluation.results)
        for fault in faults:
            # A point without a result has had its cause filed already.
            if fault.cause or not evaluation.problems:
                evaluation.file(fault, section)

    def _standards_of_the_day(self, calibration: Calibration, evaluation: Evaluation) -> TableSupply:
        day: date = calibration.performed_on
        source_of = cache(lambda standard: find_source(standard, day, calibration.lineage))
        tables = cache(lambda source, drift, last: tables_on(source, day, with_drift=drift, last_statement=last))
        better_tables = cache(lambda source, drift, last: doubt_source().better_tables(source, day, drift, last))

        def supply(use: StandardUse, with_drift: bool) -> Sequence[Table]:
            if use.standard_id == calibration.instrument_id:
                raise ValidationError(_("An item cannot be its own standard."))
            source = evaluation.sources[use.pk] = source_of(use.standard)
            evaluation.last_statements[use.pk] = last_statement_for(use, source)
            asked = source, with_drift, evaluation.last_statements[use.pk]
            if better := better_tables(*asked):
                evaluation.assessments[use.pk] = better.assessments
            found: Sequence[Table] = better.tables if better else tables(*asked)
            return found

        return supply

    def _setting(
        self, calibration: Calibration, section: Section, supply: TableSupply, evaluation: Evaluation
    ) -> SectionSetup:
        assert section.procedure
        tables: dict[str, Sequence[Table]] = {}
        for use in section.uses.all():
            try:
                found = supply(use, section.procedure.bound_budget.takes_drift(use.slot))
                tables[use.slot] = [table for table in found if use.table in ("", table.title)]
            except ValidationError as error:
                evaluation.note(Problem(f"sections.{section.position}.standards.{use.slot}", " ".join(error.messages)))
        setting = setting_for(calibration, section, tables, self.lab, self.brief)
        specified = {}
        for use in (use for use in section.uses.all() if setting.method.takes_specification(use.slot)):
            if edition := evaluation.specifications.of(calibration, section, use.slot, use.standard):
                revalued = evaluation.sources[use.pk] if use.pk in evaluation.assessments else None
                specified[use.slot] = specified_use(edition, calibration, section, revalued)
        return replace(setting, specifications=specified) if specified else setting

    def _own(
        self,
        calibration: Calibration,
        section: Section,
        point: Point,
        setting: SectionSetup,
        evaluation: Evaluation,
        tests: MethodSection | None,
    ) -> Result:
        assert section.procedure
        figures = evaluate_point(setting, tests.entry(point) if tests else entry_of(point))
        sensitivities, rows = section.procedure.sensitivities, figures.rows_used
        check_standard_at_point(setting.method, sensitivities, section.scale, float(figures.at), point.readings, rows)
        evaluation.rows_used.setdefault(section.pk, []).extend(figures.rows_used)
        line = line_at(self.scope_on(calibration.performed_on), calibration, section, float(figures.at))
        cmc, least = line.cmc if line else None, tests.least_U(point) if tests else None
        where = calibration.lineage, f"{section.position}:{point.position}"
        result = _result(calibration, point, figures, report(figures, cmc, self.lab.rounding, *where, least))
        result.least_U = least
        result.cmc, result.scope_line, result.engine_version = cmc, line.line[:400] if line else "", ENGINE_VERSION
        return result

    def _decide(
        self,
        calibration: Calibration,
        section: Section,
        point: Point,
        result: Result,
        specifications: SpecificationsUsed,
        tests: MethodSection | None,
    ) -> Decision | None:
        """Fills in the result's limits and verdict. A customer's item gets a verdict only under an agreed rule."""
        permissible = point.permissible_error or section.permissible_error
        of_method = tests.limit(point) if tests and not (permissible or section.specified_for) else None
        if not (permissible or section.specified_for or of_method):
            return None
        units = section.unit, section.result_unit
        with at("permissible_error" if point.permissible_error else "section.permissible_error"):
            error = judged_error(section.states, result.at, result.value, result.U, *units)
            if error is None:
                raise InputError("", _("A value of another kind than its point has no error to judge."))
            applied = Decimal(repr(result.at))
            indicated = indication(section.states, applied, error, *units)
            reading = indicated if self.lab.reading_basis == "indicated" else applied
            lower, upper = (
                limits_at(
                    permissible,
                    applied=applied,
                    indicated=indicated,
                    unit=section.unit,
                    result_unit=section.result_unit,
                    low=section.low,
                    high=section.high,
                    resolution=section.resolution,
                    basis=self.lab.reading_basis,
                )
                if permissible
                else (-of_method, of_method)
                if of_method
                else specifications.item_limits(calibration, section, applied, reading)
            )
        result.lower_limit, result.upper_limit = (
            "" if end is None else plain(end.normalize()) for end in (lower, upper)
        )
        if not calibration.rule_in_force:
            return None
        with at("calibration.decision_rule"):
            rule = rule_named(calibration.rule_in_force, calibration.rule_parameter)
            least_tur = None if calibration.is_outside else self.lab.least_tur
            decision = decide(error, Decimal(result.reported_U), result.k, lower, upper, rule, least_tur)
        result.verdict = decision.verdict
        return decision


def _out_of_own_tolerance(section: Section, results: dict[int, Result]) -> Iterator[Problem]:
    """A point that passed its own tolerance and was adjusted out of it would pass in both rows."""
    rows = [(point, results[point.pk]) for point in section.points.all() if point.pk in results]
    places = [point.place_with(result) for point, result in rows]
    for (point, result), place, fate in zip(rows, places, fates(places), strict=True):
        if fate != WIDER_TOLERANCE or not point.permissible_error or result.verdict == "fail":
            continue
        for (later, left), there in zip(rows, places, strict=True):
            if later.permissible_error or (there.stage, there.at, there.member) != (LEFT, place.at, place.member):
                continue
            if place.run and there.run and place.run != there.run:
                continue
            error = judged_error(section.states, left.at, left.value, left.U, section.unit, section.result_unit)
            if left.verdict != "fail" and error is not None and not place.tolerance.admits(error):
                text = _(
                    "As found, this point has its own permissible error, %(tolerance)s, and this result lies outside "
                    "it. Give this row its permissible error too."
                )
                cell = f"sections.{section.position}.points.{later.position}.permissible_error"
                yield Problem(cell, text % {"tolerance": point.permissible_error})


def _note_doubts(calibration: Calibration, evaluation: Evaluation) -> None:
    sections = calibration.sections.all()
    uses = [
        evaluation.pinned(each, use) for each in sections for use in each.uses.all() if use.pk in evaluation.sources
    ]
    found = doubt_source().about_draft(DraftWork(calibration, uses, evaluation.results))
    evaluation.note(*(Problem(place, doubt.message) for place, doubt in found if place))
    evaluation.doubts = gravest_first(doubt for _place, doubt in found)


def _check_member(section: Section, point: Point) -> None:
    member = point.member
    if member and member.nominal and point.nominal and not has_nominal(member, point.nominal, section.unit):
        raise InputError("member", _("This member's nominal value is %(nominal)s.") % {"nominal": member.nominal})


def _result(calibration: Calibration, point: Point, figures: Figures, reported: Reported) -> Result:
    return Result(
        calibration=calibration,
        point_id=point.pk,
        at=float(figures.at),
        **{
            name: getattr(figures, name)
            for name in ("value", "u", "k", "U", "dof", "probability", "document", "budget")
        },
        reported_value=plain(reported.value),
        reported_U=plain(reported.U),
        raised_to_cmc=reported.raised,
        components=[vars(each) for each in reported.components],
    )


def _printed(calibration: Calibration, section: Section, point: Point) -> Result:
    table = PrintedTable(
        f"{calibration.instrument.asset}, {calibration.reference}",
        section.states,
        section.unit,
        section.result_unit,
        section.uncertainty_formula,
        section.k,
        section.correlated,
        calibration.lineage,
        section.position,
        (section.low, section.high, section.resolution),
    )
    value = "0" if section.function else point.value
    row = read_printed(table, PrintedRow(point.nominal, value, point.uncertainty, point.k, point.dof, point.position))
    return _result(calibration, point, row.figures, Reported(row.value, row.U, False, row.figures.components))


def evaluate(calibration: Calibration, *, brief: bool = False) -> tuple[Calibration, Evaluation]:
    """The calibration as it is stored now, with its sheet, and its evaluation."""
    fresh = with_sheets(Calibration.objects.all()).get(pk=calibration.pk)
    return fresh, CalibrationEvaluator(brief=brief).evaluate(fresh)
