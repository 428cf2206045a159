"""A table's rows, out of one database and into another. The models are those of a migration state."""

import base64
import json
from collections.abc import Callable, Iterable, Iterator
from datetime import date, time
from decimal import Decimal
from itertools import islice
from typing import Any
from uuid import UUID

from django.db import connection, models
from django.db.migrations.state import ProjectState
from django.db.models.functions import Cast

from labsite.core.fields import OrderedJSONField

Table = type[models.Model]
# JSON holds the values of these fields as both databases take them.
PLAIN = (models.CharField, models.TextField, models.IntegerField, models.FloatField, models.BooleanField)


def tables_of(state: ProjectState) -> dict[str, Table]:
    found = state.apps.get_models(include_auto_created=True)
    return {model._meta.db_table: model for model in found if model._meta.managed and not model._meta.proxy}


def _fields(model: Table) -> list[Any]:
    return sorted(model._meta.local_concrete_fields, key=lambda field: str(field.column))


def columns_of(model: Table) -> list[str]:
    return [field.column for field in _fields(model)]


def _rows_at_once(model: Table) -> int:
    return 4 if any(isinstance(field, models.BinaryField) for field in _fields(model)) else 500


def _as_text(value: object) -> str:
    if isinstance(value, bytes | memoryview):
        return base64.b64encode(value).decode()
    if isinstance(value, date | time | Decimal | UUID):
        return str(value)
    raise TypeError(f"A backup cannot hold a {type(value).__name__}.")


def read_lines(model: Table) -> Iterator[bytes]:
    # Documents travel as the text they are stored as.
    wanted = [
        Cast(field.attname, models.TextField()) if isinstance(field, OrderedJSONField) else field.attname
        for field in _fields(model)
    ]
    encode = json.JSONEncoder(default=_as_text, separators=(",", ":")).encode
    for row in model._base_manager.order_by("pk").values_list(*wanted).iterator(_rows_at_once(model)):
        yield encode(row).encode() + b"\n"


def _converter(field: Any) -> Callable[[Any], Any] | None:
    while field.is_relation:
        field = field.target_field
    if isinstance(field, (*PLAIN, OrderedJSONField)):
        return None
    if isinstance(field, models.BinaryField):
        return base64.b64decode
    return lambda value: field.get_db_prep_save(field.to_python(value), connection)


def _rows(model: Table, lines: Iterable[bytes]) -> Iterator[list[Any]]:
    converters = [(index, convert) for index, field in enumerate(_fields(model)) if (convert := _converter(field))]
    for line in lines:
        row = json.loads(line)
        for index, convert in converters:
            if row[index] is not None:
                row[index] = convert(row[index])
        yield row


def write_lines(model: Table, lines: Iterable[bytes]) -> None:
    quote, columns, rows = connection.ops.quote_name, columns_of(model), _rows(model, lines)
    target = f"{quote(model._meta.db_table)} ({', '.join(map(quote, columns))})"
    with connection.cursor() as cursor, connection.wrap_database_errors:
        if connection.vendor == "postgresql":
            with cursor.copy(f"COPY {target} FROM STDIN") as copy:
                for row in rows:
                    copy.write_row(row)
        else:
            while batch := list(islice(rows, _rows_at_once(model))):
                cursor.executemany(f"INSERT INTO {target} VALUES ({', '.join(['%s'] * len(columns))})", batch)


def last_id(model: Table) -> int:
    if (key := model._meta.auto_field) is None:
        return 0
    table = model._meta.db_table
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute("SELECT pg_sequence_last_value(pg_get_serial_sequence(%s, %s))", [table, key.column])
        else:
            cursor.execute("SELECT max(seq) FROM sqlite_sequence WHERE name = %s", [table])
        counted = cursor.fetchone()[0]
    return int(max(counted or 0, model._base_manager.aggregate(last=models.Max("pk"))["last"] or 0))


def set_last_id(model: Table, last: int) -> None:
    if not last or (key := model._meta.auto_field) is None:
        return
    table = model._meta.db_table
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute("SELECT setval(pg_get_serial_sequence(%s, %s), %s)", [table, key.column, last])
        else:
            cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [table])
            cursor.execute("INSERT INTO sqlite_sequence (name, seq) VALUES (%s, %s)", [table, last])
