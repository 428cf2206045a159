"""Every stored file against its hash, and every reference to one."""

import hashlib
from collections.abc import Iterator
from typing import Any

from django.apps import apps
from django.db import models
from django.utils.translation import gettext as _

from labsite.core.jobs.kinds import ReportProgress
from labsite.core.models import StoredFile
from labsite.evidence.integrity.findings import CheckedPart, keys_in_batches, named, readable


def _references() -> Iterator[tuple[type[models.Model], Any]]:
    for model in apps.get_models():
        for field in model._meta.local_concrete_fields:
            if field.related_model is StoredFile:
                yield model, field


def _names(model: type[models.Model], rows: models.QuerySet[Any]) -> Iterator[str]:
    for key in rows.values_list("pk", flat=True):
        try:
            name = str(readable(rows, [key])[str(key)] or "?")
        except models.ObjectDoesNotExist:
            name = "?"
        yield named(model._meta.label_lower, key, name)


def _owners(sha256: str) -> str:
    owners = [
        f"{name}, {field.verbose_name}"
        for model, field in _references()
        for name in _names(model, model._base_manager.filter(**{field.attname: sha256}))
    ]
    return "; ".join(owners[:5]) or _("no record")


def check_files(part: CheckedPart, progress: ReportProgress) -> None:
    for batch in keys_in_batches(StoredFile.objects.all(), 8, progress):
        for sha256, size, content in StoredFile.objects.filter(pk__in=batch).values_list("pk", "size", "content"):
            part.checked += 1
            # SQLite lets a cell of bytes be overwritten with text.
            is_bytes = isinstance(content, bytes | memoryview)
            if not is_bytes or (hashlib.sha256(content).hexdigest(), len(content)) != (sha256, size):
                finding = _("The stored file %(hash)s was altered. It belongs to: %(owners)s.")
                part.find(finding % {"hash": sha256, "owners": _owners(sha256)})
    for model, field in _references():
        is_stored = models.Exists(StoredFile.objects.filter(pk=models.OuterRef(field.attname)))
        orphans = model._base_manager.filter(~is_stored).exclude(**{field.attname: None})
        for name in _names(model, orphans):
            part.find(_("%(record)s has lost its file (%(field)s).") % {"record": name, "field": field.verbose_name})
