"""The scope of accreditation: versions, their lines, and suspensions beside them."""

from datetime import date, timedelta
from functools import cached_property

from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from budgets.engine.cmc import matching
from budgets.engine.cmc.claims import Claim, read_claim
from budgets.engine.cmc.items import Item, Likeness, likeness
from labsite.core.fields import OrderedJSONField
from labsite.core.lab.models import lab_today
from labsite.core.pages.registry import registered_url
from labsite.core.records import Record, SearchableRecord


class Standing(models.TextChoices):
    DRAFT = "draft", _("Draft")
    APPROVED = "approved", _("Approved, not yet in force")
    IN_FORCE = "in_force", _("In force")
    SUPERSEDED = "superseded", _("Superseded")
    EXPIRED = "expired", _("Expired")


class Scope(SearchableRecord):
    """One version. From its first day it supersedes every version approved before it."""

    class Status(models.TextChoices):
        DRAFT = "draft", _("Draft")
        APPROVED = "approved", _("Approved")

    class SharedEnds(models.TextChoices):
        LARGER = matching.LARGER, _("The larger CMC applies")
        SMALLER = matching.SMALLER, _("The smaller CMC applies")
        LOWER_RANGE = matching.LOWER_RANGE, _("The lower range applies")
        UPPER_RANGE = matching.UPPER_RANGE, _("The upper range applies")

    frozen_when = "{row}.status = 'approved'"
    searched_fields = ("number", "reference", "notes")

    number = models.PositiveIntegerField(_("version"), unique=True, editable=False)
    reference = models.CharField(
        _("reference"), max_length=200, blank=True, help_text=_("The accreditation body's name for this issue.")
    )
    notes = models.TextField(_("notes"), max_length=2000, blank=True, help_text=_("Printed under the table."))
    status = models.CharField(_("status"), max_length=10, choices=Status, default=Status.DRAFT, editable=False)
    valid_from = models.DateField(_("in force from"), null=True, blank=True)
    valid_until = models.DateField(_("in force until"), null=True, blank=True, help_text=_("Empty: until superseded."))
    shared_ends = models.CharField(
        _("where two ranges meet"), max_length=20, choices=SharedEnds, default=SharedEnds.LARGER
    )
    author = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, editable=False, related_name="+", verbose_name=_("author")
    )
    approver = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.PROTECT,
        null=True,
        editable=False,
        related_name="+",
        verbose_name=_("approved by"),
    )
    approved_at = models.DateTimeField(_("approved"), null=True, editable=False)
    # Follows the lines, so that a draft whose lines changed after the approver saw it counts as changed.
    changed_at = models.DateTimeField(_("last changed"), default=timezone.now, editable=False)

    class Meta:
        ordering = ["-number"]
        verbose_name = _("scope of accreditation")
        verbose_name_plural = _("versions of the scope")
        constraints = [
            models.UniqueConstraint(fields=["status"], condition=models.Q(status="draft"), name="one_draft_scope"),
            models.CheckConstraint(
                condition=models.Q(status="draft") | models.Q(valid_from__isnull=False),
                name="approved_scope_has_a_date",
            ),
        ]

    def __str__(self) -> str:
        return gettext("Scope, version %(number)d") % {"number": self.number}

    def get_absolute_url(self) -> str:
        return registered_url(Scope, self.pk)

    @property
    def is_draft(self) -> bool:
        return self.status == self.Status.DRAFT

    @cached_property
    def superseded_on(self) -> date | None:
        """Lists annotate this, to spare the query."""
        later = Scope.objects.filter(status=self.Status.APPROVED, number__gt=self.number)
        return later.order_by("valid_from").values_list("valid_from", flat=True).first()

    @property
    def last_day(self) -> date | None:
        eve = self.superseded_on and self.superseded_on - timedelta(days=1)
        return min(filter(None, (self.valid_until, eve)), default=None)

    def standing_on(self, day: date) -> Standing:
        if self.is_draft or self.valid_from is None:
            return Standing.DRAFT
        if self.superseded_on and self.superseded_on <= max(day, self.valid_from):
            return Standing.SUPERSEDED
        if day < self.valid_from:
            return Standing.APPROVED
        return Standing.EXPIRED if self.valid_until and self.valid_until < day else Standing.IN_FORCE

    @cached_property
    def standing(self) -> Standing:
        return self.standing_on(lab_today())


class Capability(Record):
    """A line's identity, which lasts through the versions. Suspensions and comparisons refer to it."""

    class Meta:
        ordering = ["id"]
        verbose_name = _("line of the scope")

    def __str__(self) -> str:
        return gettext("Line %(number)d") % {"number": self.pk}

    def get_absolute_url(self) -> str:
        return registered_url(Capability, self.pk)


