from django.apps import AppConfig
from django.core import checks
from django.core.signals import request_started
from django.db.backends.signals import connection_created
from django.db.models.signals import post_migrate, pre_migrate
from django.utils.module_loading import autodiscover_modules


class CoreConfig(AppConfig):
    name = "labsite.core"

    def ready(self) -> None:
        from labsite.core.limits import values

        values.install()

        from labsite.core import immutability, indexes, outages, records
        from labsite.core.accounts import signals

        records.audit_deletions()
        signals.connect()
        request_started.connect(outages.forget_saving)
        autodiscover_modules("jobs")
        pre_migrate.connect(immutability.before_migrating, sender=self)
        post_migrate.connect(immutability.after_migrating, sender=self)
        post_migrate.connect(indexes.install_search_indexes, sender=self)
        connection_created.connect(indexes.tune_planner)
        checks.register(immutability.check_triggers, checks.Tags.database)
