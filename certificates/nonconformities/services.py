from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from certificates.engine.impact import Effect
from certificates.nonconformities.models import Decision, Nonconformity
from instruments.register.models import Customer
from labsite.core.audit.trail import change
from labsite.core.jobs.models import JobStatus
from labsite.core.models import User
from labsite.core.roles import LAB_STAFF, MANAGERS


def check_open(nonconformity: Nonconformity) -> None:
    if not Nonconformity.objects.get(pk=nonconformity.pk).is_open:
        raise ValidationError(_("This nonconformity is closed, and never changes."))


def open_nonconformity(user: User, nonconformity: Nonconformity) -> Nonconformity:
    with change(user, LAB_STAFF, "open"):
        nonconformity.opened_by = user
        nonconformity.full_clean(exclude=["closed_by", "closed_at"])
        nonconformity.save()
        # Its number is searched for, and is known only now.
        nonconformity.save()
        return nonconformity


def record_decision(user: User, nonconformity: Nonconformity, decision: Decision) -> Decision:
    with change(user, MANAGERS, "decide"):
        check_open(nonconformity)
        decision.nonconformity, decision.by = nonconformity, user
        decision.full_clean()
        decision.save()
        return decision


def what_is_left(nonconformity: Nonconformity) -> list[str]:
    """What must still be done before it can be closed."""
    left = [] if nonconformity.decisions.exists() else [_("Record at least one decision.")]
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
        return nonconformity
