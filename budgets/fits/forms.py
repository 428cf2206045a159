import re
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from django import forms
from django.utils.translation import gettext, pgettext_lazy
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from budgets.fits.asking import MATRICES, read_start
from budgets.fits.services import MAX_POINTS
from budgets.fits.tables import PointTable, read_matrix, read_point_table
from budgets.revisions.extending import draft_field
from labsite.core.errors import refusing_at
from labsite.core.files.tables import Ambiguous, TableError
from labsite.metrology import limits
from labsite.metrology.errors import InputError
from labsite.metrology.quantities import check_unit

T = TypeVar("T")

QUESTIONS = {
    "separator": (_("Columns are split by"), {"comma": _("commas"), "semicolon": _("semicolons"), "tab": _("tabs")}),
    "decimal": (_("The decimal sign is a"), {"point": pgettext_lazy("decimal sign", "point"), "comma": _("comma")}),
}
UNITS = ("x_unit", "y_unit")
DESTINATION = ("revision", "prefix", "input", "result")

_BETWEEN_START_VALUES = re.compile(r";|[,\s](?=[^\W\d]\w*\s*=)")


def _pasted(label: StrOrPromise, rows: int = 3, placeholder: str = "", **options: Any) -> forms.CharField:
    widget = forms.Textarea({"rows": rows, "class": "as-code", "spellcheck": "false", "placeholder": placeholder})
    return forms.CharField(label=label, strip=False, widget=widget, **options)


def _typed(label: StrOrPromise, placeholder: str = "", **options: Any) -> forms.CharField:
    widget = forms.TextInput({"placeholder": placeholder, "spellcheck": "false"})
    return forms.CharField(label=label, required=False, widget=widget, **options)


class FitForm(forms.Form):
    points = _pasted(
        _("Points"),
        10,
        "x\tu_x\ty\tu_y",
        help_text=_(
            "Paste the columns x and y with their headers. Add the standard uncertainties u_y and u_x if you have "
            "them, and cov_xy or r_xy if a point's x and y are correlated."
        ),
    )
    degree = forms.IntegerField(label=_("Degree"), min_value=1, max_value=limits.FIT_DEGREE, initial=1, required=False)
    origin = _typed(_("Origin x₀"), "0")
    model = _typed(_("Or a model"), "b1*(1 - exp(-b2*x))")
    start = _typed(_("Start values of its parameters"), "b1=500; b2=1e-4", max_length=limits.TEXT_LENGTH)
    at_x = _typed(_("Find y at x"), help_text=_("With the uncertainty of the curve there."))
    observed_y = _typed(
        _("Find x for y"), help_text=_("Put ; between repeated readings."), max_length=limits.TEXT_LENGTH
    )
    observed_u = _typed(_("u of that y"), help_text=_("Empty: as the points scatter."))
    covariance_x = _pasted(_("Covariance matrix of x"), required=False)
    covariance_y = _pasted(_("Covariance matrix of y"), required=False)
    covariance = _pasted(_("Or one matrix of all x, then all y"), required=False)
    x_unit = _typed(_("Unit of x"))
    y_unit = _typed(_("Unit of y"))
    revision = draft_field()
    input = _typed(_("Input that is x"), help_text=_("Empty: a new input."))
    result = _typed(_("Name of the result"), help_text=_("Empty: y, or x if only x is sought."))
    prefix = _typed(_("Prefix of the other names"))  # type: ignore[assignment]  # fields are kept apart from Form.prefix

    table: PointTable
    destination: dict[str, Any]

    def main_fields(self) -> list[forms.BoundField]:
        return [each for each in self if each.name not in (*MATRICES, *UNITS, *DESTINATION)]

    def matrix_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in MATRICES]

    def has_matrix(self) -> bool:
        return any(each.value() for each in self.matrix_fields())

    def budget_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in (*DESTINATION, *UNITS)]

    def ask(self, key: str) -> None:
        label, choices = QUESTIONS[key]
        self.fields[key] = forms.ChoiceField(label=label, choices={"": "—"} | choices, required=False)

    def _read(self, name: str, reader: Callable[[str, Mapping[str, str]], T], answers: Mapping[str, str]) -> T:
        try:
            return reader(self.cleaned_data[name], answers)
        except TableError as error:
            if isinstance(error, Ambiguous):
                self.ask(error.question.key)
            raise forms.ValidationError({name: str(error)}) from None

    def clean(self) -> dict[str, Any]:
        """Gives the arguments of `fit_curve`."""
        if "revision" in self.errors:  # its field is shown only beside a fit
            del self.errors["revision"]
            raise forms.ValidationError(gettext("The chosen budget is no longer a draft."))
        if self.errors:
            return self.cleaned_data
        answers = {key: answer for key, (_label, known) in QUESTIONS.items() if (answer := self.data.get(key)) in known}
        # An answer stays in view, since it also applies to whatever is pasted next.
        for key in answers:
            self.ask(key)
        sent = self.cleaned_data
        self.destination = {name: sent[name] for name in DESTINATION}
        self.table = self._read("points", read_point_table, answers)
        if len(self.table.columns["x"]) > MAX_POINTS:
            text = gettext("This page fits at most %(limit)d points.") % {"limit": MAX_POINTS}
            raise forms.ValidationError({"points": text})
        asked = {name: sent[name] for name in ("origin", "model", "at_x", "observed_u")} | self.table.columns
        asked |= {name: self._read(name, read_matrix, answers) for name in MATRICES if sent[name].strip()}
        with refusing_at("start"):
            asked["start"] = read_start(_BETWEEN_START_VALUES.split(sent["start"].replace(", ", " ")))
        readings = [each.strip() for each in sent["observed_y"].split(";") if each.strip()]
        asked |= {"observed_readings": readings} if len(readings) > 1 else {"observed_y": "".join(readings)}
        return asked | {"degree": sent["degree"] or 1}

    def shown_unit(self, axis: str) -> str:
        """Empty where the header's note is no unit, or disagrees with the typed one."""
        try:
            check_unit(unit := self.table.unit_of(axis, (self[f"{axis}_unit"].value() or "").strip()))
        except InputError:
            return ""
        return unit

    def units(self) -> dict[str, str]:
        with refusing_at():
            return {name: self.table.unit_of(name[0], (self[name].value() or "").strip()) for name in UNITS}
