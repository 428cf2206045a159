"""A question, and the ways to write the document so that it no longer arises."""

from copy import copy
from dataclasses import dataclass
from typing import Any

from budgets.engine.document.fields import Fields, Path


@dataclass(frozen=True, slots=True)
class Answer:
    label: str
    path: Path  # from the top of the document to the key that gets the value
    value: str | bool

    def applied_to(self, document: Fields) -> Fields:
        """A changed copy."""
        return dict(_with_value(document, self.path, self.value))


@dataclass(frozen=True, slots=True)
class Question:
    place: str
    text: str
    as_read: Answer  # keeps the figures
    otherwise: Answer


def _with_value(owner: Any, path: Path, value: object) -> Any:
    """Copies what lies on the path, since a YAML alias may have put the same mapping in several places."""
    if not path:
        return value
    step, changed = path[0], copy(owner)
    changed[step] = _with_value(owner[step] if path[1:] else None, path[1:], value)
    return changed
