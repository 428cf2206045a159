from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

from django.db import models
from django.utils.translation import gettext as _

from budgets.corrections import Correction
from budgets.engine.calculation import ENGINE_VERSION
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
    # Intact records that a correction of the engine changes. They are no faults.
    corrected: int = 0
    corrections: list[dict[str, Any]] = field(default_factory=list)
    # Intact records with a question about a ratio that nobody has answered. They are no faults either.
    questioned: int = 0
    questions: list[dict[str, Any]] = field(default_factory=list)
    # The ids of what a nonconformity about them would hold, in full.
    calibrations: list[int] = field(default_factory=list)
    procedures: list[int] = field(default_factory=list)

    def find(self, finding: str) -> None:
        self.faults += 1
        if len(self.findings) < MOST_LISTED:
            self.findings.append(finding)

    def list_corrected(self, record: str, page: str, correction: Correction, **about: int | bool) -> None:
        self.corrected += 1
        if len(self.corrections) < MOST_LISTED:
            self.corrections.append(
                {"record": record, "page": page, **about, **correction.as_json, "text": str(correction)}
            )

    def list_questioned(self, record: str, page: str, questions: Iterable[str], **about: int | bool) -> None:
        self.questioned += 1
        if len(self.questions) < MOST_LISTED:
            self.questions.append({"record": record, "page": page, **about, "text": " ".join(questions)})

    def concern(self, calibration: int | None = None, procedures: Iterable[int] = ()) -> None:
        """A calibration's results come one after another."""
        if calibration and self.calibrations[-1:] != [calibration]:
            self.calibrations.append(calibration)
        self.procedures = sorted({*self.procedures, *procedures})


def named(label: str, key: object, name: str) -> str:
    return _("%(kind)s “%(name)s” (id %(id)s)") % {"kind": kind_name(label), "name": name, "id": key}


def unlike_today(name: str, stored: float, again: float, engine_version: str) -> str:
    fault = _("%(name)s is stored as %(stored)r (engine %(then)s) and comes out as %(again)r (engine %(now)s)")
    return fault % {"name": name, "stored": stored, "again": again, "then": engine_version, "now": ENGINE_VERSION}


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
