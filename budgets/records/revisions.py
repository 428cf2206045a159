from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from budgets.documents import TITLE_LENGTH, title_of
from labsite.core.addresses import WithPage
from labsite.core.fields import OrderedJSONField
from labsite.core.records import Record, SearchableRecord


class Budget(WithPage, SearchableRecord):
    """The revisions of one budget. Its title follows the latest."""

    searched_fields = ("title",)
    url_name = "budget"

    title = models.CharField(_("title"), max_length=TITLE_LENGTH)

    class Meta:
        ordering = ["title", "id"]
        verbose_name = _("budget")
        verbose_name_plural = _("budgets")

    def __str__(self) -> str:
        return self.title

    @property
    def latest_revision(self) -> "Revision":
        return self.revisions.latest("number")

    @property
    def approved_revision(self) -> "Revision | None":
        return self.revisions.filter(status=Revision.Status.APPROVED).order_by("number").last()


class Revision(WithPage, SearchableRecord):
    class Status(models.TextChoices):
        DRAFT = "draft", _("Draft")
        IN_REVIEW = "in_review", _("In review")
        RETURNED = "returned", _("Returned")
        APPROVED = "approved", _("Approved")

    frozen_when = "{row}.status = 'approved'"
    searched_fields = ("title",)
    # The trail's own entries say who edited and when.
    unlogged_fields = ("editor_ids", "changed_at")
    digested_fields = ("result",)
    url_name = "revision"

    budget = models.ForeignKey(Budget, models.PROTECT, related_name="revisions", verbose_name=_("budget"))
    number = models.PositiveIntegerField(_("revision"))
    title = models.CharField(_("title"), max_length=TITLE_LENGTH, editable=False)
    document = OrderedJSONField(_("document"))
    status = models.CharField(_("status"), max_length=10, choices=Status, default=Status.DRAFT, db_index=True)
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+", verbose_name=_("author"))
    editor_ids = OrderedJSONField(default=list, editable=False)
    changed_at = models.DateTimeField(_("last changed"), default=timezone.now)
    approver = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("approved by")
    )
    approved_at = models.DateTimeField(_("approved"), null=True, blank=True)
    # As sent for review, and then as approved.
    result = OrderedJSONField(_("result"), null=True, blank=True)
    engine_version = models.CharField(_("engine version"), max_length=20, blank=True)
    rounding = models.CharField(_("rounding"), max_length=10, blank=True)

    class Meta:
        ordering = ["title", "budget_id", "-number"]
        verbose_name = _("budget revision")
        verbose_name_plural = _("budget revisions")
        constraints = [
            models.UniqueConstraint(fields=["budget", "number"], name="one_revision_per_number"),
            models.UniqueConstraint(
                fields=["budget"], condition=~models.Q(status="approved"), name="one_open_revision_per_budget"
            ),
        ]

    def __str__(self) -> str:
        return gettext("%(title)s, rev. %(number)d") % {"title": self.title, "number": self.number}

    def derive_fields(self) -> None:
        self.title = title_of(self.document)
        super().derive_fields()

    def history_owner(self) -> Budget:
        return self.budget

    @property
    def is_editable(self) -> bool:
        return self.status in (self.Status.DRAFT, self.Status.RETURNED)

    @property
    def is_approved(self) -> bool:
        return self.status == self.Status.APPROVED

    def is_work_of(self, user: models.Model) -> bool:
        return user.pk == self.author_id or user.pk in self.editor_ids


class ReviewStep(Record):
    """One turn of a revision's review, with what its user had to say."""

    class Action(models.TextChoices):
        SUBMITTED = "submitted", _("Sent for review")
        RECALLED = "recalled", _("Taken back")
        RETURNED = "returned", _("Returned")
        APPROVED = "approved", _("Approved")

    frozen_when = "EXISTS (SELECT 1 FROM budgets_revision WHERE id = {row}.revision_id AND status = 'approved')"
    frozen_against_inserts = True

    revision = models.ForeignKey(Revision, models.CASCADE, related_name="review_steps", verbose_name=_("revision"))
    action = models.CharField(_("step"), max_length=10, choices=Action)
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+", verbose_name=_("by"))
    at = models.DateTimeField(_("when"), default=timezone.now)
    comment = models.TextField(_("comment"), blank=True)

    class Meta:
        ordering = ["id"]
        verbose_name = _("review step")

    def __str__(self) -> str:
        return str(self.revision)

    def history_owner(self) -> Budget:
        return self.revision.budget


class RatioConfirmation(Record):
    """A quality manager says that a ratio in an approved revision is meant as it is read, at any value."""

    frozen_when = "TRUE"

    revision = models.ForeignKey(
        Revision, models.PROTECT, related_name="ratio_confirmations", verbose_name=_("revision")
    )
    place = models.TextField(_("place"))
    reading = models.TextField(_("meaning"))
    comment = models.TextField(_("comment"), blank=True)
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+", verbose_name=_("by"))
    at = models.DateTimeField(_("when"), default=timezone.now)

    class Meta:
        ordering = ["id"]
        verbose_name = _("confirmed ratio")

    def __str__(self) -> str:
        return f"{self.place}: {self.reading}"[:200]

    def history_owner(self) -> Budget:
        return self.revision.budget
