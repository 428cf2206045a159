"""The page and the route on which the last certificate number is stated after a restore."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from certificates.issuing.models import CertificateSettings
from certificates.issuing.numbering import NUMBER_KEEPERS, Numbering, next_number, state_last_number
from labsite.core.api.records import LabViewSetBase, StrictSerializer
from labsite.core.models import LabSettings
from labsite.core.pages.editing import ServiceForm


@dataclass(frozen=True)
class NumberingOutlook:
    # Empty if the pattern leads to a number that is taken, which issuing then says.
    next_number: str
    # Set while numbers carry the mark of that restore.
    restored_at: datetime | None


def outlook() -> NumberingOutlook:
    lab, numbering = LabSettings.load(), Numbering.load()
    try:
        number = str(next_number(lab.certificate_pattern, lab.today(), CertificateSettings.load().first_number))
    except ValidationError:
        number = ""
    restore = numbering.blind_since if numbering.mark(lab.certificate_pattern, lab.today()) else None
    return NumberingOutlook(number, restore.at if restore else None)


class LastNumberForm(forms.Form):
    last_number = forms.CharField(
        label=_("The last number given"),
        max_length=60,
        required=False,
        help_text=_("In full, as on the certificate. If in doubt, give a higher one: a gap does no harm."),
    )
    reason = forms.CharField(label=_("How you know"), max_length=2000, required=False)


class StateLastNumber(ServiceForm):
    roles = NUMBER_KEEPERS
    form_class = LastNumberForm
    title = _("State the last certificate number")
    introduction = _(
        "A restored lab does not hold the certificates that were issued after its backup. Look up the last one in the "
        "lab's mail or files. The count goes on from there."
    )
    success_message = _("Saved.")

    def perform(self, form: LastNumberForm) -> str:
        state_last_number(self.user, **form.cleaned_data)
        return "certificate-settings"


class LastNumberSerializer(StrictSerializer):
    last_number = serializers.CharField(max_length=60, allow_blank=True, help_text="Empty: the lab has issued none.")
    reason = serializers.CharField(max_length=2000, required=False, allow_blank=True)


class OutlookSerializer(serializers.Serializer[Any]):
    next_number = serializers.CharField()
    restored_at = serializers.DateTimeField(allow_null=True, help_text="Set while numbers carry a restore's mark.")


class NumbersViewSet(LabViewSetBase):
    serializer_class = OutlookSerializer
    write_roles = NUMBER_KEEPERS

    def retrieve(self, request: Request) -> Response:
        return Response(OutlookSerializer(outlook()).data)

    @extend_schema(request=LastNumberSerializer, responses=OutlookSerializer)
    def state(self, request: Request) -> Response:
        """After a restore: the last number that the lab had given. The count goes on from it."""
        state_last_number(self.user, **self.parse(LastNumberSerializer))
        return self.retrieve(request)
