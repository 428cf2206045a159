from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from instruments.records.calibrations import Calibration
from instruments.records.register import Instrument
from labsite.core.records import Record


class Acceptance(Record):
    """A manager keeps results in spite of a doubt for which no nonconformity is open."""

    frozen_when = "TRUE"

    key = models.CharField(max_length=100, db_index=True)
    # In the words that the manager read.
    doubt = models.TextField(_("doubt"))
    # Where it was accepted. For a calibration, its other versions are accepted with it.
    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="+", verbose_name=_("instrument"))
    calibration = models.ForeignKey(
        Calibration, models.PROTECT, null=True, related_name="+", verbose_name=_("calibration")
    )
    everywhere = models.BooleanField(_("for all results that it reaches"))
    reason = models.TextField(_("reason"), max_length=2000)
    by = models.ForeignKey("core.User", models.PROTECT, related_name="+", verbose_name=_("by"))
    at = models.DateTimeField(_("when"), default=timezone.now)

    class Meta:
        ordering = ["id"]
        verbose_name = _("accepted doubt")
        verbose_name_plural = _("accepted doubts")

    def __str__(self) -> str:
        return self.doubt

    def history_owner(self) -> models.Model:
        return self.calibration or self.instrument


class Recomputed(models.Model):
    """What other values of a standard do to one calibration, kept to spare the work. Derived, so not a Record."""

    premise = models.CharField(max_length=150)
    calibration = models.ForeignKey(Calibration, models.CASCADE, related_name="+")
    effect = models.PositiveSmallIntegerField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["calibration", "premise"], name="one_effect_per_premise")]

    def __str__(self) -> str:
        return self.premise
