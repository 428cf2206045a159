from typing import Any

from axes.signals import user_locked_out
from django.contrib.auth.signals import user_logged_in

from labsite.core.accounts.models import User
from labsite.core.audit.trail import history, log_event


def _log_sign_in(user: User, **kwargs: Any) -> None:
    log_event(user, user, "sign in")


def _log_lock_out(username: str | None = None, **kwargs: Any) -> None:
    user = User.objects.filter(username=username or "").first()
    # Further attempts on a locked account must not let a stranger fill the trail.
    if user and history(user).values_list("action", flat=True).first() != "lock out":
        log_event(None, user, "lock out")


def connect() -> None:
    user_logged_in.connect(_log_sign_in)
    user_locked_out.connect(_log_lock_out)
