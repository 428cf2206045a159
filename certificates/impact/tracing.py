"""Finds every result that depended on a calibration, and recomputes each in the order in which they were made."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import cache
from typing import Any

from django.db.models import Prefetch, Q

from budgets.engine.errors import BudgetError
from budgets.engine.rounding import plain
from certificates.engine import impact
from certificates.engine.impact import Effect
from certificates.impact.models import Affected, Assessment
from instruments.calibrations.evaluation import setting_for, with_sheets
from instruments.calibrations.models import Calibration, Point, Result, Section, StandardUse
from instruments.chain.standards import last_altered, table_from, tables_of, tables_on, with_results
from instruments.engine.components import components_from
from instruments.engine.conformity import Rule, decide, rule_named, uncertainty_ratio
from instruments.engine.points import Entry, Figures, Setting
from instruments.engine.reporting import before_the_cmc, judged_error, report
from instruments.engine.rework import Reworker
from instruments.engine.tables import Table
from instruments.procedures.models import Procedure
from labsite.core.models import LabSettings

BATCH = 500


def _batches(ids: Sequence[int]) -> Iterator[Sequence[int]]:
    return (ids[start : start + BATCH] for start in range(0, len(ids), BATCH))


def versions_of(assessment: Assessment) -> list[int]:
    """The subject and the other versions of it, short of the correction that is the evidence."""
    lineage = assessment.subject.lineage
    versions = Calibration.objects.filter(Q(pk=lineage) | Q(original=lineage), status=Calibration.Status.COMPLETED)
    return [pk for pk in versions.values_list("pk", flat=True) if pk != assessment.evidence_id]


def drift_uses(assessment: Assessment) -> list[int]:
    """Uses of the standard's later calibrations whose drift was fitted through figures that were corrected since."""
    if assessment.basis != Assessment.Basis.CORRECTED or (evidence := assessment.evidence) is None:
        return []
    uses = StandardUse.objects.filter(
        standard=evidence.instrument_id,
        source__performed_on__gt=min(evidence.performed_on, assessment.subject.performed_on),
        calibration__completed_at__lt=evidence.completed_at,
        calibration__performed_on__gte=assessment.since or date.min,
    ).exclude(source__in=versions_of(assessment))
    rows = list(uses.values_list("pk", "section__procedure", "slot"))
    procedures = Procedure.objects.select_related("revision").in_bulk({procedure for _pk, procedure, _slot in rows})
    return [pk for pk, procedure, slot in rows if procedures[procedure].bound_budget.takes_drift(slot)]


def dependants(assessment: Assessment) -> dict[int, int]:
    """The fewest links down to each, by id, in the order of completion: every standard before its users."""
    depths: dict[int, int] = {}
    order: dict[int, Any] = {}
    level, depth, since = versions_of(assessment), 1, assessment.since
    while level:
        uses = StandardUse.objects.filter(calibration__performed_on__gte=since if since and depth == 1 else date.min)
        reached = [uses.filter(source__in=batch) for batch in _batches(level)]
        if depth == 1:
            reached += [uses.filter(pk__in=batch) for batch in _batches(drift_uses(assessment))]
        found = dict(pair for each in reached for pair in each.values_list("calibration", "calibration__completed_at"))
        level = [pk for pk in found if pk not in depths]
        depths |= dict.fromkeys(level, depth)
        order |= found
        depth += 1
    return {pk: depths[pk] for pk in sorted(depths, key=lambda pk: (order[pk], pk))}


def _stored_tables(pk: int, stage: str = Point.Stage.LEFT) -> list[Table]:
    return tables_of(with_results(Calibration.objects.filter(pk=pk)).get(), stage)


def tables_in_hindsight(assessment: Assessment, version: int) -> list[Table]:
    if (evidence := assessment.evidence) is None:
        # The shift is from the subject's values, whichever version of them a result used.
        stated = _stored_tables(assessment.subject.pk)
        return impact.shifted(stated, assessment.shift, assessment.point, assessment.uncertainty)
    if assessment.basis == Assessment.Basis.CORRECTED:
        return _stored_tables(evidence.pk)
    altered = [
        name for name, day in last_altered(evidence, [evidence]).items() if day > assessment.subject.performed_on
    ]
    return impact.as_found_later(_stored_tables(version), _stored_tables(evidence.pk, Point.Stage.FOUND), altered)


def _figures(result: Result) -> dict[str, Any]:
    return {name: getattr(result, name) for name in ("value", "U", "reported_value", "reported_U", "verdict")}


