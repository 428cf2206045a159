"""The backup file: a ZIP archive with a manifest, the keys, and each table as one JSON array per line."""

import hashlib
import json
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from django.utils.translation import gettext as _

FORMAT = 1
MANIFEST = "calchain-backup.json"
# What a backup takes from the data folder.
KEPT_FILES = re.compile(r"[\w-]+\.key|audit\.head|example\.password")


class BackupError(Exception):
    pass


@dataclass
class StoredTable:
    columns: list[str]
    rows: int
    # The highest id ever given out. A deleted record's id must not come back, as the audit trail names it.
    last_id: int


@dataclass
class Manifest:
    version: str
    taken_at: str
    database: str
    migrations: list[list[str]]
    format: int = FORMAT
    tables: dict[str, StoredTable] = field(default_factory=dict)
    files: list[str] = field(default_factory=list)
    sha256: dict[str, str] = field(default_factory=dict)

    @property
    def rows(self) -> int:
        return sum(table.rows for table in self.tables.values())


def table_member(table: str) -> str:
    return f"tables/{table}.jsonl"


def file_member(name: str) -> str:
    return f"keys/{name}"


def is_backup(path: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as archive:
            return MANIFEST in archive.namelist()
    except zipfile.BadZipFile:
        return False


def _checked_manifest(archive: zipfile.ZipFile) -> Manifest:
    fields = json.loads(archive.read(MANIFEST))
    if fields["format"] != FORMAT:
        raise BackupError(_("This backup is from a newer version of Calchain. Upgrade first."))
    manifest = Manifest(**fields | {"tables": {name: StoredTable(**each) for name, each in fields["tables"].items()}})
    if "audit.key" not in manifest.files or not all(map(KEPT_FILES.fullmatch, manifest.files)):
        raise BackupError(_("The backup is damaged: its list of keys is wrong."))
    for member in [*map(table_member, manifest.tables), *map(file_member, manifest.files)]:
        digest = hashlib.sha256()
        with archive.open(member) as content:
            while block := content.read(2**20):
                digest.update(block)
        if digest.hexdigest() != manifest.sha256[member]:
            raise BackupError(_("The backup is damaged: %(part)s does not match its hash.") % {"part": member})
    return manifest


@contextmanager
def opened(path: Path) -> Iterator[tuple[zipfile.ZipFile, Manifest]]:
    """Reads the whole file once, so that damage shows before anything is changed."""
    with path.open("rb") as file:
        try:
            archive = zipfile.ZipFile(file)
            manifest = _checked_manifest(archive)
        except (
            *(zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError),
            *(LookupError, TypeError, ValueError, AttributeError),
        ) as error:
            message = _("%(path)s is not a Calchain backup, or it is damaged or cut short (%(cause)s).")
            raise BackupError(message % {"path": path, "cause": error}) from error
        yield archive, manifest
