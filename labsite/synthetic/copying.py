"""Multiplies the originals in SQL, by the table `copies`.

In each table the originals are the last rows, so copy n of a row has its id plus n times their number. In the
statements, `r` is the row that is copied, `c` its calibration, `i` its instrument and `p` the row of `copies`.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from django.core.management.color import no_style
from django.db import connection
from django.db.models import Field, Max, Min, Model

from certificates.issuing.models import Certificate
from instruments.models import Instrument
from instruments.records.calibrations import Calibration, Point, Result, Section, StandardUse
from labsite.core.immutability import drop_triggers, install_triggers

COPIED: tuple[Any, ...] = (Instrument, Calibration, Section, StandardUse, Point, Result, Certificate)
MOVED_DATES = ("performed_on", "received_on", "due_on", "calibrated_on", "issued_on")


@dataclass(frozen=True)
class Originals:
    first: int
    last: int

    def copy_of(self, key: str) -> str:
        """Keys of other rows, such as a standard's, stay as they are."""
        return f"CASE WHEN {key} >= {self.first} THEN {key} + p.copy * {self.last - self.first + 1} ELSE {key} END"


def _moved(day: str) -> str:
    return f"date({day}, '-' || p.days_back || ' days')" if connection.vendor == "sqlite" else f"({day} - p.days_back)"


def _replaced(text: str, *pairs: tuple[str, str]) -> str:
    for old, new in pairs:
        text = f"replace({text}, CAST({old} AS text), CAST({new} AS text))"
    return text


def _differences(model: type[Model], calibration: str) -> dict[str, str]:
    """By column, beside keys and dates. `calibration` is the id of the copy's calibration."""
    names = (("i.asset", "p.asset"), ("i.serial", "p.serial"))
    folded = [(f"lower({old})", f"lower({new})") for old, new in names]
    customer = "CASE WHEN r.customer_id IS NOT NULL THEN p.customer_id END"
    if model is Instrument:
        planned = {name: f"p.{name}" for name in ("asset", "serial", "level", "type_id")}
        derived = {"asset_key": "lower(p.asset)", "search_text": _replaced("r.search_text", *folded)}
        return planned | derived | {"customer_id": customer}
    reference = ("'cal-' || c.id", f"'cal-' || {calibration}")
    if model is Calibration:
        return {"customer_id": customer, "search_text": _replaced("r.search_text", folded[0], reference)}
    if model is Result:
        own = [(f"'{before}' || c.id || '{after}'", f"'{before}' || {calibration} || '{after}'") for before, after in (
            ('"source": "', ":"), ('"calibration": ', ",")
        )]  # fmt: skip
        return {"components": _replaced("r.components", *own)}
    if model is Certificate:
        planned = {name: f"p.{name}" for name in ("customer", "number", "series", "sequence", "verification_key")}
        printed = [(f"r.{name}", f"p.{name}") for name in ("customer", "number", "verification_key")]
        # Earliest first, so that no date is moved twice.
        days = [(f"c.{name}", _moved(f"c.{name}")) for name in ("received_on", "performed_on", "due_on")]
        searched = [("lower(r.number)", "lower(p.number)"), ("lower(r.customer)", "p.customer_key")]
        return planned | {
            "item": _replaced("r.item", names[0]),
            "snapshot": _replaced(
                "r.snapshot", *names, *printed, *days, ("'CAL-' || c.id", f"'CAL-' || {calibration}")
            ),
            "search_text": _replaced("r.search_text", *folded, *searched, reference, days[1]),
        }
    return {}


def _source(model: type[Model]) -> str:
    table, calibrations, instruments = (each._meta.db_table for each in (model, Calibration, Instrument))
    joins = f"copies p JOIN {instruments} i ON i.id = p.original"
    if model is Instrument:
        return f"{joins} JOIN {table} r ON r.id = i.id"
    key = "id" if model is Calibration else "calibration_id"
    return f"{joins} JOIN {calibrations} c ON c.instrument_id = i.id JOIN {table} r ON r.{key} = c.id"


def _statement(model: type[Model], originals: dict[Any, Originals]) -> str:
    def value(field: "Field[Any, Any]") -> str:
        column = f'r."{field.column}"'
        if (target := model if field.primary_key else field.related_model) in originals:
            return originals[target].copy_of(column)
        return _moved(column) if field.name in MOVED_DATES else column

    values = {str(field.column): value(field) for field in model._meta.concrete_fields}
    values |= _differences(model, originals[Calibration].copy_of("c.id"))
    columns = ", ".join(f'"{column}"' for column in values)
    # The bounds let the database see how few rows it starts from.
    bounds = {"i": Instrument, "r": model} | ({} if model is Instrument else {"c": Calibration})
    within = " AND ".join(
        f"{alias}.id BETWEEN {originals[each].first} AND {originals[each].last}" for alias, each in bounds.items()
    )
    selected = f"SELECT {', '.join(values.values())} FROM {_source(model)} WHERE {within}"
    return f"INSERT INTO {model._meta.db_table} ({columns}) {selected}"


@contextmanager
def _indexes_put_off(tables: Sequence[str]) -> Iterator[None]:
    """PostgreSQL builds an index, or checks a foreign key, several times faster at once than row by row."""
    if connection.vendor != "postgresql":
        yield
        return
    with connection.cursor() as cursor:
        cursor.execute("SET CONSTRAINTS ALL IMMEDIATE; SET LOCAL maintenance_work_mem = '256MB'")
        cursor.execute(
            "SELECT 'DROP INDEX ' || indexrelid::regclass, pg_get_indexdef(indexrelid) FROM pg_index "
            "WHERE indrelid = ANY(%(tables)s::regclass[]) AND NOT indisunique UNION ALL "
            "SELECT concat('ALTER TABLE ', conrelid::regclass, ' DROP CONSTRAINT ', quote_ident(conname)), "
            "concat('ALTER TABLE ', conrelid::regclass, ' ADD CONSTRAINT ', quote_ident(conname), ' ', "
            "pg_get_constraintdef(oid)) FROM pg_constraint "
            "WHERE conrelid = ANY(%(tables)s::regclass[]) AND contype = 'f'",
            {"tables": list(tables)},
        )
        statements = cursor.fetchall()
        for drop, _create in statements:
            cursor.execute(drop)
        yield
        for _drop, create in statements:
            cursor.execute(create)
        cursor.execute("SET CONSTRAINTS ALL DEFERRED")


def copy_originals(first: Instrument) -> None:
    """To be called inside a transaction, which hides from everyone else that the triggers are away."""
    paths = {Instrument: "pk", Calibration: "instrument"}
    originals = {}
    for model in COPIED:
        rows = model.objects.filter(**{f"{paths.get(model, 'calibration__instrument')}__gte": first.pk})
        originals[model] = Originals(**rows.aggregate(first=Min("id"), last=Max("id")))
    with _indexes_put_off([model._meta.db_table for model in COPIED]), connection.cursor() as cursor:
        drop_triggers(connection)
        for model in COPIED:
            cursor.execute(_statement(model, originals))
        for statement in connection.ops.sequence_reset_sql(no_style(), list(COPIED)):
            cursor.execute(statement)
        install_triggers(connection)
        cursor.execute("DROP TABLE copies")
