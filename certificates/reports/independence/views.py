from django import forms
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _

from certificates.reports.independence.files import independence_file
from certificates.reports.independence.report import independence_report
from labsite.core.access import signed_in_user
from labsite.core.files.storage import download
from labsite.core.pages.forms import show_refusal

FIRST_ROWS = 10


class PeriodForm(forms.Form):
    start = forms.DateField(label=_("From"), required=False)
    end = forms.DateField(label=_("Until"), required=False)


def independence(request: HttpRequest) -> HttpResponse:
    form, report = PeriodForm(request.GET), None
    if form.is_valid():
        try:
            report = independence_report(signed_in_user(request), **form.cleaned_data)
        except ValidationError as error:
            show_refusal(form, error)
    if report and (kind := request.GET.get("export", "")) in ("pdf", "xlsx", "csv"):
        file = independence_file(report, kind)
        return download(file.content, file.name, file.content_type)
    sections = [
        each | {"shown": each["findings"][: None if each["key"] == request.GET.get("section") else FIRST_ROWS]}
        for each in (report["sections"] if report else ())
    ]
    return render(request, "certificates/reports/independence.html", {"form": form, "sections": sections})
