from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from budgets.documents import Result
from budgets.exploring.services import MAX_POINTS
from budgets.presenting import ShownResult
from labsite.metrology.figures import figure


class SweepForm(forms.Form):
    vary = forms.ChoiceField(label=_("Vary"))
    start = forms.CharField(label=_("From"), max_length=200)
    stop = forms.CharField(label=_("To"), max_length=200)
    points = forms.IntegerField(label=_("Points"), min_value=2, max_value=MAX_POINTS, initial=21)
    inputs = forms.MultipleChoiceField(
        label=_("These move with it"),
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text=_("Each keeps its distance from the varied input, as an indication does from its reference."),
    )
    logarithmic = forms.BooleanField(label=_("Logarithmic steps"), required=False)
    first_order = forms.BooleanField(label=_("First order only"), required=False)

    def __init__(self, data: Any, result: Result, method: str) -> None:
        super().__init__(data)
        inputs = result["inputs"].items()
        choices = [(name, f"{name} = {figure(each['value'], each['unit'], 3)}") for name, each in inputs]
        for name in ("vary", "inputs"):
            self.fields[name].choices = choices  # type: ignore[attr-defined]
        if method == "first_order":
            del self.fields["first_order"]

    def question(self) -> dict[str, Any]:
        asked = dict(self.cleaned_data)
        asked["inputs"] = list(dict.fromkeys([asked.pop("vary"), *asked["inputs"]]))
        return asked


class TargetForm(forms.Form):
    result = forms.ChoiceField(label=_("Result"))
    component = forms.ChoiceField(label=_("Component"))
    target = forms.CharField(label=_("Target U"), max_length=200)

    def __init__(self, data: Any, results: list[ShownResult]) -> None:
        super().__init__(data)
        last = results[-1]
        self.components = dict(zip((row.place for row in last.rows), last.found["contributions"], strict=True))
        self.names = {row.place: f"{row.input}: {row.label or row.stated}" for row in last.rows}
        self.fields["result"].choices = [(each.name, f"{each.name}: U = {each.expanded}") for each in results]  # type: ignore[attr-defined]
        self.fields["component"].choices = self.names  # type: ignore[attr-defined]
        self.initial = {
            "result": last.name,
            "component": last.rows and max(last.rows, key=lambda row: row.fraction).place,
        }
