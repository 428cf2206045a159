"""Restoring a backup into an empty lab, in one transaction."""

import io
import os
import re
import zipfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.management import call_command
from django.db import DataError, IntegrityError, connection, transaction
from django.utils.translation import gettext as _
from filelock import FileLock, Timeout

from certificates.issuing.numbering import RESTORE, keep_tally, numbers_at_restore
from labsite import __version__
from labsite.core.audit.chain import read_head
from labsite.core.audit.trail import log_event
from labsite.core.immutability import drop_triggers
from labsite.core.models import AuditEntry, LabSettings
from labsite.evidence.backups import tables
from labsite.evidence.backups.archive import BackupError, Manifest, file_member, opened, table_member
from labsite.evidence.backups.saving import kept_files
from labsite.evidence.backups.schema import Key, Schema
from labsite.evidence.sealing import seal_results

# These apps have rows in a lab that nobody has set up yet.
FRAMEWORK_APPS = ("auth", "axes", "contenttypes", "sessions")


@dataclass(frozen=True)
class Restored:
    manifest: Manifest
    # As the audit trail now says.
    note: str


def restore_backup(path: Path, last_number: str | None = None) -> Restored:
    """`last_number` is that of the last certificate which the lab issued, if someone knows it."""
    with opened(path) as (archive, manifest), _lab_at_rest():
        migrations = {(app, name) for app, name in manifest.migrations}
        models = _tables_for(manifest, migrations)
        files = {name: archive.read(file_member(name)) for name in manifest.files}
        # SQLite changes a schema inside a transaction only if foreign keys were switched off before it.
        with _files_put_back_on_failure(), connection.constraint_checks_disabled(), transaction.atomic():
            _clear_empty_lab()
            _check_folder(files)
            known_entries = read_head().number
            Schema().build(migrations)
            _load(archive, manifest, models)
            call_command("migrate", verbosity=0, interactive=False)
            # The keys come before the commit: records without their key would be worse than the reverse.
            _put_files(files)
            restored_entries = AuditEntry.objects.values_list("id", flat=True).first() or 0
            note = _note(manifest, known_entries, restored_entries)
            seal_results()
            _record(note, known_entries, restored_entries, last_number)
    return Restored(manifest, note)


@contextmanager
def _lab_at_rest() -> Iterator[None]:
    """A running part would go on with the keys that it read at its start."""
    running = BackupError(_("Calchain is running, or something else uses its database. Stop it first."))
    try:
        lock = FileLock(settings.DATA_FOLDER / "serve.lock", timeout=0).acquire()
    except Timeout:
        raise running from None
    with lock:
        if connection.vendor == "postgresql":
            with connection.cursor() as cursor:
                cursor.execute(
                    "SELECT count(*) FROM pg_stat_activity "
                    "WHERE datname = current_database() AND backend_type = 'client backend'"
                )
                if cursor.fetchone()[0] > 1:
                    raise running
        yield


def _release(version: str) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", version)[:3]]


def _tables_for(manifest: Manifest, migrations: set[Key]) -> dict[str, tables.Table]:
    schema = Schema()
    if schema.unknown(migrations) or _release(manifest.version) > _release(__version__):
        message = _("This backup is from a newer version of Calchain (%(theirs)s; this is %(ours)s). Upgrade first.")
        raise BackupError(message % {"theirs": manifest.version, "ours": __version__})
    models = tables.tables_of(schema.state(migrations))
    for name, stored in manifest.tables.items():
        if name not in models or tables.columns_of(models[name]) != stored.columns:
            message = _("The backup's table %(name)s does not fit this version. Restore it with Calchain %(theirs)s.")
            raise BackupError(message % {"name": name, "theirs": manifest.version})
    return models


def _clear_empty_lab() -> None:
    schema = Schema()
    models = tables.tables_of(schema.state(schema.applied))
    own = [model for model in models.values() if model._meta.app_label not in FRAMEWORK_APPS]
    if schema.unknown(schema.applied) or any(model._base_manager.exists() for model in own):
        raise BackupError(
            _("This lab is not empty, and a backup never overwrites records. Use a new data folder and database.")
        )
    drop_triggers(connection)
    cascade = " CASCADE" if connection.vendor == "postgresql" else ""
    with connection.cursor() as cursor:
        for name in [*models, "django_migrations"]:
            cursor.execute(f"DROP TABLE IF EXISTS {connection.ops.quote_name(name)}{cascade}")


def _check_folder(files: Mapping[str, bytes]) -> None:
    present = kept_files()
    if "audit.head" in present and present["audit.key"] != files["audit.key"]:
        message = _("%(folder)s holds the keys of another lab. Set CALCHAIN_DATA to a new folder.")
        raise BackupError(message % {"folder": settings.DATA_FOLDER})


def _load(archive: zipfile.ZipFile, manifest: Manifest, models: Mapping[str, tables.Table]) -> None:
    if connection.vendor == "postgresql":
        # A migration that adds a foreign key leaves it immediate for the rest of the transaction.
        with connection.cursor() as cursor:
            cursor.execute("SET CONSTRAINTS ALL DEFERRED")
    for name, stored in manifest.tables.items():
        try:
            with io.BufferedReader(archive.open(table_member(name)), 2**20) as lines:  # type: ignore[type-var]
                tables.write_lines(models[name], lines)
        except (DataError, IntegrityError) as error:
            message = _("The database refuses a row of %(name)s: %(cause)s")
            raise BackupError(message % {"name": name, "cause": error}) from error
        tables.set_last_id(models[name], stored.last_id)
    connection.check_constraints()


def _record(note: str, known_entries: int, restored_entries: int, last_number: str | None) -> None:
    try:
        numbers = numbers_at_restore(known_entries, restored_entries, last_number)
    except ValidationError as error:
        raise BackupError(" ".join(error.messages)) from None
    # Values logged for settings that were never saved would make them look removed.
    log_event(None, LabSettings.load(), RESTORE, note, numbers if LabSettings.objects.exists() else None)
    keep_tally()


def _note(manifest: Manifest, known_entries: int, last: int) -> str:
    note = _("Restored from a backup of %(time)s, taken with Calchain %(version)s.")
    note %= {"time": manifest.taken_at, "version": manifest.version}
    if known_entries > last:
        lost = _("The audit trail had gone on to entry %(known)d. What followed entry %(last)d is lost.")
        note += " " + lost % {"known": known_entries, "last": last}
    return note


def _put_files(files: Mapping[str, bytes]) -> None:
    # The audit key comes first, so that `_check_folder` knows the remains of an interrupted restore.
    for name in sorted(files, key=lambda name: name != "audit.key"):
        unfinished = settings.DATA_FOLDER / f"{name}.new"
        unfinished.touch(mode=0o600)
        with unfinished.open("wb") as file:
            file.write(files[name])
            file.flush()
            os.fsync(file.fileno())
        unfinished.replace(settings.DATA_FOLDER / name)
    settings.AUDIT_KEY = files["audit.key"].decode().strip()


@contextmanager
def _files_put_back_on_failure() -> Iterator[None]:
    before = kept_files()
    try:
        yield
    except BaseException:
        if (now := kept_files()) != before:
            for name in now.keys() - before.keys():
                (settings.DATA_FOLDER / name).unlink()
            _put_files(before)
        raise
