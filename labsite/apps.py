from typing import Any

from django.apps import AppConfig, apps
from django.db.models.signals import post_migrate


def _seal_old_results(**kwargs: Any) -> None:
    # Imported late, as every process loads this file.
    from labsite.evidence.sealing import after_migrating

    after_migrating()


class LabsiteConfig(AppConfig):
    name = "labsite"

    def ready(self) -> None:
        # Only an app with models sends the signal.
        post_migrate.connect(_seal_old_results, sender=apps.get_app_config("budgets"))
