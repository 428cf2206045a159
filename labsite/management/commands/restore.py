from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.db import Error

from labsite.evidence.backups.archive import BackupError
from labsite.evidence.backups.restoring import restore_backup


class Command(BaseCommand):
    help = "Loads a backup into an empty lab that is not running, whole or not at all."
    requires_system_checks = ()

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, help="written by `backup`, on either kind of database")

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        try:
            restored = restore_backup(file)
        except OSError as error:
            raise CommandError(f"Nothing was restored. {error.filename or file}: {error.strerror}.") from error
        except (BackupError, Error) as error:
            raise CommandError(f"Nothing was restored. {error}") from error
        self.stdout.write(restored.note)
        self.stdout.write(
            "If certificates were issued after this backup, change the pattern of numbers in the settings, "
            "or their numbers will be given again."
        )
        self.stdout.write(f"Loaded {restored.manifest.rows} rows. Run `verify`, then start the lab.")
