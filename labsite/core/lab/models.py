import re
from datetime import date
from decimal import Decimal
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from labsite.core.records import Record


@cache
def time_zones() -> list[tuple[str, str]]:
    return [(name, name) for name in sorted(available_timezones())]


def validate_number_pattern(pattern: str) -> None:
    if pattern.count("{number}") != 1 or re.search(r"[{}]", re.sub(r"\{(number|year)\}", "", pattern)):
        raise ValidationError(_("Write {number} once, and optionally {year}, as in C-{year}-{number}."))


class LabSettings(Record):
    class Rounding(models.TextChoices):
        NEAREST = "nearest", _("To the nearest")
        UP = "up", _("Upwards")

    class DuePolicy(models.TextChoices):
        SAME_DAY = "same_day", _("On the same day of the month")
        MONTH_END = "month_end", _("At the end of the month")

    class ReadingBasis(models.TextChoices):
        APPLIED = "applied", _("The applied value")
        INDICATED = "indicated", _("The indicated value")

    name = models.CharField(_("name"), max_length=200)
    address = models.TextField(_("address"), max_length=500, blank=True)
    contact = models.CharField(_("telephone and e-mail"), max_length=200, blank=True)
    time_zone = models.CharField(_("time zone"), max_length=64, default="UTC", choices=time_zones)
    accreditation_body = models.CharField(_("accreditation body"), max_length=200, blank=True)
    accreditation_number = models.CharField(_("accreditation number"), max_length=100, blank=True)
    accredited_from = models.DateField(_("accredited from"), null=True, blank=True)
    accredited_until = models.DateField(_("accredited until"), null=True, blank=True)
    competence_standard = models.CharField(_("standard of competence"), max_length=100, default="ISO/IEC 17025:2017")
    uncertainty_guide = models.CharField(_("guide to uncertainty"), max_length=100, default="JCGM 100:2008 (GUM)")
    rounding = models.CharField(_("round uncertainties"), max_length=10, choices=Rounding, default=Rounding.NEAREST)
    due_policy = models.CharField(
        _("calibrations fall due"),
        max_length=10,
        choices=DuePolicy,
        default=DuePolicy.SAME_DAY,
        help_text=_("Applies to new calibrations; earlier due dates stay as they are."),
    )
    reminder_days = models.PositiveSmallIntegerField(
        _("days of notice in reminder mails"),
        default=30,
        null=True,
        blank=True,
        validators=[MaxValueValidator(365)],
        help_text=_("Empty: no reminders are sent."),
    )
    longest_interval = models.PositiveSmallIntegerField(
        _("longest proposed interval in months"), default=60, validators=[MinValueValidator(1), MaxValueValidator(240)]
    )
    reliability_target = models.PositiveSmallIntegerField(
        _("reliability target in %"),
        default=90,
        validators=[MinValueValidator(50), MaxValueValidator(99)],
        help_text=_("The share of a family of instruments that should be found in tolerance."),
    )
    reading_basis = models.CharField(
        _("“of reading” in a permissible error means"),
        max_length=10,
        choices=ReadingBasis,
        default=ReadingBasis.APPLIED,
    )
    least_tur = models.DecimalField(
        _("least test uncertainty ratio"),
        max_digits=5,
        decimal_places=2,
        null=True,
        blank=True,
        validators=[MinValueValidator(Decimal("0.01"))],
        help_text=_("Below it, a pass is only conditional. Empty: none is required."),
    )
    en_limit_passes = models.BooleanField(
        _("|En| = 1 passes"),
        default=True,
        help_text=_("In interlaboratory comparisons. Evaluated rounds stay as they are."),
    )
    certificate_pattern = models.CharField(
        _("certificate numbers"),
        max_length=40,
        default="C-{year}-{number}",
        validators=[validate_number_pattern],
        help_text=_("{number} counts up; with {year} it starts again each year."),
    )
    approver_must_differ = models.BooleanField(
        _("nobody approves their own work"), default=True, help_text=_("A one-person lab can switch this off.")
    )
    is_example = models.BooleanField(_("holds example data"), default=False, editable=False)

    class Meta:
        verbose_name = verbose_name_plural = _("lab settings")
        constraints = [models.CheckConstraint(condition=models.Q(id=1), name="one_lab")]

    def __str__(self) -> str:
        return self.name or "Calchain"

    def get_absolute_url(self) -> str:
        return reverse("lab")

    @classmethod
    def load(cls) -> "LabSettings":
        # There is at most one row. Every request reads it, and a filter or an order would double the time.
        return next(iter(cls.objects.all()), None) or cls(pk=1)

    def clean(self) -> None:
        if self.accredited_from and self.accredited_until and self.accredited_until < self.accredited_from:
            raise ValidationError({"accredited_until": _("This is before the accreditation began.")})

    def today(self) -> date:
        return timezone.localdate(timezone=ZoneInfo(self.time_zone))

    def accredited_on(self, day: date) -> bool:
        if not (self.accreditation_number and self.accredited_from):
            return False
        return self.accredited_from <= day <= (self.accredited_until or date.max)


def lab_today() -> date:
    return LabSettings.load().today()
