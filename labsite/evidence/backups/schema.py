"""The database's shape at a given set of migrations, which need not be the latest."""

from collections.abc import Collection

from django.db import connection
from django.db.migrations import Migration
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.state import ProjectState

Key = tuple[str, str]


class Schema:
    def __init__(self) -> None:
        self.executor = MigrationExecutor(connection)
        self.graph = self.executor.loader.graph
        self.applied: set[Key] = set(self.executor.loader.applied_migrations)

    def unknown(self, migrations: Collection[Key]) -> list[str]:
        """Those that this version cannot repeat. A squashed migration stands for all that it replaces."""
        known = set(self.graph.nodes)
        known.update(replaced for each in self._in_order(migrations) for replaced in each.replaces)
        return sorted(".".join(key) for key in migrations if key not in known)

    def state(self, migrations: Collection[Key]) -> ProjectState:
        state = ProjectState(real_apps=self.executor.loader.unmigrated_apps)
        for migration in self._in_order(migrations):
            migration.mutate_state(state, preserve=False)
        return state

    def build(self, migrations: Collection[Key]) -> None:
        """Sends no signals, so the tables stay empty and have no triggers yet."""
        self.executor.migrate([], plan=[(migration, False) for migration in self._in_order(migrations)])

    def _in_order(self, migrations: Collection[Key]) -> list[Migration]:
        plan = self.executor.migration_plan(self.graph.leaf_nodes(), clean_start=True)
        return [each for each, _backwards in plan if (each.app_label, each.name) in migrations]
