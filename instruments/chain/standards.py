"""Which calibration of a standard counts on a day, and its tables as the engine takes them."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import date, timedelta
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Prefetch, Q, QuerySet
from django.utils.translation import gettext as _

from instruments.chain.curves import curve_of
from instruments.chain.graph import chain_of
from instruments.engine.components import components_from
from instruments.engine.drift import fit_drift
from instruments.engine.history import Visit, observations
from instruments.engine.own_fits import as_fitted
from instruments.engine.standing import ALTERING_EVENTS
from instruments.engine.tables import CertifiedRow, Table
from instruments.engine.verdicts import valid_as_left
from instruments.records.calibrations import Calibration, Point, Result, Section, StandardUse
from instruments.records.members import has_nominal
from instruments.records.range_statements import RangeStatement
from instruments.records.register import LATEST_FIRST, Event, Instrument
from labsite.metrology.errors import InputError


def valid_calibrations(instrument: Instrument, day: date) -> QuerySet[Calibration]:
    """Latest first."""
    in_force = instrument.calibrations.filter(status=Calibration.Status.COMPLETED, retraction=None)
    return in_force.filter(performed_on__lte=day).order_by(*LATEST_FIRST)


def find_source(standard: Instrument, day: date, for_lineage: int | None = None) -> Calibration:
    """The standard's calibration of that day, or a refusal with the reason why it cannot be used."""
    named = {"standard": standard, "day": day}
    if standard.parent:
        raise ValidationError(_("%(standard)s is a member of a set. Choose the set, and name the piece.") % named)
    if not standard.level:
        raise ValidationError(_("%(standard)s is not registered as a standard.") % named)
    for calibration in valid_calibrations(standard, day):
        chain = chain_of(calibration, day)
        # A correction must not rest on work that was itself based on what it corrects.
        if all(each.lineage != for_lineage for each in chain.calibrations):
            break
    else:
        raise ValidationError(_("%(standard)s cannot be used: it had no calibration on or before %(day)s.") % named)
    standing = standard.standing_under(calibration, day)
    if standing.state != "valid":
        raise ValidationError(
            _("%(standard)s cannot be used on %(day)s: it %(reason)s.") % (named | {"reason": standing.reason})
        )
    begun = standard.calibrations.filter(status=Calibration.Status.DRAFT, replaces=None, points__stage=Point.Stage.LEFT)
    if adjusting := begun.filter(performed_on__gt=calibration.performed_on, performed_on__lt=day).first():
        message = _("%(standard)s was adjusted in %(draft)s, which is still a draft. Complete that first.")
        raise ValidationError(message % (named | {"draft": adjusting}))
    if not chain.holds:
        raise ValidationError(
            _("%(standard)s is not traceable. %(faults)s") % (named | {"faults": " ".join(chain.faults)})
        )
    return calibration


def with_results(calibrations: QuerySet[Calibration]) -> QuerySet[Calibration]:
    """Prefetches what `tables_of` reads."""
    results = Result.objects.defer("document", "budget")
    points = Point.objects.select_related("member").prefetch_related(Prefetch("result", results))
    sections = Section.objects.select_related("procedure")
    parts: list[Any] = [Prefetch("sections", sections), Prefetch("sections__points", points)]
    return calibrations.prefetch_related(*parts)


def table_from(
    calibration: Calibration, section: Section, results: Iterable[tuple[Point, Result]], stage: str = Point.Stage.LEFT
) -> Table:
    """As left means as found where nothing was adjusted; after an adjustment the earlier rows no longer hold."""
    pairs = list(results)
    if stage == Point.Stage.LEFT:
        pairs = valid_as_left(pairs, lambda pair: pair[0].stage)
    else:
        pairs = [pair for pair in pairs if pair[0].stage == stage]
    rows = tuple(
        CertifiedRow(
            result.at, result.value, components_from(result.components), point.member.asset if point.member else ""
        )
        for point, result in pairs
    )
    table = Table(
        calibration=calibration.lineage,
        position=section.position,
        title=section.title,
        states=section.states,
        unit=section.unit,
        result_unit=section.result_unit,
        interpolates=section.interpolates,
        knows_covariance=not calibration.is_outside,
        rows=rows,
        drifts=calibration.route != Calibration.Route.REFERENCE_MATERIAL,
        measurand=section.quantity,
        parameters=section.parameters,
        on=calibration.performed_on,
        curve=curve_of(section, [point for point, _result in pairs]) if section.states_coefficients and pairs else None,
    )
    if not section.function or section.states_coefficients:
        return table
    try:
        return as_fitted(table, section.function, section.coefficients)
    except InputError:
        # Completing has checked the fit as left. As found there may be too few points for one.
        return replace(table, rows=())


