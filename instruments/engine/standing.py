"""Due dates, and whether an instrument was fit for use on a given day (ISO/IEC 17025, 6.4)."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date

from dateutil.relativedelta import relativedelta

from labsite.metrology.translation import _

# Work on an instrument after which its earlier calibration no longer describes it.
ALTERING_EVENTS = ("repair", "adjustment")
HOLDS = {"quarantine": "quarantined", "damage": "quarantined", "retirement": "retired", "release": ""}


def due_date(calibrated_on: date, months: int, *, month_end: bool = False) -> date:
    return calibrated_on + relativedelta(months=months, day=31 if month_end else None)


def months_spanned(calibrated_on: date, due_on: date, *, month_end: bool = False) -> int:
    """The shortest interval that reaches the due date."""
    months = 12 * (due_on.year - calibrated_on.year) + due_on.month - calibrated_on.month
    return max(1, months + (due_date(calibrated_on, months, month_end=month_end) < due_on))


@dataclass(frozen=True)
class Happening:
    kind: str
    on: date


@dataclass(frozen=True)
class ValidityPeriod:
    """How long one calibration lasts. Each extension is the day it was approved and the day it runs to."""

    calibrated_on: date
    due_on: date | None
    extensions: tuple[tuple[date, date], ...] = ()

    def last_day(self, as_of: date) -> date | None:
        """An extension approved after a day cannot make that day's work valid."""
        if self.due_on is None:
            return None
        return max([self.due_on, *(until for approved_on, until in self.extensions if approved_on <= as_of)])


@dataclass(frozen=True)
class Standing:
    # valid, overdue, quarantined, retired or unknown
    state: str
    # Why it is not valid, as the end of a sentence that begins with the instrument.
    reason: str = ""
    due_on: date | None = None


def hold_on(day: date, events: Iterable[Happening]) -> Happening | None:
    """The quarantine or retirement in force. Events of one day count in the order given."""
    holds = sorted((event for event in events if event.on <= day and event.kind in HOLDS), key=lambda event: event.on)
    return holds[-1] if holds and HOLDS[holds[-1].kind] else None


def standing_on(day: date, term: ValidityPeriod | None, events: Sequence[Happening]) -> Standing:
    """`term` is that of the latest calibration on or before the day."""
    due_on = term.last_day(day) if term else None
    if hold := hold_on(day, events):
        state = HOLDS[hold.kind]
        reason = _("was retired on %(since)s") if state == "retired" else _("was in quarantine, since %(since)s")
        return Standing(state, reason % {"since": hold.on}, due_on)
    if term is None:
        return Standing("unknown", _("had no calibration on or before %(day)s") % {"day": day})
    for event in events:
        if event.kind in ALTERING_EVENTS and term.calibrated_on < event.on <= day:
            reason = _("was repaired or adjusted on %(day)s and not calibrated since")
            return Standing("unknown", reason % {"day": event.on})
    if due_on and day > due_on:
        return Standing("overdue", _("was overdue: its calibration ran out on %(due)s") % {"due": due_on}, due_on)
    return Standing("valid", due_on=due_on)
