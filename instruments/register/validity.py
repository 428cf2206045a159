"""How long a standard may stay valid without a quality manager (ISO/IEC 17025, 6.4.7).

An engineer renews a standard by calibrating it, for at most its interval. Whatever else makes it valid for longer
is a manager's decision. Each function that ends in `_fault` says why a manager is needed, or gives "".
"""

from datetime import date

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from instruments.engine.standing import ALTERING_EVENTS, due_date, months_spanned
from instruments.records.calibrations import Calibration, LongerValidity, StandardUse
from instruments.records.register import LATEST_FIRST, Instrument
from labsite.core.audit.models import AuditEntry
from labsite.core.audit.trail import history
from labsite.core.lab.models import LabSettings


def due_by_interval(calibration: Calibration, months: int | None, lab: LabSettings) -> date | None:
    return due_date(calibration.performed_on, months, month_end=_at_month_end(lab)) if months else None


def due_when_completed(calibration: Calibration, lab: LabSettings) -> date | None:
    return calibration.due_on or due_by_interval(calibration, calibration.instrument.interval_months, lab)


def _at_month_end(lab: LabSettings) -> bool:
    return lab.due_policy == LabSettings.DuePolicy.MONTH_END


def _in_force(instrument: Instrument) -> QuerySet[Calibration]:
    done = Calibration.objects.filter(instrument=instrument.pk, status=Calibration.Status.COMPLETED, retraction=None)
    return done.order_by(*LATEST_FIRST)


def usual_months(instrument: Instrument, lab: LabSettings) -> int | None:
    """The interval. A standard that has none is held to the term of its latest calibration."""
    if instrument.interval_months or not instrument.pk:
        return instrument.interval_months
    latest = _in_force(instrument).exclude(due_on=None).values_list("performed_on", "due_on").first()
    return months_spanned(latest[0], latest[1], month_end=_at_month_end(lab)) if latest and latest[1] else None


def term_fault(calibration: Calibration, due_on: date, months: int | None, lab: LabSettings) -> str:
    limit = due_by_interval(calibration, months, lab)
    if limit is None or due_on <= limit:
        return ""
    cause = _("The standard %(asset)s would be valid until %(due)s, but its interval ends on %(limit)s.")
    return cause % {"asset": calibration.instrument.asset, "due": due_on, "limit": limit}


def _later_fault(standard: Instrument, due_on: date, before: date | None) -> str:
    if before is None or due_on <= before:
        return ""
    cause = _("The due date of the standard %(asset)s would move from %(before)s to %(due)s.")
    return cause % {"asset": standard.asset, "before": before, "due": due_on}


def _moved_fault(correction: Calibration, old: Calibration) -> str:
    """A date can be moved past a repair, or behind a calibration that lasts longer, which then counts again."""
    standard, then, now = correction.instrument, old.performed_on, correction.performed_on
    repairs = standard.events.filter(kind__in=ALTERING_EVENTS, on__gt=then, on__lte=now)
    others = _in_force(standard).exclude(pk__in=(old.pk, correction.pk))
    uncovered = others.filter(performed_on__range=(now, then), due_on__gt=old.due_on or then)
    covered = others.filter(performed_on__range=(then, now))
    if now == then or not (repairs.exists() or uncovered.exists() or covered.exists()):
        return ""
    cause = _("The new date, %(day)s, moves this past a repair or another calibration of the standard %(asset)s.")
    return cause % {"asset": standard.asset, "day": now}


def _correction_fault(
    correction: Calibration, old: Calibration, due_on: date, months: int | None, lab: LabSettings
) -> str:
    if fault := _later_fault(correction.instrument, due_on, old.due_on) or _moved_fault(correction, old):
        return fault
    # A term that stands already needs no second approval. One from a spreadsheet may never have had a first.
    stands = old.due_on and due_on - correction.performed_on <= old.due_on - old.performed_on
    if stands and (
        not old.is_imported or LongerValidity.objects.filter(calibration__in=(old.pk, old.lineage)).exists()
    ):
        return ""
    return term_fault(correction, due_on, months, lab)


def _calibration_fault(calibration: Calibration, due_on: date, months: int | None, lab: LabSettings) -> str:
    if calibration.replaces:
        return _correction_fault(calibration, calibration.replaces, due_on, months, lab)
    fault = term_fault(calibration, due_on, months, lab)
    if calibration.is_outside and not fault:
        # Filing a day's certificate a second time is a correction by another name.
        same_day = _in_force(calibration.instrument).filter(
            performed_on=calibration.performed_on, kind=calibration.kind
        )
        if twin := same_day.exclude(pk=calibration.pk).filter(is_imported=False).first():
            return _later_fault(calibration.instrument, due_on, twin.due_on)
    return fault


