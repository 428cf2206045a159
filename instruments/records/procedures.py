import math
from collections.abc import Iterable
from functools import cached_property
from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _

from budgets.engine.document.questions.answers import Question
from budgets.ratios import unconfirmed
from instruments.engine.bindings import Method, read_method
from instruments.engine.following import left_behind
from instruments.engine.methods.reading import read_scheme
from instruments.engine.methods.scheme import Scheme
from instruments.engine.ratios import RatioQuestions, ratio_questions
from instruments.engine.suitability import MeasuredSubject, Need, needs_of
from labsite.core.addresses import WithPage
from labsite.core.fields import OrderedJSONField
from labsite.core.records import SearchableRecord

TRANSLATED_FIELDS = ("title", "method")


class States(models.TextChoices):
    """What a table of results holds."""

    ERROR = "error", _("Error (indication − reference)")
    CORRECTION = "correction", _("Correction (reference − indication)")
    VALUE = "value", _("Measured value")


class Procedure(WithPage, SearchableRecord):
    """An approved budget, and where each of its inputs comes from in a calibration. A change is a new edition."""

    class Status(models.TextChoices):
        DRAFT = "draft", _("Draft")
        APPROVED = "approved", _("Approved")

    frozen_when = "{row}.status = 'approved'"
    unlogged_fields = ("editor_ids",)
    digested_fields = ("method_parts",)
    searched_fields = ("code", "title", "method", "field", "measurand")
    url_name = "procedure"

    code = models.CharField(_("code"), max_length=40, help_text=_("As the scope names it, such as P-01."))
    edition = models.PositiveSmallIntegerField(_("edition"), default=1, editable=False)
    title = models.CharField(_("title"), max_length=200)
    field = models.CharField(_("field"), max_length=100, help_text=_("Such as Dimensional or Mass."))
    measurand = models.CharField(_("measurand"), max_length=100, help_text=_("Such as Length or DC voltage."))
    method = models.TextField(
        _("method"), max_length=2000, help_text=_("The method and its reference, as printed on certificates.")
    )
    # By language: its "title" and "method", either of which may be absent.
    translations = OrderedJSONField(_("title and method in other languages"), default=dict, blank=True)
    revision = models.ForeignKey(
        "budgets.Revision", models.PROTECT, related_name="procedures", verbose_name=_("budget")
    )
    result = models.CharField(_("result"), max_length=100, blank=True)
    states = models.CharField(_("the result is"), max_length=20, choices=States, default=States.ERROR)
    unit = models.CharField(_("unit of the points"), max_length=40, blank=True)
    interpolates = models.BooleanField(
        _("results hold between points"),
        default=True,
        help_text=_("On for a scale; off for weights, gauge blocks and fixed points."),
    )
    points = OrderedJSONField(_("default points"), default=list, blank=True)
    # By input; see instruments.engine.bindings.
    bindings = OrderedJSONField(_("sources of the inputs"), default=dict, blank=True)
    # By condition: its lowest and highest allowed value, as typed, either of which may be empty.
    limits = OrderedJSONField(_("limits of the conditions"), default=dict, blank=True)
    # Where a method made this procedure: the parts of its document that instruments.engine.methods works with.
    method_parts = OrderedJSONField(_("tests of the method"), null=True, editable=False)
    status = models.CharField(_("status"), max_length=20, choices=Status, default=Status.DRAFT, editable=False)
    author = models.ForeignKey("core.User", models.PROTECT, related_name="+", verbose_name=_("author"), editable=False)
    editor_ids = OrderedJSONField(default=list, editable=False)
    approver = models.ForeignKey(
        "core.User", models.PROTECT, null=True, related_name="+", verbose_name=_("approved by"), editable=False
    )
    approved_at = models.DateTimeField(_("approved"), null=True, editable=False)

    class Meta:
        ordering = ["code", "-edition"]
        verbose_name = _("procedure")
        verbose_name_plural = _("procedures")
        constraints = [models.UniqueConstraint(fields=["code", "edition"], name="one_procedure_per_edition")]

    def __str__(self) -> str:
        return f"{self.code}/{self.edition} {self.title}"

    @classmethod
    def ids_of(cls, code: str) -> list[int]:
        """Of all editions. Given these rather than a join, the database knows how seldom they were used."""
        return list(cls.objects.filter(code=code).values_list("pk", flat=True))

    def text_in(self, language: str) -> tuple[str, str]:
        """The title and the method; the main text where the language has none of its own."""
        own = self.translations.get(language, {})
        return own.get("title") or self.title, own.get("method") or self.method

    @cached_property
    def bound_budget(self) -> Method:
        return read_method(self.revision.document, self.result, self.bindings)

    @cached_property
    def scheme(self) -> Scheme | None:
        return read_scheme(self.method_parts) if self.method_parts else None

    @property
    def budget_results(self) -> dict[str, Any]:
        """What the budget gave when it was approved, by name."""
        return dict((self.revision.result or {}).get("results", {}))

    @property
    def sensitivities(self) -> dict[str, float | None]:
        """By input, at the budget's own point."""
        return dict(self.budget_results[self.result].get("sensitivities") or {})

    @property
    def budget_U(self) -> float:
        return float(self.budget_results[self.result]["U"])

    @property
    def expected_of_standards(self) -> float:
        """The part of the budget's u that stands in for the standards' certificates; 0 unless each has such a part."""
        standards = self.bound_budget.bound_to("standard")
        if not all(each.certificate for each in standards.values()):
            return 0.0
        replaced = {
            (name, index) for name, each in standards.items() for index in each.certificate + each.drift_replaces
        }
        terms = self.budget_results[self.result].get("components") or ()
        return math.hypot(*(term["standard"] for term in terms if (term["input"], term.get("index")) in replaced))

    @cached_property
    def inputs_left_behind(self) -> dict[str, float]:
        """The inputs that stay as in the budget though they seem to be the point, with their values."""
        return left_behind(self.bound_budget, self.unit, self.points)

    @cached_property
    def ratio_questions(self) -> RatioQuestions:
        return ratio_questions(self.bound_budget)

    def open_ratio_questions(self, points: Iterable[str] = (), unit: str | None = None) -> list[Question]:
        """The budget's own and those that arise at these points, unless a quality manager has confirmed them."""
        asked = self.ratio_questions
        at_points = asked.at_points(points, self.unit if unit is None else unit)
        return unconfirmed(self.revision, [*asked.of_budget, *at_points])

    def needs(self, title: str = "", parameters: str = "") -> dict[str, Need]:
        """By input: what work under this title and these parameters asks of the standard's table."""
        return needs_of(self.bound_budget, MeasuredSubject(self.title, self.measurand, self.unit, title, parameters))

    @property
    def result_unit(self) -> str:
        return str(self.budget_results[self.result]["unit"])

    @property
    def is_approved(self) -> bool:
        return self.status == self.Status.APPROVED


def current_procedures() -> models.QuerySet[Procedure]:
    """The latest approved edition of each."""
    approved = Procedure.objects.filter(status=Procedure.Status.APPROVED)
    return approved.exclude(
        models.Exists(approved.filter(code=models.OuterRef("code"), edition__gt=models.OuterRef("edition")))
    )
