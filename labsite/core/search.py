"""Search that ignores case in every alphabet. SQLite folds only ASCII and PostgreSQL depends on its locale,
so records store their words already folded."""

import operator
import unicodedata
from collections.abc import Sequence
from functools import reduce
from typing import TypeVar

from django.db.models import ForeignKey, Model, Q, QuerySet

M = TypeVar("M", bound=Model)

MAX_WORDS = 12
MAX_KEYS = 500
# The attributes that people quote to name one record.
IDENTIFIERS = ("asset", "serial", "certificate_number", "number", "code", "reference")


def fold(text: str) -> str:
    return unicodedata.normalize("NFC", text.replace("\0", "")).casefold()


def search(records: QuerySet[M], text: str, fields: Sequence[str] = ("search_text",)) -> QuerySet[M]:
    """Keeps the records in which every word occurs. Each field must hold folded text."""
    for word in fold(text).split()[:MAX_WORDS]:
        records = records.filter(reduce(operator.or_, (_holding(records.model, field, word) for field in fields)))
    return records


def _holding(model: type[Model], field: str, word: str) -> Q:
    """Related records are looked up first, as no index serves a condition that spans two tables."""
    name, _joined, rest = field.partition("__")
    relation = model._meta.get_field(name) if rest else None
    if not isinstance(relation, ForeignKey):
        return Q(**{f"{field}__contains": word})
    related = relation.target_field.model._base_manager.filter(**{f"{rest}__contains": word}).order_by()
    keys = list(related.values_list("pk", flat=True)[: MAX_KEYS + 1])
    return Q(**{f"{name}__in": keys}) if len(keys) <= MAX_KEYS else Q(**{f"{field}__contains": word})
