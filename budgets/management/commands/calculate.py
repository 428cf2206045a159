import json
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from budgets.engine.calculation import calculate
from budgets.engine.document.reading import read_document
from budgets.engine.results.plain_text import result_text
from labsite.metrology import limits
from labsite.metrology.errors import InputError
from labsite.metrology.rounding import DIRECTIONS


class Command(BaseCommand):
    help = "Evaluates a budget document (YAML or JSON). Needs no database."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument("--json", action="store_true", help="print the unrounded result, as the REST API gives it")
        parser.add_argument("--rounding", choices=DIRECTIONS, default="nearest", help="of U in the statement")

    def handle(self, *args: Any, **options: Any) -> None:
        path = Path(options["file"])
        try:
            with path.open("rb") as file:
                document = read_document(file.read(limits.DOCUMENT_BYTES + 1))
            result = calculate(document, rounding=options["rounding"])
        except OSError as error:
            raise CommandError(f"{path}: {error.strerror}") from None
        except InputError as error:
            raise CommandError(str(error)) from None
        if options["json"]:
            self.stdout.write(json.dumps(result, indent=2, ensure_ascii=False, allow_nan=False))
        else:
            self.stdout.write(result_text(result, str(document.get("title") or "")))
