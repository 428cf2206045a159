"""The measured points of an imported history. They are judged and stored as the rows of an outside certificate are."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from instruments.calibrations.evaluation import CalibrationEvaluator, with_sheets
from instruments.calibrations.services import overall_verdicts, worst_verdict
from instruments.engine.cells import same_kind
from instruments.engine.permissible import limits_at
from instruments.engine.printed import Printed, PrintedRow, PrintedTable, read_printed
from instruments.importing.past import mark_completed
from instruments.records.calibrations import Calibration, Point, Result, Section
from instruments.records.procedures import States
from labsite.core.batching import BATCH
from labsite.core.files.numbers import is_number
from labsite.metrology.errors import InputError, at
from labsite.metrology.quantities import check_unit

STAGES = {"error": Point.Stage.FOUND, "error_left": Point.Stage.LEFT}
MEASURES = ("point", "error", "error_left", "U", "permissible_error")
_KEYS = {"nominal": "point", "uncertainty": "U", "title": "range", "result_unit": "unit"}


@dataclass(frozen=True)
class Measured:
    # The title, unit and result unit of its section.
    table: tuple[str, str, str]
    point: Point
    is_beyond_limit: bool

    @property
    def place(self) -> tuple[object, ...]:
        return self.table, self.point.stage, Decimal(self.point.nominal)


def read_points(values: dict[str, Any], header_units: Mapping[str, str], usual_k: str) -> list[Measured]:
    """A row's as-found and as-left point. A cell's own unit goes before its header's, and that before the row's."""
    if not any(values[key] for key in STAGES):
        if values["point"]:
            raise ValidationError({"error": _("The point has no error.")})
        return []
    for key in ("point", "U"):
        if not values[key]:
            raise ValidationError({key: _("An error needs its point and its U. Add them, or leave the errors out.")})
    values["k"] = values["k"] or usual_k
    units: dict[str, str] = {}
    for key in MEASURES:
        number, _space, own = values[key].partition(" ")
        # Errors are in the unit of the point, and U and the limit in that of the errors, unless they say otherwise.
        fallback = units.get("error") or units.get("point", "")
        units[key] = (
            own or header_units[key] or ("" if key in ("U", "permissible_error") else values["unit"]) or fallback
        )
        if key == "point":
            units[key] = units[key] or header_units["error"]
        if is_number(number):
            values[key] = f"{number} {units[key]}".strip()
    if not units["point"]:
        raise ValidationError({"point": _("Give the unit: in the cell, in the header or in a column of its own.")})
    return [_measured(values, key, units) for key in STAGES if values[key]]


def _measured(values: dict[str, Any], key: str, units: dict[str, str]) -> Measured:
    unit, result_unit = units["point"], units["error" if values["error"] else key]
    point = Point(
        stage=STAGES[key],
        nominal=values["point"].partition(" ")[0],
        value=values[key].removesuffix(f" {result_unit}"),
        uncertainty=re.sub(rf"^([-+.\deE]+) {re.escape(result_unit)}$", r"\1", values["U"]),
        k=values["k"],
        permissible_error=values["permissible_error"],
    )
    section = Section(title=values["range"], unit=unit, result_unit=result_unit)
    keys = _KEYS | {"value": key}
    try:
        point.clean_fields(exclude=["calibration", "section", "position"])
        section.clean_fields(exclude=["calibration", "position"])
        for place, typed in (("nominal", unit), ("value", result_unit)):
            with at(place):
                check_unit(typed)
        if not same_kind(unit, result_unit):
            raise InputError("value", _("Give the error in a unit that converts to the point's."))
        table = PrintedTable("", States.ERROR, unit, result_unit)
        printed = read_printed(table, PrintedRow(point.nominal, point.value, point.uncertainty, point.k))
        with at("permissible_error"):
            is_beyond_limit = _is_beyond(point.permissible_error, printed, unit, result_unit)
    except ValidationError as error:
        raise ValidationError({keys.get(name, name): found for name, found in error.message_dict.items()}) from None
    except InputError as error:
        raise ValidationError({keys.get(error.place, error.place): error.cause}) from None
    return Measured((section.title, unit, result_unit), point, is_beyond_limit)


def _is_beyond(limit: str, printed: Printed, unit: str, result_unit: str) -> bool:
    if not limit:
        return False
    point = printed.figures.at
    lower, upper = limits_at(limit, applied=point, indicated=point, unit=unit, result_unit=result_unit)
    return (lower is not None and printed.value < lower) or (upper is not None and printed.value > upper)


def complete_with_points(drafts: Sequence[tuple[Calibration, Sequence[Measured]]]) -> dict[int, str]:
    """Completes stored drafts in bulk. Returns, by calibration, what stood in the way."""
    sections: dict[tuple[int, object], Section] = {}
    for calibration, rows in drafts:
        for position, table in enumerate(dict.fromkeys(row.table for row in rows)):
            names = dict(zip(("title", "unit", "result_unit"), table, strict=True))
            sections[calibration.pk, table] = Section(calibration=calibration, position=position, **names)
    Section.objects.bulk_create(sections.values(), BATCH)
    for calibration, rows in drafts:
        for position, row in enumerate(rows):
            point = row.point
            point.calibration, point.section, point.position = (
                calibration,
                sections[calibration.pk, row.table],
                position,
            )
    Point.objects.bulk_create((row.point for _calibration, rows in drafts for row in rows), BATCH)

    bench, refusals = CalibrationEvaluator(), {}
    stored = list(with_sheets(Calibration.objects.filter(pk__in=[calibration.pk for calibration, _rows in drafts])))
    results: list[Result] = []
    for calibration in stored:
        evaluation = bench.evaluate(calibration)
        # What an issued certificate must state beside its table, a history need not.
        if causes := [each.message for place, each in evaluation.problems.items() if place.startswith("sections")]:
            refusals[calibration.pk] = causes[0]
            continue
        for section in calibration.sections.all():
            for point in section.points.all():
                evaluation.results[point.pk].point = point
        results += evaluation.results.values()
        found, left = overall_verdicts(calibration, evaluation.results)
        calibration.verdict_found = worst_verdict([calibration.verdict_found, found])
        # Where no point was measured after an adjustment, only the table's own word tells how the item was left.
        if not calibration.verdict_left or any(
            each.point.stage == Point.Stage.LEFT for each in evaluation.results.values()
        ):
            calibration.verdict_left = worst_verdict([calibration.verdict_left, left])
        if evaluation.decisions:
            calibration.decision_rule = calibration.rule_in_force
    Result.objects.bulk_create(results, BATCH)
    for calibration in stored:
        mark_completed(calibration)
        calibration.save()
    return refusals
