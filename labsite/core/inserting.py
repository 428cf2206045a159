"""Inserts many rows at once. Django's own `bulk_create` spends most of an import on preparing values that are plain
text or numbers already."""

from collections.abc import Sequence
from typing import Any

from django.db import DEFAULT_DB_ALIAS, connections, models

# The oldest SQLite that Django supports takes 999 values in a statement.
MOST_VALUES = {"sqlite": 999, "postgresql": 20_000}
# By field, the type of value that the database takes as it is.
PLAIN = {models.CharField: str, models.TextField: str, models.BooleanField: bool, models.PositiveIntegerField: int}


def insert_rows(rows: Sequence[models.Model]) -> None:
    """Rows of one model, inside the caller's transaction. Either all have their id, or they get it here."""
    if not rows:
        return
    connection, meta, has_ids = connections[DEFAULT_DB_ALIAS], rows[0]._meta, rows[0].pk is not None
    fields = [field for field in meta.concrete_fields if has_ids or not field.primary_key]
    quote, plain = connection.ops.quote_name, [(field, field.attname, PLAIN.get(type(field))) for field in fields]

    def prepared(row: Any, field: Any) -> Any:
        value = field.pre_save(row, True)
        return None if value is None else field.get_db_prep_save(value, connection)

    def values_of(row: Any) -> list[Any]:
        # Private to Django, whose version pyproject.toml bounds. tests/core/test_private_interfaces.py guards it.
        row._prepare_related_fields_for_save(operation_name="bulk_create")
        return [
            value if type(value := getattr(row, name)) is kind else prepared(row, field) for field, name, kind in plain
        ]

    head = f"INSERT INTO {quote(meta.db_table)} ({', '.join(quote(str(field.column)) for field in fields)}) VALUES "
    marks, size = f"({', '.join(['%s'] * len(fields))})", MOST_VALUES[connection.vendor] // len(fields)
    with connection.cursor() as cursor:
        for start in range(0, len(rows), size):
            some = rows[start : start + size]
            values = [value for row in some for value in values_of(row)]
            cursor.execute(head + ", ".join([marks] * len(some)) + ("" if has_ids else " RETURNING id"), values)
            if not has_ids:
                # Ids rise in the order of the rows, in whatever order they come back.
                for row, (key,) in zip(some, sorted(cursor.fetchall()), strict=True):
                    row.pk = key
    for row in rows:
        row._state.adding, row._state.db = False, DEFAULT_DB_ALIAS
