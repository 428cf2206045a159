"""Search that ignores case in every alphabet. SQLite folds only ASCII and PostgreSQL depends on its locale,
so records store their words already folded."""

import operator
import unicodedata
from collections.abc import Sequence
from functools import reduce
from typing import TypeVar

from django.db.models import Model, Q, QuerySet

M = TypeVar("M", bound=Model)

MAX_WORDS = 12


def fold(text: str) -> str:
    return unicodedata.normalize("NFC", text.replace("\0", "")).casefold()


def search(records: QuerySet[M], text: str, fields: Sequence[str] = ("search_text",)) -> QuerySet[M]:
    """Keeps the records in which every word occurs. Each field must hold folded text."""
    for word in fold(text).split()[:MAX_WORDS]:
        records = records.filter(reduce(operator.or_, (Q(**{f"{field}__contains": word}) for field in fields)))
    return records
