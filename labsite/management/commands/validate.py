from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.db import Error
from django.utils import timezone

from labsite.core.models import LabSettings
from labsite.evidence.validation.report import report_name, validation_pdf
from labsite.evidence.validation.running import validate


class Command(BaseCommand):
    help = "Runs the published examples on the installed software, and writes a dated PDF of the outcome."
    requires_system_checks = ()

    def add_arguments(self, parser: CommandParser) -> None:
        where = "the PDF, or its folder (default: calchain-validation-DATE.pdf here)"
        parser.add_argument("file", nargs="?", type=Path, default=Path(), help=where)
        parser.add_argument("--output", "-o", type=Path, help="the same as FILE")

    def handle(self, *args: Any, file: Path, output: Path | None, **options: Any) -> None:
        try:
            lab = LabSettings.load()
        except Error:
            # The software is validated before its first use too, when there is no lab yet.
            lab = LabSettings()
        with timezone.override(lab.time_zone):
            at = timezone.localtime()
        path = output or file
        path = path / report_name(at) if path.is_dir() else path
        if path.is_file() and path.stat().st_size and path.suffix.lower() != ".pdf":
            raise CommandError(f"{path} exists and is not a PDF, so it is not overwritten.")
        validation = validate()
        for failure in validation.failures:
            self.stdout.write(failure)
        try:
            path.write_bytes(validation_pdf(validation, at, lab.name, by=""))
        except OSError as error:
            raise CommandError(f"{path} cannot be written: {error.strerror}.") from error
        self.stdout.write(f"Wrote {path}")
        if validation.failures:
            raise CommandError(f"{len(validation.failures)} of {validation.checked} figures are not as expected.")
        self.stdout.write(f"Passed: all {validation.checked} figures of {len(validation.outcomes)} examples.")
