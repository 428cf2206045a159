"""What a table of coefficients must meet, and what its rows say."""

from collections.abc import Mapping
from contextlib import suppress

from django.utils.translation import gettext as _

from instruments.chain.curves import curve_of, typed_reading
from instruments.engine.cells import read_cell, same_kind
from instruments.engine.coefficients import Curve, check_curve, check_tested
from instruments.engine.own_fits import OwnFit, fit_results, written_out
from instruments.engine.verdicts import valid_as_left
from instruments.records.calibrations import Point, Result, Section
from labsite.metrology.errors import InputError
from labsite.metrology.quantities import convert
from labsite.metrology.rounding import significant, with_unit


def checked_curve(section: Section) -> Curve:
    """Refusals have places within the section."""
    points = list(section.points.all())
    if not same_kind(section.unit, section.result_unit):
        raise InputError("result_unit", _("State the U of coefficients in a unit of the points' kind."))
    for point in points:
        if point.stage != points[0].stage or point.member_id or point.permissible_error:
            cause = _("The rows of coefficients are all as found or all as left, and have no member and no tolerance.")
            raise InputError(f"points.{point.position}.stage", cause)
    curve = curve_of(section, points)
    check_curve(curve)
    return curve


def require_readings(curve: Curve, section: Section) -> None:
    read = (point for point in section.points.all() if point.value)
    units = section.unit, section.unit
    check_tested(curve, [float(read_cell(f"points.{e.position}.nominal", e.nominal, *units, "point")) for e in read])


def check_reading(curve: Curve, section: Section, point: Point, result: Result) -> None:
    """A reading from the certificate's own table shows up a coefficient that was typed wrongly."""
    if (typed := typed_reading(section, point)) is None:
        return
    expected = curve.reading_at(result.at)
    apart = convert(abs((typed - expected) * curve.slope_at(result.at)), section.unit, section.result_unit)
    if not apart <= result.U:
        cause = _(
            "The coefficients give %(expected)s here. This reading is %(apart)s away, which is more than U. "
            "Check both against the certificate."
        )
        named = {"expected": with_unit(f"{expected:.9g}", curve.reading_unit)}
        raise InputError("value", cause % (named | {"apart": with_unit(significant(apart), section.result_unit)}))


def _fitted_points(section: Section) -> list[Point]:
    return valid_as_left(list(section.points.all()), lambda point: point.stage)


def fit_of(section: Section, results: Mapping[int, Result]) -> OwnFit | None:
    """Of the lab's own table as left; None while a point has no result. Refusals have places within the section."""
    points = _fitted_points(section)
    if section.states != "value" or not section.interpolates or any(point.member_id for point in points):
        cause = _("A function is fitted to the measured values of one instrument, which hold between the points.")
        raise InputError("function", cause)
    if any(point.pk not in results for point in points):
        return None
    pairs = [(results[point.pk].at, results[point.pk].value) for point in points]
    fit = fit_results(section.function, section.coefficients, pairs, section.unit, section.result_unit)
    check_curve(fit.curve)
    return fit


def described_fit(section: Section, results: Mapping[int, Result]) -> tuple[str, dict[int, str]]:
    """The fitted function written out, and by point its residual. Both are empty where there is no fit."""
    with suppress(InputError):
        if section.procedure and section.function and (fit := fit_of(section, results)):
            sizes = (with_unit(significant(float(each)), section.result_unit) for each in fit.residuals)
            said = (_("Residual of the fit: %(size)s") % {"size": size} for size in sizes)
            return written_out(fit.curve), dict(zip((each.pk for each in _fitted_points(section)), said, strict=True))
    return "", {}


def readings_by_coefficients(section: Section, results: dict[int, Result]) -> dict[int, str]:
    """By point, as a sentence to compare with the certificate. Withheld while it could be copied as a check."""
    said = {}
    with suppress(InputError):
        curve = checked_curve(section)
        require_readings(curve, section)
        for point in (point for point in section.points.all() if point.pk in results):
            reading = with_unit(f"{curve.reading_at(results[point.pk].at):.9g}", section.reading_unit)
            said[point.pk] = _("The coefficients give %(reading)s.") % {"reading": reading}
    return said
