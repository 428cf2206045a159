"""Planning, finishing and checking corrective actions (ISO/IEC 17025, 8.7)."""

from datetime import date

from django.core.exceptions import ValidationError
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils.translation import gettext as _

from certificates.quality.nonconformities.models import CorrectiveAction
from instruments.register.validation import Refusals
from labsite.core.audit.trail import change
from labsite.core.errors import require_reason
from labsite.core.lab.models import lab_today
from labsite.core.models import User
from labsite.core.roles import LAB_STAFF, MANAGERS


def possible_owners() -> QuerySet[User]:
    return User.objects.filter(Q(is_engineer=True) | Q(is_manager=True), is_active=True)


def _stored(action: CorrectiveAction, *, done: bool) -> CorrectiveAction:
    stored = CorrectiveAction.objects.get(pk=action.pk)
    if stored.worked is not None:
        raise ValidationError(_("This action has been checked, and never changes. Plan another if it is needed."))
    if done and not stored.done_on:
        raise ValidationError(_("Record first that this action is done."))
    if stored.done_on and not done:
        raise ValidationError(_("This action is done already."))
    return stored


def plan_action(user: User, action: CorrectiveAction, reason: str = "") -> CorrectiveAction:
    with change(user, MANAGERS, reason=reason):
        if action.pk:
            if _stored(action, done=False).nonconformity_id != action.nonconformity_id:
                raise ValidationError({"nonconformity": _("An action cannot move to another nonconformity.")})
            require_reason(reason)
        refusals = Refusals(action)
        if not possible_owners().filter(pk=action.owner_id).exists():
            refusals.add("owner", _("Choose an engineer or a quality manager."))
        refusals.raise_any()
        action.save()
        return action


def finish_action(user: User, action: CorrectiveAction, outcome: str, done_on: date | None = None) -> CorrectiveAction:
    with change(user, LAB_STAFF, "complete"):
        stored = _stored(action, done=False)
        stored.outcome, stored.done_on = outcome.strip(), done_on or lab_today()
        refusals = Refusals(stored)
        refusals.unless_past("done_on", stored.done_on)
        if not stored.outcome:
            refusals.add("outcome", _("Say what was done."))
        refusals.raise_any()
        stored.save()
        return stored


def check_action(user: User, action: CorrectiveAction, worked: bool, evidence: str) -> CorrectiveAction:
    with change(user, MANAGERS, "evaluate"):
        stored = _stored(action, done=True)
        if not evidence.strip():
            raise ValidationError({"evidence": _("Say how you checked it.")})
        stored.worked, stored.evidence = worked, evidence.strip()
        stored.checked_by, stored.checked_on = user, lab_today()
        stored.save()
        return stored


def needing_attention(user: User) -> QuerySet[CorrectiveAction]:
    """One's own to do. A manager also sees the late, the unchecked, and the failed that no other has followed."""
    wanted = Q(owner=user, done_on=None)
    if user.is_manager:
        followed = CorrectiveAction.objects.filter(nonconformity=OuterRef("nonconformity"), pk__gt=OuterRef("pk"))
        wanted |= Q(done_on=None, due_on__lt=lab_today()) | Q(done_on__isnull=False, worked=None)
        wanted |= Q(~Exists(followed), worked=False)
    return CorrectiveAction.objects.filter(wanted)
