"""Every wrong password or code counts towards one lock on the account, wherever it was typed."""

from axes.models import AccessAttempt
from axes.utils import reset
from django.conf import settings
from django.contrib.auth.signals import user_login_failed
from django.core.exceptions import ValidationError
from django.db.models import Sum
from django.http import HttpRequest
from django.utils import timezone
from django.utils.translation import gettext as _

from labsite.core.accounts.models import User


def is_locked(account: User) -> bool:
    since = timezone.now() - settings.AXES_COOLOFF_TIME
    attempts = AccessAttempt.objects.filter(username=account.username, attempt_time__gte=since)
    return bool(
        attempts.aggregate(total=Sum("failures_since_start", default=0))["total"] >= settings.AXES_FAILURE_LIMIT
    )


def count_failure(account: User, address: str = "") -> None:
    # The lock-out keeps the posted data of the request that it is given, so it gets a bare one.
    request = HttpRequest()
    request.META["REMOTE_ADDR"] = address or "127.0.0.1"
    user_login_failed.send(sender=__name__, credentials={"username": account.username}, request=request)


def confirm_password(user: User, password: str, address: str = "", field: str = "password") -> None:
    """For someone who is signed in. Call it outside any transaction, or the failure is not kept."""
    if not is_locked(user):
        if user.check_password(password):
            unlock(user)
            return
        count_failure(user, address)
    if is_locked(user):
        message = _("Your account is locked after too many wrong passwords. Wait, or ask an administrator.")
        raise ValidationError({field: message})
    raise ValidationError({field: _("This is not your password.")})


def unlock(account: User) -> None:
    reset(username=account.username)
