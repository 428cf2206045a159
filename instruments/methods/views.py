from typing import Any

import django_filters
import django_tables2 as tables
from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from budgets.engine.document.decoding import decode
from instruments.methods import services
from instruments.methods.catalogue import library
from instruments.methods.checking import checked
from instruments.methods.models import MethodEdition
from instruments.records.procedures import Procedure
from labsite.core.access import signed_in_user
from labsite.core.files.storage import download, safe_name, validate_upload
from labsite.core.pages.details import RecordDetail, Tab
from labsite.core.pages.editing import RecordEdit, ServiceButton, ServiceForm
from labsite.core.pages.forms import RecordForm
from labsite.core.pages.lists import Action, RecordList, StatusColumn
from labsite.core.roles import ENGINEERS, MANAGERS
from labsite.metrology.errors import InputError


class MethodFilter(django_filters.FilterSet):
    status = django_filters.ChoiceFilter(label=_("Status"), choices=Procedure.Status.choices)


class MethodTable(tables.Table):
    code = tables.Column(linkify=True)
    title = tables.Column(linkify=True, empty_values=())
    edition = tables.Column(_("Edition"), accessor="procedure__edition")
    status = StatusColumn()

    def render_title(self, record: MethodEdition) -> str:
        return record.title or str(record)


class MethodList(RecordList):
    queryset = MethodEdition.objects.select_related("procedure").defer("text", "procedure__method_parts")
    table_class = MethodTable
    filterset_class = MethodFilter
    title = _("Standard methods")
    introduction = _("A method holds the tests, budget, limits and certificate tables for one kind of instrument.")
    empty_text = _("No methods yet. Take one from the library.")
    actions = (
        Action(_("Import a file"), "method-add", ENGINEERS),
        Action(_("Library"), "method-library"),
    )


def library_page(request: HttpRequest) -> HttpResponse:
    return render(request, "instruments/methods/library.html", {"methods": library().values()})


def _overview(request: HttpRequest, method: MethodEdition) -> dict[str, Any]:
    try:
        ready = checked(method)
    except InputError as error:
        return {"fault": error}
    scheme = ready.procedure.scheme
    assert scheme
    judged = [
        scheme.results[name].label if name in scheme.results else scheme.tests[name].title for name in scheme.judged
    ]
    return {
        "basis": ready.file.basis,
        "procedure": ready.procedure,
        "scheme": scheme,
        "judged": judged,
        "terms": ready.procedure.budget_results[ready.procedure.result]["contributions"],
        "barred": services.is_barred_from_approving(signed_in_user(request), method),
    }


class MethodDetail(RecordDetail):
    queryset = MethodEdition.objects.select_related("procedure", "author", "approver", "follows")
    template_name = "instruments/methods/method.html"
    tabs = (
        Tab("overview", _("Overview"), "instruments/methods/overview.html", _overview),
        Tab("document", _("Document"), "instruments/methods/document.html", lambda request, method: {}),
    )


def method_file(request: HttpRequest, pk: int) -> HttpResponse:
    method = get_object_or_404(MethodEdition, pk=pk)
    return download(method.text.encode(), safe_name(f"{method.code or 'method'}.yaml"), "application/yaml")


class MethodForm(RecordForm[MethodEdition]):
    upload = forms.FileField(label=_("Or a method's file"), required=False, validators=[validate_upload])
    text = forms.CharField(
        label=_("Document"),
        required=False,
        strip=False,
        widget=forms.Textarea({"rows": "32", "class": "font-monospace", "spellcheck": "false", "wrap": "off"}),
    )
    field_order = ["text", "upload"]

    class Meta:
        model = MethodEdition
        fields = ["text"]

    def clean(self) -> None:
        super().clean()
        if upload := self.cleaned_data.get("upload"):
            try:
                self.cleaned_data["text"] = self.instance.text = decode(upload.read())
            except InputError as error:
                self.add_error("upload", error.cause)


class MethodEdit(RecordEdit):
    """A new one starts from ?library=KEY, or from ?copy=ID."""

    roles = ENGINEERS
    form_class = MethodForm
    template_name = "instruments/methods/edit.html"
    introduction = _(
        "Give it your code, and replace the terms marked LAB with your own. A draft is kept as it is typed."
    )
    service = staticmethod(services.save_method)

    def get_initial(self) -> dict[str, Any]:
        key, copied = self.request.GET.get("library", ""), self.request.GET.get("copy", "")
        if self.record is None and key in library():
            return {"text": library()[key].text}
        if self.record is None and copied.isdecimal() and len(copied) < 19:
            return {"text": get_object_or_404(MethodEdition, pk=copied).text}
        return {}


class ApprovalForm(forms.Form):
    verification = forms.CharField(
        label=_("How has the lab verified this method against its own copy of the guide?"),
        widget=forms.Textarea,
        max_length=services.LONGEST_VERIFICATION,
    )
    version = forms.IntegerField(widget=forms.HiddenInput, min_value=1, max_value=2**31 - 1)


class Approve(ServiceForm):
    roles = MANAGERS
    queryset = MethodEdition.objects.all()
    form_class = ApprovalForm
    title = submit_label = _("Approve")
    success_message = _("The method is approved, with its budget and its procedure.")

    def get_initial(self) -> dict[str, Any]:
        return {"version": self.record.version}

    def perform(self, form: ApprovalForm) -> MethodEdition:
        return services.approve_method(self.user, self.record, **form.cleaned_data)


class MethodButton(ServiceButton):
    roles = ENGINEERS
    queryset = MethodEdition.objects.all()


class NewEdition(MethodButton):
    def perform(self) -> str:
        return reverse("method-edit", args=[services.start_method_edition(self.user, self.record).pk])


class Discard(MethodButton):
    success_message = _("The draft is discarded.")

    def perform(self) -> str:
        services.discard_method(self.user, self.record)
        return reverse("methods")
