from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from budgets.documents import BadDocument
from budgets.engine.document.reading import write_yaml
from budgets.evaluation import check_evaluable, open_questions
from budgets.exploring.views import EXPLORING_TABS
from budgets.exports.files import export_revision
from budgets.outcomes import outcome_of
from budgets.ratios import confirmations_in_words
from budgets.records.revisions import Budget, Revision
from budgets.revisions import services
from budgets.revisions.comparing import differences, revision_to_compare
from budgets.revisions.forms import CommentForm, DocumentForm
from labsite.core.access import signed_in_user
from labsite.core.pages.details import HISTORY, RecordDetail, Tab
from labsite.core.pages.editing import ServiceButton, ServiceForm
from labsite.core.roles import ENGINEERS, MANAGERS


def _revisions(request: HttpRequest, budget: Budget) -> dict[str, Any]:
    return {"revisions": budget.revisions.select_related("author", "approver").defer("document").order_by("-number")}


def _outcome(request: HttpRequest, revision: Revision) -> dict[str, Any]:
    return {
        "outcome": outcome_of(revision),
        "steps": revision.review_steps.select_related("user"),
        "questions": [] if revision.is_approved else open_questions(revision.document),
        "confirmations": confirmations_in_words(revision),
    }


def _changes(request: HttpRequest, revision: Revision) -> dict[str, Any]:
    other = revision_to_compare(revision, request.GET.get("with", ""))
    context = _revisions(request, revision.budget)
    if other is None:
        return context
    older, newer = sorted([other, revision], key=lambda each: each.number)
    return context | {
        "other": other,
        "sides": [(each, outcome_of(each)) for each in (older, newer)],
        "differences": differences(older.document, newer.document),
    }


class BudgetDetail(RecordDetail):
    queryset = Budget.objects.all()
    tabs = (Tab("revisions", _("Revisions"), "budgets/revisions/revisions.html", _revisions),)


class RevisionDetail(RecordDetail):
    queryset = Revision.objects.select_related("budget", "author", "approver")
    template_name = "budgets/revisions/revision.html"
    tabs = (
        Tab("budget", _("Budget"), "budgets/revisions/overview.html", _outcome),
        *EXPLORING_TABS,
        Tab("changes", _("Revisions"), "budgets/revisions/changes.html", _changes),
    )

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        revision = self.object
        context = super().get_context_data(
            revision=revision,
            latest=revision.budget.latest_revision,
            is_barred=services.is_barred_from_approving(signed_in_user(self.request), revision),
            **kwargs,
        )
        return context | HISTORY.context(self.request, revision.budget) if context["tab"] is HISTORY else context


def export(request: HttpRequest, pk: int, kind: str) -> HttpResponse:
    revision = get_object_or_404(Revision, pk=pk)
    try:
        return export_revision(revision, kind)
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
        return redirect(revision)


class RevisionForm(ServiceForm):
    queryset = Revision.objects.all()

    def get_initial(self) -> dict[str, Any]:
        return {"version": self.record.version} if self.record else {}

    def seen(self, form: Any) -> Revision:
        revision: Revision = self.record
        revision.check_version(form.cleaned_data["version"])
        return revision


class Upload(RevisionForm):
    """Makes a budget of a file, or with a `pk` in the route replaces a draft's document."""

    roles = ENGINEERS
    form_class = DocumentForm
    template_name = "budgets/revisions/upload.html"

    def get_title(self) -> Any:
        return _("Edit as text, or replace from a file") if self.record else _("Upload a budget")

    def get_initial(self) -> dict[str, Any]:
        return super().get_initial() | ({"text": write_yaml(self.record.document)} if self.record else {})

    def perform(self, form: DocumentForm) -> Revision:
        document = form.cleaned_data["document"]
        try:
            check_evaluable(document)
        except BadDocument as error:
            raise ValidationError({"text": list(map(str, error.faults))}) from None
        if self.record:
            return services.save_draft(self.user, self.seen(form), document)
        return services.create_budget(self.user, document)


class Submit(RevisionForm):
    roles = ENGINEERS
    form_class = CommentForm
    title = submit_label = _("Send for review")
    success_message = _("Sent for review.")

    def perform(self, form: CommentForm) -> Revision:
        return services.submit_revision(self.user, self.seen(form), form.cleaned_data["comment"])


class Approve(RevisionForm):
    roles = MANAGERS
    form_class = CommentForm
    title = submit_label = _("Approve")
    success_message = _("Approved. This revision can no longer change.")

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        """The form stands beside the budget, so that what is approved is what was seen."""
        return redirect(self.record)

    def perform(self, form: CommentForm) -> Revision:
        confirmed = self.request.POST.getlist("confirmed")
        return services.approve_revision(self.user, self.seen(form), form.cleaned_data["comment"], confirmed)


class Return(RevisionForm):
    roles = MANAGERS
    form_class = CommentForm
    title = submit_label = _("Return")
    success_message = _("Returned to its author.")

    def perform(self, form: CommentForm) -> Revision:
        return services.return_revision(self.user, self.seen(form), form.cleaned_data["comment"])


class RevisionButton(ServiceButton):
    roles = ENGINEERS
    queryset = Revision.objects.all()

    @property
    def seen(self) -> Revision:
        revision: Revision = self.record
        revision.check_version(self.seen_version)
        return revision


class ConfirmRatios(RevisionButton):
    roles = MANAGERS
    success_message = _("The confirmation is on record.")

    def perform(self) -> Revision:
        form = CommentForm(self.request.POST)
        if not form.is_valid():
            raise ValidationError([str(error) for errors in form.errors.values() for error in errors])
        confirmed = self.request.POST.getlist("confirmed")
        return services.confirm_ratios(self.user, self.record, confirmed, form.cleaned_data["comment"])


class Recall(RevisionButton):
    def perform(self) -> Revision:
        return services.recall_revision(self.user, self.seen)


class Revise(RevisionButton):
    def perform(self) -> str:
        return reverse("revision-edit", args=[services.start_revision(self.user, self.record).pk])


class Discard(RevisionButton):
    success_message = _("The draft is discarded.")

    def perform(self) -> Any:
        budget = services.discard_draft(self.user, self.seen)
        return budget.latest_revision if budget else "budgets"
