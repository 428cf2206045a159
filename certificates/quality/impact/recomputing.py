"""A completed calibration again, from its own readings, with other figures for some of its standards."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import Prefetch

from certificates.engine import impact
from certificates.engine.impact import Effect
from certificates.quality.impact.further_results import with_further_results
from instruments.calibrations.evaluation import setting_for, with_sheets
from instruments.calibrations.method_sections import MethodSection, entry_of
from instruments.chain.specifications import specification_for, specified_use
from instruments.chain.standards import table_from
from instruments.engine.components import components_from
from instruments.engine.conformity import Rule, decide, rule_named, uncertainty_ratio
from instruments.engine.points import Entry, Figures, SectionSetup
from instruments.engine.reporting import before_the_cmc, judged_error, report
from instruments.engine.rework import Reworker
from instruments.engine.tables import Table
from instruments.records.calibrations import Calibration, Point, Result, Section, StandardUse
from labsite.core.models import LabSettings
from labsite.metrology.errors import InputError
from labsite.metrology.rounding import plain

# Gives a use, on the day of its work, its standard's new tables, or None to keep the old. The flag asks for the drift.
NewTables = Callable[[StandardUse, date, bool], Sequence[Table] | None]


def for_recomputing(ids: Sequence[int]) -> dict[int, Calibration]:
    results = Prefetch("sections__points__result", Result.objects.defer("budget"))
    return with_sheets(Calibration.objects.filter(pk__in=ids)).prefetch_related(results).in_bulk()


def _figures(result: Result) -> dict[str, Any]:
    return {name: getattr(result, name) for name in ("value", "U", "reported_value", "reported_U", "verdict")}


class Recomputer:
    """Limits, CMC and decision rule stay those of the day: only the standard's figures change."""

    def __init__(self) -> None:
        self.lab, self.reworker = LabSettings.load(), Reworker()

    def _setting(self, calibration: Calibration, section: Section, supply: NewTables) -> SectionSetup:
        assert section.procedure
        tables: dict[str, Sequence[Table]] = {}
        for use in section.uses.all():
            found = supply(use, calibration.performed_on, section.procedure.bound_budget.takes_drift(use.slot))
            if found is not None:
                tables[use.slot] = [table for table in found if use.table in ("", table.title)]
        setting = setting_for(calibration, section, tables, self.lab, brief=True)
        specified = {
            use.slot: specified_use(edition, calibration, section, use.source)
            for use in section.uses.all()
            if use.slot in tables and setting.method.takes_specification(use.slot)
            if (edition := specification_for(calibration, section, use.slot, use.standard))
        }
        return replace(setting, specifications=specified) if specified else setting

    def _reworked(
        self, calibration: Calibration, section: Section, point: Point, setting: SectionSetup, entry: Entry
    ) -> Result:
        old = point.result
        place = calibration.lineage, f"{section.position}:{point.position}"
        components = before_the_cmc(components_from(old.components), *place)
        stored = Figures(
            Decimal(old.at), old.value, old.u, old.k, old.U, old.dof, old.probability, components, old.document
        )
        figures = self.reworker.rework(section.procedure_id, setting, entry, stored)
        # So that a rounding rule changed since then does not pass for an effect.
        if (figures.value, figures.U) == (old.value, old.U):
            return old
        printed = report(figures, old.cmc, self.lab.rounding, *place, old.least_U)
        new = Result(at=old.at, value=figures.value, U=figures.U, components=[vars(c) for c in printed.components])
        for name in ("cmc", "least_U", "lower_limit", "upper_limit"):
            setattr(new, name, getattr(old, name))
        new.u, new.k = figures.u, figures.k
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

    def recompute(
        self, calibration: Calibration, section: Section, supply: NewTables, is_used: bool
    ) -> tuple[list[dict[str, Any]], Table | None]:
        """Each point before and after and, for a section that `is_used` by others, its new table."""
        setting, changes, results, lost = self._setting(calibration, section, supply), [], [], {}
        tests = None
        if section.scheme and setting.tables:
            tests = MethodSection(calibration, section, setting, section.findings.taken)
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
                    entry = tests.entry(point) if tests else entry_of(point)
                    new = self._reworked(calibration, section, point, setting, entry)
                except InputError as error:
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
        if tests and not lost:
            changes = with_further_results(changes, tests, {point.pk: result for point, result in results})
        if not is_used:
            return changes, None
        table = table_from(calibration, section, results)
        if table.curve and lost:
            # A fit rests on all its points.
            lost = dict.fromkeys((row.at for row in table.rows), next(iter(lost.values())))
        return changes, replace(table, rows=tuple(replace(row, unfit=lost.get(row.at, "")) for row in table.rows))
