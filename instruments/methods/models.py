from django.db import models
from django.utils.translation import gettext_lazy as _

from instruments.records.procedures import Procedure
from labsite.core.addresses import WithPage
from labsite.core.fields import OrderedJSONField
from labsite.core.records import SearchableRecord


class MethodEdition(WithPage, SearchableRecord):
    """A method's document as it was written. Approving it makes its budget and its procedure."""

    frozen_when = "{row}.status = 'approved'"
    unlogged_fields = ("editor_ids",)
    digested_fields = ("text",)
    searched_fields = ("code", "title")
    url_name = "method"

    # Kept as text, so that its comments last and a draft with a fault in it is not lost.
    text = models.TextField(_("document"))
    # These two follow the document whenever it can be read.
    code = models.CharField(_("code"), max_length=40, blank=True, editable=False)
    title = models.CharField(_("title"), max_length=200, blank=True, editable=False)
    status = models.CharField(
        _("status"), max_length=20, choices=Procedure.Status, default=Procedure.Status.DRAFT, editable=False
    )
    follows = models.OneToOneField(
        "self", models.PROTECT, null=True, editable=False, related_name="successor", verbose_name=_("earlier edition")
    )
    procedure = models.OneToOneField(
        Procedure, models.PROTECT, null=True, editable=False, related_name="method_edition", verbose_name=_("procedure")
    )
    author = models.ForeignKey("core.User", models.PROTECT, related_name="+", verbose_name=_("author"), editable=False)
    editor_ids = OrderedJSONField(default=list, editable=False)
    # The manager's word on how the lab has verified the method against its own copy of the guide.
    verification = models.TextField(_("verification"), max_length=2000, blank=True, editable=False)
    approver = models.ForeignKey(
        "core.User", models.PROTECT, null=True, related_name="+", verbose_name=_("approved by"), editable=False
    )
    approved_at = models.DateTimeField(_("approved"), null=True, editable=False)

    class Meta:
        ordering = ["code", "-id"]
        verbose_name = _("method")
        verbose_name_plural = _("methods")

    def __str__(self) -> str:
        return f"{self.code} {self.title}".strip() or str(_("Untitled method"))

    @property
    def is_approved(self) -> bool:
        return self.status == Procedure.Status.APPROVED
