"""What a logger's file adds to the checks of a calibration's conditions."""

from datetime import datetime
from decimal import Decimal

from django.utils.translation import gettext as _

from instruments.conditions.from_log import conditions_in
from instruments.records.calibrations import Calibration
from instruments.records.conditions import ConditionSource
from labsite.core.files.logs.reading import Log


def logged_source(calibration: Calibration, condition: str) -> ConditionSource | None:
    sources = calibration.conditionsources.all()
    return next((each for each in sources if each.condition == condition and each.file_id), None)


def misfit_of(source: ConditionSource, calibration: Calibration, typed: Decimal) -> str:
    """The date or the figure may have been changed since the file was read."""
    if not source.start[:10] <= calibration.performed_on.isoformat() <= source.end[:10]:
        return _("The logger's readings are not from the date of calibration. Read its file again.")
    if typed != Decimal(source.mean):
        message = _("The logger's file gives %(mean)s %(unit)s. Type that, or detach the file.")
        return message % {"mean": source.mean, "unit": source.unit}
    return ""


def extremes_of(source: ConditionSource) -> str:
    message = _("The logger recorded %(least)s %(unit)s to %(greatest)s %(unit)s.")
    return message % {"least": source.least, "greatest": source.greatest, "unit": source.unit}


def follows_from(source: ConditionSource, log: Log) -> bool:
    """Whether the stored figures come out of its file again."""
    start, end = map(datetime.fromisoformat, (source.start, source.end))
    again = conditions_in(log, start, end, source.answers)[source.condition]
    return all(getattr(again, name) == getattr(source, name) for name in ("mean", "least", "greatest", "count"))
