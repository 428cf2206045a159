"""What differs between two documents, in the editor's words."""

import json
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from django.http import Http404
from django.utils.translation import gettext as _

from budgets.documents import Document, as_typed
from budgets.records.revisions import Revision
from budgets.wording import KEY_NAMES

Path = tuple[str, ...]


@dataclass(frozen=True)
class Difference:
    where: str
    before: str
    after: str


def revision_to_compare(revision: Revision, number: str) -> Revision | None:
    """The revision with this number, or else the one before."""
    others = revision.budget.revisions.order_by("number")
    if not number:
        return others.filter(number__lt=revision.number).last()
    if number.isdecimal() and len(number) < 10 and (found := others.filter(number=int(number)).first()):
        return found
    raise Http404


def differences(before: Document, after: Document) -> list[Difference]:
    old, new = _entries(before), _entries(after)
    return [
        Difference(" · ".join(path), old.get(path, ""), new.get(path, ""))
        for path in new | old
        if old.get(path) != new.get(path)
    ]


def _entries(document: Document) -> dict[Path, str]:
    entries: dict[Path, str] = {}
    for path, text in _flattened(as_typed(document), ()):
        # Two paths can read alike, and neither may hide the other.
        entries[path] = f"{entries[path]}\n{text}" if path in entries else text
    return entries


def _flattened(value: Any, path: Path, key: str = "") -> Iterator[tuple[Path, str]]:
    if isinstance(value, dict) and value:
        holds_names = len(path) == 1 and key in ("inputs", "results", "tables")
        for inner_key, inner in value.items():
            name = inner_key if holds_names else str(KEY_NAMES.get(inner_key, inner_key))
            yield from _flattened(inner, (*path, name), "" if holds_names else inner_key)
    elif isinstance(value, list) and value and all(isinstance(each, dict) for each in value):
        for name, inner in _named(value):
            yield from _flattened(inner, (*(path[:-1] if key == "uncertainty" else path), name))
    elif isinstance(value, list):
        yield path, ("; " if key in ("readings", "x", "y") else "\n").join(map(_text, value))
    elif value is not None:
        yield path, _text(value)


def _named(entries: list[dict[str, Any]]) -> Iterator[tuple[str, dict[str, Any]]]:
    """By label where there is one, so that removing a component does not show all later ones as changed."""
    seen: Counter[str] = Counter()
    for entry in entries:
        key = "between" if "between" in entry else "label"
        name = _text(entry.get(key) or _("Component"))
        seen[name] += 1
        yield name if seen[name] == 1 else f"{name} ({seen[name]})", {k: v for k, v in entry.items() if k != key}


def _text(value: Any) -> str:
    if isinstance(value, list):
        return ", ".join(map(_text, value))
    if isinstance(value, bool) or value == {}:
        return _("no") if value is False else _("yes")
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
