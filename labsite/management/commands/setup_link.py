from typing import Any

from django.core.management.base import BaseCommand, CommandError
from django.db import DatabaseError

from labsite.serving.startup import setup_invitation


class Command(BaseCommand):
    help = "Prints the one-time link that sets up an empty lab."

    def handle(self, *args: Any, **options: Any) -> None:
        try:
            self.stdout.write(setup_invitation() or "The lab is set up already.")
        except DatabaseError as error:
            raise CommandError(f"The lab's database cannot be read ({error}). Run `migrate` first.") from error
