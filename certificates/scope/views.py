"""The pages of the scope's versions."""

from typing import Any

import django_filters
import django_tables2 as tables
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db.models import Count, OuterRef, QuerySet, Subquery
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from budgets.scope import services
from budgets.scope.differences import HEADER_FIELDS, changes_between, differences
from budgets.scope.lookup import scope_on, version_on
from budgets.scope.models import Scope
from certificates.scope.approving import approve_scope
from certificates.scope.exports import scope_file
from certificates.scope.forms import ApprovalForm, VersionForm
from certificates.scope.layout import day_shown, grouped, legend
from certificates.scope.reviewing import PAGE_SECONDS, Reviewer
from labsite.core.lab.models import lab_today
from labsite.core.pages.details import RecordDetail, Tab
from labsite.core.pages.editing import RecordEdit, ServiceButton, ServiceForm
from labsite.core.pages.lists import NUMERIC, Action, RecordList
from labsite.core.roles import MANAGERS
from labsite.core.search import search
from labsite.core.templatetags.frame import badge

TONES = {"in_force": "good", "approved": "busy", "expired": "bad"}


def versions() -> QuerySet[Scope]:
    later = Scope.objects.filter(status=Scope.Status.APPROVED, number__gt=OuterRef("number")).order_by("valid_from")
    counted = Scope.objects.annotate(line_count=Count("lines"), superseded_on=Subquery(later.values("valid_from")[:1]))  # type: ignore[no-redef]
    return counted.select_related("approver").order_by("-number")


def current(request: HttpRequest) -> HttpResponse:
    scope = version_on(lab_today()) or Scope.objects.first()
    return redirect(scope or "scopes")


class VersionTable(tables.Table):
    number = tables.Column(linkify=True)
    standing = tables.Column(_("Status"), order_by=("status", "number"), accessor="status")
    reference = tables.Column()
    valid_from = tables.Column()
    last_day = tables.Column(_("Last day"), orderable=False)
    line_count = tables.Column(_("Lines"), attrs=NUMERIC)
    approver = tables.Column()

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.today = lab_today()

    def render_number(self, record: Scope) -> str:
        return str(record)

    def render_standing(self, record: Scope) -> str:
        standing = record.standing_on(self.today)
        return badge(TONES.get(standing, "neutral"), standing.label)

    def value_standing(self, record: Scope) -> str:
        return str(record.standing_on(self.today).label)


class VersionFilter(django_filters.FilterSet):
    class Meta:
        model = Scope
        fields = ["status"]


class VersionList(RecordList):
    table_class = VersionTable
    filterset_class = VersionFilter
    template_name = "certificates/scope/versions.html"
    empty_text = _(
        "The lab has no scope yet, so no certificate claims accreditation. "
        "Import the published scope, or derive its lines from the procedures."
    )
    actions = (Action(_("Import a scope"), "import-scope", MANAGERS), Action(_("Derive a CMC"), "scope-derive"))

    def get_queryset(self) -> QuerySet[Scope]:
        return versions()

    def get_extra_context(self) -> dict[str, Any]:
        return {"draft": services.current_draft()}


def _lines(request: HttpRequest, scope: Scope) -> dict[str, Any]:
    lines = list(search(scope.lines.all(), request.GET.get("search", "")))
    fields, chosen = grouped(lines, day_shown(scope, lab_today())), request.GET.get("field", "")
    return {
        "field_names": list(fields),
        "groups": [(name, rows) for name, rows in fields.items() if chosen in ("", name)],
        "legend": legend(scope, lines),
    }


def _review(request: HttpRequest, scope: Scope) -> dict[str, Any]:
    reviewer = Reviewer(scope)
    reviews = sorted(reviewer.reviews(PAGE_SECONDS), key=lambda review: ("bad", "warning", "good").index(review.tone))
    return {
        "reviews": reviews,
        "flagged": [review for review in reviews if review.findings],
        "pending": len(reviewer.lines) - len(reviews),
    }


def _changes(request: HttpRequest, scope: Scope) -> dict[str, Any]:
    others = list(Scope.objects.exclude(pk=scope.pk))
    named = (other for other in others if str(other.pk) == request.GET.get("with"))
    other = next(named, None) or next((other for other in others if other.number < scope.number), others[-1])
    old, new = sorted((scope, other), key=lambda each: each.number)
    return {
        "others": others,
        "other": other,
        "old": old,
        "new": new,
        "header_changes": changes_between(old, new, HEADER_FIELDS),
        "differences": differences(old, new),
    }


class VersionDetail(RecordDetail):
    model = Scope
    template_name = "certificates/scope/version.html"
    tabs = (
        Tab("lines", _("Lines"), "certificates/scope/lines.html", _lines),
        Tab("review", _("Review"), "certificates/scope/review.html", _review),
        Tab(
            "changes",
            _("Compare"),
            "certificates/scope/changes.html",
            _changes,
            lambda scope: Scope.objects.count() > 1,
        ),
    )

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        standing = self.object.standing
        return super().get_context_data(
            tone=TONES.get(standing, "neutral"),
            draft=services.current_draft(),
            lapsed=standing == "in_force" and not scope_on(lab_today()).exists,
            **kwargs,
        )


def download(request: HttpRequest, pk: int, kind: str) -> HttpResponse:
    scope = get_object_or_404(Scope, pk=pk)
    try:
        return scope_file(scope, kind)
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
        return redirect(scope)


def flagged_lines(request: HttpRequest) -> HttpResponse:
    """The dashboard's panel, which the page fetches afterwards because a review can take a moment."""
    scope = version_on(lab_today())
    found = _review(request, scope) if scope else {"flagged": []}
    found["flagged"] = [review for review in found["flagged"] if not review.suspension]
    return render(request, "certificates/scope/panel.html", {"scope": scope, **found})


class VersionStart(ServiceButton):
    roles, queryset = MANAGERS, Scope.objects.all()
    success_message = _("This is the new draft. Nothing changes for the lab until it is approved.")

    def get_record(self) -> Any:
        return super().get_record() or "scopes"

    def perform(self) -> Scope:
        return services.start_version(self.user, self.record if "pk" in self.kwargs else None)


class VersionEdit(RecordEdit):
    roles, form_class = MANAGERS, VersionForm
    service = staticmethod(services.save_version)


class VersionDiscard(ServiceButton):
    roles, queryset = MANAGERS, Scope.objects.all()
    success_message = _("The draft was discarded.")

    def perform(self) -> str:
        self.record.check_version(self.seen_version)
        services.discard_version(self.user, self.record)
        return "scopes"


class VersionApprove(ServiceForm):
    roles, queryset, form_class = MANAGERS, Scope.objects.all(), ApprovalForm
    template_name = "certificates/scope/approve.html"
    title, submit_label = _("Approve this version"), _("Approve")
    introduction = _("An approved version never changes. From its first day it supersedes all earlier versions.")

    def get_initial(self) -> dict[str, Any]:
        scope = self.record
        return {
            "valid_from": scope.valid_from or lab_today(),
            "valid_until": scope.valid_until,
            "seen_version": scope.version,
        }

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(**_review(self.request, self.record), **kwargs)

    def perform(self, form: ApprovalForm) -> Scope:
        given = dict(form.cleaned_data)
        self.record.check_version(given.pop("seen_version"))
        scope = approve_scope(self.user, self.record, **given)
        messages.success(self.request, gettext("Approved, and in force from %(day)s.") % {"day": scope.valid_from})
        return scope