def tables_of(calibration: Calibration, stage: str = Point.Stage.LEFT) -> list[Table]:
    """The stored results of a completed calibration that was read through `with_results`."""
    tables = [
        table_from(calibration, section, ((point, point.result) for point in section.points.all()), stage)
        for section in calibration.sections.all()
    ]
    return [table for table in tables if table.rows]


def last_altered(source: Calibration, history: Iterable[Calibration]) -> dict[str, date]:
    """By member, or "" for the whole: the last repair or adjustment that no as-left values of that day account for."""
    adjusted = (each for each in history if each.points.filter(stage=Point.Stage.LEFT).exists())
    events = Event.objects.filter(
        Q(instrument=source.instrument) | Q(instrument__parent=source.instrument),
        kind__in=ALTERING_EVENTS,
        on__lte=source.performed_on,
    ).select_related("instrument")
    measured = {each.performed_on for each in adjusted} if events else set()
    return {e.instrument.asset if e.instrument.parent_id else "": e.on for e in events if e.on not in measured}


def visits_up_to(source: Calibration) -> list[Visit]:
    """The standard's calibrations until this one, since it was last altered by an amount that nobody measured."""
    earlier = valid_calibrations(source.instrument, source.performed_on - timedelta(days=1))
    history = with_results(Calibration.objects.filter(pk__in=[source.pk, *earlier.values_list("pk", flat=True)]))
    altered = last_altered(source, history)

    def unaltered(calibration: Calibration, stage: str) -> list[Table]:
        since = {name for name, day in altered.items() if day > calibration.performed_on}
        tables = [] if "" in since else tables_of(calibration, stage)
        return [replace(table, rows=tuple(row for row in table.rows if row.member not in since)) for table in tables]

    return [
        Visit(each.performed_on, unaltered(each, Point.Stage.FOUND), unaltered(each, Point.Stage.LEFT))
        for each in history
    ]


def unfit_members(source: Calibration, day: date) -> Mapping[Instrument, str]:
    members = source.instrument.members.filter(events__isnull=False).distinct().prefetch_related("events")
    standings = {member: member.standing_under(source, day) for member in members}
    return {
        member: _("%(standard)s cannot be used on %(day)s: it %(reason)s.")
        % {"standard": member, "day": day, "reason": standing.reason}
        for member, standing in standings.items()
        if standing.state != "valid"
    }


def last_statement_for(use: StandardUse, source: Calibration) -> int:
    """The id of the source's newest range statement that counts for this use.

    A completed calibration keeps those it was completed with, and a correction those of what it corrects.
    """
    if use.source_id == source.pk:
        return use.last_statement
    earlier = StandardUse.objects.filter(calibration__corrections=use.calibration_id, source=source).first()
    return earlier.last_statement if earlier else newest_statement(source)


def newest_statement(source: Calibration) -> int:
    newest = RangeStatement.objects.filter(section__calibration=source).last()
    return newest.pk if newest else 0


def tables_on(
    source: Calibration, day: date, *, with_drift: bool = False, check_members: bool = True, last_statement: int = 0
) -> list[Table]:
    """A standard's tables for use on a day: with the drift since, and the pieces that are out of use marked.

    `last_statement` comes from `last_statement_for`.
    """
    chosen = RangeStatement.objects.filter(section__calibration=source, pk__lte=last_statement).select_related(
        "section"
    )
    stated = {each.section.position: each.stated() for each in chosen} if last_statement else {}
    tables = tables_of(with_results(Calibration.objects.filter(pk=source.pk)).get())
    visits = visits_up_to(source) if with_drift else []
    unfit = unfit_members(source, day) if check_members else {}

    def on_the_day(table: Table, row: CertifiedRow) -> CertifiedRow:
        line = fit_drift(observations(table, row, visits))
        # A member may have been registered after the table was written, which then names none.
        reasons = (
            reason
            for member, reason in unfit.items()
            if member.asset == row.member or (not row.member and has_nominal(member, repr(row.at), table.unit))
        )
        return replace(row, drift=line.predict(day) if line else None, unfit=next(reasons, ""))

    return [
        replace(table, rows=tuple(on_the_day(table, row) for row in table.rows), stated=stated.get(table.position))
        for table in tables
    ]
