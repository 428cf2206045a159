from django.conf import settings
from django.db import models
from django.utils.text import Truncator
from django.utils.translation import gettext_lazy as _

from labsite.core.addresses import WithPage
from labsite.core.audit.actions import ACTIONS
from labsite.core.fields import OrderedJSONField


class AuditEntry(WithPage, models.Model):
    frozen_when = "TRUE"
    url_name = "audit-entry"

    # Numbered by the trail itself, so that a gap means a removed entry.
    id = models.BigIntegerField(_("entry"), primary_key=True)
    at = models.DateTimeField(_("when"), db_index=True)
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    username = models.CharField(_("who"), max_length=150)
    action = models.CharField(_("action"), max_length=40)
    record_type = models.CharField(_("kind of record"), max_length=80)
    record_id = models.CharField(max_length=64)
    record_name = models.TextField(_("record"))
    owner = models.CharField(max_length=150, db_index=True, help_text="The record whose history shows this entry.")
    before = OrderedJSONField(null=True)
    after = OrderedJSONField(null=True)
    reason = models.TextField(_("reason"), blank=True)
    previous_hash = models.CharField(max_length=64)
    hash = models.CharField(max_length=64)
    search_text = models.TextField()

    class Meta:
        ordering = ["-id"]
        verbose_name = _("audit entry")
        verbose_name_plural = _("audit trail")
        indexes = [models.Index(fields=["record_type", "-id"])]

    def __str__(self) -> str:
        return f"{self.action_name.capitalize()}: {Truncator(self.record_name).chars(70)}"

    @property
    def action_name(self) -> str:
        return str(ACTIONS.get(self.action, self.action))
