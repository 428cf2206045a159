from typing import Any

import django_tables2 as tables
from django import forms
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from instruments.engine.control_chart import BASELINE
from instruments.records.register import Instrument
from instruments.register.checks import services
from instruments.register.checks.chart import chart_of
from instruments.register.checks.filters import CheckFilter
from instruments.register.checks.models import Check, CheckReading
from labsite.core.documents.charts import plot_uri
from labsite.core.documents.sheets import to_csv
from labsite.core.files.storage import CSV, download
from labsite.core.lab.models import lab_today
from labsite.core.pages.details import RecordDetail, Tab
from labsite.core.pages.editing import RecordEdit, ServiceForm
from labsite.core.pages.forms import ReasonForm, RecordForm
from labsite.core.pages.lists import RecordList, StatusColumn
from labsite.core.roles import LAB_STAFF


class CheckForm(RecordForm[Check]):
    class Meta:
        model = Check
        fields = ["name", "unit", "centre", "sigma", "low", "high", "every_days", "is_ended"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not self.instance.pk:
            del self.fields["is_ended"]


class ReadingForm(forms.ModelForm[CheckReading]):
    class Meta:
        model = CheckReading
        fields = ["value", "on", "note"]


class AnswerForm(forms.Form):
    answer = forms.CharField(label=_("What was found and done"), widget=forms.Textarea, max_length=2000)
    quarantine = forms.BooleanField(label=_("Put the instrument in quarantine"), required=False)


class CheckTable(tables.Table):
    instrument = tables.Column(linkify=True, order_by="instrument__asset")
    name = tables.Column(linkify=True)
    last_on = tables.Column()
    next_on = tables.Column()
    status = StatusColumn(order_by=("-open_signals", "is_ended", "next_on"))


class CheckList(RecordList):
    queryset = Check.objects.select_related("instrument")
    table_class = CheckTable
    filterset_class = CheckFilter
    search_fields = ("instrument__search_text",)
    empty_text = _("Start an intermediate check on the Checks tab of an instrument.")


def _chart(request: HttpRequest, check: Check) -> dict[str, Any]:
    chart = chart_of(check)
    return {
        "chart": chart,
        "image": plot_uri(chart.plot()) if chart.counted else "",
        "limits": chart.printed_limits(),
        "missing": max(BASELINE - len(chart.counted), 0),
        "page": Paginator(chart.rows[::-1], 30).get_page(request.GET.get("page")),
        "form": ReadingForm(initial={"on": lab_today()}),
    }


class CheckDetail(RecordDetail):
    queryset = Check.objects.select_related("instrument")
    template_name = "instruments/register/check.html"
    tabs = (Tab("chart", _("Control chart"), "instruments/register/check_chart.html", _chart),)


def readings_csv(request: HttpRequest, pk: int) -> HttpResponse:
    check = get_object_or_404(Check, pk=pk)
    names = ["on", "value", "note", "recorded_by", "exclusion", "answer"]
    head = [getattr(CheckReading, name).field.verbose_name for name in names]
    rows = [
        [*(getattr(row.reading, name) for name in names), check.unit, row.signal_label] for row in chart_of(check).rows
    ]
    return download(to_csv([[*head, gettext("unit"), gettext("signal")], *rows]), f"{check}.csv", CSV)


class CheckAdd(ServiceForm):
    roles = LAB_STAFF
    queryset = Instrument.objects.all()
    form_class = CheckForm
    title = _("New intermediate check")
    introduction = _("Write plain numbers, all in the unit given here.")

    def perform(self, form: CheckForm) -> Check:
        form.instance.instrument = self.record
        return services.save_check(self.user, form.instance)


class CheckEdit(RecordEdit):
    roles = LAB_STAFF
    form_class = CheckForm
    service = staticmethod(services.save_check)


class ReadingAdd(ServiceForm):
    roles = LAB_STAFF
    queryset = Check.objects.all()
    form_class = ReadingForm
    title = _("Record a reading")
    success_message = _("The reading is recorded.")

    def perform(self, form: ReadingForm) -> Check:
        form.instance.series = self.record
        return services.record_reading(self.user, form.instance).series


class ReadingExclude(ServiceForm):
    roles = LAB_STAFF
    queryset = CheckReading.objects.all()
    form_class = ReasonForm
    template_name = "instruments/register/part_form.html"
    title = _("Exclude a reading")
    introduction = _("For a mistake in reading or typing. It leaves the chart for good, but stays in the record.")
    submit_label = _("Exclude")

    def perform(self, form: ReasonForm) -> Check:
        return services.exclude_reading(self.user, self.record, form.cleaned_data["reason"]).series


class SignalsAnswer(ServiceForm):
    roles = LAB_STAFF
    queryset = Check.objects.all()
    form_class = AnswerForm
    title = _("Answer the signal")
    success_message = _("The answer is recorded.")

    def perform(self, form: AnswerForm) -> Check:
        return services.answer_signals(self.user, self.record, **form.cleaned_data)
