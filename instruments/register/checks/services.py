from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from instruments.records.register import Event
from instruments.register.checks.chart import chart_of
from instruments.register.checks.models import Check, CheckReading
from instruments.register.services import record_event
from instruments.register.validation import Refusals
from labsite.core.accounts.models import User
from labsite.core.audit.trail import change
from labsite.core.errors import require_reason
from labsite.core.lab.models import lab_today
from labsite.core.roles import LAB_STAFF
from labsite.metrology.decimal_marks import is_near, unambiguous
from labsite.metrology.numerals import parse_number
from labsite.metrology.quantities import check_unit


def save_check(user: User, check: Check, reason: str = "") -> Check:
    with change(user, LAB_STAFF, reason=reason):
        refusals, numbers = Refusals(check), {}
        with refusals.at("unit"):
            check_unit(check.unit)
        for field in Check.figure_fields:
            if text := getattr(check, field):
                with refusals.at(field):
                    numbers[field] = parse_number(text)
        if numbers.get("sigma", 1) <= 0:
            refusals.add("sigma", _("This must be greater than zero."))
        if "low" in numbers and "high" in numbers and numbers["low"] >= numbers["high"]:
            refusals.add("high", _("This must lie above the lowest acceptable reading."))
        if check.pk and check.readings.exists():
            _check_edit(Check.objects.get(pk=check.pk), check, reason, refusals)
        refusals.raise_any()
        check.save()
        _refresh(check)
        return check


def _check_edit(old: Check, new: Check, reason: str, refusals: Refusals) -> None:
    for field in ("unit", "instrument"):
        if getattr(old, field) != getattr(new, field):
            refusals.add(field, _("This cannot change once there are readings. Start another check."))
    changed = [field for field in Check.figure_fields if getattr(old, field) != getattr(new, field)]
    if changed and old.open_signals:
        refusals.add(changed[0], _("Answer the open signal before changing the limits."))
    elif changed and not reason.strip():
        refusals.add(changed[0], _("Give a reason for changing the limits."))


def _refresh(check: Check) -> None:
    check.refresh_from_db()
    chart = chart_of(check)
    check.open_signals = len(chart.open_rows)
    check.last_on = max((row.reading.on for row in chart.counted), default=None)
    check.save()


def record_reading(user: User, reading: CheckReading) -> CheckReading:
    with change(user, LAB_STAFF):
        reading.recorded_by = user
        refusals = Refusals(reading)
        refusals.unless_past("on", reading.on)
        with refusals.at("value"):
            parse_number(reading.value)
            earlier = reading.series.readings.order_by("-id").values_list("value", flat=True)[:1]
            if not is_near(reading.value, reading.series.centre or next(iter(earlier), "")):
                unambiguous(reading.value)
        refusals.raise_any()
        if Check.objects.get(pk=reading.series_id).is_ended:
            raise ValidationError(_("This check has ended, and takes no more readings."))
        reading.save()
        _refresh(reading.series)
        return reading


def exclude_reading(user: User, reading: CheckReading, reason: str) -> CheckReading:
    with change(user, LAB_STAFF, "exclude", reason):
        require_reason(reason)
        reading.refresh_from_db()
        if reading.exclusion:
            raise ValidationError(_("This reading is already excluded."))
        reading.exclusion = reason.strip()
        reading.save()
        _refresh(reading.series)
        return reading


def answer_signals(user: User, check: Check, answer: str, *, quarantine: bool = False) -> Check:
    """Records what was done about all open signals, and takes the instrument out of use if asked to."""
    with change(user, LAB_STAFF, "answer"):
        if not (answer := answer.strip()):
            raise ValidationError({"answer": _("Say what was found and done.")})
        check.refresh_from_db()
        if not (rows := chart_of(check).open_rows):
            raise ValidationError(_("This check has no open signal."))
        for row in rows:
            row.reading.answered_signal, row.reading.answer = row.signal, answer
            row.reading.save()
        if quarantine:
            note = _("Signal in the check “%(check)s”: %(answer)s") % {"check": check.name, "answer": answer}
            event = Event(instrument=check.instrument, kind=Event.Kind.QUARANTINE, on=lab_today(), note=note[:2000])
            record_event(user, event)
        _refresh(check)
        return check
