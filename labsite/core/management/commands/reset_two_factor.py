from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from labsite.core.accounts.commands import account_named
from labsite.core.accounts.two_factor import reset_second_factor_on_server


class Command(BaseCommand):
    help = "Switches off a user's two-factor sign-in, for when no administrator can sign in."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("username")

    def handle(self, *args: Any, username: str, **options: Any) -> None:
        if not reset_second_factor_on_server(account_named(username)):
            raise CommandError(f"The account {username!r} has no two-factor sign-in.")
        self.stdout.write(f"The password alone now opens the account {username!r}.")
