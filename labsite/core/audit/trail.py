"""Who is changing what, and why. Records log themselves; this module supplies the rest of each entry."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any, Protocol

from django.conf import settings
from django.db import connection, models, transaction
from django.utils import timezone

from labsite.core.audit import chain
from labsite.core.audit.models import AuditEntry
from labsite.core.outages import may_have_saved
from labsite.core.roles import Roles
from labsite.core.search import fold

Values = dict[str, Any]

SYSTEM = "(system)"
WRITE_LOCK = 17025


class Actor(Protocol):
    """What the trail needs of a user, who is a record and so rests on the trail."""

    @property
    def pk(self) -> int: ...

    @property
    def username(self) -> str: ...

    def require(self, roles: Roles) -> None: ...


@dataclass(frozen=True)
class Act:
    user: Actor | None = None
    action: str = ""
    reason: str = ""


_act: ContextVar[Act | None] = ContextVar("act", default=None)


@contextmanager
def _locked(act: Act) -> Iterator[None]:
    outermost = _act.get() is None
    token = _act.set(act)
    try:
        with transaction.atomic():
            # The trail is one chain, so writers take turns. Taking the lock first also makes each service's
            # check-then-write safe. SQLite's immediate transactions do the same.
            if outermost and connection.vendor == "postgresql":
                with connection.cursor() as cursor:
                    cursor.execute(
                        "SELECT set_config('lock_timeout', %s, true), pg_advisory_xact_lock(%s)",
                        [f"{settings.WRITE_WAIT_SECONDS}s", WRITE_LOCK],
                    )
            yield
            # A connection that breaks during the commit leaves its outcome unknown. SQLite always knows.
            if outermost and connection.vendor == "postgresql":
                may_have_saved.set(True)
        if outermost:
            may_have_saved.set(True)
    finally:
        _act.reset(token)


@contextmanager
def change(user: Actor, roles: Roles, action: str = "", reason: str = "") -> Iterator[None]:
    """The frame of a service: checks the user's role, then runs one transaction whose writes are logged as theirs.

    Read what the service checks inside the block: other writers wait until it ends.
    """
    user.require(roles)
    with _locked(Act(user, action, reason.strip())):
        yield


@contextmanager
def system_change(action: str = "", reason: str = "") -> Iterator[None]:
    """For what no signed-in person asked for: the command line and scheduled work."""
    with _locked(Act(None, action, reason)):
        yield


@contextmanager
def writing() -> Iterator[None]:
    """Joins the running change. A write outside any is still logged, as the system's."""
    if _act.get() is None:
        with system_change():
            yield
    else:
        yield


def acting_user() -> Actor | None:
    """Whose change is running."""
    return (_act.get() or Act()).user


def record_key(record: models.Model) -> str:
    return f"{record._meta.label_lower}:{record.pk}"


def entry_for(record: models.Model, action: str, before: Values | None, after: Values | None) -> AuditEntry:
    act = _act.get() or Act()
    owner = getattr(record, "history_owner", lambda: record)()
    entry = AuditEntry(
        at=timezone.now(),
        user_id=act.user.pk if act.user else None,
        username=act.user.username if act.user else SYSTEM,
        action=act.action or action,
        record_type=record._meta.label_lower,
        record_id=str(record.pk),
        record_name=str(record),
        owner=record_key(owner),
        before=before,
        after=after,
        reason=act.reason,
    )
    entry.search_text = fold(f"{entry.username} {entry.action} {entry.record_name} {entry.reason}")
    return entry


def log_event(
    user: Actor | None, record: models.Model, action: str, reason: str = "", details: Values | None = None
) -> None:
    """Logs something that happened to a record without changing it. `details` must not name its fields."""
    with _locked(Act(user, action, reason)):
        # With no values before it, the entry would read as the record's creation.
        chain.append([entry_for(record, action, {} if details else None, details)])


def history(record: models.Model) -> models.QuerySet[AuditEntry]:
    return AuditEntry.objects.filter(owner=record_key(record))
