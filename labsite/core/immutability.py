"""Database triggers that refuse to change frozen rows, built from each model's `frozen_when`.

They are installed after every migration rather than by one, since SQLite drops them whenever it rebuilds a table.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from django.apps import apps
from django.core import checks
from django.db import connections, transaction
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.migrations.executor import MigrationExecutor

PREFIX = "frozen_"
REFUSAL = "This record is final and cannot be changed or deleted"


@dataclass(frozen=True)
class Trigger:
    table: str
    operation: str
    condition: str

    @property
    def name(self) -> str:
        return f"{PREFIX}{self.table}_{self.operation.lower()}"

    def statements(self, vendor: str) -> list[str]:
        head = f'CREATE TRIGGER {self.name} BEFORE {self.operation} ON "{self.table}"'
        if vendor == "sqlite":
            return [f"{head} WHEN {self.condition} BEGIN SELECT RAISE(ABORT, '{REFUSAL}'); END"]
        scope = "STATEMENT" if self.operation == "TRUNCATE" else "ROW"
        return [
            f"CREATE FUNCTION {self.name}() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN "
            f"IF {self.condition} THEN RAISE EXCEPTION '{REFUSAL}' USING ERRCODE = 'integrity_constraint_violation'; "
            f"END IF; RETURN {'OLD' if self.operation == 'DELETE' else 'NEW'}; END $$",
            f"{head} FOR EACH {scope} EXECUTE FUNCTION {self.name}()",
        ]


def wanted_triggers(vendor: str) -> Iterator[Trigger]:
    for model in apps.get_models():
        if condition := getattr(model, "frozen_when", ""):
            table = model._meta.db_table
            yield Trigger(table, "UPDATE", condition.format(row="OLD"))
            yield Trigger(table, "DELETE", condition.format(row="OLD"))
            if getattr(model, "frozen_against_inserts", False):
                yield Trigger(table, "INSERT", condition.format(row="NEW"))
            if vendor == "postgresql":
                any_frozen = f'EXISTS (SELECT 1 FROM "{table}" AS kept WHERE {condition.format(row="kept")})'
                yield Trigger(table, "TRUNCATE", any_frozen)


def installed_triggers(connection: BaseDatabaseWrapper) -> set[str]:
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("SELECT name FROM sqlite_master WHERE type = 'trigger'")
        else:
            cursor.execute("SELECT tgname FROM pg_trigger WHERE tgenabled <> 'D' AND pg_table_is_visible(tgrelid)")
        return {name for (name,) in cursor.fetchall() if name.startswith(PREFIX)}


def missing_triggers(connection: BaseDatabaseWrapper) -> set[str]:
    return {trigger.name for trigger in wanted_triggers(connection.vendor)} - installed_triggers(connection)


def drop_triggers(connection: BaseDatabaseWrapper) -> None:
    names = installed_triggers(connection) | {trigger.name for trigger in wanted_triggers(connection.vendor)}
    drop = "DROP TRIGGER IF EXISTS {}" if connection.vendor == "sqlite" else "DROP FUNCTION IF EXISTS {} CASCADE"
    with connection.cursor() as cursor:
        for name in names:
            cursor.execute(drop.format(name))


def install_triggers(connection: BaseDatabaseWrapper) -> None:
    tables = connection.introspection.table_names()
    with transaction.atomic(using=connection.alias), connection.cursor() as cursor:
        drop_triggers(connection)
        for trigger in wanted_triggers(connection.vendor):
            if trigger.table in tables:
                for statement in trigger.statements(connection.vendor):
                    cursor.execute(statement)


def before_migrating(using: str, plan: Sequence[object] = (), **kwargs: Any) -> None:
    # SQLite cannot rebuild a table that another table's trigger reads.
    if plan:
        drop_triggers(connections[using])


def after_migrating(using: str, **kwargs: Any) -> None:
    install_triggers(connections[using])


def check_triggers(databases: Sequence[str] | None = None, **kwargs: Any) -> list[checks.CheckMessage]:
    """A warning, not an error, since an error would block the very command that mends it."""
    found: list[checks.CheckMessage] = []
    for alias in databases or ():
        executor = MigrationExecutor(connections[alias])
        if executor.migration_plan(executor.loader.graph.leaf_nodes()):
            continue
        found += [
            checks.Warning(f"The trigger {name} is missing.", hint="Run `migrate`.", id="core.W001")
            for name in sorted(missing_triggers(connections[alias]))
        ]
    return found