class ScopeLine(SearchableRecord):
    """The texts are kept as typed or imported, and read again whenever they are used."""

    class Site(models.TextChoices):
        LAB = "lab", _("At the lab")
        CUSTOMER = "customer", _("On site")
        BOTH = "both", _("At the lab and on site")

    class DecimalMark(models.TextChoices):
        POINT = ".", _("Point: 1,234 is more than a thousand")
        COMMA = ",", _("Comma: 1,234 is less than two")

    frozen_when = "(SELECT status FROM budgets_scope WHERE id = {row}.scope_id) = 'approved'"
    frozen_against_inserts = True
    searched_fields = (
        *("field", "measurand", "item", "item_kinds", "method", "procedures"),
        *("range", "parameters", "cmc", "remarks"),
    )
    # What a line says: copied into the next version, and compared between two.
    CONTENT = (*searched_fields, "site", "decimal_mark")

    scope = models.ForeignKey(Scope, models.CASCADE, related_name="lines", editable=False, verbose_name=_("version"))
    capability = models.ForeignKey(
        Capability, models.PROTECT, related_name="lines", editable=False, verbose_name=_("line")
    )
    field = models.CharField(_("field"), max_length=100, blank=True, help_text=_("Such as Dimensional or Mass."))
    measurand = models.CharField(_("measurand"), max_length=200, help_text=_("Such as Length or DC voltage."))
    item = models.CharField(_("kind of item"), max_length=300, blank=True, help_text=_("As published."))
    item_kinds = models.CharField(
        _("items covered"),
        max_length=500,
        blank=True,
        default="",
        help_text=_(
            "Each kind that the line covers, with ; between them, as in Calipers; Depth gauges. "
            "Any other kind is then outside the line."
        ),
    )
    method = models.CharField(
        _("method"), max_length=300, blank=True, help_text=_("As published, with the procedure's code, such as P-01.")
    )
    procedures = models.CharField(
        _("procedures"),
        max_length=200,
        blank=True,
        help_text=_("Their codes. Needed only where the published method or measurand does not name them."),
    )
    range = models.CharField(_("range"), max_length=300, help_text=_("Such as 2 V to 20 V, (>4 to 48) in or 1 kg."))
    parameters = models.CharField(
        _("further parameters"),
        max_length=300,
        blank=True,
        help_text=_("Such as 45 Hz to 1 kHz. Only work that states a value within them falls under the line."),
    )
    cmc = models.TextField(
        "CMC",
        max_length=2000,
        help_text=_("A value, a span, a sum or Q[a, b·L]. A matrix has a cell on each line: “40 Hz to 1 kHz: 2 mV”."),
    )
    remarks = models.TextField(_("remarks"), max_length=1000, blank=True, help_text=_("Such as “L in m”."))
    site = models.CharField(_("site"), max_length=10, choices=Site, default=Site.LAB)
    decimal_mark = models.CharField(
        _("decimal mark"), max_length=1, choices=DecimalMark, blank=True, help_text=_("Only where it is in doubt.")
    )
    # By heading: the cells of the row that the line was imported from.
    original = OrderedJSONField(_("as imported"), default=dict, blank=True, editable=False)
    # The best existing device that the CMC assumes; see certificates.scope.devices.
    best_device = OrderedJSONField(_("best existing device"), default=dict, blank=True)

    class Meta:
        ordering = ["scope_id", "capability_id"]
        verbose_name = _("line of the scope")
        verbose_name_plural = _("lines of the scope")
        constraints = [models.UniqueConstraint(fields=["scope", "capability"], name="one_line_per_version")]

    def __str__(self) -> str:
        return gettext("Line %(number)s: %(measurand)s, %(range)s") % {
            "number": self.capability_id,
            "measurand": self.measurand,
            "range": self.range,
        }

    def get_absolute_url(self) -> str:
        return registered_url(ScopeLine, self.pk)

    def history_owner(self) -> Scope:
        return self.scope

    @property
    def claim(self) -> Claim:
        return read_claim(self.range, self.cmc, self.parameters, self.remarks, self.decimal_mark)

    def content(self) -> dict[str, str]:
        return {name: getattr(self, name) for name in self.CONTENT}

    def is_for(self, code: str, measurand: str) -> bool:
        """Whether work by this procedure can fall under the line."""
        if self.procedures:
            return matching.names_method(self.procedures, code)
        return matching.names_method(self.method, code) and matching.same_measurand(self.measurand, measurand)

    @property
    def item_words(self) -> str:
        """What an item is compared with."""
        return self.item_kinds or self.item or self.measurand

    def likeness_to(self, item: Item) -> Likeness:
        return likeness(item, self.item, self.item_kinds, self.measurand)

    def serves(self, on_site: bool) -> bool:
        return self.site != (self.Site.LAB if on_site else self.Site.CUSTOMER)


class Suspension(Record):
    """Takes a line out of every version, from its first day to its last or until it is lifted."""

    frozen_when = "TRUE"

    capability = models.ForeignKey(Capability, models.PROTECT, related_name="suspensions", verbose_name=_("line"))
    first_day = models.DateField(_("suspended from"))
    last_day = models.DateField(_("until"), null=True, blank=True, help_text=_("Empty: until it is lifted."))
    reason = models.TextField(_("reason"), max_length=2000)
    by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+", verbose_name=_("by"))
    at = models.DateTimeField(_("when"), default=timezone.now)

    class Meta:
        ordering = ["id"]
        verbose_name = _("suspension")

    def __str__(self) -> str:
        return gettext("Suspension of line %(number)d") % {"number": self.capability_id}

    def get_absolute_url(self) -> str:
        return registered_url(Capability, self.capability_id)

    def history_owner(self) -> Capability:
        return self.capability

    @property
    def is_lifted(self) -> bool:
        return hasattr(self, "lifting")

    def holds_on(self, day: date) -> bool:
        if self.is_lifted and self.lifting.first_day <= day:
            return False
        return self.first_day <= day <= (self.last_day or date.max)


class Lifting(Record):
    frozen_when = "TRUE"

    suspension = models.OneToOneField(Suspension, models.PROTECT, related_name="lifting", verbose_name=_("suspension"))
    first_day = models.DateField(_("in force again from"))
    reason = models.TextField(_("reason"), max_length=2000)
    by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+", verbose_name=_("by"))
    at = models.DateTimeField(_("when"), default=timezone.now)

    class Meta:
        verbose_name = _("end of a suspension")

    def __str__(self) -> str:
        return str(self.suspension)

    def history_owner(self) -> Capability:
        return self.suspension.capability
