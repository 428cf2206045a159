from decimal import Decimal

from django.core.validators import MinValueValidator
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from instruments.records.register import Instrument
from labsite.core.addresses import WithPage
from labsite.core.fields import OrderedJSONField
from labsite.core.records import Record


class Extension(Record):
    """A manager's leave to use an instrument past its due date."""

    frozen_when = "TRUE"

    calibration = models.ForeignKey(
        "instruments.Calibration", models.PROTECT, related_name="extensions", verbose_name=_("calibration")
    )
    until = models.DateField(_("extended until"))
    reason = models.TextField(_("reason"), max_length=2000)
    approved_by = models.ForeignKey("core.User", models.PROTECT, related_name="+", verbose_name=_("approved by"))
    approved_on = models.DateField(_("approved on"))

    class Meta:
        ordering = ["id"]
        verbose_name = _("extension")
        verbose_name_plural = _("extensions")

    def __str__(self) -> str:
        return _("Extension until %(until)s") % {"until": self.until}

    def history_owner(self) -> models.Model:
        return self.calibration.instrument


class Usage(Record):
    """Hours of use since the entry before."""

    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="usage", verbose_name=_("instrument"))
    on = models.DateField(_("up to"))
    hours = models.DecimalField(
        _("hours of use"), max_digits=8, decimal_places=2, validators=[MinValueValidator(Decimal("0.01"))]
    )
    note = models.CharField(_("note"), max_length=300, blank=True)
    recorded_by = models.ForeignKey("core.User", models.PROTECT, related_name="+", verbose_name=_("recorded by"))

    class Meta:
        ordering = ["-on", "-id"]
        verbose_name = _("use")

    def __str__(self) -> str:
        return _("%(hours)s h up to %(day)s") % {"hours": self.hours, "day": self.on}

    def history_owner(self) -> Instrument:
        return self.instrument


class Proposal(WithPage, Record):
    """A method's interval, with the reasoning and the chart as they stood when it was put to a manager."""

    class Method(models.TextChoices):
        STAIRCASE = "staircase", _("Staircase")
        CONTROL_CHART = "control_chart", _("Control chart")
        IN_USE = "in_use", _("In-use time")
        INTERVAL_TEST = "family_a3", _("Family: interval test (A3)")
        RELIABILITY_MODEL = "family_s2", _("Family: reliability model (S2)")

    class Status(models.TextChoices):
        PROPOSED = "proposed", _("Waiting")
        APPROVED = "approved", _("Approved")
        REJECTED = "rejected", _("Rejected")
        SUPERSEDED = "superseded", _("Superseded")

    frozen_when = "{row}.status <> 'proposed'"
    unlogged_fields = ("plot",)
    url_name = "proposal"

    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="proposals", verbose_name=_("instrument"))
    method = models.CharField(_("method"), max_length=20, choices=Method)
    current_months = models.PositiveSmallIntegerField(_("months before"), null=True)
    months = models.PositiveSmallIntegerField(_("months proposed"))
    reasoning = models.TextField(_("reasoning"))
    plot = OrderedJSONField(null=True)
    status = models.CharField(_("status"), max_length=12, choices=Status, default=Status.PROPOSED, db_index=True)
    proposed_by = models.ForeignKey("core.User", models.PROTECT, related_name="+", verbose_name=_("put forward by"))
    proposed_on = models.DateField(_("put forward on"))
    decided_by = models.ForeignKey(
        "core.User", models.PROTECT, null=True, related_name="+", verbose_name=_("decided by")
    )
    decided_on = models.DateField(_("decided on"), null=True)
    rejection = models.TextField(_("rejected because"), max_length=2000, blank=True)

    class Meta:
        ordering = ["-id"]
        verbose_name = _("interval proposal")
        verbose_name_plural = _("interval proposals")

    def __str__(self) -> str:
        return _("%(asset)s: interval of %(months)d months") % {"asset": self.instrument.asset, "months": self.months}


class CalendarFeed(Record):
    """The secret in a user's calendar address. Only its digest is stored."""

    secret_fields = ("digest",)

    user = models.OneToOneField("core.User", models.PROTECT, related_name="+", verbose_name=_("user"))
    digest = models.CharField(max_length=64, unique=True)
    created_at = models.DateTimeField(_("created"), default=timezone.now)

    class Meta:
        verbose_name = _("calendar address")

    def __str__(self) -> str:
        return str(self._meta.verbose_name)

    def history_owner(self) -> models.Model:
        return self.user


class Reminder(models.Model):
    """One person being told of one due date. It is bookkeeping, so it stays out of the audit trail."""

    user = models.ForeignKey("core.User", models.PROTECT, related_name="+", verbose_name=pgettext_lazy("mail", "to"))
    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="reminders", verbose_name=_("instrument"))
    due_on = models.DateField(_("due"))
    overdue = models.BooleanField(_("overdue"))
    # While a worker is sending it.
    claimed_at = models.DateTimeField(null=True)
    sent_at = models.DateTimeField(_("sent"), null=True, db_index=True)
    error = models.CharField(_("last error"), max_length=300, blank=True)

    class Meta:
        ordering = ["-id"]
        verbose_name = _("reminder")
        verbose_name_plural = _("reminders")
        constraints = [
            models.UniqueConstraint(fields=["user", "instrument", "due_on", "overdue"], name="one_reminder_each")
        ]

    def __str__(self) -> str:
        return f"{self.instrument} · {self.due_on}"
