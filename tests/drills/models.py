"""Holds an issue just before or just after its commit, while a file of that name is in the data folder."""

import time

from django.conf import settings
from django.db import transaction
from django.db.models.signals import post_save
from django.dispatch import receiver


def hold(moment):
    signal = settings.DATA_FOLDER / moment
    if signal.exists():
        signal.with_suffix(".reached").touch()
    while signal.exists():
        time.sleep(0.02)


@receiver(post_save, sender="certificates.Certificate")
def hold_issue(instance, **kwargs):
    if not instance.is_draft:
        hold("before-commit")
        transaction.on_commit(lambda: hold("after-commit"))
