from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError
from django.db import Error, connection

from labsite.core.models import AuditEntry
from labsite.evidence.backups.schema import Schema
from labsite.evidence.integrity.checking import PARTS, verify


class Command(BaseCommand):
    help = "Checks the audit trail, records, files and completed calculations, and names what was altered or removed."
    requires_system_checks = ()

    def handle(self, *args: Any, **options: Any) -> None:
        try:
            if AuditEntry._meta.db_table not in connection.introspection.table_names():
                raise CommandError(f"There is no lab in {settings.DATA_FOLDER}. Check CALCHAIN_DATA and DATABASE_URL.")
            schema = Schema()
            if not schema.applied.issuperset(schema.graph.nodes):
                raise CommandError("The database is from an older version. Take a backup and run `migrate` first.")
            parts = verify()
        except Error as error:
            raise CommandError(f"The database cannot be checked: {error}") from error
        for part in parts:
            outcome = f"{part.faults} FOUND WRONG" if part.faults else "intact"
            self.stdout.write(f"{PARTS[part.key][0]}: {part.checked} checked, {outcome}")
            for finding in part.findings:
                self.stdout.write(f"  {finding}")
            if unlisted := part.faults - len(part.findings):
                self.stdout.write(f"  And {unlisted} more.")
            for note in part.notes:
                self.stdout.write(f"  {note}")
        corrected, questioned = sum(part.corrected for part in parts), sum(part.questioned for part in parts)
        corrections = [each for part in parts for each in part.corrections]
        self.list_apart("Intact, but changed by a correction of the engine", corrected, corrections)
        questions = [each for part in parts for each in part.questions]
        self.list_apart("Intact, but with an open question about a ratio", questioned, questions)
        if faults := sum(part.faults for part in parts):
            raise CommandError(f"The lab's records are not intact. Findings: {faults}.")
        if not (corrected or questioned):
            self.stdout.write("Everything is intact.")
            return
        self.stdout.write(
            f"ACTION NEEDED: the records listed above may hold wrong figures ({corrected} changed by a correction, "
            f"{questioned} with an open question), though none was altered. A quality manager runs this check under "
            "Evidence, and there confirms the ratios or opens a nonconformity."
        )

    def list_apart(self, heading: str, count: int, listed: list[dict[str, Any]]) -> None:
        if count:
            self.stdout.write(f"{heading}: {count}")
        for each in listed:
            remark = "" if each.get("in_force", True) else " It is no longer in force."
            self.stdout.write(f"  {each['record']}: {each['text']}{remark}")
        if count > len(listed):
            self.stdout.write(f"  And {count - len(listed)} more.")
