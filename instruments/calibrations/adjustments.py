"""An adjustment changes the item, whatever becomes of the calibration that recorded it."""

from django.utils.translation import gettext as _

from instruments.records.calibrations import Calibration, Point
from instruments.records.register import Event, Instrument
from labsite.core.models import User


def adjusted_in(calibration: Calibration) -> list[Instrument]:
    """The item, or the members of it, with as-left readings. An unfinished correction only repeats its original's."""
    if calibration.replaces_id and calibration.status != Calibration.Status.COMPLETED:
        return []
    left = calibration.points.filter(stage=Point.Stage.LEFT).select_related("member")
    measured = (point for point in left if point.value or any(map(any, point.readings.values())))
    return list(dict.fromkeys(point.member or calibration.instrument for point in measured))


def keep_adjustment(user: User, calibration: Calibration) -> None:
    """Without the event, the calibration before would count again for an item that it no longer describes."""
    note = _("Adjusted in %(calibration)s, which no longer counts.") % {"calibration": calibration.reference}
    for item in adjusted_in(calibration):
        Event.objects.create(
            instrument=item, kind=Event.Kind.ADJUSTMENT, on=calibration.performed_on, note=note, recorded_by=user
        )
        item.refresh_standing()
