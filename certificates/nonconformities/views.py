from typing import Any

import django_filters
import django_tables2 as tables
from django import forms
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from certificates.impact.views import impact_tab
from certificates.nonconformities import services
from certificates.nonconformities.models import Decision, Nonconformity
from labsite.core.pages.details import RecordDetail, Tab
from labsite.core.pages.editing import RecordEdit, ServiceForm
from labsite.core.pages.forms import ReasonForm, RecordForm
from labsite.core.pages.lists import Action, RecordList, StatusColumn
from labsite.core.roles import LAB_STAFF, MANAGERS


class NonconformityFilter(django_filters.FilterSet):
    status = django_filters.ChoiceFilter(label=_("Status"), choices=Nonconformity.Status.choices)


class NonconformityTable(tables.Table):
    reference = tables.Column(_("Number"), linkify=True, order_by="id")
    title = tables.Column(linkify=True)
    opened_at = tables.DateTimeColumn()
    opened_by = tables.Column()
    closed_at = tables.DateTimeColumn()
    status = StatusColumn()


class NonconformityList(RecordList):
    queryset = Nonconformity.objects.select_related("opened_by")
    table_class = NonconformityTable
    filterset_class = NonconformityFilter
    introduction = _("When a standard proves wrong, open its calibration and choose “Assess the impact”.")
    empty_text = _("No work has been found to be wrong.")
    actions = (Action(_("Open one by hand"), "nonconformity-add", LAB_STAFF),)


def _decisions(request: HttpRequest, nonconformity: Nonconformity) -> dict[str, Any]:
    return {
        "decisions": nonconformity.decisions.select_related("by"),
        "notices": nonconformity.notices.select_related("by", "customer"),
    }


class NonconformityDetail(RecordDetail):
    queryset = Nonconformity.objects.all()
    template_name = "certificates/nonconformities/nonconformity.html"
    tabs = (
        Tab(
            "impact", _("Impact"), "certificates/impact/report.html", impact_tab, lambda each: each.assessments.exists()
        ),
        Tab("decisions", _("Decisions and notices"), "certificates/nonconformities/decisions.html", _decisions),
    )

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(left=services.what_is_left(self.object), **kwargs)


class NonconformityForm(RecordForm[Nonconformity]):
    class Meta:
        model = Nonconformity
        fields = ["title", "description"]


class Open(RecordEdit):
    roles = LAB_STAFF
    form_class = NonconformityForm

    def perform(self, form: NonconformityForm) -> Nonconformity:
        return services.open_nonconformity(self.user, form.instance)


class DecisionForm(forms.ModelForm[Decision]):
    class Meta:
        model = Decision
        fields = ["kind", "text"]


class Decide(ServiceForm):
    roles = MANAGERS
    queryset = Nonconformity.objects.all()
    form_class = DecisionForm
    title = _("Record a decision")

    def perform(self, form: DecisionForm) -> str:
        services.record_decision(self.user, self.record, form.instance)
        return f"{self.record.get_absolute_url()}?tab=decisions"


class Close(ServiceForm):
    roles = MANAGERS
    queryset = Nonconformity.objects.all()
    form_class = ReasonForm
    title = submit_label = _("Close, and allow work to resume")
    introduction = _("Say why work may resume. A closed nonconformity never changes.")

    def perform(self, form: ReasonForm) -> Nonconformity:
        return services.close_nonconformity(self.user, self.record, form.cleaned_data["reason"])
