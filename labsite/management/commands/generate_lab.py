from typing import Any

from django.core.exceptions import ValidationError
from django.core.management import call_command
from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.db import Error

from certificates.models import Certificate
from instruments.models import Calibration, Instrument
from labsite.example.loading import USERNAMES
from labsite.serving.startup import example_password
from labsite.synthetic.generating import generate_lab


class Command(BaseCommand):
    help = "Fills an empty lab with example data: instruments with five calibrations each, and their standards."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--instruments", type=int, default=1000, metavar="N", help="beside five standards")

    def handle(self, *args: Any, instruments: int, **options: Any) -> None:
        try:
            call_command("migrate", verbosity=0, interactive=False)
            generate_lab(instruments, example_password(), self.stdout.write)
        except ValidationError as error:
            raise CommandError(" ".join(error.messages)) from error
        except Error as error:
            raise CommandError(f"The database cannot be used: {error}") from error
        counts = [f"{model.objects.count():,}" for model in (Instrument, Calibration, Certificate)]
        self.stdout.write("The example lab holds {} instruments, {} calibrations and {} certificates.".format(*counts))
        self.stdout.write(f"  Users:    {', '.join(USERNAMES)}\n  Password: {example_password()}")
