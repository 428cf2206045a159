from django.core.management.base import CommandError
from django.db import DatabaseError

from labsite.core.accounts.models import User


def account_named(username: str) -> User:
    try:
        account = User.objects.filter(username=username).first()
    except DatabaseError as error:
        raise CommandError(f"The lab's database cannot be read ({error}). Run `serve` once first.") from error
    if account is None:
        raise CommandError(f"There is no user named {username!r}.")
    return account
