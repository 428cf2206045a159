from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.db import DatabaseError

from labsite.core.accounts.models import User
from labsite.core.accounts.services import create_token_on_server


class Command(BaseCommand):
    help = "Prints a new API token, for the header `Authorization: Token …`."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("username")

    def handle(self, *args: Any, username: str, **options: Any) -> None:
        try:
            account = User.objects.filter(username=username).first()
        except DatabaseError as error:
            raise CommandError(f"The lab's database cannot be read ({error}). Run `serve` once first.") from error
        if account is None:
            raise CommandError(f"There is no user named {username!r}.")
        if not account.has_access:
            raise CommandError(f"The account {username!r} is switched off or has expired.")
        self.stdout.write(create_token_on_server(account))
