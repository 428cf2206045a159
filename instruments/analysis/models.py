from decimal import Decimal

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from labsite.core.addresses import WithPage
from labsite.core.fields import OrderedJSONField
from labsite.core.records import Record, SearchableRecord

PROBABILITIES = [("0.95", "0.95"), ("0.99", "0.99")]


class Series(WithPage, SearchableRecord):
    """Readings as they were entered. They never change, but what is known about them may."""

    searched_fields = ("title",)
    figure_fields = ("correction", "bounds")
    url_name = "series"

    title = models.CharField(_("title"), max_length=200)
    readings = OrderedJSONField(_("readings"))
    unit = models.CharField(_("unit"), max_length=40, blank=True)
    correction = models.CharField(_("known correction"), max_length=80, blank=True)
    bounds = models.CharField(
        _("bounds of systematic errors"),
        max_length=200,
        blank=True,
        help_text=_("What corrections leave, in the readings' unit, with ; between them."),
    )
    probability = models.CharField(_("confidence probability"), max_length=4, choices=PROBABILITIES, default="0.95")
    by = models.ForeignKey("core.User", models.PROTECT, related_name="+", verbose_name=_("recorded by"), editable=False)
    at = models.DateTimeField(_("recorded"), default=timezone.now, editable=False)

    class Meta:
        ordering = ["-id"]
        verbose_name = _("series of readings")
        verbose_name_plural = _("kept series")

    def __str__(self) -> str:
        return self.title

    @property
    def values(self) -> list[Decimal]:
        return [Decimal(reading) for reading in self.readings]

    @property
    def excluded(self) -> dict[int, str]:
        """The reasons, by the reading's number."""
        latest = {step.number: step for step in self.exclusions.all()}
        return {number: step.reason for number, step in latest.items() if not step.restores}


class Exclusion(Record):
    """A person's decision to leave a reading out, or to take it back in. The latest for a reading counts."""

    frozen_when = "TRUE"

    series = models.ForeignKey(Series, models.PROTECT, related_name="exclusions")
    number = models.PositiveIntegerField(_("reading's number"))
    restores = models.BooleanField(_("takes the reading back in"), default=False)
    reason = models.TextField(_("reason"), max_length=2000)
    by = models.ForeignKey("core.User", models.PROTECT, related_name="+", verbose_name=_("by"), editable=False)
    at = models.DateTimeField(_("when"), default=timezone.now, editable=False)

    class Meta:
        ordering = ["id"]
        verbose_name = _("exclusion")

    def __str__(self) -> str:
        return _("Reading %(number)d") % {"number": self.number}

    def history_owner(self) -> Series:
        return self.series
