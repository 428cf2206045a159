"""A person who has just confirmed with their password. Only such a person issues or withdraws a certificate."""

from dataclasses import dataclass

from axes.utils import reset
from django.contrib.auth import authenticate
from django.core.exceptions import ValidationError
from django.http import HttpRequest
from django.utils.translation import gettext as _

from labsite.core.accounts.services import is_locked
from labsite.core.models import User
from labsite.core.roles import MANAGERS


@dataclass(frozen=True)
class Signatory:
    user: User


def confirm_identity(user: User, password: str, address: str = "") -> Signatory:
    """A wrong password counts towards the account's lock-out, so call this outside any transaction."""
    user.require(MANAGERS)
    # The lock-out keeps the posted data of the request that it is given, so it gets a bare one.
    request = HttpRequest()
    request.META["REMOTE_ADDR"] = address or "127.0.0.1"
    if not is_locked(user) and authenticate(request, username=user.username, password=password) == user:
        reset(username=user.username)
        return Signatory(user)
    if is_locked(user):
        message = _("Your account is locked after too many wrong passwords. Wait, or ask an administrator.")
        raise ValidationError({"password": message})
    raise ValidationError({"password": _("This is not your password.")})
