import hashlib
from datetime import datetime
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from instruments.conditions.from_log import ANSWER_KEYS, MEASURED, NONE
from instruments.records.calibrations import Calibration
from instruments.records.conditions import ConditionSource
from instruments.records.register import Instrument
from instruments.register.picker import InstrumentField
from labsite.core.files.refusals import Question
from labsite.core.files.storage import validate_upload
from labsite.core.pages.forms import WideChoice

Condition = ConditionSource.Condition


def _instrument_field(label: Any, help_text: Any = "") -> InstrumentField:
    whole = Instrument.objects.filter(parent=None)
    return InstrumentField(whole, among="items", label=label, help_text=help_text, required=False)


class ConditionsForm(forms.Form):
    version = forms.IntegerField(widget=forms.HiddenInput, required=False)
    reason = forms.CharField(
        label=_("Reason for the change"),
        required=False,
        max_length=500,
        help_text=_("Needed where a logger's readings are replaced or detached."),
    )

    def __init__(self, calibration: Calibration, **options: Any) -> None:
        super().__init__(**options)
        self.logged = [source for source in calibration.conditionsources.all() if source.file_id]
        self.initial["version"] = calibration.version
        reason = self.fields.pop("reason")
        if self.logged:
            self.fields["reason"] = reason


class InstrumentsForm(ConditionsForm):
    temperature = _instrument_field(Condition.TEMPERATURE.label)
    humidity = _instrument_field(Condition.HUMIDITY.label)
    pressure = _instrument_field(Condition.PRESSURE.label)
    detach = forms.MultipleChoiceField(
        label=_("Detach the logger's file from"), required=False, widget=forms.CheckboxSelectMultiple
    )

    def __init__(self, calibration: Calibration, **options: Any) -> None:
        super().__init__(calibration, **options)
        detach: Any = self.fields["detach"]
        detach.choices = [(source.condition, f"{source} ({source.file_name})") for source in self.logged]
        if not self.logged:
            del self.fields["detach"]


def _time_field(label: Any) -> forms.TimeField:
    return forms.TimeField(label=label, widget=forms.TimeInput({"type": "time"}))


class LogForm(ConditionsForm):
    file = forms.FileField(label=_("File"), validators=[validate_upload], help_text=_("CSV, TSV, XLSX, XLS or ODS."))
    instrument = _instrument_field(_("Logger"), _("The registered instrument that wrote the file."))
    start_day = forms.DateField(label=_("Work began on"))
    start = _time_field(_("Time it began"))
    end_day = forms.DateField(label=_("Work ended on"))
    end = _time_field(_("Time it ended"))
    wanted = forms.MultipleChoiceField(
        label=_("Take these, if the file has them"),
        choices=Condition.choices,
        initial=list(MEASURED),
        widget=forms.CheckboxSelectMultiple,
    )
    # Answers hold only for the file and the times that they were given on.
    answered_for = forms.CharField(required=False, widget=forms.HiddenInput)

    def __init__(self, calibration: Calibration, **options: Any) -> None:
        super().__init__(calibration, **options)
        self.initial["start_day"] = self.initial["end_day"] = calibration.performed_on
        for key in ANSWER_KEYS:
            self.fields[key] = forms.CharField(required=False, max_length=200, widget=forms.HiddenInput)

    def clean(self) -> None:
        if self.errors:
            return
        given = self.cleaned_data
        self.content = given["file"].read()
        self.began, self.ended = (datetime.combine(given[f"{name}_day"], given[name]) for name in ("start", "end"))
        subject = f"{hashlib.sha256(self.content).hexdigest()} {self.began} {self.ended}"
        is_same_file = given["answered_for"].partition(" ")[0] == subject.partition(" ")[0]
        answers = {key: given[key] for key in ANSWER_KEYS if is_same_file}
        if given["answered_for"] != subject:
            answers["gaps"] = ""
        self.data = self.data.copy()  # type: ignore[attr-defined]
        for key, value in (dict.fromkeys(ANSWER_KEYS, "") | answers | {"answered_for": subject}).items():
            self.data[key] = value
        self.answers = answers | {name: NONE for name in MEASURED if name not in given["wanted"]}

    def forget_answers(self) -> None:
        """A wrong one may be why the file was refused, and it is hidden by now."""
        self.data["answered_for"] = ""  # type: ignore[index]

    def asking(self, question: Question) -> forms.ValidationError:
        """Turns the hidden answer into a choice at the top, and gives the refusal that marks it."""
        self[question.key].label = question.text
        self.fields[question.key].widget = WideChoice(choices=question.choices.items())
        self.order_fields([question.key])
        return forms.ValidationError({question.key: gettext("Choose an answer, and send the form again.")})
