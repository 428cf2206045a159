from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

from django.db import models
from django.utils.translation import gettext as _

from labsite.core.audit.display import kind_name

# What reading raises when a cell holds something that Calchain never wrote there.
UNREADABLE = (ValueError, TypeError, LookupError, AttributeError, ArithmeticError)
MOST_LISTED = 1000


@dataclass
class CheckedPart:
    """One part of the check: how many things it looked at, and what it found."""

    key: str
    checked: int = 0
    faults: int = 0
    findings: list[str] = field(default_factory=list)
    # Faults that the lab has mended on record.
    notes: list[str] = field(default_factory=list)

    def find(self, finding: str) -> None:
        self.faults += 1
        if len(self.findings) < MOST_LISTED:
            self.findings.append(finding)


def named(label: str, key: object, name: str) -> str:
    return _("%(kind)s “%(name)s” (id %(id)s)") % {"kind": kind_name(label), "name": name, "id": key}


def keys_in_batches(rows: models.QuerySet[Any], size: int, progress: Callable[[float], None]) -> Iterator[list[Any]]:
    """No cursor stays open between batches, so the caller may write its progress."""
    keys, total, done = rows.order_by("pk").values_list("pk", flat=True), rows.count(), 0
    batch = list(keys[:size])
    while batch:
        yield batch
        done += len(batch)
        progress(done / max(total, done))
        batch = list(keys.filter(pk__gt=batch[-1])[:size])


def readable(rows: models.QuerySet[Any], keys: list[Any]) -> dict[str, Any]:
    """The rows by their key as text, with None for one that cannot be read."""
    try:
        return {str(row.pk): row for row in rows.filter(pk__in=keys).order_by("pk")}
    except UNREADABLE:
        if len(keys) == 1:
            return {str(keys[0]): None}
        return {key: row for each in keys for key, row in readable(rows, [each]).items()}
