from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from instruments.records.register import Customer, Event, Instrument, InstrumentType, TypeRange
from instruments.register.services import NewMember
from labsite.core.files.blocks import read_pasted
from labsite.core.files.storage import validate_upload
from labsite.core.files.tables import Ambiguous, TableError
from labsite.core.pages.forms import RecordForm


class CustomerForm(RecordForm[Customer]):
    class Meta:
        model = Customer
        fields = ["name", "contact", "email", "address"]


class TypeForm(RecordForm[InstrumentType]):
    class Meta:
        model = InstrumentType
        fields = ["name", "manufacturer", "model"]


class RangeForm(RecordForm[TypeRange]):
    class Meta:
        model = TypeRange
        fields = ["name", "unit", "low", "high", "resolution", "permissible_error"]
        help_texts = {
            "name": _("Such as Outside jaws, or DC voltage 10 V."),
            "resolution": _("With its unit, as in 0.01 mm."),
            "permissible_error": _("As in 0.02 mm, or 0.5 % of reading + 2 digits."),
        }


class InstrumentForm(RecordForm[Instrument]):
    class Meta:
        model = Instrument
        fields = [
            *("asset", "description", "type", "customer", "manufacturer", "model", "serial", "firmware"),
            *("location", "nominal", "resolution", "permissible_error", "level", "rank"),
            *("interval_months", "interval_agreed", "notes"),
        ]
        help_texts = {
            "rank": _("1 for first rank, where the lab uses ranks."),
            "interval_months": _("Applies to calibrations from now on. A standard without one needs a due date."),
            "nominal": _("For a weight, a gauge block or another single value, as in 10 g."),
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.parent_id:
            for name in ("customer", "level", "rank", "interval_months", "interval_agreed"):
                del self.fields[name]


class MembersForm(forms.Form):
    members = forms.CharField(
        label=_("Members, one a row"),
        max_length=100_000,
        widget=forms.Textarea({"rows": 14, "placeholder": "1 g\n2 g\n2 g; W-7/2*\n5 g; W-7/5; 40211"}),
        help_text=_(
            "The nominal value with its unit; then, if you wish, an asset number and a serial number. "
            "Separate them with semicolons, or paste the columns from a spreadsheet."
        ),
    )

    def clean_members(self) -> list[NewMember]:
        try:
            rows = read_pasted(self.cleaned_data["members"].replace(";", "\t"), {}, numbers=1)
        except Ambiguous as error:
            advice = _("%(question)s Write it with a decimal point, and no other mark.")
            raise ValidationError(advice, params={"question": error.question.text}) from None
        except TableError as error:
            raise ValidationError(str(error)) from None
        for number, cells in enumerate(rows := list(filter(any, rows)), 1):
            if any(cells[3:]):
                raise ValidationError(_("Row %(row)d has more than three columns."), params={"row": number})
        return [NewMember(*cells[:3]) for cells in rows]


class EventForm(forms.ModelForm[Event]):
    class Meta:
        model = Event
        fields = ["kind", "on", "note"]


class AttachmentForm(forms.Form):
    file = forms.FileField(label=_("File"), validators=[validate_upload])
    note = forms.CharField(label=_("What it is"), max_length=200, required=False)
