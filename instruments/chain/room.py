"""Whether the instruments behind a calibration's conditions were valid on its day.

They stand beside the chain and not in it. No uncertainty comes down from them, and each thermometer's own calibration
names an earlier one, so a chain through them would never end.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from functools import cache

from django.utils.translation import gettext as _

from instruments.chain.graph import build_chain, load_ancestry
from instruments.engine.bindings import CONDITION_UNITS
from instruments.engine.cells import same_kind
from instruments.records.calibrations import Calibration, Verdict
from instruments.records.conditions import ConditionSource
from instruments.records.register import LATEST_FIRST, Instrument
from labsite.core.lab.models import LabSettings


@dataclass(frozen=True)
class RoomLink:
    source: ConditionSource
    day: date
    # The instrument's, of that day.
    calibration: Calibration | None = None
    due_on: date | None = None
    # Why it was not valid, in whole sentences.
    reason: str = ""

    @property
    def holds(self) -> bool | None:
        """None where no instrument is named."""
        return not self.reason if self.source.instrument_id else None

    @property
    def fault(self) -> str:
        text = _("%(condition)s was measured with %(instrument)s, which was not valid on %(day)s. %(reason)s")
        named = {"condition": self.source, "instrument": self.source.instrument, "day": self.day}
        return self.reason and text % (named | {"reason": self.reason})


def _in_force(instrument: Instrument) -> list[tuple[int, date]]:
    done = instrument.calibrations.filter(status=Calibration.Status.COMPLETED, retraction=None)
    return list(done.order_by(*LATEST_FIRST).values_list("pk", "performed_on"))


class RoomJudge:
    """Reads each instrument and each chain once, however many calibrations name it."""

    def __init__(self, lab: LabSettings) -> None:
        self.lab, self._in_force, self._judged = lab, cache(_in_force), cache(self._judge)
        self._ancestry = cache(lambda pk: load_ancestry([pk]))

    def _judge(self, instrument: Instrument, condition: str, day: date) -> tuple[Calibration | None, date | None, str]:
        pk = next((pk for pk, performed_on in self._in_force(instrument) if performed_on <= day), None)
        if pk is None:
            return None, None, _("The instrument %(reason)s.") % {"reason": instrument.standing_under(None, day).reason}
        chain = build_chain(self._ancestry(pk), pk, self.lab, day)
        calibration, own = chain.root, chain.links[0]
        reasons = [fault.reason for fault in own.faults] or chain.faults
        tables = calibration.sections.all()
        if tables and not any(same_kind(table.unit, CONDITION_UNITS[condition]) for table in tables):
            reasons.append(_("Its calibration has no table in %(unit)s.") % {"unit": CONDITION_UNITS[condition]})
        # Its readings are taken as they are, with no correction.
        if calibration.verdict_left == Verdict.FAIL:
            reasons.append(_("It failed its calibration."))
        return calibration, calibration.term().last_day(day), " ".join(reasons)

    def link(self, source: ConditionSource, day: date) -> RoomLink:
        if source.instrument is None:
            return RoomLink(source, day)
        return RoomLink(source, day, *self._judged(source.instrument, source.condition, day))

    def links(self, calibrations: Iterable[int]) -> list[RoomLink]:
        sources = ConditionSource.objects.filter(calibration__in=calibrations)
        found = sources.select_related("instrument", "calibration")
        return sorted((self.link(each, each.calibration.performed_on) for each in found), key=_as_on_the_worksheet)


def _as_on_the_worksheet(link: RoomLink) -> tuple[int, int]:
    return link.source.calibration_id, ConditionSource.Condition.values.index(link.source.condition)


def room_links(calibration: Calibration) -> list[RoomLink]:
    return RoomJudge(LabSettings.load()).links([calibration.pk])
