from typing import Any

from django import forms
from django.utils.translation import gettext, pgettext_lazy
from django.utils.translation import gettext_lazy as _

from budgets.fits.services import MAX_POINTS
from labsite.core.files.tables import Ambiguous, Column, TableError, read_table
from labsite.metrology import limits

COLUMNS = (
    Column("x", kind="number", required=True),
    Column("y", kind="number", required=True),
    Column("u", names="u_y|u(y)", kind="number"),
)
QUESTIONS = {
    "separator": (_("Columns are split by"), {"comma": _("commas"), "semicolon": _("semicolons"), "tab": _("tabs")}),
    "decimal": (_("The decimal sign is a"), {"point": pgettext_lazy("decimal sign", "point"), "comma": _("comma")}),
}


class FitForm(forms.Form):
    points = forms.CharField(
        label=_("Points"),
        strip=False,
        widget=forms.Textarea({"rows": 12, "class": "as-code", "spellcheck": "false", "placeholder": "x\ty\tu"}),
        help_text=_("Paste the columns x, y and, to weight the points, the standard uncertainty u of y."),
    )
    degree = forms.IntegerField(label=_("Degree"), min_value=1, max_value=limits.FIT_DEGREE, initial=1)
    origin = forms.CharField(label=_("Origin x₀"), required=False, widget=forms.TextInput({"placeholder": "0"}))
    at_x = forms.CharField(
        label=_("Find y at x"), required=False, help_text=_("With the uncertainty of the curve there.")
    )
    observed_y = forms.CharField(label=_("Find x for y"), required=False)
    observed_u = forms.CharField(label=_("u of that y"), required=False, help_text=_("Empty: as the points scatter."))

    def ask(self, key: str) -> None:
        label, choices = QUESTIONS[key]
        self.fields[key] = forms.ChoiceField(label=label, choices={"": "—"} | choices, required=False)

    def clean(self) -> dict[str, Any]:
        if "points" not in self.cleaned_data:
            return self.cleaned_data
        answers = {key: answer for key, (_label, known) in QUESTIONS.items() if (answer := self.data.get(key)) in known}
        # An answer stays in view, since it also applies to whatever is pasted next.
        for key in answers:
            self.ask(key)
        try:
            table = read_table(self.cleaned_data.pop("points"), COLUMNS, answers, by_position=True)
            if len(table.rows) > MAX_POINTS:
                raise TableError(gettext("This page fits at most %(limit)d points.") % {"limit": MAX_POINTS})
            columns = {
                column.key: table.values(column.key) for column in COLUMNS if column.required or column.key in table
            }
        except Ambiguous as doubt:
            self.ask(doubt.question.key)
            raise forms.ValidationError({"points": str(doubt)}) from None
        except TableError as error:
            raise forms.ValidationError({"points": str(error)}) from None
        self.axis_names = table.heading("x") or "x", table.heading("y") or "y"
        return self.cleaned_data | columns