def is_allowed(calibration: Calibration, due_on: date) -> bool:
    allowed = LongerValidity.objects.filter(calibration=calibration.pk, performed_on=calibration.performed_on)
    return allowed.filter(until__gte=due_on).exists()


def draft_fault(draft: Calibration, lab: LabSettings) -> str:
    """For a calibration or a correction, as long as no manager has allowed it."""
    instrument = draft.instrument
    if not draft.is_draft or draft.is_imported or not (instrument.level or draft.replaces_id):
        return ""
    # Work rests on the old dates even while the instrument is not listed as a standard.
    if not instrument.level and not StandardUse.objects.filter(standard=instrument).exists():
        return ""
    if (due_on := due_when_completed(draft, lab)) is None:
        return ""
    fault = _calibration_fault(draft, due_on, usual_months(instrument, lab), lab)
    return "" if not fault or is_allowed(draft, due_on) else fault


def import_fault(calibration: Calibration, standard: Instrument, lab: LabSettings) -> str:
    """For the newest imported row of a standard, which is as it was before the import. A row is no recalibration."""
    due_on, latest = calibration.due_on, standard.calibrated_on
    if due_on is None or (latest and calibration.performed_on < latest):
        return ""
    if fault := _later_fault(standard, due_on, standard.due_on):
        return fault
    if latest and standard.hold == Instrument.Status.UNKNOWN and standard.due_on and calibration.performed_on > latest:
        return _("The standard %(asset)s was repaired or adjusted, and would be valid again.") % {
            "asset": standard.asset
        }
    stands = due_on == standard.due_on
    return "" if stands else term_fault(calibration, due_on, usual_months(standard, lab), lab)


def lengthens(before: int | None, after: int | None) -> bool:
    return bool(before and (after is None or after > before))


def interval_at(instrument: Instrument, entry: int) -> int | None:
    """As it was before that entry of the audit trail."""
    later = history(instrument).filter(id__gte=entry, record_type=instrument._meta.label_lower, record_id=instrument.pk)
    changes = (before for before in later.reverse().values_list("before", flat=True) if before)
    return next((each["interval_months"] for each in changes if "interval_months" in each), instrument.interval_months)


def _role_taken_off(instrument: Instrument) -> AuditEntry | None:
    own = history(instrument).filter(record_type=instrument._meta.label_lower, record_id=instrument.pk)
    return next((entry for entry in own if (entry.before or {}).get("level")), None)


def _new_role_fault(old: Instrument, new: Instrument, lab: LabSettings) -> str:
    """What was done to an instrument while it was no standard is weighed when it becomes one."""
    if taken_off := _role_taken_off(old):
        months = interval = interval_at(old, taken_off.id)
        done = old.calibrations.filter(status=Calibration.Status.COMPLETED)
        if months is None and (last := done.filter(completed_at__lt=taken_off.at).exclude(due_on=None).first()):
            months = months_spanned(last.performed_on, last.due_on or date.max, month_end=_at_month_end(lab))
        if new.interval_months != interval and lengthens(months, new.interval_months):
            return _("Its interval is longer than when it was last a standard.")
        since = done.filter(completed_at__gte=taken_off.at).select_related("replaces")
        faults = (_since_fault(each, months, lab) for each in since)
    else:
        faults = (
            term_fault(each, each.due_on, new.interval_months, lab)
            for each in _in_force(old)
            # The terms of the past are history, and they were no standard's.
            if each.due_on and (each.due_on >= lab.today() or each.performed_on == old.calibrated_on)
        )
    return next(filter(None, faults), "")


def _since_fault(calibration: Calibration, months: int | None, lab: LabSettings) -> str:
    standard, due_on = calibration.instrument, calibration.due_on
    if due_on is None or is_allowed(calibration, due_on):
        return ""
    if not calibration.is_imported:
        return _calibration_fault(calibration, due_on, months, lab)
    if calibration.performed_on != standard.calibrated_on:
        return ""
    before = calibration.replaces or _in_force(standard).exclude(pk=calibration.pk).first()
    earlier = before.due_on if before else None
    return _later_fault(standard, due_on, earlier) or term_fault(calibration, due_on, months, lab)


def register_faults(old: Instrument, new: Instrument, lab: LabSettings) -> dict[str, str]:
    """By field, for an edit of an instrument's entry in the register."""
    if not old.calibrated_on:
        return {}
    if old.level and old.interval_months != new.interval_months:
        if lengthens(usual_months(old, lab), new.interval_months):
            return {"interval_months": _("Only a quality manager lengthens the interval of a standard in use.")}
    elif new.level and not old.level and (fault := _new_role_fault(old, new, lab)):
        return {"level": fault + " " + _("Only a quality manager can make it a standard like this.")}
    return {}
