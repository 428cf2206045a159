"""A type's specification by its maker, edition by edition, and which edition each calibration relied on."""

from functools import cached_property

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from instruments.engine.specifications import CONFIDENCES, MakersSpecification, read_line
from instruments.records.calibrations import CalibrationPart, Section
from instruments.records.register import InstrumentType
from labsite.core.fields import OrderedJSONField
from labsite.core.records import Record


class Specification(Record):
    """Never changes. The latest of a type counts for new work."""

    frozen_when = "TRUE"
    digested_fields = ("lines",)

    type = models.ForeignKey(InstrumentType, models.PROTECT, related_name="specifications", verbose_name=_("type"))
    edition = models.PositiveSmallIntegerField(_("edition"), default=1, editable=False)
    reference = models.CharField(_("data sheet"), max_length=120)
    confidence = models.CharField(
        _("level of confidence"), max_length=10, choices=[(key, _(CONFIDENCES[key])) for key in CONFIDENCES]
    )
    # As typed; see instruments.engine.specifications.LINE_KEYS.
    lines = OrderedJSONField(_("lines"))
    # The edition before, where that was wrong. One that the maker only revised stays right for its time.
    corrects = models.OneToOneField(
        "self", models.PROTECT, null=True, editable=False, related_name="correction", verbose_name=_("corrects")
    )
    reason = models.TextField(_("reason"), max_length=2000, blank=True)
    by = models.ForeignKey("core.User", models.PROTECT, related_name="+", verbose_name=_("by"), editable=False)
    at = models.DateTimeField(_("when"), default=timezone.now, editable=False)

    class Meta:
        ordering = ["id"]
        verbose_name = _("specification")
        verbose_name_plural = _("specifications")
        constraints = [models.UniqueConstraint(fields=["type", "edition"], name="one_specification_per_edition")]

    def __str__(self) -> str:
        return gettext("%(reference)s, edition %(edition)d") % {"reference": self.reference, "edition": self.edition}

    def get_absolute_url(self) -> str:
        return f"{self.type.get_absolute_url()}?tab=specification&edition={self.edition}"

    def history_owner(self) -> InstrumentType:
        return self.type

    @cached_property
    def read(self) -> MakersSpecification:
        return MakersSpecification(tuple(map(read_line, self.lines)), self.confidence)

    def as_corrected(self) -> "Specification":
        return self.correction.as_corrected() if hasattr(self, "correction") else self


class SpecificationUse(CalibrationPart):
    """Stored on completion, so that a later edition changes no result."""

    section = models.ForeignKey(Section, models.PROTECT, related_name="specification_uses")
    # The standard's; empty for the item's own tolerance.
    slot = models.CharField(_("slot"), max_length=100, blank=True)
    specification = models.ForeignKey(Specification, models.PROTECT, related_name="uses")
    # Positions in the specification's lines.
    lines = OrderedJSONField(_("lines"), default=list)

    class Meta:
        ordering = ["id"]
        verbose_name = _("specification used")
        constraints = [models.UniqueConstraint(fields=["section", "slot"], name="one_specification_per_slot")]

    def __str__(self) -> str:
        return str(self.specification)

    @property
    def citation(self) -> str:
        """The data sheet and the intervals, in no language but their own."""
        intervals = dict.fromkeys(self.specification.lines[index]["interval"] for index in self.lines)
        return f"{self.specification.reference} ({', '.join(intervals)})"
