"""Drafting, approving and suspending. The quality manager owns the scope."""

from collections.abc import Iterable
from datetime import date

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from budgets.engine.cmc.claims import Claim
from budgets.scope.models import Capability, Lifting, Scope, ScopeLine, Suspension
from labsite.core.audit.trail import change
from labsite.core.errors import Conflict, refusing_at, require_reason
from labsite.core.models import User
from labsite.core.roles import MANAGERS

MAX_LINES = 5000


def current_draft() -> Scope | None:
    return Scope.objects.filter(status=Scope.Status.DRAFT).first()


def latest_approved() -> Scope | None:
    return Scope.objects.filter(status=Scope.Status.APPROVED).order_by("number").last()


def start_version(user: User, source: Scope | None = None) -> Scope:
    """A draft with the lines of `source`, or an empty one."""
    with change(user, MANAGERS):
        if draft := current_draft():
            raise ValidationError(
                _("Version %(number)d is still a draft. Approve or discard it first."), params={"number": draft.number}
            )
        latest = latest_approved()
        draft = Scope(number=latest.number + 1 if latest else 1, author=user)
        if source:
            draft.notes, draft.shared_ends = source.notes, source.shared_ends
        draft.save()
        ScopeLine.objects.bulk_create(
            ScopeLine(
                scope=draft,
                capability_id=line.capability_id,
                original=line.original,
                best_device=line.best_device,
                **line.content(),
            )
            for line in (source.lines.all() if source else ())
        )
    return draft


def open_draft(user: User) -> Scope:
    """The draft, begun as a copy of the latest version if there is none."""
    with change(user, MANAGERS):
        return current_draft() or start_version(user, latest_approved())


def save_version(user: User, scope: Scope, reason: str = "") -> Scope:
    with change(user, MANAGERS, reason=reason):
        _stored_draft(scope.pk)
        _check_dates(scope)
        scope.save()
    return scope


def discard_version(user: User, scope: Scope) -> None:
    with change(user, MANAGERS, "discard"):
        _stored_draft(scope.pk).check_version(scope.version)
        scope.delete()


def approve_version(
    user: User, scope: Scope, valid_from: date, valid_until: date | None = None, reason: str = ""
) -> Scope:
    with change(user, MANAGERS, "approve", reason):
        stored = _stored_draft(scope.pk)
        stored.check_version(scope.version)
        if not stored.lines.exists():
            raise ValidationError(_("A scope needs at least one line."))
        stored.valid_from, stored.valid_until = valid_from, valid_until
        _check_dates(stored)
        stored.status, stored.approver, stored.approved_at = Scope.Status.APPROVED, user, timezone.now()
        stored.save()
    scope.refresh_from_db()
    return scope


def read_line(line: ScopeLine) -> Claim:
    """Refuses, by field, a line whose range or CMC cannot be read surely."""
    line.clean_fields(exclude=["scope", "capability"])
    with refusing_at():
        return line.claim


def save_line(user: User, line: ScopeLine, reason: str = "") -> ScopeLine:
    return save_lines(user, line.scope, [line], reason)[0]


def save_lines(user: User, scope: Scope, lines: Iterable[ScopeLine], reason: str = "") -> list[ScopeLine]:
    """Adds or changes lines of the draft. A line that names no capability is a new one."""
    lines = list(lines)
    with change(user, MANAGERS, reason=reason):
        stored = _stored_draft(scope.pk)
        if stored.lines.count() + sum(line.pk is None for line in lines) > MAX_LINES:
            raise ValidationError(_("A scope has at most %(limit)d lines."), params={"limit": MAX_LINES})
        for line in lines:
            read_line(line)
        for line in lines:
            line.scope = scope
            if line.capability_id is None:
                line.capability = Capability.objects.create()
            line.save()
        _touch(stored, scope)
    return lines


def remove_line(user: User, line: ScopeLine, reason: str = "") -> Scope:
    with change(user, MANAGERS, reason=reason):
        stored = _stored_draft(line.scope_id)
        if not stored.lines.filter(pk=line.pk, version=line.version).exists():
            raise Conflict(line)
        line.delete()
        _touch(stored, line.scope)
    return stored


def suspend_line(
    user: User, capability: Capability, first_day: date, reason: str, last_day: date | None = None
) -> Suspension:
    with change(user, MANAGERS, "suspend", reason):
        require_reason(reason)
        if not capability.lines.filter(scope__status=Scope.Status.APPROVED).exists():
            raise ValidationError(_("This line is in no approved version. Remove it from the draft instead."))
        if last_day and last_day < first_day:
            raise ValidationError({"last_day": _("This is before the suspension begins.")})
        for other in capability.suspensions.select_related("lifting"):
            shared_day = max(first_day, other.first_day)
            if shared_day <= (last_day or date.max) and other.holds_on(shared_day):
                raise ValidationError(
                    {"first_day": _("The line is already suspended on %(day)s.") % {"day": shared_day}}
                )
        return Suspension.objects.create(
            capability=capability, first_day=first_day, last_day=last_day, reason=reason.strip(), by=user
        )


def lift_suspension(user: User, suspension: Suspension, first_day: date, reason: str) -> Lifting:
    """`first_day` is the first on which work falls under the line again."""
    with change(user, MANAGERS, "lift", reason):
        require_reason(reason)
        if Lifting.objects.filter(suspension=suspension).exists():
            raise ValidationError(_("This suspension has already been lifted."))
        if not suspension.first_day <= first_day <= (suspension.last_day or date.max):
            raise ValidationError({"first_day": _("The line is not suspended on that day.")})
        return Lifting.objects.create(suspension=suspension, first_day=first_day, reason=reason.strip(), by=user)


def _stored_draft(pk: int) -> Scope:
    stored = Scope.objects.filter(pk=pk).first()
    if stored is None:
        raise ValidationError(_("This draft has been discarded."))
    if not stored.is_draft:
        raise ValidationError(_("An approved version never changes. Start a new version instead."))
    return stored


def _touch(stored: Scope, held: Scope) -> None:
    was_current = held.version == stored.version
    stored.changed_at = timezone.now()
    stored.save()
    if was_current:
        held.version, held.changed_at = stored.version, stored.changed_at


def _check_dates(scope: Scope) -> None:
    if scope.valid_from and scope.valid_until and scope.valid_until < scope.valid_from:
        raise ValidationError({"valid_until": _("This is before the version comes into force.")})
