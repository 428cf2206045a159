"""Interlaboratory comparisons (ISO/IEC 17025, 7.7.2). Numbers are text, as typed, in their point's unit."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from budgets.scope.models import Capability
from certificates.quality.nonconformities.models import Nonconformity
from instruments.engine.consensus import METHODS
from instruments.records.calibrations import Point
from instruments.records.register import Instrument
from labsite.core.addresses import WithPage
from labsite.core.fields import OrderedJSONField
from labsite.core.records import Record, SearchableRecord


class Comparison(WithPage, SearchableRecord):
    """One round. Evaluating it freezes it with its parts."""

    class Status(models.TextChoices):
        DRAFT = "draft", _("Draft")
        PASSED = "pass", _("Passed")
        FAILED = "fail", _("Failed")

    frozen_when = "{row}.status <> 'draft'"
    searched_fields = ("title", "reference", "pilot")
    url_name = "comparison"

    title = models.CharField(_("title"), max_length=200)
    reference = models.CharField(_("the pilot's reference"), max_length=100, blank=True)
    pilot = models.CharField(
        _("pilot"), max_length=200, help_text=_("The lab that gives the assigned values, as its certificates name it.")
    )
    measured_on = models.DateField(_("date of our measurement"))
    item = models.ForeignKey(
        Instrument,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("travelling item"),
        help_text=_("If it is in the register, our results can be taken from its calibrations."),
    )
    notes = models.TextField(_("notes"), max_length=5000, blank=True)
    status = models.CharField(_("status"), max_length=10, choices=Status, default=Status.DRAFT, editable=False)
    # The lab's setting on the day of the evaluation.
    limit_passes = models.BooleanField(_("|En| = 1 passes"), null=True, editable=False)
    evaluated_by = models.ForeignKey(
        "core.User", models.PROTECT, null=True, editable=False, related_name="+", verbose_name=_("evaluated by")
    )
    evaluated_at = models.DateTimeField(_("evaluated"), null=True, editable=False)
    nonconformity = models.OneToOneField(
        Nonconformity, models.PROTECT, null=True, editable=False, verbose_name=_("nonconformity")
    )

    class Meta:
        ordering = ["-measured_on", "-id"]
        verbose_name = _("interlaboratory comparison")
        verbose_name_plural = _("interlaboratory comparisons")

    def __str__(self) -> str:
        return self.title

    @property
    def is_draft(self) -> bool:
        return self.status == self.Status.DRAFT


class ComparisonPart(Record):
    frozen_when = "(SELECT status FROM certificates_comparison WHERE id = {row}.comparison_id) <> 'draft'"
    frozen_against_inserts = True

    class Meta:
        abstract = True


class SupportedLine(ComparisonPart):
    comparison = models.ForeignKey(Comparison, models.CASCADE, related_name="supported")
    capability = models.ForeignKey(Capability, models.PROTECT, related_name="+", verbose_name=_("line"))

    class Meta:
        ordering = ["capability_id"]
        verbose_name = _("supported line of the scope")
        constraints = [models.UniqueConstraint(fields=["comparison", "capability"], name="one_support_per_line")]

    def __str__(self) -> str:
        return str(self.capability)

    def history_owner(self) -> Comparison:
        return self.comparison


class ComparisonPoint(ComparisonPart):
    """One measurand of a round: its assigned value, our result and the other participants'."""

    figure_fields = ("assigned_value", "assigned_U", "sigma", "value", "U", "shared_u")

    comparison = models.ForeignKey(Comparison, models.CASCADE, related_name="points", verbose_name=_("comparison"))
    name = models.CharField(_("point"), max_length=100, help_text=_("Such as Error at 100 mm."))
    unit = models.CharField(_("unit"), max_length=40, blank=True, help_text=_("Of every value and uncertainty here."))
    assigned_value = models.CharField(_("assigned value"), max_length=60, blank=True)
    assigned_U = models.CharField(_("its U"), max_length=60, blank=True)
    assigned_k = models.CharField(_("its k"), max_length=20, default="2")
    consensus = models.CharField(
        _("consensus"),
        max_length=20,
        blank=True,
        default="",
        choices=[(key, _(name)) for key, name in METHODS.items()],
        help_text=_("Of our result and the participants', in place of the pilot's value."),
    )
    left_out = models.CharField(
        _("participants left out of it"),
        max_length=1000,
        blank=True,
        default="",
        help_text=_("Their names, with semicolons between them."),
    )
    ours_left_out = models.BooleanField(_("leave our result out of it"), default=False)
    sigma = models.CharField(_("pilot's σ"), max_length=60, blank=True, help_text=_("For z scores, if there is one."))
    source = models.ForeignKey(
        Point, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("from our calibration")
    )
    # With a source, these three are copied from it.
    value = models.CharField(_("our value"), max_length=60, blank=True)
    U = models.CharField(_("our U"), max_length=60, blank=True)
    k = models.CharField(_("our k"), max_length=20, default="2")
    shared_u = models.CharField(
        _("shared standard uncertainty"),
        max_length=60,
        blank=True,
        help_text=_("The part of u that our result and the assigned value have in common. Empty: from the chain."),
    )
    shared_reason = models.CharField(_("where that figure comes from"), max_length=300, blank=True)
    # Each has a `lab`, `value`, `U` and `k`.
    participants = OrderedJSONField(_("participants"), default=list, blank=True)
    # What was found shared when the round was evaluated: see `sharing.SharedUncertainty`.
    sharing = OrderedJSONField(_("shared with the pilot"), null=True, editable=False)

    class Meta:
        ordering = ["id"]
        verbose_name = _("point of a comparison")

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return f"{self.comparison.get_absolute_url()}#point-{self.pk}"

    def history_owner(self) -> Comparison:
        return self.comparison
