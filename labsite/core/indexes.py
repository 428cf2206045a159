"""What PostgreSQL needs to search a large lab. SQLite has no such indexes, so they follow every migration
instead of being part of one. Without the extension pg_trgm, search gives the same answers more slowly."""

import logging
from collections.abc import Iterator
from typing import Any

from django.apps import apps
from django.db import DatabaseError, connections, transaction
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.backends.utils import truncate_name

from labsite.core.search import IDENTIFIERS

logger = logging.getLogger(__name__)

# Every search reads the list of entries that wait to be indexed, so it is kept short (in kB).
TRIGRAMS = "USING gin (search_text gin_trgm_ops) WITH (gin_pending_list_limit = 256)"


def _has_trigrams(connection: BaseDatabaseWrapper) -> bool:
    try:
        with transaction.atomic(using=connection.alias), connection.cursor() as cursor:
            cursor.execute("CREATE EXTENSION IF NOT EXISTS pg_trgm")
            # It may be installed in a schema that this user does not see.
            cursor.execute("SELECT show_trgm('')")
    except DatabaseError as error:
        logger.warning("Search will be slow in a large lab, as pg_trgm cannot be used: %s", error)
        return False
    return True


def _wanted(connection: BaseDatabaseWrapper) -> Iterator[tuple[str, str, str]]:
    """Table, name and definition, for the columns that exist at this stage of migration."""
    has_trigrams = _has_trigrams(connection)
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT table_name, column_name FROM information_schema.columns WHERE table_schema = current_schema()"
        )
        columns = set(cursor.fetchall())
    for model in apps.get_models():
        table = model._meta.db_table
        if has_trigrams and (table, "search_text") in columns:
            yield table, "trigrams", TRIGRAMS
        for name in getattr(model, "searched_fields", ()):
            if name in IDENTIFIERS and (table, name) in columns:
                yield table, f"upper_{name}", f'(upper("{name}"::text))'


def install_search_indexes(using: str, **kwargs: Any) -> None:
    connection = connections[using]
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            for table, name, definition in _wanted(connection):
                index = truncate_name(f"{table}_{name}", connection.ops.max_name_length())
                cursor.execute(f'CREATE INDEX IF NOT EXISTS "{index}" ON "{table}" {definition}')


def tune_planner(connection: BaseDatabaseWrapper, **kwargs: Any) -> None:
    """Compiling a query takes longer than any page may, and a lab's indexes are read from memory, not from a disk."""
    if connection.vendor == "postgresql":
        connection.connection.execute("SET jit = off; SET random_page_cost = 1.1")
