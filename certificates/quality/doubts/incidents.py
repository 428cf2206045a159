"""Bad news about a standard that gives no new value: a check that failed, damage, or work on it."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cache

from django.db.models import Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from certificates.quality.doubts.settling import accepted
from certificates.quality.doubts.uses import StandardHistories, Use
from instruments.doubts.doubt import Doubt, Kind, Settlement
from instruments.engine.standing import ALTERING_EVENTS
from instruments.records.register import Event, Instrument
from instruments.register.checks.chart import ControlChart, JudgedReading, chart_of
from instruments.register.checks.models import Check, CheckReading
from labsite.core.audit.models import AuditEntry
from labsite.core.querying import seldom_found
from labsite.metrology.numerals import parse_number

CASTING_DOUBT = (Event.Kind.DAMAGE, Event.Kind.QUARANTINE, *ALTERING_EVENTS)


@dataclass(frozen=True)
class Incident:
    instrument: Instrument
    doubt: Doubt
    # The day on which it was last known to be right.
    since: date
    # A later calibration that measured the standard says more, and takes the place of this.
    gives_way: bool


def _has_failed(chart: ControlChart, row: JudgedReading) -> bool:
    """A run or a trend is a reason to look, not a wrong value. Where the lab has set limits, they decide."""
    check = chart.check
    if "unacceptable" in (row.signal, row.reading.answered_signal):
        return True
    if check.low or check.high:
        is_outside = (check.low and row.value < parse_number(check.low)) or (
            check.high and row.value > parse_number(check.high)
        )
        return bool(row.reading.exclusion and is_outside)
    is_beyond = bool(row.reading.exclusion and chart.limits and chart.limits.side(row.value, 3))
    return is_beyond or "beyond" in (row.signal, row.reading.answered_signal)


def _word_of_a_manager(reading: CheckReading) -> Settlement | None:
    """The trail knows who answered the signal or excluded the reading."""
    if not (reading.answer or reading.exclusion):
        return None
    entries = AuditEntry.objects.filter(
        owner=f"{Check._meta.label_lower}:{reading.series_id}",
        record_type=CheckReading._meta.label_lower,
        record_id=str(reading.pk),
        action__in=("answer", "exclude"),
        user__is_manager=True,
    )
    entry = entries.select_related("user").order_by("id").last()
    said = reading.exclusion or reading.answer
    return Settlement(str(entry.user), timezone.localdate(entry.at), said) if entry else None


def _release_after(event: Event, events: Sequence[Event]) -> Settlement | None:
    """Only a manager can release an instrument, and to do so with no repair says that it was sound."""
    since = (each for each in events[events.index(event) :] if each.instrument_id == event.instrument_id)
    ending = next((each for each in since if each.kind in (Event.Kind.RELEASE, *ALTERING_EVENTS)), None)
    if ending is None or ending.kind != Event.Kind.RELEASE:
        return None
    return Settlement(str(ending.recorded_by), ending.on, ending.note)


def _settlement_of(check: Check, reading: CheckReading, events: Sequence[Event]) -> Settlement | None:
    """An answer that takes the standard out of use does not say that the work was right."""
    word = _word_of_a_manager(reading)
    for event in events if word and not reading.exclusion else ():
        if word and (event.instrument_id, event.kind, event.on) == (
            check.instrument_id,
            Event.Kind.QUARANTINE,
            word.on,
        ):
            return _release_after(event, events)
    return word


def _failed_reading(check: Check, row: JudgedReading, since: date, events: Sequence[Event]) -> Incident:
    reading = row.reading
    text = _("On %(day)s, the check “%(check)s” of %(standard)s read %(value)s, which is outside its limits.")
    value = f"{reading.value} {check.unit}".strip()
    if is_answered := bool(reading.answer or reading.exclusion):
        step = _("Calibrate the standard as found, or have a quality manager accept the results.")
    else:
        step = _("A quality manager answers the signal, after assessing the impact if the standard has changed.")
    doubt = Doubt(
        key=f"check:{reading.pk}",
        kind=Kind.CHECK,
        on=reading.on,
        text=text % {"day": reading.on, "check": check.name, "standard": check.instrument, "value": value},
        url=check.get_absolute_url(),
        step=step,
        step_url=check.get_absolute_url(),
        can_be_accepted=True,
    )
    settlement = _settlement_of(check, reading, events)
    return Incident(check.instrument, accepted(doubt, settlement) if settlement else doubt, since, is_answered)


def _event(event: Event, since: date, events: Sequence[Event]) -> Incident:
    page = reverse("instrument", args=[event.instrument_id]) + "?tab=events"
    text = _("On %(day)s, this was recorded for %(standard)s: %(kind)s (%(note)s). It may have been wrong before then.")
    named = {"day": event.on, "standard": event.instrument, "kind": event.get_kind_display(), "note": event.note[:200]}
    doubt = Doubt(
        key=f"event:{event.pk}",
        kind=Kind.EVENT,
        on=event.on,
        text=text % named,
        url=page,
        step=_("Calibrate the standard as found, or have a quality manager accept the results."),
        step_url=page,
        can_be_accepted=True,
        # A standard goes into quarantine for everyday reasons too, which must not alarm customers.
        only_before_issue=event.kind == Event.Kind.QUARANTINE,
    )
    settlement = _release_after(event, events)
    return Incident(event.instrument, accepted(doubt, settlement) if settlement else doubt, since, gives_way=True)


class Incidents:
    def __init__(self, standards: Collection[int], histories: StandardHistories) -> None:
        self.histories = histories
        own = Q(instrument__in=standards) | Q(instrument__parent__in=standards)
        self._checks: dict[int, list[Check]] = defaultdict(list)
        self._events: dict[int, list[Event]] = defaultdict(list)
        for check in seldom_found(Check.objects.filter(own), "instrument"):
            self._checks[check.instrument.parent_id or check.instrument_id].append(check)
        for event in seldom_found(Event.objects.filter(own), "instrument", "recorded_by"):
            self._events[event.instrument.parent_id or event.instrument_id].append(event)
        self.of_standard = cache(lambda standard: list(self._of_standard(standard)))

    def _of_standard(self, standard: int) -> Iterator[Incident]:
        events, good_days = self._events[standard], defaultdict[int, list[date]](list)
        for check in self._checks[standard]:
            chart, last_good = chart_of(check), date.min
            for row in chart.rows:
                if _has_failed(chart, row):
                    yield _failed_reading(check, row, last_good, events)
                elif not row.reading.exclusion and (chart.limits or check.low or check.high):
                    last_good = row.reading.on
                    good_days[check.instrument_id].append(last_good)
        damaged: set[int] = set()
        for event in events:
            if event.kind == Event.Kind.RELEASE:
                damaged.discard(event.instrument_id)
            # The quarantine and the repair that follow damage are part of the same news.
            elif event.kind in CASTING_DOUBT and event.instrument_id not in damaged:
                since = max((day for day in good_days[event.instrument_id] if day < event.on), default=date.min)
                yield _event(event, since, events)
                damaged |= {event.instrument_id} if event.kind == Event.Kind.DAMAGE else set()

    def _concerns(self, incident: Incident, use: Use) -> bool:
        doubt, source = incident.doubt, self.histories.last_version(use.source)
        if not use.took(incident.instrument) or use.day < incident.since or doubt.on < source.performed_on:
            return False
        following = self.histories.following(source)
        if following and (incident.gives_way or following.performed_on < doubt.on):
            return False
        if doubt.only_before_issue and doubt.on >= (source.due_on or date.max):
            return False
        if doubt.kind == Kind.EVENT:
            # From its day on, the chain itself says that the standard was unfit.
            return use.day < doubt.on
        return doubt.settlement is None or use.day <= doubt.settlement.on

    def of(self, use: Use) -> list[Doubt]:
        return [each.doubt for each in self.of_standard(use.source.instrument_id) if self._concerns(each, use)]
