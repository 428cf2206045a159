"""What lets a reader follow a certificate's results: the figures behind them, and the grounds of their verdicts."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from decimal import Decimal

from certificates.engine.columns import NAMES
from certificates.engine.snapshot import ResultRow, ResultTable
from certificates.issuing.sources import CertificateSources
from instruments.engine.conformity import rule_named
from instruments.engine.grounds import Limits, decide_again, grounds_for
from instruments.engine.indications import (
    EvaluatedPoint,
    behind_an_indication,
    behind_the_result,
    mass_of_a_weight,
    sign_of_a_weight,
)
from instruments.engine.permissible.spelling import read_sides
from instruments.engine.reporting import judged_error
from instruments.records.calibrations import Calibration, Result, Section
from labsite.core.audit.models import AuditEntry
from labsite.core.audit.trail import record_key
from labsite.metrology.rounding import plain, significant

_CONVENTIONAL = re.compile(r"conventional (mass|value)|(умовн|условн|конвенц)\w* (\w+ )?мас", re.IGNORECASE)


def _text(number: Decimal | None) -> str:
    return "" if number is None else plain(number)


def _limits(lower: str, upper: str) -> Limits:
    return Decimal(lower) if lower else None, Decimal(upper) if upper else None


def _with_grounds(row: ResultRow, work: CertificateSources, section: Section, result: Result) -> ResultRow:
    error, printed = (
        judged_error(section.states, result.at, value, result.U, section.unit, section.result_unit)
        for value in (result.value, float(result.reported_value))
    )
    if not result.verdict or error is None or printed is None:
        return row
    rule = rule_named(work.calibration.rule_in_force, work.calibration.rule_parameter)
    U, limits = Decimal(result.reported_U), _limits(result.lower_limit, result.upper_limit)
    decision = decide_again(result.verdict, error, U, result.k, limits, rule)
    shown = _limits(row.lower, row.upper)
    grounds = grounds_for(decision, rule, error, U, limits, printed, shown, section.states == "correction")
    return replace(
        row,
        judged_error=_text(grounds.error),
        accept_lower=_text(grounds.accept_lower),
        accept_upper=_text(grounds.accept_upper),
        accepts_nothing=grounds.accepts_nothing,
        low_tur="" if grounds.low_tur is None else _tur(grounds.low_tur),
        passes_outside=grounds.passes_outside,
    )


def _tur(tur: float) -> str:
    """Cut off at the places of the lab's setting, so that it never seems to reach the least that is required."""
    return plain(Decimal(int(Decimal(repr(tur)) * 100)).scaleb(-2)) if tur >= 0.01 else significant(tur)


def least_tur_then(work: CertificateSources) -> str:
    """The lab's setting when the calibration was completed."""
    later = AuditEntry.objects.filter(owner=record_key(work.lab), at__gt=work.calibration.completed_at)
    changes = (before for before in later.order_by("id").values_list("before", flat=True) if before)
    least = next((before["least_tur"] for before in changes if "least_tur" in before), work.lab.least_tur)
    return plain(Decimal(least).normalize()) if least else ""


def _names_a_class_of_weights(permissible_errors: Iterable[str]) -> bool:
    return any(side and side.weight_class for text in set(permissible_errors) if text for side in read_sides(text))


def _is_of_conventional_mass(calibration: Calibration, section: Section) -> bool:
    """It differs from the mass, so the procedure must say so. The classes of weights are defined for it alone."""
    procedure = section.procedure
    assert procedure
    result = (procedure.revision.document.get("results") or {}).get(procedure.result) or {}
    said = (procedure.measurand, procedure.title, str(result.get("description") or ""))
    limits = [section.permissible_error, *(point.permissible_error for point in section.points.all())]
    is_judged_so = calibration.rule_in_force == "weight_class" or _names_a_class_of_weights(limits)
    return is_judged_so or any(map(_CONVENTIONAL.search, said))


def _with_indications(table: ResultTable, section: Section, outcomes: Sequence[EvaluatedPoint]) -> ResultTable:
    """A method names the indication, or has none printed."""
    named = [section.findings.indications.get(str(point.position)) for point in section.points.all()]
    if None in named:
        return table
    rows = (
        replace(row, reference=_text(behind.reference), indication=_text(behind.indication))
        for row, behind in zip(table.rows, map(behind_an_indication, named, outcomes), strict=True)
    )
    return replace(table, rows=tuple(rows))


def _with_figures(
    table: ResultTable, work: CertificateSources, section: Section, results: Sequence[Result]
) -> ResultTable:
    if not section.procedure or not all(result.budget for result in results):
        return table
    method, about = section.procedure.bound_budget, (section.states, section.unit, section.result_unit)
    outcomes = [
        EvaluatedPoint(*about, each.at, each.value, Decimal(each.reported_value), Decimal(each.reported_U), each.budget)
        for each in results
    ]
    if section.scheme:
        return _with_indications(table, section, outcomes)
    sign, *others = {sign_of_a_weight(method, outcome) for outcome in outcomes}
    if sign and not others:
        if not _is_of_conventional_mass(work.calibration, section):
            return table
        masses = ["" if section.states == "value" else plain(mass_of_a_weight(each, sign)) for each in outcomes]
        rows = tuple(replace(row, mass=mass) for row, mass in zip(table.rows, masses, strict=True))
        return replace(table, rows=rows, weight_sign=sign)
    found = [behind for outcome in outcomes if (behind := behind_the_result(method, outcome))]
    if len(found) < len(outcomes):
        return table
    complete = [name for name in NAMES if all(getattr(behind, name, None) is not None for behind in found)]
    rows = tuple(
        replace(row, **{name: plain(getattr(behind, name)) for name in complete})  # type: ignore[arg-type]
        for row, behind in zip(table.rows, found, strict=True)
    )
    is_corrected = any(behind.is_corrected for behind in found)
    return replace(table, rows=rows, output_unit=found[0].output_unit, reference_is_corrected=is_corrected)


def explained(table: ResultTable, work: CertificateSources, section: Section) -> ResultTable:
    results = [point.result for point in section.points.all()]
    rows = tuple(_with_grounds(row, work, section, result) for row, result in zip(table.rows, results, strict=True))
    return _with_figures(replace(table, rows=rows), work, section, results)
