"""Taking a backup, while the lab goes on working."""

import hashlib
import json
import os
import tempfile
import zipfile
from collections.abc import Iterable
from dataclasses import asdict
from pathlib import Path

from django.conf import settings
from django.db import connection
from django.utils import timezone
from django.utils.translation import gettext as _

from labsite import __version__
from labsite.evidence.backups import tables
from labsite.evidence.backups.archive import (
    KEPT_FILES,
    MANIFEST,
    BackupError,
    Manifest,
    StoredTable,
    file_member,
    is_backup,
    table_member,
)
from labsite.evidence.backups.schema import Schema
from labsite.evidence.snapshot import one_moment

# People sign in again after a restore.
LEFT_OUT = ("django_session",)


def kept_files() -> dict[str, bytes]:
    paths = sorted(settings.DATA_FOLDER.iterdir())
    return {path.name: path.read_bytes() for path in paths if KEPT_FILES.fullmatch(path.name)}


def save_backup(path: Path) -> Manifest:
    """The file appears only once it is whole, so a failure leaves an earlier backup of that name as it was."""
    if path.exists() and not (path.is_file() and (is_backup(path) or not path.stat().st_size)):
        raise BackupError(_("%(path)s exists and is not a backup, so it is not overwritten.") % {"path": path})
    # Readable by its owner alone.
    handle, unfinished = tempfile.mkstemp(dir=path.parent, prefix=".calchain-", suffix=".unfinished")
    try:
        with os.fdopen(handle, "wb") as file:
            with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive:
                manifest = _fill(archive)
            file.flush()
            os.fsync(file.fileno())
        Path(unfinished).replace(path)
    finally:
        Path(unfinished).unlink(missing_ok=True)
    return manifest


def _fill(archive: zipfile.ZipFile) -> Manifest:
    # The head is read before the rows, or it could name an entry that the backup does not hold.
    head = kept_files().get("audit.head")
    with one_moment():
        schema = Schema()
        if not schema.applied:
            message = _("There is no lab to back up in %(folder)s. Check CALCHAIN_DATA and DATABASE_URL.")
            raise BackupError(message % {"folder": settings.DATA_FOLDER})
        if unknown := schema.unknown(schema.applied):
            message = _("The database is from a newer version of Calchain (%(name)s). Back it up with that version.")
            raise BackupError(message % {"name": unknown[0]})
        migrations = sorted(map(list, schema.applied))
        manifest = Manifest(__version__, timezone.now().isoformat(timespec="seconds"), connection.vendor, migrations)
        for name, model in tables.tables_of(schema.state(schema.applied)).items():
            if name not in LEFT_OUT:
                rows = _add(archive, manifest, table_member(name), tables.read_lines(model))
                manifest.tables[name] = StoredTable(tables.columns_of(model), rows, tables.last_id(model))
    # The keys are read after the rows, as the first certificate makes one.
    for name, content in (kept_files() | {"audit.head": head}).items():
        if content is not None:
            _add(archive, manifest, file_member(name), [content])
            manifest.files.append(name)
    archive.writestr(MANIFEST, json.dumps(asdict(manifest), indent=1))
    return manifest


def _add(archive: zipfile.ZipFile, manifest: Manifest, member: str, pieces: Iterable[bytes]) -> int:
    digest, count = hashlib.sha256(), 0
    with archive.open(member, "w", force_zip64=True) as target:
        for piece in pieces:
            target.write(piece)
            digest.update(piece)
            count += 1
    manifest.sha256[member] = digest.hexdigest()
    return count
