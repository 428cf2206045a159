from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from instruments.register.models import Customer
from labsite.core.records import Record, SearchableRecord


class Nonconformity(SearchableRecord):
    """Work found to be wrong, what was decided about it, and who allowed work to resume (ISO/IEC 17025, 7.10)."""

    class Status(models.TextChoices):
        OPEN = "open", _("Open")
        CLOSED = "closed", _("Closed")

    frozen_when = "{row}.status = 'closed'"
    searched_fields = ("reference", "title", "description")

    title = models.CharField(_("title"), max_length=300)
    description = models.TextField(_("what was found"), max_length=5000, blank=True)
    status = models.CharField(_("status"), max_length=10, choices=Status, default=Status.OPEN, editable=False)
    opened_by = models.ForeignKey(
        "core.User", models.PROTECT, related_name="+", verbose_name=_("opened by"), editable=False
    )
    opened_at = models.DateTimeField(_("opened"), default=timezone.now, editable=False)
    closed_by = models.ForeignKey(
        "core.User",
        models.PROTECT,
        null=True,
        related_name="+",
        verbose_name=_("work allowed to resume by"),
        editable=False,
    )
    closed_at = models.DateTimeField(_("closed"), null=True, editable=False)
    conclusion = models.TextField(_("conclusion"), blank=True, editable=False)

    class Meta:
        ordering = ["-id"]
        verbose_name = _("nonconformity")
        verbose_name_plural = _("nonconformities")

    def __str__(self) -> str:
        return f"{self.reference} {self.title}"

    def get_absolute_url(self) -> str:
        return reverse("nonconformity", args=[self.pk])

    @property
    def reference(self) -> str:
        return f"NC-{self.pk}"

    @property
    def is_open(self) -> bool:
        return self.status == self.Status.OPEN


class Step(Record):
    """Once written, it stays; a later one can answer it."""

    frozen_when = "TRUE"

    nonconformity = models.ForeignKey(Nonconformity, models.PROTECT, related_name="%(class)ss", editable=False)
    by = models.ForeignKey("core.User", models.PROTECT, related_name="+", verbose_name=_("by"), editable=False)
    at = models.DateTimeField(_("when"), default=timezone.now, editable=False)

    class Meta:
        abstract = True

    def history_owner(self) -> Nonconformity:
        return self.nonconformity


class Decision(Step):
    class Kind(models.TextChoices):
        HALT = "halt", _("Halt the work")
        RECALL = "recall", _("Recall items")
        AMEND = "amend", _("Amend certificates")
        ACCEPT = "accept", _("Accept the results as they are")
        CORRECTIVE_ACTION = "corrective_action", _("Corrective action")

    kind = models.CharField(_("decision"), max_length=20, choices=Kind)
    text = models.TextField(_("what and why"), max_length=5000)

    class Meta:
        ordering = ["id"]
        verbose_name = _("decision")

    def __str__(self) -> str:
        return self.get_kind_display()


class Notice(Step):
    """That a customer was told, with the letter as it stood; or why there was no need."""

    customer = models.ForeignKey(Customer, models.PROTECT, related_name="+", verbose_name=_("customer"))
    assessment = models.ForeignKey("certificates.Assessment", models.PROTECT, related_name="+", editable=False)
    sent = models.BooleanField(_("the notice was sent"), default=True, help_text=_("Off: there was no need to."))
    note = models.CharField(_("how and when it was sent, or why not"), max_length=500)
    file = models.ForeignKey("core.StoredFile", models.PROTECT, null=True, related_name="+", editable=False)

    class Meta:
        ordering = ["id"]
        verbose_name = _("customer notice")

    def __str__(self) -> str:
        return str(self.customer)
