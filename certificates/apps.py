from django.apps import AppConfig
from django.db.models.signals import post_migrate


class CertificatesConfig(AppConfig):
    name = "certificates"

    def ready(self) -> None:
        from certificates.quality.doubts import listening
        from certificates.quality.doubts.source import DerivedDoubts
        from instruments.doubts import asking

        asking.register(DerivedDoubts())
        listening.connect()
        post_migrate.connect(listening.after_migrating, sender=self)
