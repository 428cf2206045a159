from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError
from django.db import Error, connection

from labsite.core.models import AuditEntry
from labsite.evidence.backups.schema import Schema
from labsite.evidence.integrity.checking import PARTS, verify
from labsite.evidence.integrity.findings import CheckedPart


class Command(BaseCommand):
    help = "Checks the audit trail, records, files and issued calculations, and names what was altered or removed."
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
        self.list_corrections(parts)
        if faults := sum(part.faults for part in parts):
            raise CommandError(f"The lab's records are not intact. Findings: {faults}.")
        self.stdout.write("Everything is intact.")

    def list_corrections(self, parts: list[CheckedPart]) -> None:
        if not (corrected := sum(part.corrected for part in parts)):
            return
        self.stdout.write(f"Intact, but changed by a correction of the engine: {corrected}")
        listed = [each for part in parts for each in part.corrections]
        for each in listed:
            remark = "" if each.get("in_force", True) else " The certificate is no longer in force."
            self.stdout.write(f"  {each['record']}: {each['text']}{remark}")
        if corrected > len(listed):
            self.stdout.write(f"  And {corrected - len(listed)} more.")
        self.stdout.write("  To open a nonconformity for these, a quality manager runs this check under Evidence.")
