"""The uncertainty over a range that was chosen for a section. Certificates print it, and the chain hands it down."""

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from instruments.engine.ranges import FORMS, Form, StatedRange
from instruments.engine.verdicts import REPLACED, Place, fates, valid_as_left
from instruments.records.calibrations import Calibration, Result, Section
from instruments.records.range_wording import beyond_points_text, statement_text, voided_points_text
from labsite.core.fields import OrderedJSONField
from labsite.core.records import Record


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
