"""The keyed hashes that tie each audit entry to the one before, and the latest of them, kept outside the database."""

import hashlib
import hmac
import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC
from functools import partial

from django.conf import settings
from django.db import transaction
from django.db.models import TextField
from django.db.models.functions import Cast
from django.utils.translation import gettext as _
from filelock import FileLock

from labsite.core.audit.models import AuditEntry
from labsite.core.inserting import insert_rows


@dataclass(frozen=True)
class Link:
    number: int = 0
    hash: str = ""


def entry_hash(entry: AuditEntry) -> str:
    content = [
        entry.id,
        entry.at.astimezone(UTC).isoformat(),
        entry.user_id,
        entry.username,
        entry.action,
        entry.record_type,
        entry.record_id,
        entry.record_name,
        entry.owner,
        entry.before,
        entry.after,
        entry.reason,
        entry.previous_hash,
    ]
    return hmac.new(settings.AUDIT_KEY.encode(), json.dumps(content).encode(), hashlib.sha256).hexdigest()


def read_head() -> Link:
    try:
        number, digest = settings.AUDIT_HEAD_FILE.read_text().split()
    except FileNotFoundError:
        return Link()
    return Link(int(number), digest)


def _advance_head(link: Link) -> None:
    path = settings.AUDIT_HEAD_FILE
    with FileLock(f"{path}.lock"):
        if link.number > read_head().number:
            unfinished = path.with_suffix(".new")
            unfinished.write_text(f"{link.number} {link.hash}\n")
            unfinished.replace(path)


def append(entries: Sequence[AuditEntry]) -> None:
    """Numbers, hashes and stores entries. The caller holds the write lock."""
    stored = Link(*AuditEntry.objects.values_list("id", "hash").first() or ())
    # After a removed tail, going on from the outside head leaves a gap for good instead of covering it.
    last = max(stored, read_head(), key=lambda link: link.number)
    for entry in entries:
        entry.id, entry.previous_hash = last.number + 1, last.hash
        entry.hash = entry_hash(entry)
        last = Link(entry.id, entry.hash)
    insert_rows(entries)
    # Robust: the change is committed by then, and the next one advances the head anyway.
    transaction.on_commit(partial(_advance_head, last), robust=True)


def _parsed(text: str | None) -> object:
    try:
        return json.loads(text or "null")
    except ValueError:
        return text


def find_breaks() -> Iterator[str]:
    """Describes every entry that was altered or removed."""
    missing = _("Audit entries %(first)d to %(last)d are missing.")
    head, last = read_head(), Link()
    # As text, so that an entry whose values are no longer JSON can be named too.
    texts = {f"{name}_text": Cast(name, TextField()) for name in ("before", "after")}
    for entry in AuditEntry.objects.order_by("id").defer("before", "after").annotate(**texts).iterator():
        entry.before, entry.after = (_parsed(getattr(entry, name)) for name in texts)
        follows = entry.id == last.number + 1
        if not follows:
            yield missing % {"first": last.number + 1, "last": entry.id - 1}
        if (
            entry.hash != entry_hash(entry)
            or (follows and entry.previous_hash != last.hash)
            or (entry.id == head.number and entry.hash != head.hash)
        ):
            yield _("Audit entry %(number)d was altered.") % {"number": entry.id}
        last = Link(entry.id, entry.hash)
    if last.number < head.number:
        yield missing % {"first": last.number + 1, "last": head.number}
    if last.number and not head.number:
        yield _("The file with the latest audit hash is missing, so removed entries cannot be ruled out.")
