from typing import Any

import django_filters
import django_tables2 as tables
from django.db.models import Exists, OuterRef, QuerySet
from django.utils.translation import gettext_lazy as _

from budgets.records.revisions import Revision
from labsite.core.models import User
from labsite.core.pages.lists import NUMERIC, Action, RecordList, StatusColumn
from labsite.core.roles import ENGINEERS


def _briefly() -> QuerySet[Revision]:
    return Revision.objects.defer("document", "result").select_related("author")


def waiting_for_approval(user: User) -> QuerySet[Revision]:
    return _briefly().filter(status=Revision.Status.IN_REVIEW).order_by("changed_at")


def own_drafts(user: User) -> QuerySet[Revision]:
    """Returned ones first."""
    statuses = (Revision.Status.DRAFT, Revision.Status.RETURNED)
    return _briefly().filter(author=user, status__in=statuses).order_by("-status", "-changed_at")


class BudgetTable(tables.Table):
    title = tables.Column(linkify=True)
    number = tables.Column(_("Latest revision"), attrs=NUMERIC)
    status = StatusColumn()
    approved_number = tables.Column(_("Approved revision"), attrs=NUMERIC)
    author = tables.Column(order_by="author__name")
    changed_at = tables.DateTimeColumn()


class BudgetFilter(django_filters.FilterSet):
    status = django_filters.ChoiceFilter(label=_("Status"), choices=Revision.Status.choices)
    author = django_filters.ModelChoiceFilter(
        label=_("Author"), queryset=User.objects.filter(Exists(Revision.objects.filter(author=OuterRef("pk"))))
    )
    mine = django_filters.ChoiceFilter(label=_("Whose"), choices=[("open", _("My drafts"))], method="own")

    def own(self, revisions: QuerySet[Revision], name: str, value: str) -> QuerySet[Revision]:
        return revisions.filter(pk__in=own_drafts(self.request.user))


class BudgetList(RecordList):
    """Each budget by its latest revision, which is the one that people work on."""

    title = _("Budgets")
    table_class = BudgetTable
    filterset_class = BudgetFilter
    empty_text = _(
        "A budget states a measurement's model and its uncertainties. Start with a template, or a blank one."
    )
    actions = (
        Action(_("New budget"), "budget-add", ENGINEERS),
        Action(_("Templates"), "budget-templates"),
        Action(_("Upload"), "budget-upload", ENGINEERS),
        Action(_("Import a sheet"), "import-budget", ENGINEERS),
    )

    def get_queryset(self) -> QuerySet[Any]:
        siblings = Revision.objects.filter(budget=OuterRef("budget"))
        approved = siblings.filter(status=Revision.Status.APPROVED).order_by("-number").values("number")[:1]
        return (
            _briefly()
            .exclude(Exists(siblings.filter(number__gt=OuterRef("number"))))
            .annotate(approved_number=approved)
        )
