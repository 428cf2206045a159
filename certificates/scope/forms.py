from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from budgets.scope.models import Scope, ScopeLine
from certificates.engine.capability.best_device import settable_inputs
from certificates.scope.devices import Assumptions
from instruments.engine.bindings import Binding, components_of
from instruments.records.procedures import Procedure
from instruments.records.register import Instrument
from instruments.register.filters import STANDARDS
from instruments.register.picker import InstrumentField
from labsite.core.pages.forms import ReasonForm, RecordForm


class VersionForm(RecordForm[Scope]):
    class Meta:
        model = Scope
        fields = ["reference", "shared_ends", "valid_from", "valid_until", "notes"]


class ApprovalForm(forms.Form):
    valid_from = forms.DateField(label=_("In force from"), help_text=_("Work is judged by the version of its date."))
    valid_until = forms.DateField(label=_("In force until"), required=False, help_text=_("Empty: until superseded."))
    reason = forms.CharField(label=_("Comment"), required=False, max_length=2000, widget=forms.Textarea)
    seen_version = forms.IntegerField(widget=forms.HiddenInput, required=False)


class LineForm(RecordForm[ScopeLine]):
    class Meta:
        model = ScopeLine
        fields = [*("measurand", "item", "item_kinds", "field", "method", "range", "parameters", "cmc", "remarks")]
        fields += ["site", "procedures", "decimal_mark"]
        widgets = {"cmc": forms.Textarea({"rows": 2}), "remarks": forms.Textarea({"rows": 2})}


class SuspensionForm(ReasonForm):
    first_day = forms.DateField(label=_("Suspended from"))
    last_day = forms.DateField(label=_("Until"), required=False, help_text=_("Empty: until it is lifted."))
    field_order = ["first_day", "last_day"]


class LiftingForm(ReasonForm):
    first_day = forms.DateField(label=_("In force again from"))
    field_order = ["first_day"]


class EnquiryForm(forms.Form):
    quantity = forms.CharField(
        label=_("Quantity or item"), required=False, max_length=200, help_text=_("Such as DC voltage, or calipers.")
    )
    item = forms.CharField(
        label=_("The customer's item"), required=False, max_length=200, help_text=_("Such as Type K thermocouple.")
    )
    value = forms.CharField(label=_("Value"), max_length=100, help_text=_("With its unit, such as 100 mm."))
    tolerance = forms.CharField(
        label=_("Tolerance"), required=False, max_length=200, help_text=_("Such as ±0.03 mm or 0.1 % + 2 mV.")
    )
    parameters = forms.CharField(
        label=_("Further parameters"), required=False, max_length=200, help_text=_("Such as 1 kHz.")
    )
    day = forms.DateField(label=_("Date of the work"), required=False, help_text=_("Empty: today."))
    on_site = forms.BooleanField(label=_("At the customer's site"), required=False)


class AssumptionsForm(forms.Form):
    """The fields are named as the refusals' places are, as in "standards.Gauge blocks"."""

    resolution = forms.CharField(label=_("Best device's resolution"), required=False, max_length=60)
    repeatability = forms.CharField(
        label=_("Its repeatability"), required=False, max_length=60, help_text=_("The standard deviation of a reading.")
    )
    permissible_error = forms.CharField(
        label=_("Its permissible error"),
        required=False,
        max_length=200,
        help_text=_("No part of a CMC; only compared."),
    )

    def __init__(self, procedure: Procedure | None, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if procedure is None:
            return
        method = procedure.bound_budget
        inputs, settable = method.document["inputs"], settable_inputs(method)
        steps = [
            str(each["resolution"])
            for name, binding in method.bindings.items()
            for each in components_of(inputs[name])
            if binding.resolution and "resolution" in each
        ]
        as_budget = gettext("As in the budget")
        self.fields["resolution"].widget.attrs["placeholder"] = steps[0] if steps else as_budget
        self.fields["repeatability"].widget.attrs["placeholder"] = as_budget
        for slot in method.slots:
            self.fields[f"standards.{slot}"] = InstrumentField(
                Instrument.objects.filter(STANDARDS),
                among="standards",
                label=slot,
                required=False,
                help_text=gettext("Empty: the standard last used."),
            )
        labels = {name: " ".join(filter(None, [name, inputs[name].get("description")])) for name in settable}
        for name in (name for name in settable if method.bindings.get(name, Binding()).source != "budget"):
            field = self.fields[f"values.{name}"] = forms.CharField(label=labels[name], required=False, max_length=60)
            field.widget.attrs["placeholder"] = inputs[name]["value"]
        self.fields["parameter"] = forms.ChoiceField(
            label=gettext("Further parameter"),
            required=False,
            choices=[("", "—"), *labels.items()],
            help_text=gettext("The input that a matrix varies."),
        )

    def assumptions(self) -> Assumptions:
        typed = {name: value for name, value in self.cleaned_data.items() if value}

        def under(prefix: str) -> dict[str, Any]:
            return {name.removeprefix(prefix): value for name, value in typed.items() if name.startswith(prefix)}

        plain = {
            name: typed.get(name, "") for name in ("resolution", "repeatability", "permissible_error", "parameter")
        }
        standards = {slot: standard.pk for slot, standard in under("standards.").items()}
        return Assumptions(**plain, values=under("values."), standards=standards)


def initial_of(stored: dict[str, Any]) -> dict[str, Any]:
    """A line's assumptions as the form's fields."""
    nested = {f"{key}.{name}": value for key in ("values", "standards") for name, value in stored.get(key, {}).items()}
    return {name: value for name, value in stored.items() if isinstance(value, str)} | nested


class DeriveForm(AssumptionsForm):
    range = forms.CharField(label=_("Range"), required=False, max_length=300, help_text=_("Such as 0 mm to 150 mm."))
    bands = forms.CharField(
        label=_("Its bands"), required=False, max_length=250, help_text=_("40 Hz to 1 kHz; 1 kHz to 20 kHz")
    )

    def __init__(self, procedure: Procedure, *args: Any, **kwargs: Any) -> None:
        super().__init__(procedure, *args, **kwargs)
        self.order_fields(["range", *(name for name in self.fields if name not in ("range", "bands"))])


class AdoptionForm(forms.Form):
    form = forms.CharField(max_length=20)
    seen = forms.CharField(max_length=4000)
    item = forms.CharField(required=False, max_length=300)
    replaces = forms.IntegerField(required=False, min_value=1, max_value=2**31 - 1)
