from datetime import timedelta

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from instruments.records.register import Instrument
from labsite.core.addresses import WithPage
from labsite.core.records import Record


class Check(WithPage, Record):
    """One intermediate check that is repeated between calibrations. Numbers are text, as typed, in `unit`."""

    figure_fields = ("centre", "sigma", "low", "high")

    class Status(models.TextChoices):
        SIGNAL = "open", _("Signal to answer")
        DUE = "due_soon", _("Check due")
        QUIET = "active", _("No open signal")
        ENDED = "ended", _("Ended")

    unlogged_fields = ("open_signals", "last_on", "next_on")
    url_name = "check"

    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="checks", verbose_name=_("instrument"))
    name = models.CharField(_("what is checked"), max_length=200, help_text=_("Such as Reading of the check weight."))
    unit = models.CharField(_("unit"), max_length=40, blank=True)
    centre = models.CharField(
        _("centre line"), max_length=40, blank=True, help_text=_("Empty: the mean of the first ten readings.")
    )
    sigma = models.CharField(
        _("standard deviation"), max_length=40, blank=True, help_text=_("Empty: from the first ten readings.")
    )
    low = models.CharField(_("lowest acceptable reading"), max_length=40, blank=True)
    high = models.CharField(_("highest acceptable reading"), max_length=40, blank=True)
    every_days = models.PositiveSmallIntegerField(
        _("days between checks"), null=True, blank=True, validators=[MinValueValidator(1), MaxValueValidator(3660)]
    )
    is_ended = models.BooleanField(
        _("ended"), default=False, help_text=_("After an adjustment, end this check and start another.")
    )

    # Copies for lists, kept by the services.
    open_signals = models.PositiveIntegerField(_("open signals"), default=0, editable=False)
    last_on = models.DateField(_("last check"), null=True, editable=False)
    next_on = models.DateField(_("next check"), null=True, editable=False)

    class Meta:
        ordering = ["is_ended", "id"]
        verbose_name = _("intermediate check")
        verbose_name_plural = _("intermediate checks")

    def __str__(self) -> str:
        return f"{self.instrument.asset} · {self.name}"

    @property
    def status(self) -> str:
        if self.open_signals:
            return self.Status.SIGNAL
        if self.is_ended:
            return self.Status.ENDED
        is_due = self.every_days and (self.next_on is None or self.next_on <= timezone.localdate())
        return self.Status.DUE if is_due else self.Status.QUIET

    def get_status_display(self) -> str:
        return str(self.Status(self.status).label)

    def derive_fields(self) -> None:
        self.next_on = None
        if self.last_on and self.every_days and not self.is_ended:
            self.next_on = self.last_on + timedelta(days=self.every_days)


class CheckReading(Record):
    """Never edited: a mistaken one is excluded with a reason, and stays in the record."""

    frozen_when = "{row}.exclusion <> ''"

    series = models.ForeignKey(Check, models.PROTECT, related_name="readings", verbose_name=_("check"))
    on = models.DateField(_("date"))
    value = models.CharField(_("reading"), max_length=40)
    note = models.CharField(_("note"), max_length=300, blank=True)
    recorded_by = models.ForeignKey("core.User", models.PROTECT, related_name="+", verbose_name=_("recorded by"))
    exclusion = models.TextField(_("excluded because"), max_length=2000, blank=True)
    # The signal is kept with its answer, since limits may be edited later.
    answered_signal = models.CharField(_("signal answered"), max_length=20, blank=True)
    answer = models.TextField(_("action taken"), max_length=2000, blank=True)

    class Meta:
        ordering = ["on", "id"]
        verbose_name = _("reading of a check")

    def __str__(self) -> str:
        return f"{self.on}: {self.value}"

    def history_owner(self) -> Check:
        return self.series
