from decimal import Decimal

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from instruments.analysis.range_report import beyond_points_text, statement_text, voided_points_text
from instruments.calibrations.models import Calibration, Result, Section
from instruments.engine.ranges import FORMS, Form, StatedRange
from instruments.engine.verdicts import REPLACED, Place, fates, valid_as_left
from labsite.core.fields import OrderedJSONField
from labsite.core.records import Record, SearchableRecord

PROBABILITIES = [("0.95", "0.95"), ("0.99", "0.99")]


class Series(SearchableRecord):
    """Readings as they were entered. They never change, but what is known about them may."""

    searched_fields = ("title",)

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

    def get_absolute_url(self) -> str:
        return reverse("series", args=[self.pk])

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


class RangeStatement(Record):
    """The form chosen for a section of a completed calibration. The latest counts; one with no form withdraws it."""

    frozen_when = "TRUE"

    section = models.ForeignKey(Section, models.PROTECT, related_name="range_statements")
    form = models.CharField(_("form"), max_length=30, choices=[(key, _(FORMS[key])) for key in FORMS], blank=True)
    relative = models.BooleanField(_("relative"), default=False)
    # Unrounded, in the section's unit or in per cent: see instruments.engine.ranges.Form.
    low = models.FloatField(_("range from"), default=0)
    high = models.FloatField(_("range to"), default=0)
    k = models.FloatField("k", default=2)
    constant = models.FloatField(default=0)
    slope = models.FloatField(default=0)
    proportional = models.FloatField(default=0)
    rounding = models.CharField(max_length=10, default="nearest")
    raised_to_cmc = models.BooleanField(_("raised to the CMC"), default=False)
    # The reference values at which the error found is larger than U.
    uncovered = OrderedJSONField(default=list)
    text = models.TextField(_("statement"), blank=True)
    reason = models.TextField(_("reason"), blank=True)
    by = models.ForeignKey("core.User", models.PROTECT, related_name="+", verbose_name=_("chosen by"))
    at = models.DateTimeField(_("when"), default=timezone.now)

    class Meta:
        ordering = ["id"]
        verbose_name = _("uncertainty over the range")

    def __str__(self) -> str:
        form = self.get_form_display() or _("no statement")
        return f"{self.section}: {form}"

    def history_owner(self) -> Calibration:
        return self.section.calibration

    def stated(self) -> StatedRange | None:
        form = Form(self.form, self.constant, self.slope, self.proportional)
        return StatedRange(form, self.low, self.high, self.k, self.relative) if self.form else None

    def worded(self) -> str:
        """`text`, in the language that is active."""
        if (stated := self.stated()) is None:
            return ""
        unmeasured = unmeasured_text(self.section, self.low, self.high)
        return f"{statement_text(stated, self.section.unit, self.rounding, self.uncovered)} {unmeasured}".strip()


def measured_span(section: Section) -> tuple[float, float]:
    """The least and the greatest point that holds as left."""
    rows = list(Result.objects.filter(point__section=section).values_list("point__stage", "at"))
    places = [at for _stage, at in valid_as_left(rows, lambda row: row[0])]
    return min(places), max(places)


def unmeasured_text(section: Section, low: float, high: float) -> str:
    """Where a range has no result as left behind it: beyond the points, and at those that an adjustment voided."""
    rows = Result.objects.filter(point__section=section).order_by("at", "point__position")
    places = [Place(*row) for row in rows.values_list("point__stage", "at", "point__member", "point__direction")]
    voided = [place for place, fate in zip(places, fates(places), strict=True) if fate not in ("", REPLACED)]
    beyond = beyond_points_text(low, high, measured_span(section), section.unit)
    return f"{beyond} {voided_points_text(low, high, voided, section.unit)}".strip()


def statement_of(section: Section) -> RangeStatement | None:
    """The one in force."""
    statements = list(section.range_statements.all())
    return statements[-1] if statements and statements[-1].form else None
