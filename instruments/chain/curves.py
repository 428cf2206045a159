"""The function that a table of an outside certificate states by its coefficients."""

from collections.abc import Sequence

from django.utils.translation import gettext as _

from instruments.engine.cells import Missing, read_cell
from instruments.engine.coefficients import Curve, read_curve
from instruments.records.calibrations import Point, Section


def typed_reading(section: Section, point: Point) -> float | None:
    """What the certificate prints as the reading at this point, if it was typed."""
    if not point.value:
        return None
    units = section.reading_unit, section.reading_unit
    return float(read_cell(f"points.{point.position}.value", point.value, *units, "point"))


def curve_of(section: Section, points: Sequence[Point]) -> Curve:
    """Its range is the span of the points, cut to the table's own range where that is narrower."""

    def on_scale(place: str, text: str) -> float:
        return float(read_cell(place, text, section.unit, section.unit, "point"))

    places = [on_scale(f"points.{point.position}.nominal", point.nominal) for point in points]
    low = max(min(places), on_scale("low", section.low)) if section.low else min(places)
    high = min(max(places), on_scale("high", section.high)) if section.high else max(places)
    if low >= high:
        raise Missing("points", _("Coefficients need a row with its U at each end of their range."))
    readings = sorted(each for point in points if (each := typed_reading(section, point)) is not None)
    near = (readings[0] + readings[-1]) / 2 if readings else None
    return read_curve(section.function, section.coefficients, section.unit, section.reading_unit, (low, high), near)
