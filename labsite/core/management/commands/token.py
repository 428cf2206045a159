from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from labsite.core.accounts.commands import account_named
from labsite.core.accounts.services import create_token_on_server


class Command(BaseCommand):
    help = "Prints a new API token, for the header `Authorization: Token …`."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("username")

    def handle(self, *args: Any, username: str, **options: Any) -> None:
        account = account_named(username)
        if not account.has_access:
            raise CommandError(f"The account {username!r} is switched off or has expired.")
        self.stdout.write(create_token_on_server(account))
