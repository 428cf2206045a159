from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.text import Truncator
from django.utils.translation import gettext_lazy as _

from budgets.scope.models import Capability
from instruments.records.calibrations import Calibration
from instruments.records.procedures import Procedure
from instruments.records.register import Customer, Instrument
from labsite.core.addresses import WithPage
from labsite.core.records import Record, SearchableRecord


class Nonconformity(WithPage, SearchableRecord):
    """Work found to be wrong, what was decided about it, and who allowed work to resume (ISO/IEC 17025, 7.10)."""

    class Status(models.TextChoices):
        OPEN = "open", _("Open")
        CLOSED = "closed", _("Closed")

    class Source(models.TextChoices):
        OWN_WORK = "own_work", _("Found in our own work")
        STANDARD = "standard", _("A standard proved wrong")
        COMPARISON = "comparison", _("A comparison failed")
        COMPLAINT = "complaint", _("A complaint")
        AUDIT = "audit", _("An audit or assessment")

    frozen_when = "{row}.status = 'closed'"
    searched_fields = ("reference", "title", "description", "cause")
    url_name = "nonconformity"

    title = models.CharField(_("title"), max_length=300)
    description = models.TextField(_("what was found"), max_length=5000, blank=True)
    # Empty in records from before it was asked.
    source = models.CharField(_("how it came to light"), max_length=20, choices=Source, blank=True, default="")
    complainant = models.CharField(
        _("who complained"), max_length=300, blank=True, default="", help_text=_("For a complaint: who, and when.")
    )
    reply = models.TextField(
        _("reply to the complaint"),
        max_length=5000,
        blank=True,
        default="",
        help_text=_("What the complainant was told of the outcome, how and when."),
    )
    cause = models.TextField(
        _("cause"),
        max_length=5000,
        blank=True,
        default="",
        help_text=_("Why it happened, and whether the same can happen elsewhere."),
    )
    since = models.DateField(
        _("holds work done from"),
        null=True,
        blank=True,
        help_text=_(
            "Empty: for a standard, from its last calibration; for a failed comparison, from the last one that "
            "passed; otherwise all work."
        ),
    )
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


class Hold(Record):
    """One thing that a nonconformity names. The work that rests on it is in doubt."""

    # By the name of its list in the API and the form.
    NAMED = {"standards": "standard", "procedures": "procedure", "lines": "line", "calibrations": "calibration"}

    frozen_when = "(SELECT status FROM certificates_nonconformity WHERE id = {row}.nonconformity_id) = 'closed'"
    frozen_against_inserts = True

    nonconformity = models.ForeignKey(Nonconformity, models.PROTECT, related_name="holds")
    standard = models.ForeignKey(Instrument, models.PROTECT, null=True, related_name="+", verbose_name=_("standard"))
    procedure = models.ForeignKey(Procedure, models.PROTECT, null=True, related_name="+", verbose_name=_("procedure"))
    line = models.ForeignKey(Capability, models.PROTECT, null=True, related_name="+", verbose_name=_("line"))
    calibration = models.ForeignKey(
        Calibration, models.PROTECT, null=True, related_name="+", verbose_name=_("calibration")
    )
    # Only a decision made after this can settle it.
    at = models.DateTimeField(_("when"), default=timezone.now)

    class Meta:
        ordering = ["id"]
        verbose_name = _("held record")

    def __str__(self) -> str:
        return str(self.named)

    @property
    def named(self) -> Record:
        found: Record = next(each for name in self.NAMED.values() if (each := getattr(self, name)))
        return found

    def history_owner(self) -> Nonconformity:
        return self.nonconformity


class CorrectiveAction(Record):
    """Work against the cause, and the check that it worked (ISO/IEC 17025, 8.7). It may outlast the closing."""

    class Status(models.TextChoices):
        PLANNED = "planned", _("Planned")
        OVERDUE = "overdue", _("Overdue")
        TO_CHECK = "in_review", _("Done, not yet checked")
        WORKED = "pass", _("It worked")
        FAILED = "failed", _("It did not work")

    frozen_when = "{row}.worked IS NOT NULL"

    nonconformity = models.ForeignKey(Nonconformity, models.PROTECT, related_name="actions")
    text = models.TextField(_("what will be done"), max_length=2000)
    owner = models.ForeignKey("core.User", models.PROTECT, related_name="+", verbose_name=_("who will do it"))
    due_on = models.DateField(_("due"))
    done_on = models.DateField(_("done on"), null=True, editable=False)
    outcome = models.TextField(_("what was done"), max_length=2000, blank=True, editable=False)
    worked = models.BooleanField(_("it worked"), null=True, editable=False)
    evidence = models.TextField(_("how this was checked"), max_length=2000, blank=True, editable=False)
    checked_by = models.ForeignKey(
        "core.User", models.PROTECT, null=True, related_name="+", verbose_name=_("checked by"), editable=False
    )
    checked_on = models.DateField(_("checked on"), null=True, editable=False)

    class Meta:
        ordering = ["due_on", "id"]
        verbose_name = _("corrective action")
        verbose_name_plural = _("corrective actions")

    def __str__(self) -> str:
        return f"NC-{self.nonconformity_id}: {Truncator(self.text).chars(80)}"

    def get_absolute_url(self) -> str:
        return reverse("nonconformity", args=[self.nonconformity_id]) + "?tab=actions"

    @property
    def status(self) -> str:
        if self.worked is not None:
            return self.Status.WORKED if self.worked else self.Status.FAILED
        if self.done_on:
            return self.Status.TO_CHECK
        return self.Status.OVERDUE if self.due_on < timezone.localdate() else self.Status.PLANNED

    def get_status_display(self) -> str:
        return str(self.Status(self.status).label)

    def history_owner(self) -> Nonconformity:
        return self.nonconformity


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
