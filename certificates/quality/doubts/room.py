"""Conditions that were measured with an instrument which, by today's records, was not valid on the day."""

from collections.abc import Collection, Iterator
from datetime import date

from django.db.models import Q
from django.utils.translation import gettext as _

from instruments.chain.room import RoomJudge
from instruments.doubts.doubt import Doubt, Kind
from instruments.records.calibrations import Calibration, StandardUse
from instruments.records.conditions import ConditionSource
from labsite.core.lab.models import LabSettings


def room_doubts(calibrations: Collection[int], lab: LabSettings) -> Iterator[tuple[int, Doubt]]:
    """With the calibration that each is about. Work further down the chain does not inherit it."""
    for link in RoomJudge(lab).links(calibrations):
        if link.reason and (instrument := link.source.instrument):
            doubt = Doubt(
                key=f"room:{instrument.pk}:{link.source.condition}:{link.day}",
                kind=Kind.ROOM,
                on=link.day,
                text=link.fault,
                url=instrument.get_absolute_url(),
                step=_("Mend that instrument's record, or have a quality manager accept the results."),
                can_be_accepted=True,
            )
            yield link.source.calibration_id, doubt


def measured_below(instrument: int, since: date) -> list[int]:
    """Completed work from that day on whose conditions rest on this instrument, itself or through a chain."""
    sources = ConditionSource.objects.exclude(instrument=None).order_by()
    if not (named := set(sources.values_list("instrument", flat=True).distinct())):
        return []
    passing_on = StandardUse.objects.filter(
        Q(calibration__instrument__in=named) | ~Q(calibration__instrument__level="")
    )
    reached: set[int] = set()
    level = {instrument}
    while level:
        reached |= level
        below = passing_on.filter(standard__in=level).order_by().values_list("calibration__instrument", flat=True)
        level = set(below.distinct()) - reached
    done = Q(calibration__status=Calibration.Status.COMPLETED, calibration__performed_on__gte=since)
    return list(sources.filter(done, instrument__in=reached & named).values_list("calibration", flat=True).distinct())
