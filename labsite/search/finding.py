"""Finds records of every kind. A SearchableRecord joins by having a page."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import reduce
from operator import or_
from typing import Any

from django.apps import apps
from django.db import connection
from django.db.models import Q, QuerySet
from django.urls import Resolver404, resolve
from django.utils.text import capfirst

from labsite.core.accounts.models import User
from labsite.core.records import SearchableRecord
from labsite.core.roles import STAFF
from labsite.core.search import IDENTIFIERS, fold, search

MAX_LENGTH = 200
SHOWN, SHOWN_OF_ONE_KIND = 8, 200
WHOLE_WORDS_AMONG = 400


@dataclass(frozen=True)
class Hit:
    record: Any
    exact: bool

    @property
    def details(self) -> str:
        """The searched text that the record's name does not show, so that the reader sees why it was found."""
        values = [getattr(self.record, name) for name in self.record.searched_fields]
        name = str(self.record)
        return " · ".join(value for value in values if isinstance(value, str) and value not in name)


@dataclass(frozen=True)
class Group:
    kind: str
    title: str
    hits: list[Hit]
    more: bool


def _key(text: str) -> str:
    return " ".join(fold(text).split())


def _named(key: str, values: Any) -> bool:
    return any(isinstance(value, str) and _key(value) == key for value in values)


def _may_read(user: User, record: Any) -> bool:
    """The record's own page knows who may."""
    try:
        view = resolve(record.get_absolute_url().partition("?")[0]).func
    except Resolver404:
        return False
    roles = getattr(view, "roles", None) or getattr(getattr(view, "view_class", None), "roles", None)
    return user.holds(roles or STAFF)


def _matching(model: type[SearchableRecord], key: str) -> QuerySet[Any]:
    # Records are often named after the searchable record that they belong to.
    owners = [
        field.name
        for field in model._meta.fields
        if not field.null
        and isinstance(field.related_model, type)
        and issubclass(field.related_model, SearchableRecord)
    ]
    # What stands beside a record, such as its withdrawal, shows in its status.
    owners += [
        relation.name
        for relation in model._meta.related_objects
        if relation.one_to_one and relation.related_model is not model
    ]
    records: QuerySet[Any] = search(model._default_manager.all(), key)
    records = records.select_related(*owners) if owners else records
    # Newest first reads the table straight through; following another index is several times slower.
    return records.order_by("-pk")


def _database_folds(key: str) -> bool:
    """Both fold ASCII. PostgreSQL folds other letters too, if its locale knows them."""
    if key.isascii():
        return True
    with connection.cursor() as cursor:
        cursor.execute("SELECT UPPER(%s)", [key])
        return bool(cursor.fetchone()[0] == key.upper() != key)


def _exact_ids(matching: QuerySet[Any], key: str) -> list[int]:
    # A number that is only derived, as NC-1 is, has no column. It is found as a whole word.
    stored = {field.name for field in matching.model._meta.fields}
    columns = [name for name in matching.model.searched_fields if name in IDENTIFIERS and name in stored]
    if not columns:
        return []
    if _database_folds(key):
        # This spares reading every row that holds a common word.
        same = reduce(or_, (Q(**{f"{name}__iexact": key}) for name in columns))
        matching = matching.model._default_manager.filter(same)
    rows = matching.order_by().values_list("pk", *columns)
    return [pk for pk, *values in rows.iterator() if _named(key, values)]


def _closest(matching: QuerySet[Any], found: list[Any], key: str, limit: int) -> list[Any]:
    """Exact matches, however far down a long list they lie, as for the asset number 1. Then whole words."""

    def whole(rows: Iterable[tuple[int, str]]) -> list[int]:
        return [pk for pk, text in rows if f" {key} " in f" {text} "]

    words = whole((record.pk, record.search_text) for record in found)
    if len(words) < limit:
        words = whole(matching.values_list("pk", "search_text")[:WHOLE_WORDS_AMONG])
    wanted = [*_exact_ids(matching, key)[:limit], *words[:limit]]
    known = {record.pk: record for record in found}
    known |= _matching(matching.model, "").in_bulk(set(wanted) - known.keys())
    return [known[pk] for pk in wanted if pk in known]


def _hits(matching: QuerySet[Any], found: list[Any], key: str, limit: int) -> list[Hit]:
    if len(found) > limit:
        found = list(dict.fromkeys([*_closest(matching, found, key, limit), *found]))
    hits = [Hit(record, _named(key, (getattr(record, name, None) for name in IDENTIFIERS))) for record in found]
    shown = sorted(hits, key=lambda hit: not hit.exact)[:limit]
    listed = matching.model._default_manager.filter(pk__in=[hit.record.pk for hit in shown])
    order = list(listed.values_list("pk", flat=True))
    return sorted(shown, key=lambda hit: (not hit.exact, order.index(hit.record.pk)))


def find(user: User, text: str, kind: str = "") -> list[Group]:
    """Groups with an exact hit come first. `kind` is a model's label, of which more are then listed."""
    key, limit = _key(text[:MAX_LENGTH]), SHOWN_OF_ONE_KIND if kind else SHOWN
    groups = []
    for model in apps.get_models():
        if not (key and issubclass(model, SearchableRecord) and hasattr(model, "get_absolute_url")):
            continue
        if kind not in ("", model._meta.label_lower):
            continue
        matching = _matching(model, key)
        found = list(matching[: limit + 1])
        if found and _may_read(user, found[0]):
            title = str(capfirst(model._meta.verbose_name_plural))
            hits = _hits(matching, found, key, limit)
            groups.append(Group(model._meta.label_lower, title, hits, len(found) > limit))
    return sorted(groups, key=lambda group: not group.hits[0].exact)
