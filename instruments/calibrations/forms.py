from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from instruments.engine.conformity import PARAMETER_HELP, RULES
from instruments.records.calibrations import Calibration
from instruments.records.procedures import current_procedures
from instruments.records.register import Instrument
from instruments.register.picker import InstrumentField
from labsite.core.files.storage import validate_upload
from labsite.core.pages.forms import ReasonForm, RecordForm


def _rules() -> list[tuple[str, str]]:
    return [("", gettext("None agreed"))] + [(key, gettext(label)) for key, label in RULES.items()]


class CalibrationForm(RecordForm[Calibration]):
    instrument = InstrumentField(Instrument.objects.filter(parent=None), among="items", label=_("Item"))

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.pk:
            del self.fields["instrument"]


class OwnForm(CalibrationForm):
    procedure = forms.ModelChoiceField(current_procedures(), label=_("Procedure"))
    decision_rule = forms.ChoiceField(
        label=_("Decision rule"),
        choices=_rules,
        required=False,
        help_text=_("Without one, a customer's item gets no statement of conformity."),
    )
    field_order = ["instrument", "procedure"]

    class Meta:
        model = Calibration
        fields = [
            *("instrument", "performed_on", "received_on", "item_condition", "place"),
            *(
                "decision_rule",
                "rule_parameter",
                "rule_agreement",
                "due_on",
                "route",
                "method",
                "deviations",
                "remarks",
            ),
        ]
        help_texts = {"rule_parameter": _(PARAMETER_HELP)}
        labels = {"method": _("Evidence for that route")}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        sections = self.instance.sections.all() if self.instance.pk else []
        if self.instance.pk:
            del self.fields["procedure"]
        # With standards, the route is the chain itself.
        if all(section.procedure and section.procedure.bound_budget.slots for section in sections):
            del self.fields["route"], self.fields["method"]


class OutsideForm(CalibrationForm):
    upload = forms.FileField(label=_("The certificate's file"), required=False, validators=[validate_upload])
    field_order = ["instrument", "certificate_number", "provider", "route", "performed_on", "due_on", "upload"]

    class Meta:
        model = Calibration
        fields = [
            *("instrument", "certificate_number", "provider", "route", "performed_on", "due_on"),
            *("accreditation", "accredited_from", "accredited_until", "method", "remarks"),
        ]
        help_texts = {"method": _("The chain needs the method or the file.")}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.instance.kind = Calibration.Kind.OUTSIDE
        for name in ("certificate_number", "provider", "route"):
            self.fields[name].required = True

    def clean(self) -> None:
        super().clean()
        # Otherwise the gap would show only later, as a standard that cannot be used.
        if self.cleaned_data.get("route") not in (None, Calibration.Route.NATIONAL_INSTITUTE, Calibration.Route.OTHER):
            for name in ("accreditation", "accredited_from"):
                if not self.cleaned_data.get(name) and name not in self.errors:
                    self.add_error(name, _("This route rests on the provider's accreditation."))
        if not (self.cleaned_data.get("method") or self.files or self.instance.file_id):
            self.add_error("method", _("Attach the certificate's file, or name its method."))


class NewOwnerForm(ReasonForm):
    present_owner = forms.BooleanField(
        label=_("The customer was wrong: take the item's present owner"),
        required=False,
        help_text=_("Leave this off if the item has changed hands since the work."),
    )


class VoidingForm(ReasonForm):
    not_adjusted = forms.BooleanField(
        label=_("The item was not adjusted: the as-left readings are a mistake"),
        required=False,
        help_text=_("Otherwise the adjustment stays on record, and the item needs a new calibration."),
    )


class AllowingForm(ReasonForm):
    version = forms.IntegerField(widget=forms.HiddenInput, required=False)
