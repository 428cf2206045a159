import hashlib
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from labsite.core.accounts.models import User
from labsite.core.audit.trail import change
from labsite.core.files.refusals import shown
from labsite.core.files.storage import safe_name
from labsite.core.imports.importer import Importer, Preview, Source


class ChangedPreview(Exception):
    """The import would not do what the user was shown."""


def read_import(importer: Importer[Any]) -> Preview[Any]:
    """All that can be told from the file alone."""
    preview: Preview[Any] = Preview()
    with preview.at(None):
        importer.read(preview)
        if preview.items:
            importer.check_together(preview)
    _sort_problems(preview)
    return preview


def preview_import(importer: Importer[Any]) -> Preview[Any]:
    preview = read_import(importer)
    _compare(importer, preview)
    return preview


def run_import(user: User, importer: Importer[Any], seen: str | None = None) -> Preview[Any]:
    """All or nothing: the lab has changed only if the preview that comes back is ready.

    `seen` is the fingerprint of the preview that the user agreed to.
    """
    user.require(importer.roles)
    preview = read_import(importer)
    with change(user, importer.roles, "import", _origin(importer.source)):
        _compare(importer, preview)
        if preview.is_ready and seen is not None and seen != fingerprint(preview):
            raise ChangedPreview
        if preview.is_ready and (preview.new_items() or not preview.skipped):
            with preview.at(None):
                preview.url = importer.commit(user, preview)
            if not preview.is_ready:
                preview.url = ""
                transaction.set_rollback(True)
    return preview


def _compare(importer: Importer[Any], preview: Preview[Any]) -> None:
    if preview.items:
        with preview.at(None):
            importer.compare(preview)
        _sort_problems(preview)


def _sort_problems(preview: Preview[Any]) -> None:
    preview.problems.sort(key=lambda problem: problem.row or 0)


def digest_of(content: bytes | str) -> str:
    return hashlib.sha256(content.encode(errors="replace") if isinstance(content, str) else content).hexdigest()


def fingerprint(preview: Preview[Any]) -> str:
    return digest_of(repr([preview.values, preview.facts, preview.skipped]))


def _origin(source: Source) -> str:
    if isinstance(source.content, str):
        return _("Imported from pasted text.")
    details = {"name": safe_name(source.name), "digest": digest_of(source.content)[:12]}
    return _("Imported from %(name)s (SHA-256 %(digest)s…).") % details


def ignored_headers(preview: Preview[Any]) -> list[str]:
    if not (table := preview.table):
        return []
    return [shown(cell) for at, cell in enumerate(table.header.cells) if cell and at not in table.positions.values()]


def outcome(preview: Preview[Any]) -> str:
    new, skipped = len(preview.new_items()), len(preview.skipped)
    done = ngettext("%(count)d row imported.", "%(count)d rows imported.", new) % {"count": new}
    left = ngettext("%(count)d row skipped.", "%(count)d rows skipped.", skipped) % {"count": skipped}
    return f"{done} {left}" if skipped else done


def report(preview: Preview[Any], *, dry_run: bool) -> dict[str, Any]:
    """The answer of the REST route and of `--json`."""
    return {
        "dry_run": dry_run,
        "imported": len(preview.new_items()) if preview.is_ready and not dry_run else 0,
        "url": preview.url,
        "facts": preview.facts,
        "rows": list(preview.values.values()),
        "ignored_columns": ignored_headers(preview),
        "notes": preview.notes,
        "skipped": [{"row": row, "cause": why} for row, why in sorted(preview.skipped.items())],
        "errors": [{"row": each.row, "column": each.column, "cause": each.cause} for each in preview.problems],
        "questions": [{"key": each.key, "text": each.text, "choices": each.choices} for each in preview.questions],
    }
