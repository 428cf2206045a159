import json
from pathlib import Path
from typing import Any

from django import forms
from django.core.exceptions import PermissionDenied
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.core.serializers.json import DjangoJSONEncoder
from django.db import DatabaseError, connection, transaction

from labsite.core.accounts.models import User
from labsite.core.accounts.services import command_line_user
from labsite.core.files.flags import add_answer_flags, answers_in, ask_for_flag, content_of
from labsite.core.files.refusals import shown
from labsite.core.garbage_collection import seldom_collecting
from labsite.core.imports.display import SHOWN_PROBLEMS, as_text, filled_keys, labels, shown_keys
from labsite.core.imports.importer import Importer, Preview, Source
from labsite.core.imports.services import ignored_headers, outcome, preview_import, read_import, report, run_import


class ImportCommand(BaseCommand):
    importer_class: type[Importer[Any]]
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: CommandParser) -> None:
        keys = ", ".join(column.key for column in self.importer_class.columns)
        parser.add_argument("file", metavar="FILE")
        parser.add_argument("--dry-run", action="store_true", help="print what was read, and change nothing")
        parser.add_argument("--json", action="store_true", help="print JSON")
        parser.add_argument("--user", help="who imports; by default the audit trail names the command line")
        parser.add_argument("--header-row", type=int, metavar="N")
        parser.add_argument("--leave-out", default="", metavar="ROWS", help="numbers of rows, as in 7,12-15")
        parser.add_argument(
            "--column", action="append", default=[], metavar="KEY=HEADER", help=f"a header or position for: {keys}"
        )
        for name, option in self.importer_class.options_form.base_fields.items():
            action = "store_true" if isinstance(option, forms.BooleanField) else "store"
            about = str(option.label or "").replace("%", "%%")
            parser.add_argument(_flag(name), dest=f"option_{name}", action=action, default=option.initial, help=about)
        add_answer_flags(parser)

    def run_from_argv(self, argv: list[str]) -> None:
        with seldom_collecting():
            super().run_from_argv(argv)

    def handle(self, *args: Any, **options: Any) -> None:
        mapping = {key: header for key, _, header in (pair.partition("=") for pair in options["column"])}
        name, dry_run = options["file"], options["dry_run"]
        rows = options["header_row"], options["leave_out"]
        source = Source(content_of(name), Path(name).name, answers_in(options), mapping, *rows)
        try:
            importer = self.importer_class(source, self.own_options(options))
            if not dry_run:
                preview = self.run(importer, options["user"])
            else:
                preview = preview_import(importer) if _has_database() else read_import(importer)
        except (DatabaseError, PermissionDenied) as error:
            raise CommandError(f"Nothing was imported: {error}") from error
        if options["json"]:
            answer = report(preview, dry_run=dry_run)
            self.stdout.write(json.dumps(answer, cls=DjangoJSONEncoder, ensure_ascii=False, indent=2))
        elif preview.is_ready:
            self.print_preview(importer, preview, dry_run=dry_run)
        if not preview.is_ready:
            causes = [*map(ask_for_flag, preview.questions), *map(str, preview.problems[:SHOWN_PROBLEMS])]
            more = [f"… and {hidden} more."] if (hidden := len(preview.problems) - SHOWN_PROBLEMS) > 0 else []
            raise CommandError("\n".join(["Nothing was imported.", *causes, *more]))

    def own_options(self, options: dict[str, Any]) -> dict[str, Any]:
        fields = self.importer_class.options_form.base_fields
        given = {name: options[f"option_{name}"] for name in fields if options[f"option_{name}"] is not None}
        paths = {name: path for name, path in given.items() if isinstance(fields[name], forms.FileField)}
        files: Any = {name: SimpleUploadedFile(Path(path).name, content_of(path)) for name, path in paths.items()}
        form = self.importer_class.options_form(given, files)
        if not form.is_valid():
            places = {name: f"{_flag(name)}: " for name in fields}
            causes = [f"{places.get(name, '')}{cause}" for name, found in form.errors.items() for cause in found]
            raise CommandError("\n".join(causes))
        return form.cleaned_data

    def run(self, importer: Importer[Any], username: str | None) -> Preview[Any]:
        if not _has_database():
            raise CommandError("This lab has no database yet. Run `serve` or `migrate` once, or use --dry-run.")
        with transaction.atomic():
            user = User.objects.filter(username=username).first() if username else command_line_user(importer.roles)
            if user is None:
                raise CommandError(f"There is no user named {username!r}.")
            preview = run_import(user, importer)
            transaction.set_rollback(not preview.is_ready)
        return preview

    def print_preview(self, importer: Importer[Any], preview: Preview[Any], *, dry_run: bool) -> None:
        if dry_run:
            named, keys = labels(importer), shown_keys(importer, preview)
            for key in filled_keys([preview.facts]):
                self.stdout.write(f"{named.get(key, key)}: {shown(as_text(preview.facts[key]), 500)}")
            lines = [[named.get(key, key) for key in keys]]
            lines += [[shown(as_text(values.get(key)), 500) for key in keys] for values in preview.values.values()]
            widths = [min(max(map(len, column)), 50) for column in zip(*lines, strict=True)]
            for line in lines:
                self.stdout.write("  ".join(map(str.ljust, line, widths)).rstrip())
        if ignored := ignored_headers(preview):
            self.stdout.write(f"Columns not used: {', '.join(ignored)}")
        for note in preview.notes:
            self.stdout.write(note)
        counts = (
            f"Dry run, nothing changed. Rows to import: {len(preview.new_items())}; to skip: {len(preview.skipped)}."
        )
        self.stdout.write(counts if dry_run else outcome(preview))


def _flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def _has_database() -> bool:
    """Connecting to SQLite would create its file."""
    name = str(connection.settings_dict["NAME"])
    if connection.vendor == "sqlite" and "mode=memory" not in name and not Path(name).exists():
        return False
    return User._meta.db_table in connection.introspection.table_names()
