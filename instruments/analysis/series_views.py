from typing import Any

import django_tables2 as tables
from django import forms
from django.core.paginator import Paginator
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _
from django_filters import DateFilter, FilterSet

from instruments.analysis.kept_series import analysis_of, correction_of, exclude_reading, save_series
from instruments.analysis.models import Series
from instruments.analysis.series_report import series_panels
from labsite.core.access import signed_in_user
from labsite.core.pages.details import RecordDetail, Tab
from labsite.core.pages.editing import RecordEdit, ServiceForm
from labsite.core.pages.forms import ReasonForm, RecordForm
from labsite.core.pages.lists import Action, RecordList
from labsite.core.roles import LAB_STAFF


class SeriesTable(tables.Table):
    title = tables.Column(linkify=True)
    unit = tables.Column()
    by = tables.Column()
    at = tables.DateTimeColumn()


class SeriesFilter(FilterSet):
    since = DateFilter("at", "date__gte", label=_("Recorded from"))
    until = DateFilter("at", "date__lte", label=_("Until"))


class SeriesList(RecordList):
    queryset = Series.objects.select_related("by").defer("readings")
    table_class = SeriesTable
    filterset_class = SeriesFilter
    empty_text = _("Analyse a series of readings and keep it, to have it here with its exclusions and their reasons.")
    actions = (Action(_("Analyse a series"), "analysis-series"),)


def _analysis(request: HttpRequest, series: Series) -> dict[str, Any]:
    found = analysis_of(series)
    worst = max(found.gross_errors, key=lambda one: abs(one.deviation_in_s), default=None)
    return {"panels": series_panels(found, series.values, correction_of(series)), "worst": worst}


def _readings(request: HttpRequest, series: Series) -> dict[str, Any]:
    excluded = series.excluded
    rows = [(number, reading, excluded.get(number)) for number, reading in enumerate(series.readings, 1)]
    page = Paginator(rows, 200).get_page(request.GET.get("page"))
    return {"page": page, "exclusions": series.exclusions.select_related("by")}


class SeriesDetail(RecordDetail):
    queryset = Series.objects.select_related("by")
    template_name = "instruments/analysis/series.html"
    tabs = (
        Tab("analysis", _("Analysis"), "instruments/analysis/panels.html", _analysis),
        Tab("readings", _("Readings"), "instruments/analysis/readings.html", _readings),
    )

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(may_edit=signed_in_user(self.request).holds(LAB_STAFF), **kwargs)


class SeriesForm(RecordForm[Series]):
    class Meta:
        model = Series
        fields = ["title", "unit", "correction", "bounds", "probability"]


class SeriesEdit(RecordEdit):
    roles = LAB_STAFF
    form_class = SeriesForm
    service = staticmethod(save_series)


class ExclusionForm(ReasonForm):
    field_order = ["number"]

    number = forms.IntegerField(label=_("Reading's number"), min_value=1)


class Exclude(ServiceForm):
    roles = LAB_STAFF
    queryset = Series.objects.all()
    form_class = ExclusionForm
    restores = False
    title = _("Exclude a reading")
    introduction = _("The reading stays in the record, with your name and the reason.")

    def get_initial(self) -> dict[str, Any]:
        return self.request.GET.dict()

    def perform(self, form: ExclusionForm) -> Series:
        number, reason = form.cleaned_data["number"], form.cleaned_data["reason"]
        return exclude_reading(self.user, self.record, number, reason, restores=self.restores)


class Restore(Exclude):
    restores = True
    title = _("Take a reading back in")
    introduction = _("The earlier exclusion stays in the record too.")
