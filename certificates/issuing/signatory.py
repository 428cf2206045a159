"""A person who has just confirmed with their password. Only such a person issues or withdraws a certificate."""

from dataclasses import dataclass

from labsite.core.accounts.lockout import confirm_password
from labsite.core.models import User
from labsite.core.roles import MANAGERS


@dataclass(frozen=True)
class Signatory:
    user: User


def confirm_identity(user: User, password: str, address: str = "") -> Signatory:
    """A wrong password counts towards the account's lock-out, so call this outside any transaction."""
    user.require(MANAGERS)
    confirm_password(user, password, address)
    return Signatory(user)
