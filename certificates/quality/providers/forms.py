from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from certificates.quality.providers.criteria import MOST_CRITERIA, weigh
from certificates.quality.providers.models import Provider, RatingScheme
from labsite.core.lab.models import lab_today
from labsite.core.pages.forms import RecordForm

COLUMNS = {"name": _("Criterion"), "least": _("Veto below"), "weight": _("Weight, if typed"), "ranks": _("Ranks")}
LEAST_ROWS, SPARE_ROWS = 8, 3


class ProviderForm(RecordForm[Provider]):
    class Meta:
        model = Provider
        fields = ["name", "accreditation", "contact", "is_retired", "other_names", "notes"]


class SchemeForm(RecordForm[RatingScheme]):
    """Its grid's fields are named as the service's refusals are: criteria.2.ranks."""

    columns = COLUMNS

    class Meta:
        model = RatingScheme
        fields = ["name", "mean", "pass_mark", "months", "weighting", "raters"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.count = min(max(len(self.instance.criteria) + SPARE_ROWS, LEAST_ROWS), MOST_CRITERIA)
        for number in range(self.count):
            for key, label in COLUMNS.items():
                named = gettext("%(column)s, row %(number)d") % {"column": label, "number": number + 1}
                self.fields[f"criteria.{number}.{key}"] = forms.CharField(
                    required=False, max_length=200, widget=forms.TextInput({"aria-label": named})
                )
        for number, criterion in enumerate(self.instance.criteria):
            shown = criterion | {"ranks": " ".join(criterion.get("ranks", ()))}
            self.initial.update({f"criteria.{number}.{key}": text for key, text in shown.items()})

    def head(self) -> list[forms.BoundField]:
        return [field for field in self.visible_fields() if "." not in field.name]

    def grid(self) -> list[list[forms.BoundField]]:
        return [[self[f"criteria.{number}.{key}"] for key in COLUMNS] for number in range(self.count)]

    def filled_rows(self) -> dict[int, dict[str, Any]]:
        rows = ({key: self.cleaned_data[f"criteria.{number}.{key}"] for key in COLUMNS} for number in range(self.count))
        return {
            number: row | {"ranks": row["ranks"].replace(";", " ").replace(", ", " ").split()}
            for number, row in enumerate(rows)
            if any(row.values())
        }


class EvaluationForm(forms.Form):
    on = forms.DateField(label=_("Date"), initial=lab_today)
    remarks = forms.CharField(label=_("Remarks"), widget=forms.Textarea, required=False, max_length=5000)
    # Of the criteria, as the scores are sent by position.
    seen_version = forms.IntegerField(widget=forms.HiddenInput)

    def __init__(self, *args: Any, scheme: RatingScheme, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.criteria = weigh(scheme).criteria
        for number, each in enumerate(self.criteria):
            notes = [gettext("Weight %(share).1f %%.") % {"share": each.per_cent}]
            notes += [] if each.least is None else [gettext("Veto below %(least)s.") % {"least": each.least}]
            self.fields[f"scores.{number}"] = forms.CharField(label=each.name, max_length=20, help_text=" ".join(notes))
        self.order_fields([f"scores.{number}" for number in range(len(self.criteria))])
        self.initial["seen_version"] = scheme.version

    def scores(self) -> dict[str, str]:
        return {each.name: self.cleaned_data[f"scores.{number}"] for number, each in enumerate(self.criteria)}