class Tracer:
    """Limits, CMC and decision rule stay those of the day: only the standard's figures change."""

    def __init__(self, assessment: Assessment) -> None:
        self.assessment, self.lab, self.versions = assessment, LabSettings.load(), versions_of(assessment)
        self.revised: dict[int, list[Table]] = {}
        self.tables, self.reworker = cache(self._tables), Reworker()
        self.drift_uses = set(drift_uses(assessment))

    def _tables(self, source: Calibration, drift_day: date | None, last_statement: int) -> list[Table]:
        is_subject = source.pk in self.versions
        new = tables_in_hindsight(self.assessment, source.pk) if is_subject else self.revised.get(source.pk)
        if new is not None and not (drift_day or last_statement):
            return new
        options = {"with_drift": bool(drift_day), "check_members": False}
        used = tables_on(source, drift_day or source.performed_on, last_statement=last_statement, **options)
        # Only its history has changed, through which the drift is now fitted.
        if new is None:
            return used
        # An as-found value holds the drift already.
        is_found = is_subject and self.assessment.basis == Assessment.Basis.FOUND
        return impact.in_place_of(used, new, keep_drift_shift=not is_found)

    def _setting(self, calibration: Calibration, section: Section) -> Setting:
        assert section.procedure
        day = calibration.performed_on
        counts = day >= (self.assessment.since or date.min)
        tables: dict[str, Sequence[Table]] = {}
        for use in section.uses.all():
            if (
                use.source_id in self.revised
                or use.pk in self.drift_uses
                or (counts and use.source_id in self.versions)
            ):
                drifts = section.procedure.bound_budget.takes_drift(use.slot)
                found = self.tables(use.source, day if drifts else None, use.last_statement)
                tables[use.slot] = [table for table in found if use.table in ("", table.title)]
        return setting_for(calibration, section, tables, self.lab, brief=True)

    def _reworked(self, calibration: Calibration, section: Section, point: Point, setting: Setting) -> Result:
        old = point.result
        place = calibration.lineage, f"{section.position}:{point.position}"
        components = before_the_cmc(components_from(old.components), *place)
        stored = Figures(
            Decimal(old.at), old.value, old.u, old.k, old.U, old.dof, old.probability, components, old.document
        )
        entry = Entry(point.nominal, point.readings, point.pieces, point.position)
        figures = self.reworker.rework(section.procedure_id, setting, entry, stored)
        # So that a rounding rule changed since then does not pass for an effect.
        if (figures.value, figures.U) == (old.value, old.U):
            return old
        printed = report(figures, old.cmc, self.lab.rounding, *place)
        new = Result(at=old.at, value=figures.value, U=figures.U, components=[vars(c) for c in printed.components])
        new.reported_value, new.reported_U = plain(printed.value), plain(printed.U)
        error = judged_error(section.states, old.at, new.value, new.U, section.unit, section.result_unit)
        if old.verdict and error is not None:
            lower, upper = (Decimal(end) if end else None for end in (old.lower_limit, old.upper_limit))
            rule = rule_named(calibration.rule_in_force, calibration.rule_parameter)
            new.verdict = decide(error, printed.U, figures.k, lower, upper, rule, self.lab.least_tur).verdict
            if new.verdict != old.verdict:
                least = self._least_tur_then(section, old, lower, upper, rule)
                new.verdict = decide(error, printed.U, figures.k, lower, upper, rule, least).verdict
        return new

    def _least_tur_then(
        self, section: Section, old: Result, lower: Decimal | None, upper: Decimal | None, rule: Rule
    ) -> Decimal | None:
        """The lab's setting may have changed. The stored verdict shows whether the TUR was enough on the day."""
        error = judged_error(section.states, old.at, old.value, old.U, section.unit, section.result_unit)
        assert error is not None
        U = Decimal(old.reported_U)
        just_missed = (uncertainty_ratio(U, lower, upper) or 0) + Decimal("0.01")
        for least in (self.lab.least_tur, None, just_missed):
            if decide(error, U, old.k, lower, upper, rule, least).verdict == old.verdict:
                return least
        return self.lab.least_tur

    def _section(
        self, calibration: Calibration, section: Section, is_used: bool
    ) -> tuple[list[dict[str, Any]], Table | None]:
        setting, changes, results, lost = self._setting(calibration, section), [], [], {}
        for point in section.points.all():
            old = new = point.result
            if setting.tables:
                change = {
                    "point": point.pk,
                    "name": " ".join(
                        filter(
                            None,
                            [section.title, point.member.asset if point.member else "", point.nominal, section.unit],
                        )
                    ),
                    "stage": point.stage,
                    "direction": point.direction,
                    "unit": section.result_unit,
                    "limits": [old.lower_limit, old.upper_limit],
                    "before": _figures(old),
                }
                try:
                    new = self._reworked(calibration, section, point, setting)
                except BudgetError as error:
                    lost[old.at] = error.cause
                    changes.append(change | {"after": None, "effect": Effect.UNKNOWN.value, "problem": error.cause})
                else:
                    effect = impact.effect_of(
                        new.value - old.value,
                        float(old.reported_U),
                        prints_differently=(new.reported_value, new.reported_U) != (old.reported_value, old.reported_U),
                        verdict_differs=new.verdict != old.verdict,
                    )
                    changes.append(change | {"after": _figures(new), "effect": effect.value, "problem": ""})
            results.append((point, new))
        if not is_used:
            return changes, None
        table = table_from(calibration, section, results)
        return changes, replace(table, rows=tuple(replace(row, unfit=lost.get(row.at, "")) for row in table.rows))

    def trace(self, progress: Callable[[float], None] = lambda fraction: None) -> list[Affected]:
        """Unsaved. A calibration that was replaced or withdrawn passes the change on, and is listed only while a
        certificate for it is still in force."""
        depths = dependants(self.assessment)
        affected: list[Affected] = []
        for number, batch in enumerate(_batches(list(depths))):
            progress(number * BATCH / len(depths))
            chosen = Calibration.objects.filter(pk__in=batch)
            results = Prefetch("sections__points__result", Result.objects.defer("budget"))
            loaded = with_sheets(chosen).prefetch_related(results).in_bulk()
            used = set(StandardUse.objects.filter(source__in=batch).values_list("source", flat=True))
            certified = Q(certificates__stage="issued", certificates__revocation=None)
            listed = set(chosen.filter(Q(retraction=None) | certified).values_list("pk", flat=True))
            for calibration in (loaded[pk] for pk in batch):
                pk = calibration.pk
                sections = [self._section(calibration, section, pk in used) for section in calibration.sections.all()]
                if pk in used:
                    self.revised[pk] = [table for _changes, table in sections if table and table.rows]
                points = [change for changes, _table in sections for change in changes]
                if pk in listed:
                    worst = max(change["effect"] for change in points)
                    affected.append(
                        Affected(
                            calibration_id=pk,
                            customer_id=calibration.customer_id,
                            depth=depths[pk],
                            effect=worst,
                            points=points,
                        )
                    )
        return affected
