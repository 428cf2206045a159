"""Django spends about a millisecond for every thirty columns on writing a query, even one that finds nothing."""

from typing import TypeVar

from django.db.models import Model, QuerySet

M = TypeVar("M", bound=Model)


def seldom_found(rows: QuerySet[M], *related: str) -> list[M]:
    """For rows that most callers will not find: the wide query with `related` runs only if there are any."""
    return list(rows.select_related(*related)) if rows.exists() else []
