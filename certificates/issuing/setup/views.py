from typing import Any

import django_filters
import django_tables2 as tables
from django import forms
from django.core.exceptions import ValidationError
from django.db.models import Q
from django.http import Http404, HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.decorators import method_decorator
from django.utils.translation import gettext_lazy as _
from django.views.decorators.debug import sensitive_post_parameters

from certificates.issuing.keys import stored_key
from certificates.issuing.models import LAYOUT_OPTIONS, Authorisation, Certificate, CertificateSettings
from certificates.issuing.setup import services
from instruments.records.procedures import Procedure
from labsite.core.errors import renaming_fields
from labsite.core.files.storage import read_file, validate_upload
from labsite.core.lab.models import lab_today
from labsite.core.models import User
from labsite.core.pages.details import RecordDetail, Tab
from labsite.core.pages.editing import Prerequisite, RecordEdit, ServiceButton, ServiceForm
from labsite.core.pages.forms import RecordForm
from labsite.core.pages.lists import Action, RecordList, StatusColumn
from labsite.core.roles import ADMINISTRATORS

SETTINGS = [*LAYOUT_OPTIONS, "country", "first_number"]


def _overview(request: HttpRequest, record: CertificateSettings) -> dict[str, Any]:
    try:
        return {"names": SETTINGS, "key": stored_key()}
    except ValidationError as error:
        return {"names": SETTINGS, "key_fault": error.messages[0]}


class SettingsDetail(RecordDetail):
    template_name = "certificates/setup/settings.html"
    tabs = (Tab("overview", _("Overview"), "certificates/setup/overview.html", _overview),)

    def get_object(self, queryset: Any = None) -> CertificateSettings:
        return CertificateSettings.load()


def picture(request: HttpRequest, name: str) -> HttpResponse:
    sha256 = getattr(CertificateSettings.load(), f"{name}_id")
    if not sha256:
        raise Http404
    return HttpResponse(read_file(sha256), content_type="image/png")


def _picture_field(label: Any) -> forms.FileField:
    widget = forms.FileInput({"accept": "image/png,image/jpeg"})
    return forms.FileField(
        label=label, required=False, validators=[validate_upload], widget=widget, help_text=_("PNG or JPEG.")
    )


class SettingsForm(RecordForm[CertificateSettings]):
    logo_file = _picture_field(_("Logo"))
    mark_file = _picture_field(_("Accreditation mark"))
    remove_logo = forms.BooleanField(label=_("Remove the logo"), required=False)
    remove_mark = forms.BooleanField(label=_("Remove the accreditation mark"), required=False)

    class Meta:
        model = CertificateSettings
        fields = SETTINGS

    def pictures(self) -> dict[str, bytes | None]:
        uploads = {name: self.cleaned_data[f"{name}_file"] for name in services.PICTURES}
        removed: dict[str, bytes | None] = {name: None for name in uploads if self.cleaned_data[f"remove_{name}"]}
        return removed | {name: upload.read() for name, upload in uploads.items() if upload}


class SettingsEdit(RecordEdit):
    roles = ADMINISTRATORS
    form_class = SettingsForm
    title = _("Certificate settings")

    def get_record(self) -> CertificateSettings:
        return CertificateSettings.load()

    def perform(self, form: SettingsForm) -> CertificateSettings:
        with renaming_fields(lambda name: f"{name}_file" if name in services.PICTURES else name):
            return services.save_certificate_settings(self.user, form.instance, form.pictures(), form.reason)


class KeyForm(forms.Form):
    file = forms.FileField(
        label=_("PKCS#12 file"), validators=[validate_upload], help_text=_("It ends in .p12 or .pfx.")
    )
    password = forms.CharField(
        label=_("The file's password"), required=False, strip=False, widget=forms.PasswordInput({"autocomplete": "off"})
    )


@method_decorator(sensitive_post_parameters(), "dispatch")
class KeyUpload(ServiceForm):
    roles = ADMINISTRATORS
    form_class = KeyForm
    title = _("Upload the signing key")
    introduction = _(
        "It signs all certificates from now on. The key is kept in the data folder; its password is not kept."
    )
    success_message = _("The key is installed.")

    def get_record(self) -> CertificateSettings:
        return CertificateSettings.load()

    def perform(self, form: KeyForm) -> Any:
        services.install_signing_key(self.user, form.cleaned_data["file"].read(), form.cleaned_data["password"])
        return self.record


class KeyReset(ServiceButton):
    roles = ADMINISTRATORS
    success_message = _("A new self-made key is in use.")

    def get_record(self) -> CertificateSettings:
        return CertificateSettings.load()

    def perform(self) -> Any:
        services.use_self_made_key(self.user)
        return self.record


class AuthorisationTable(tables.Table):
    user = tables.Column(linkify=lambda record: record.get_absolute_url(), order_by="user__name")
    activity = tables.Column()
    field = tables.Column(default=_("Every field"))
    valid_from = tables.Column()
    valid_until = tables.Column()
    basis = tables.Column()
    status = StatusColumn(order_by="valid_until")


class AuthorisationFilter(django_filters.FilterSet):
    activity = django_filters.ChoiceFilter(choices=Authorisation.Activity.choices)
    on = django_filters.DateFilter(label=_("Valid on"), method="valid_on")

    def valid_on(self, queryset: Any, name: str, day: Any) -> Any:
        return queryset.filter(Q(valid_until=None) | Q(valid_until__gte=day), valid_from__lte=day)


class AuthorisationList(RecordList):
    queryset = Authorisation.objects.select_related("user")
    table_class = AuthorisationTable
    filterset_class = AuthorisationFilter
    introduction = _("Who may calibrate or issue certificates, in which field and when.")
    empty_text = _("Nobody is authorised yet, so no certificate can be issued. Authorise a quality manager.")
    actions = (Action(_("Add authorisation"), "authorisation-add", services.AUTHORISERS),)


class AuthorisationDetail(RecordDetail):
    model = Authorisation
    template_name = "certificates/setup/authorisation.html"
    tabs = (Tab("overview", _("Overview"), "certificates/setup/authorisation_overview.html"),)


class AuthorisationForm(RecordForm[Authorisation]):
    class Meta:
        model = Authorisation
        fields = ["user", "activity", "field", "valid_from", "valid_until", "basis"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        people: Any = self.fields["user"]
        people.queryset = User.objects.filter(
            Q(Q(is_manager=True) | Q(is_engineer=True), is_active=True) | Q(pk=self.instance.user_id)
        )
        known = {*Procedure.objects.values_list("field", flat=True), self.instance.field} - {""}
        self.fields["field"].widget = forms.Select(
            choices=[("", _("Every field")), *((name, name) for name in sorted(known))]
        )
        self.fields["field"].help_text = ""


class AuthorisationEdit(RecordEdit):
    roles = services.AUTHORISERS
    form_class = AuthorisationForm
    prerequisites = (
        Prerequisite(
            lambda: User.objects.filter(is_manager=True, is_active=True).exists(),
            _("Only a quality manager can issue certificates, and the lab has none yet."),
            _("Users"),
            "users",
        ),
    )

    def get_initial(self) -> dict[str, Any]:
        return {} if self.record else {"valid_from": lab_today()} | super().get_initial()

    def perform(self, form: AuthorisationForm) -> Any:
        """Goes back to the draft whose checklist led here."""
        services.save_authorisation(self.user, form.instance, form.reason)
        sent = self.request.GET.get("certificate", "")
        draft = Certificate.objects.filter(pk=sent).first() if sent.isdecimal() and len(sent) < 19 else None
        return draft or reverse("authorisations")
