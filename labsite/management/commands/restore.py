from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.db import Error

from certificates.issuing.setup.numbers import outlook
from labsite.evidence.backups.archive import BackupError
from labsite.evidence.backups.restoring import restore_backup


class Command(BaseCommand):
    help = "Loads a backup into an empty lab that is not running, whole or not at all."
    requires_system_checks = ()

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, help="written by `backup`, on either kind of database")
        parser.add_argument("--last-number", help="of the last certificate that the lab issued, also after the backup")

    def handle(self, *args: Any, file: Path, last_number: str | None = None, **options: Any) -> None:
        try:
            restored = restore_backup(file, last_number)
        except OSError as error:
            raise CommandError(f"Nothing was restored. {error.filename or file}: {error.strerror}.") from error
        except (BackupError, Error) as error:
            raise CommandError(f"Nothing was restored. {error}") from error
        self.stdout.write(restored.note)
        numbers = outlook()
        if numbers.restored_at:
            self.stdout.write(
                "Certificates may have been issued after this backup. So that no number is given twice, new ones carry "
                f"a mark, as in {numbers.next_number}, until the last one is stated in the certificate settings."
            )
        elif numbers.next_number:
            self.stdout.write(
                f"The next certificate will be {numbers.next_number}. If the lab has issued later ones from another "
                "data folder, state the last number in the certificate settings first."
            )
        self.stdout.write(f"Loaded {restored.manifest.rows} rows. Run `verify`, then start the lab.")
