"""Keeping a series of readings, and excluding one of them."""

from collections.abc import Mapping
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from instruments.analysis.models import Exclusion, Series
from instruments.analysis.reports import as_json
from instruments.analysis.tables import number_at, numbers_in
from instruments.engine.series import SeriesAnalysis, analyse_series
from labsite.core.audit.trail import change
from labsite.core.errors import refusing_at, require_reason
from labsite.core.models import LabSettings, User
from labsite.core.roles import LAB_STAFF
from labsite.metrology.decimal_marks import marks_of, unambiguous
from labsite.metrology.errors import InputError, at
from labsite.metrology.quantities import check_unit


def correction_of(series: Series) -> Decimal:
    return number_at("correction", series.correction or "0")


def analysis_of(series: Series, excluded: Mapping[int, str] | None = None) -> SeriesAnalysis:
    return analyse_series(
        series.values,
        excluded=series.excluded if excluded is None else excluded,
        correction=correction_of(series),
        bounds=numbers_in("bounds", series.bounds),
        probability=float(series.probability),
        unit=series.unit,
        rounding=LabSettings.load().rounding,
    )


def save_series(user: User, series: Series, excluded: Mapping[int, str] | None = None, reason: str = "") -> Series:
    """A new series may come with the reasons for excluding some of its readings."""
    with change(user, LAB_STAFF, reason=reason):
        series.clean_fields(exclude=["by"])
        is_new = series.pk is None
        with refusing_at():
            with at("unit"):
                check_unit(series.unit)
            column = marks_of(typed := list(map(str, series.readings)))
            series.readings = [str(number_at("readings", unambiguous(each, "readings", column))) for each in typed]
            as_json(analysis_of(series, (excluded or {}) if is_new else None))
        if is_new:
            series.by = user
        elif Series.objects.get(pk=series.pk).readings != series.readings:
            raise ValidationError({"readings": _("Kept readings never change. Exclude one, or keep a new series.")})
        series.save()
        Exclusion.objects.bulk_create(
            Exclusion(series=series, number=number, reason=why, by=user) for number, why in (excluded or {}).items()
        )
    return series


def exclude_reading(user: User, series: Series, number: int, reason: str, *, restores: bool = False) -> Series:
    """The reading stays in the record either way."""
    with change(user, LAB_STAFF, reason=reason):
        series = Series.objects.get(pk=series.pk)
        require_reason(reason)
        if (number in series.excluded) != restores:
            fault = _("This reading is not excluded.") if restores else _("This reading is excluded already.")
            raise ValidationError({"number": fault})
        try:
            analysis_of(series, series.excluded | {number: reason})
        except InputError as error:
            raise ValidationError({"number": error.cause}) from None
        Exclusion.objects.create(series=series, number=number, restores=restores, reason=reason.strip(), by=user)
    return series
