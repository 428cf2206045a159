"""What the app needs to know of a budget document, whether or not it evaluates yet."""

import hashlib
import json
from functools import cached_property
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from budgets.engine.document.faults import all_faults
from budgets.engine.document.questions.answers import Question
from budgets.engine.document.reading import read_document
from labsite.metrology.errors import InputError

Document = dict[str, Any]
Result = dict[str, Any]

TITLE_LENGTH = 300


class BadDocument(ValidationError):
    """The engine's refusal as a service gives it: at the field `document`, with its place and cause kept apart."""

    def __init__(self, error: InputError, document: Document | None = None) -> None:
        super().__init__({"document": [str(error)]})
        self.place, self.cause = error.place, error.cause
        self._error, self._document = error, document

    @cached_property
    def faults(self) -> list[InputError]:
        """This one first, and then the document's others."""
        return all_faults(self._document, self._error)


class OpenQuestions(ValidationError):
    """Refuses an approval until the reading at each of these places is confirmed."""

    def __init__(self, questions: list[Question]) -> None:
        advice = _("Confirm that this is meant as it is read, or return the revision.")
        super().__init__({"confirmed": [f"{each.place}: {each.text} {advice}" for each in questions]})
        self.questions = questions


def check_storable(document: object) -> None:
    """Holds a draft to the limits on size and nesting, and to nothing else."""
    try:
        text = json.dumps(document, ensure_ascii=False, allow_nan=False, separators=(",", ":"), default=str).encode()
    except (ValueError, RecursionError):
        raise BadDocument(
            InputError("", _("The document holds something that is neither text nor a number."))
        ) from None
    if not isinstance(document, dict):
        raise BadDocument(InputError("", _("This is not a budget: expected keys such as “model” and “inputs”.")))
    try:
        read_document(text)
    except InputError as error:
        raise BadDocument(error) from None


def title_of(document: Document) -> str:
    typed = document.get("title")
    words = "".join(c if c.isprintable() else " " for c in str(typed)) if isinstance(typed, str | int) else ""
    return " ".join(words.split())[:TITLE_LENGTH] or _("Untitled budget")


def part(document: Document, key: str) -> dict[str, Any]:
    """One of the document's mappings; empty if a draft holds something else there."""
    found = document.get(key)
    return found if isinstance(found, dict) else {}


def equations_of(document: Document) -> list[str]:
    model = document.get("model")
    return [each for each in (model if isinstance(model, list) else [model]) if isinstance(each, str)]


def reports_monte_carlo(document: Document) -> bool:
    return str(part(document, "coverage").get("method")).strip() == "monte_carlo"


def needs_monte_carlo(document: Document) -> bool:
    return document.get("monte_carlo") is not None or reports_monte_carlo(document)


def as_typed(value: Any) -> Any:
    """With every number as text, which a browser cannot round."""
    if isinstance(value, dict):
        return {key: as_typed(inner) for key, inner in value.items()}
    if isinstance(value, list | tuple):
        return [as_typed(inner) for inner in value]
    return value if value is None or isinstance(value, bool) else str(value)


def digest_of(document: Document) -> str:
    """The order of keys counts, since it is the order of the table."""
    return hashlib.sha256(json.dumps(as_typed(document)).encode()).hexdigest()
