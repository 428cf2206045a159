from typing import Any

import django_filters
import django_tables2 as tables
from dateutil.relativedelta import relativedelta
from django import forms
from django.core.exceptions import BadRequest, ValidationError
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from certificates.issuing.models import Certificate
from certificates.reports.broken_chains import broken_standards
from certificates.reports.exports import Format, exports_of, start_export
from instruments.records.register import Instrument
from instruments.register.picker import InstrumentField
from labsite.core.access import signed_in_user
from labsite.core.jobs.models import Job, JobStatus
from labsite.core.lab.models import lab_today
from labsite.core.pages.forms import show_refusal
from labsite.core.pages.lists import RecordList, StatusColumn
from labsite.core.roles import STAFF
from labsite.core.search import fold, search


class PeriodForm(forms.Form):
    title = _("All standards over a period")
    start = forms.DateField(label=_("From"), initial=lambda: lab_today() - relativedelta(years=1))
    end = forms.DateField(label=_("Until"), initial=lab_today)


class InstrumentForm(forms.Form):
    title = _("One instrument")
    instrument = InstrumentField(Instrument.objects.all(), label=_("Instrument"))
    on = forms.DateField(label=_("As on"), initial=lab_today)


class CertificateForm(forms.Form):
    title = _("One certificate")
    certificate = forms.CharField(label=_("Certificate number"), max_length=60)

    def clean_certificate(self) -> Certificate:
        typed = self.cleaned_data["certificate"]
        issued = Certificate.objects.filter(stage=Certificate.Stage.ISSUED).defer("snapshot")
        alike = (each for each in search(issued, typed)[:200] if fold(each.number) == fold(typed))
        if found := issued.filter(number=typed).first() or next(alike, None):
            return found
        raise ValidationError(_("The lab has issued no certificate with this number."))


FORMS: dict[str, type[forms.Form]] = {
    "period": PeriodForm,
    "instrument": InstrumentForm,
    "certificate": CertificateForm,
}


class ExportFilter(django_filters.FilterSet):
    status = django_filters.ChoiceFilter(label=_("Status"), choices=JobStatus.choices)


class ExportTable(tables.Table):
    title = tables.Column(_("Report"), linkify=True)
    created_at = tables.DateTimeColumn()
    status = StatusColumn()
    file_name = tables.Column(_("File"))

    def render_file_name(self, record: Job) -> str:
        return format_html('<a href="{}">{}</a>', reverse("job-file", args=[record.pk]), record.file_name)

    def value_file_name(self, record: Job) -> str:
        return record.file_name


class Reports(RecordList):
    """The forms that start an export, above the user's earlier ones."""

    roles = STAFF
    table_class = ExportTable
    filterset_class = ExportFilter
    template_name = "certificates/reports/reports.html"
    title = _("Reports")
    introduction = _(
        "A traceability report judges every link of a chain. The evidence bundle adds each certificate and budget up"
        " the chain, their audit trail, and checksums."
    )
    empty_text = _("The reports that you make are kept here.")
    refused: dict[str, forms.Form] = {}

    def get_queryset(self) -> QuerySet[Job]:
        return exports_of(signed_in_user(self.request))

    def get_extra_context(self) -> dict[str, Any]:
        shown = {subject: form() for subject, form in FORMS.items()} | self.refused
        return {"forms": shown, "media": shown["instrument"].media, "formats": Format.choices}

    def post(self, request: HttpRequest) -> HttpResponse:
        subject, kind = request.POST.get("subject", ""), request.POST.get("format", "")
        if subject not in FORMS or kind not in Format.values:
            raise BadRequest
        form = FORMS[subject](request.POST)
        if form.is_valid():
            try:
                return redirect(start_export(signed_in_user(request), kind, **form.cleaned_data))
            except ValidationError as error:
                show_refusal(form, error)
        self.refused = {subject: form}
        return self.get(request)


def broken_panel(request: HttpRequest) -> HttpResponse:
    return render(request, "certificates/reports/broken.html", {"broken": broken_standards(lab_today())})
