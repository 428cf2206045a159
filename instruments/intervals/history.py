"""Reads the stored calibrations as the interval methods take them: completed ones that still stand."""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from decimal import Decimal
from typing import Any

from django.db.models import Exists, OuterRef, Q, QuerySet

from instruments.engine.cells import digits
from instruments.engine.intervals.history import INTERRUPTIONS, Reading, Visit, cycles_of
from instruments.engine.intervals.reliability import ObservedCycle, outcomes_of
from instruments.engine.reporting import judged_error
from instruments.engine.standing import Happening
from instruments.engine.verdicts import valid_as_left
from instruments.records.calibrations import Calibration, Point, Result, Verdict
from instruments.records.register import Event, Instrument
from labsite.metrology.quantities import convert
from labsite.metrology.rounding import with_unit
from labsite.metrology.units import coherent_unit, parse_unit

LATEST_OWN, LATEST_OF_FAMILY = 20, 20_000
PASSED: dict[str, bool] = {
    Verdict.PASS: True,
    Verdict.CONDITIONAL_PASS: True,
    Verdict.CONDITIONAL_FAIL: False,
    Verdict.FAIL: False,
}

Readings = dict[Hashable, Reading]


def _latest(instruments: QuerySet[Instrument], limit: int) -> list[Any]:
    """Oldest first."""
    standing = Calibration.objects.filter(instrument__in=instruments, status="completed", retraction=None)
    adjusted = Exists(Point.objects.filter(calibration=OuterRef("pk"), stage=Point.Stage.LEFT))
    columns = ("id", "instrument_id", "performed_on", "due_on", "verdict_found", "verdict_left", "adjusted")
    return list(standing.annotate(adjusted=adjusted).values_list(*columns, named=True)[:limit])[::-1]


def _visit(row: Any, found: Readings, left: Readings) -> Visit:
    verdicts = PASSED.get(row.verdict_found), PASSED.get(row.verdict_left)
    return Visit(row.performed_on, row.due_on, *verdicts, row.adjusted, found, left)


def _keyed_reading(result: Result) -> tuple[Hashable, Reading] | None:
    point, section = result.point, result.point.section
    error = judged_error(section.states, result.at, result.value, result.U, section.unit, section.result_unit)
    if error is None or section.states_coefficients:
        return None
    unit, result_unit = parse_unit(section.unit), parse_unit(section.result_unit)
    at = float(unit.factor) * result.at
    if unit.scale:
        at = convert(result.at, section.unit, coherent_unit(unit.dimension), point=True)
    where = (section.title.casefold(), section.parameters, unit.dimension, f"{at + 0.0:.12g}")
    place = [section.title, point.member.asset if point.member else "", with_unit(digits(result.at), section.unit)]
    lower, upper = (float(Decimal(limit)) if limit else None for limit in (result.lower_limit, result.upper_limit))
    name = ", ".join(filter(None, [*place, point.get_direction_display()]))
    reading = Reading(name, float(error), result.U, lower, upper, section.result_unit, float(result_unit.factor))
    return (*where, result_unit.dimension, point.member_id, point.direction), reading


def _readings(results: Iterable[Result]) -> Readings:
    """A point that a calibration repeats is matched with the same repeat in the next."""
    readings: Readings = {}
    repeats: dict[Hashable, int] = defaultdict(int)
    for result in results:
        if keyed := _keyed_reading(result):
            repeats[keyed[0]] += 1
            readings[keyed[0], repeats[keyed[0]]] = keyed[1]
    return readings


def visits_of(instrument: Instrument) -> list[Visit]:
    rows = _latest(Instrument.objects.filter(pk=instrument.pk), LATEST_OWN)
    results = Result.objects.filter(calibration__in=[row.id for row in rows]).defer("components", "document", "budget")
    sections: dict[int, dict[int, list[Result]]] = defaultdict(lambda: defaultdict(list))
    for result in results.select_related("point__section", "point__member"):
        sections[result.calibration_id][result.point.section_id].append(result)
    visits = []
    for row in rows:
        everything, as_left = [], Readings()
        for section in sections[row.id].values():
            everything += [result for result in section if result.point.stage == Point.Stage.FOUND]
            as_left |= _readings(valid_as_left(section, lambda result: result.point.stage))
        visits.append(_visit(row, _readings(everything), as_left))
    return visits


def family_of(instrument: Instrument) -> QuerySet[Instrument]:
    """Its type or, without one, its maker and model."""
    alike = Q(pk=instrument.pk)
    if instrument.type_id:
        alike = Q(type=instrument.type_id)
    elif instrument.manufacturer and instrument.model:
        alike = Q(manufacturer=instrument.manufacturer, model=instrument.model)
    return Instrument.objects.filter(alike, parent=None)


def family_outcomes(instrument: Instrument) -> list[ObservedCycle]:
    family = family_of(instrument)
    visits, events = defaultdict(list), defaultdict(list)
    for row in _latest(family, LATEST_OF_FAMILY):
        visits[row.instrument_id].append(_visit(row, {}, {}))
    interruptions = Event.objects.filter(instrument__in=family, kind__in=INTERRUPTIONS)
    for instrument_id, kind, day in interruptions.values_list("instrument", "kind", "on"):
        events[instrument_id].append(Happening(kind, day))
    return [outcome for pk, own in visits.items() for outcome in outcomes_of(cycles_of(own, events[pk]))]
