"""The outside labs that calibrate our standards, and their evaluation (ISO/IEC 17025, 6.6)."""

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from labsite.core.addresses import WithPage
from labsite.core.fields import OrderedJSONField
from labsite.core.records import Record, SearchableRecord
from labsite.core.search import fold

BEST_SCORE = 10


def name_key(name: str) -> str:
    return " ".join(fold(name).split())


class Provider(WithPage, SearchableRecord):
    class Status(models.TextChoices):
        APPROVED = "approved", _("Approved")
        REJECTED = "failed", _("Not approved")
        DUE = "overdue", _("Evaluation overdue")
        UNKNOWN = "unknown", _("Not evaluated")

    searched_fields = ("name", "other_names", "accreditation", "contact")
    url_name = "provider"

    name = models.CharField(_("name"), max_length=200, unique=True, help_text=_("As its certificates give it."))
    other_names = models.TextField(
        _("other names"), max_length=2000, blank=True, help_text=_("Other spellings on certificates, one to a line.")
    )
    accreditation = models.CharField(_("accreditation"), max_length=200, blank=True)
    contact = models.CharField(_("contact"), max_length=200, blank=True)
    notes = models.TextField(_("notes"), max_length=5000, blank=True)
    is_retired = models.BooleanField(_("no longer used"), default=False)
    latest = models.ForeignKey(
        "ProviderEvaluation",
        models.PROTECT,
        null=True,
        blank=True,
        editable=False,
        related_name="+",
        verbose_name=_("evaluated"),
    )

    class Meta:
        ordering = ["name"]
        verbose_name = _("provider")
        verbose_name_plural = _("providers")

    def __str__(self) -> str:
        return self.name

    @property
    def name_keys(self) -> set[str]:
        return set(map(name_key, [self.name, *self.other_names.splitlines()])) - {""}

    @property
    def status(self) -> str:
        if self.latest is None:
            return self.Status.UNKNOWN
        if not self.latest.is_approved:
            return self.Status.REJECTED
        return self.Status.DUE if self.latest.valid_until < timezone.localdate() else self.Status.APPROVED

    def get_status_display(self) -> str:
        return str(self.Status(self.status).label)


class Mean(models.TextChoices):
    ARITHMETIC = "arithmetic", _("Arithmetic")
    GEOMETRIC = "geometric", _("Geometric")
    HARMONIC = "harmonic", _("Harmonic")


class RatingScheme(WithPage, SearchableRecord):
    class Weighting(models.TextChoices):
        FIRST_HEAVIEST = "ranks", _("Ranks: 1 matters most")
        LAST_HEAVIEST = "reversed_ranks", _("Ranks: 1 matters least")
        TYPED = "typed", _("Typed")

    searched_fields = ("name",)
    url_name = "rating-scheme"

    name = models.CharField(_("name"), max_length=200, unique=True)
    mean = models.CharField(
        _("mean"),
        max_length=12,
        choices=Mean,
        default=Mean.ARITHMETIC,
        help_text=_("The geometric mean punishes one poor score more, and the harmonic most."),
    )
    pass_mark = models.CharField(_("pass mark"), max_length=20, default="7", help_text=_("Scores run from 0 to 10."))
    months = models.PositiveSmallIntegerField(
        _("months until the next evaluation"), default=12, validators=[MinValueValidator(1), MaxValueValidator(120)]
    )
    weighting = models.CharField(_("weights"), max_length=20, choices=Weighting, default=Weighting.FIRST_HEAVIEST)
    raters = models.CharField(_("raters"), max_length=500, blank=True, help_text=_("Who ranked, in their order."))
    # Each has a `name`, `least` (the veto), `weight`, and `ranks`, one for each rater. Numbers are text, as typed.
    criteria = OrderedJSONField(_("criteria"), default=list, blank=True)

    class Meta:
        ordering = ["name"]
        verbose_name = _("set of criteria")
        verbose_name_plural = _("criteria for providers")

    def __str__(self) -> str:
        return self.name


class ProviderEvaluation(Record):
    """Copies its criteria, so that they can change later. A mistaken one is answered by another."""

    frozen_when = "TRUE"

    provider = models.ForeignKey(Provider, models.PROTECT, related_name="evaluations", verbose_name=_("provider"))
    scheme = models.ForeignKey(RatingScheme, models.PROTECT, related_name="+", verbose_name=_("criteria"))
    on = models.DateField(_("date"))
    valid_until = models.DateField(_("next evaluation"))
    by = models.ForeignKey("core.User", models.PROTECT, related_name="+", verbose_name=_("evaluated by"))
    mean = models.CharField(_("mean"), max_length=12, choices=Mean)
    pass_mark = models.CharField(_("pass mark"), max_length=20)
    # Each has a criterion's `name`, `weight`, `least`, `score` and `vetoes`.
    rows = OrderedJSONField(_("scores"))
    agreement = models.FloatField(_("raters' agreement W"), null=True)
    score = models.FloatField(_("score"))
    is_approved = models.BooleanField(_("approved"))
    remarks = models.TextField(_("remarks"), max_length=5000, blank=True)

    class Meta:
        ordering = ["-on", "-id"]
        verbose_name = _("evaluation of a provider")

    def __str__(self) -> str:
        return f"{self.provider}, {self.on}"

    def history_owner(self) -> Provider:
        return self.provider

    @property
    def is_vetoed(self) -> bool:
        return any(row["vetoes"] for row in self.rows)
