"""An instrument's status today, in words."""

from datetime import date

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from instruments.engine.standing import ALTERING_EVENTS, hold_on
from instruments.records.register import Instrument

FAILED = ("fail", "conditional_fail")


def explain_status(instrument: Instrument, today: date) -> str:
    calibration = instrument.calibration_on(today)
    standing = instrument.standing_under(calibration, today)
    holders = [instrument, *filter(None, [instrument.parent])]
    if standing.state in ("quarantined", "retired"):
        holder, hold = next((each, hold) for each in holders if (hold := hold_on(today, each.happenings())))
        event = holder.events.filter(kind=hold.kind, on=hold.on).latest("id")
        words = _("Retired on %(day)s: %(note)s") if standing.state == "retired" else _("Since %(day)s: %(note)s")
        return words % {"day": event.on, "note": event.note}
    if calibration is None:
        return _("No completed calibration is on record.")
    if standing.state == "unknown":
        events = [event for each in holders for event in each.happenings() if event.kind in ALTERING_EVENTS]
        if altered := [event.on for event in events if event.on > calibration.performed_on]:
            return _("Repaired or adjusted on %(day)s, and not calibrated since.") % {"day": max(altered)}
        return _("Its calibration has no due date, which a standard needs. Correct the calibration to give it one.")
    words = _("Calibrated on %(day)s.") % {"day": calibration.performed_on}
    if calibration.verdict_left in FAILED and not instrument.parent:
        words += " " + _("It did not pass as left: see the results before using it.")
    if standing.due_on is None:
        return words + " " + _("No due date is set.")
    words += " " + _time_left(standing.due_on, today)
    if standing.due_on != calibration.due_on:
        words += " " + _("This is an extension from %(day)s.") % {"day": calibration.due_on}
    return words


def _time_left(due_on: date, today: date) -> str:
    days = abs((due_on - today).days)
    if due_on == today:
        return _("Today is its last valid day.")
    if due_on < today:
        words = ngettext("It ran out on %(due)s, %(days)d day ago.", "It ran out on %(due)s, %(days)d days ago.", days)
    else:
        words = ngettext("Valid until %(due)s, %(days)d more day.", "Valid until %(due)s, %(days)d more days.", days)
    return words % {"due": due_on, "days": days}
