from typing import Any

import django_filters
import django_tables2 as tables
from django import forms
from django.core.paginator import Paginator
from django.http import HttpRequest
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from certificates.issuing.selection import listed
from certificates.quality.casework.amending import amending_jobs, has_better_values, start_amending
from certificates.quality.casework.forms import NonconformityForm
from certificates.quality.doubts.holds import all_holds
from certificates.quality.impact.views import impact_tab
from certificates.quality.nonconformities import services
from certificates.quality.nonconformities.models import Decision, Nonconformity
from certificates.quality.nonconformities.rulings import decides
from instruments.records.calibrations import Calibration
from labsite.core.pages.details import RecordDetail, Tab
from labsite.core.pages.editing import RecordEdit, ServiceForm
from labsite.core.pages.forms import ReasonForm
from labsite.core.pages.lists import Action, RecordList, StatusColumn
from labsite.core.roles import LAB_STAFF, MANAGERS


class NonconformityFilter(django_filters.FilterSet):
    status = django_filters.ChoiceFilter(label=_("Status"), choices=Nonconformity.Status.choices)
    source = django_filters.ChoiceFilter(label=_("Source"), choices=Nonconformity.Source.choices)


class NonconformityTable(tables.Table):
    reference = tables.Column(_("Number"), linkify=True, order_by="id")
    title = tables.Column(linkify=True)
    source = tables.Column(_("Source"))
    opened_at = tables.DateTimeColumn()
    opened_by = tables.Column()
    closed_at = tables.DateTimeColumn()
    status = StatusColumn()


class NonconformityList(RecordList):
    queryset = Nonconformity.objects.select_related("opened_by")
    table_class = NonconformityTable
    filterset_class = NonconformityFilter
    introduction = _(
        "Calchain opens one when a standard comes back wrong or a comparison fails. "
        "Open one by hand for a complaint or for any other finding."
    )
    empty_text = _("No work has been found to be wrong.")
    actions = (
        Action(_("Open one by hand"), "nonconformity-add", LAB_STAFF),
        Action(_("Corrective actions"), "actions"),
    )


def _decisions(request: HttpRequest, nonconformity: Nonconformity) -> dict[str, Any]:
    return {
        "decisions": nonconformity.decisions.select_related("by"),
        "notices": nonconformity.notices.select_related("by", "customer"),
        "holds": [held for held in all_holds() if held.nonconformity == nonconformity],
    }


def _amendments(request: HttpRequest, nonconformity: Nonconformity) -> dict[str, Any]:
    jobs = list(amending_jobs(nonconformity))
    rows = {row["corrected"]: row for job in reversed(jobs) for row in (job.result or {}).get("calibrations", ())}
    page = Paginator(list(rows.values()), 50).get_page(request.GET.get("page"))
    calibrations = Calibration.objects.select_related("instrument", "customer").in_bulk(
        [row["correction"] or row["corrected"] for row in page]
    )
    certificates = listed().in_bulk(filter(None, (row["certificate"] for row in page)))
    shown = [
        (calibrations[row["correction"] or row["corrected"]], certificates.get(row["certificate"]), row["refusal"])
        for row in page
    ]
    return {"job": jobs[0], "page": page, "rows": shown}


def _actions(request: HttpRequest, nonconformity: Nonconformity) -> dict[str, Any]:
    return {"planned": nonconformity.actions.select_related("owner", "checked_by")}


class NonconformityDetail(RecordDetail):
    queryset = Nonconformity.objects.all()
    template_name = "certificates/nonconformities/nonconformity.html"
    tabs = (
        Tab(
            "impact", _("Impact"), "certificates/impact/report.html", impact_tab, lambda each: each.assessments.exists()
        ),
        Tab("decisions", _("Decisions and notices"), "certificates/nonconformities/decisions.html", _decisions),
        Tab(
            "amendments",
            _("Amendments"),
            "certificates/nonconformities/amendments.html",
            _amendments,
            lambda each: amending_jobs(each).exists(),
        ),
        Tab("actions", _("Cause and actions"), "certificates/nonconformities/actions.html", _actions),
    )

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(
            left=services.what_is_left(self.object), can_amend=has_better_values(self.object), **kwargs
        )


class Open(RecordEdit):
    roles = LAB_STAFF
    form_class = NonconformityForm

    def perform(self, form: NonconformityForm) -> Nonconformity:
        return services.open_nonconformity(self.user, form.instance, form.named)


class Edit(Open):
    def perform(self, form: NonconformityForm) -> str:  # type: ignore[override]
        services.save_nonconformity(self.user, form.instance, form.named, form.reason)
        return f"{self.record.get_absolute_url()}?tab=decisions"


class DecisionForm(forms.ModelForm[Decision]):
    class Meta:
        model = Decision
        fields = ["kind", "text"]


class Decide(ServiceForm):
    roles = MANAGERS
    queryset = Nonconformity.objects.all()
    form_class = DecisionForm
    title = _("Record a decision")
    introduction = _(
        "Only “Accept the results as they are” releases the old figures. “Amend certificates” and “Recall items” "
        "confirm that they were wrong, and the chain then takes the better value. “Halt the work” stops new work "
        "until this is closed."
    )

    def perform(self, form: DecisionForm) -> str:
        services.record_decision(self.user, self.record, form.instance)
        return f"{self.record.get_absolute_url()}?tab=decisions"


class Close(ServiceForm):
    roles = MANAGERS
    queryset = Nonconformity.objects.all()
    form_class = ReasonForm
    title = submit_label = _("Close, and allow work to resume")
    introduction: StrOrPromise = _("Say why work may resume. A closed nonconformity never changes.")

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        if not any(map(decides, self.record.decisions.all())):
            warning = gettext("No decision says what becomes of the results. Those that it holds will stay in doubt.")
            self.introduction = f"{self.introduction} {warning}"
        return super().get_context_data(**kwargs)

    def perform(self, form: ReasonForm) -> Nonconformity:
        return services.close_nonconformity(self.user, self.record, form.cleaned_data["reason"])


class AmendingForm(forms.Form):
    every_figure = forms.BooleanField(
        label=_("Also amend certificates whose results move by less than U and keep their verdicts"), required=False
    )


class DraftAmendments(ServiceForm):
    roles = MANAGERS
    queryset = Nonconformity.objects.all()
    form_class = AmendingForm
    title = submit_label = _("Draft the amendments")
    introduction = _(
        "Each calibration that was found wrong is recomputed from its own readings with the better value. "
        "Its amended certificate is drafted for you to review. Nothing is issued."
    )

    def perform(self, form: AmendingForm) -> str:
        start_amending(self.user, self.record, **form.cleaned_data)
        return f"{self.record.get_absolute_url()}?tab=amendments"
