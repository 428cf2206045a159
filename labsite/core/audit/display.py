"""Audit entries in the words of the pages: labels for fields, names for related records, lines that differ."""

import difflib
import json
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any

from django.apps import apps
from django.db import models
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from labsite.core.audit.models import AuditEntry

EMPTY: tuple[object, ...] = (None, "", [], {})


@dataclass(frozen=True)
class FieldChange:
    label: str
    before: str
    after: str


@dataclass(frozen=True)
class DescribedEntry:
    entry: AuditEntry
    kind: str
    changes: list[FieldChange]


def model_named(label: str) -> type[models.Model] | None:
    """The trail outlives models, so one may be gone."""
    try:
        return apps.get_model(label)
    except (LookupError, ValueError):
        return None


def kind_name(label: str) -> str:
    model = model_named(label)
    return str(capfirst(model._meta.verbose_name)) if model else label


def _lines(value: Any, path: str = "") -> Iterator[str]:
    if isinstance(value, dict):
        for key, inner in value.items():
            yield from _lines(inner, f"{path}.{key}" if path else key)
    elif isinstance(value, list) and any(isinstance(inner, dict | list) for inner in value):
        for index, inner in enumerate(value):
            yield from _lines(inner, f"{path}[{index}]")
    elif value not in EMPTY:
        shown = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
        yield f"{path}: {shown}" if path else shown


def _differing_lines(before: Any, after: Any) -> tuple[str, str]:
    old, new = list(_lines(before)), list(_lines(after))
    edits = [edit for edit in difflib.SequenceMatcher(None, old, new).get_opcodes() if edit[0] != "equal"]
    return (
        "\n".join(line for edit in edits for line in old[edit[1] : edit[2]]),
        "\n".join(line for edit in edits for line in new[edit[3] : edit[4]]),
    )


def _shown(field: Any, value: Any, name_of: Callable[[Any, Any], str]) -> str:
    if value in EMPTY:
        return ""
    if isinstance(value, bool):
        return _("yes") if value else _("no")
    if field is not None and field.is_relation and field.target_field.name != "sha256":
        return name_of(field.related_model, value)
    return str(dict(field.flatchoices).get(value, value) if field is not None else value)


def describe(entries: Iterable[AuditEntry]) -> list[DescribedEntry]:
    @cache
    def name_of(model: Any, pk: Any) -> str:
        return str(model._base_manager.filter(pk=pk).first() or f"#{pk}")

    described = []
    for entry in entries:
        model = model_named(entry.record_type)
        fields = {field.name: field for field in model._meta.concrete_fields} if model else {}
        before, after, changes = entry.before or {}, entry.after or {}, []
        for name in before | after:
            if name in getattr(model, "digested_fields", ()):
                continue
            field, old, new = fields.get(name), before.get(name), after.get(name)
            if isinstance(old, dict | list) or isinstance(new, dict | list):
                shown = _differing_lines(old, new)
            else:
                shown = _shown(field, old, name_of), _shown(field, new, name_of)
            if any(shown):
                changes.append(FieldChange(str(capfirst(field.verbose_name)) if field else name, *shown))
        described.append(DescribedEntry(entry, kind_name(entry.record_type), changes))
    return described
