from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.db import Error

from labsite.evidence.backups.archive import BackupError
from labsite.evidence.backups.saving import save_backup


class Command(BaseCommand):
    help = "Writes all records, files and keys to one file. The lab may be running."
    requires_system_checks = ()

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, help="an earlier backup of this name is replaced")

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        try:
            manifest = save_backup(file)
        except OSError as error:
            raise CommandError(f"No backup was written to {file}: {error.strerror}.") from error
        except (BackupError, Error) as error:
            raise CommandError(f"No backup was written. {error}") from error
        self.stdout.write(f"Wrote {file}: {manifest.rows} rows, {file.stat().st_size / 1e6:.1f} MB.")
        self.stdout.write("It holds the lab's keys and is not encrypted. Keep it as safe as the data folder.")
