from collections.abc import Collection, Mapping

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from certificates.engine.impact import Effect
from certificates.quality.nonconformities.models import Decision, Hold, Nonconformity
from certificates.quality.nonconformities.signals import nonconformity_changed
from instruments.records.calibrations import Calibration
from instruments.records.register import Customer, Instrument
from instruments.register.validation import Refusals
from labsite.core.audit.trail import change
from labsite.core.jobs.models import JobStatus
from labsite.core.models import User
from labsite.core.records import Record
from labsite.core.roles import LAB_STAFF, MANAGERS

MOST_HOLDS = 500
# By the keys of `Hold.NAMED`. A list that is left out stays as it is.
Named = Mapping[str, Collection[Record]]


def check_open(nonconformity: Nonconformity) -> None:
    if not Nonconformity.objects.get(pk=nonconformity.pk).is_open:
        raise ValidationError(_("This nonconformity is closed, and never changes."))


def _check(nonconformity: Nonconformity, named: Named) -> None:
    refusals = Refusals(nonconformity)
    refusals.unless_past("since", nonconformity.since)
    if nonconformity.source == Nonconformity.Source.COMPLAINT and not nonconformity.complainant.strip():
        refusals.add("complainant", _("Say who complained."))
    for name, records in named.items():
        if len(records) > MOST_HOLDS:
            refusals.add(name, _("Name at most %(limit)d.") % {"limit": MOST_HOLDS})
        for each in records:
            if isinstance(each, Instrument) and not (each.parent or each).level:
                cause = _("%(item)s is not a standard. To hold its results, name its calibration.")
                refusals.add(name, cause % {"item": each})
            elif isinstance(each, Calibration) and each.status == Calibration.Status.DISCARDED:
                refusals.add(name, _("%(calibration)s was discarded.") % {"calibration": each})
    refusals.raise_any()


def _changed_holds(nonconformity: Nonconformity, named: Named) -> tuple[list[Hold], list[Hold]]:
    """Those to remove, and those to add."""
    removed, added = [], []
    for name, records in named.items():
        column = f"{Hold.NAMED[name]}_id"
        present = {pk: hold for hold in nonconformity.holds.all() if (pk := getattr(hold, column))}
        wanted = dict.fromkeys(each.pk for each in records)
        removed += [hold for pk, hold in present.items() if pk not in wanted]
        added += [Hold(nonconformity=nonconformity, **{column: pk}) for pk in wanted if pk not in present]
    return removed, added


def open_nonconformity(user: User, nonconformity: Nonconformity, named: Named | None = None) -> Nonconformity:
    with change(user, LAB_STAFF, "open"):
        nonconformity.opened_by = user
        _check(nonconformity, named or {})
        nonconformity.save()
        # Its number is searched for, and is known only now.
        nonconformity.save()
        if added := _changed_holds(nonconformity, named or {})[1]:
            Hold.objects.bulk_create(added)
            nonconformity_changed.send(Nonconformity, nonconformity=nonconformity, user=user)
        return nonconformity


def save_nonconformity(user: User, nonconformity: Nonconformity, named: Named, reason: str = "") -> Nonconformity:
    """Any of the lab's staff can hold more work. Only a manager lets work go, and says why."""
    with change(user, LAB_STAFF, reason=reason):
        check_open(nonconformity)
        _check(nonconformity, named)
        stored = Nonconformity.objects.get(pk=nonconformity.pk)
        removed, added = _changed_holds(stored, named)
        is_moved = stored.since != nonconformity.since
        if removed or is_moved:
            if not user.is_manager:
                raise ValidationError(_("Only a quality manager can take a hold away or change its first day."))
            if not reason.strip():
                raise ValidationError({"reason": _("Say why a hold ends or its first day changes.")})
        nonconformity.save()
        for hold in removed:
            hold.delete()
        if is_moved:
            # Earlier decisions were about other work.
            stored.holds.update(at=timezone.now())
        Hold.objects.bulk_create(added)
        if removed or added or is_moved:
            nonconformity.touch()
            nonconformity_changed.send(Nonconformity, nonconformity=nonconformity, user=user)
        return nonconformity


def record_decision(user: User, nonconformity: Nonconformity, decision: Decision) -> Decision:
    with change(user, MANAGERS, "decide"):
        check_open(nonconformity)
        decision.nonconformity, decision.by = nonconformity, user
        decision.full_clean()
        decision.save()
        nonconformity_changed.send(Nonconformity, nonconformity=nonconformity, user=user)
        return decision


def what_is_left(nonconformity: Nonconformity) -> list[str]:
    """What must still be done before it can be closed."""
    left = [] if nonconformity.decisions.exists() else [_("Record at least one decision.")]
    is_complaint = nonconformity.source == Nonconformity.Source.COMPLAINT
    if not nonconformity.cause.strip() and (is_complaint or nonconformity.actions.exists()):
        left.append(_("Record the cause."))
    if is_complaint and not nonconformity.reply.strip():
        left.append(_("Record the reply to the complaint."))
    assessment = nonconformity.assessments.last()
    if assessment and assessment.job.status != JobStatus.DONE:
        left.append(_("The impact assessment has no result yet."))
    elif assessment:
        concerned = assessment.affected.filter(effect__gt=Effect.NONE).values("customer")
        told = nonconformity.notices.filter(assessment=assessment).values("customer")
        if names := list(Customer.objects.filter(pk__in=concerned).exclude(pk__in=told).values_list("name", flat=True)):
            shown = ", ".join(names[:5]) + (" …" if len(names) > 5 else "")
            left.append(_("Record the notice, or why none is needed, for: %(names)s.") % {"names": shown})
    return left


def close_nonconformity(user: User, nonconformity: Nonconformity, conclusion: str) -> Nonconformity:
    with change(user, MANAGERS, "close", conclusion):
        check_open(nonconformity)
        if not conclusion.strip():
            raise ValidationError({"reason": _("Say why work may resume.")})
        if left := what_is_left(nonconformity):
            raise ValidationError(left)
        nonconformity.status, nonconformity.conclusion = Nonconformity.Status.CLOSED, conclusion.strip()
        nonconformity.closed_by, nonconformity.closed_at = user, timezone.now()
        nonconformity.save()
        nonconformity_changed.send(Nonconformity, nonconformity=nonconformity, user=user)
        return nonconformity
