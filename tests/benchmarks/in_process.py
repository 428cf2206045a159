"""Django on a throw-away lab, for benchmarks that call services in their own process."""

import os
import tempfile
from contextlib import ExitStack, contextmanager

import django

from tests.labs import own_database


@contextmanager
def empty_lab():
    """Yields the example lab's people. The database is SQLite, or a new one beside DATABASE_URL."""
    with ExitStack() as stack:
        os.environ["CALCHAIN_DATA"] = stack.enter_context(tempfile.TemporaryDirectory())
        os.environ["DJANGO_SETTINGS_MODULE"] = "labsite.settings"
        if os.environ.get("DATABASE_URL"):
            os.environ["DATABASE_URL"] = stack.enter_context(own_database(os.environ["DATABASE_URL"]))
        django.setup()
        from django.core.management import call_command

        from labsite.example.loading import create_cast

        call_command("migrate", verbosity=0)
        yield create_cast("only for a benchmark")
