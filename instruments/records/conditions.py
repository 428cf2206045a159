"""Where a calibration's temperature, humidity and pressure came from."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from instruments.engine.bindings import CONDITION_UNITS
from instruments.records.calibrations import CalibrationPart
from instruments.records.register import Instrument
from labsite.core.fields import OrderedJSONField


class ConditionSource(CalibrationPart):
    """The instrument that measured one condition, the logger's file that it was taken from, or both."""

    class Condition(models.TextChoices):
        TEMPERATURE = "temperature", _("Temperature")
        HUMIDITY = "humidity", _("Relative humidity")
        PRESSURE = "pressure", _("Air pressure")

    condition = models.CharField(_("condition"), max_length=20, choices=Condition)
    instrument = models.ForeignKey(
        Instrument, models.PROTECT, null=True, related_name="condition_sources", verbose_name=_("measured with")
    )

    file = models.ForeignKey("core.StoredFile", models.PROTECT, null=True, related_name="+", verbose_name="SHA-256")
    file_name = models.CharField(_("file"), max_length=200, blank=True)
    # As on a wall clock, such as 2026-03-04 09:30, so that the lab's time zone can change.
    start = models.CharField(_("from"), max_length=19, blank=True)
    end = models.CharField(_("until"), max_length=19, blank=True)
    # With these the file reads the same again, and raises no question.
    answers = OrderedJSONField(_("answers"), default=dict, blank=True)
    channel = models.CharField(_("column"), max_length=200, blank=True)
    logged_unit = models.CharField(_("unit"), max_length=40, blank=True)
    # In the condition's own unit.
    mean = models.CharField(_("mean"), max_length=20, blank=True)
    least = models.CharField(_("least"), max_length=20, blank=True)
    greatest = models.CharField(_("greatest"), max_length=20, blank=True)
    count = models.PositiveIntegerField(_("readings"), default=0)
    missing = models.PositiveIntegerField(_("gaps and error marks"), default=0)
    longest_gap_minutes = models.PositiveIntegerField(_("longest time with no reading, in minutes"), default=0)

    class Meta:
        ordering = ["id"]
        verbose_name = _("source of a condition")
        constraints = [models.UniqueConstraint(fields=["calibration", "condition"], name="one_source_per_condition")]

    def __str__(self) -> str:
        return str(self.get_condition_display())

    @property
    def unit(self) -> str:
        return CONDITION_UNITS[self.condition]
