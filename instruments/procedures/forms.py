"""The procedure's form, with a row of fields for each input of its budget."""

from copy import deepcopy
from dataclasses import dataclass
from typing import Any

from django import forms
from django.conf import settings
from django.utils.text import capfirst
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from budgets.models import Revision
from instruments.engine.bindings import CONDITION_UNITS, LONGEST_NEED, MOST_REPEATS, SOURCES, Binding, components_of
from instruments.records.calibrations import Calibration
from instruments.records.procedures import TRANSLATED_FIELDS, Procedure
from labsite.core.pages.forms import RecordForm

CONDITIONS = {name: Calibration._meta.get_field(name).verbose_name for name in CONDITION_UNITS}  # type: ignore[union-attr]
CYCLES = {"": _("Single readings"), "ABBA": _("ABBA cycles"), "ABA": _("ABA cycles")}
GIVES = {
    "value": _("Its value"),
    "correction": _("Its correction"),
    "converted": _("The value by its coefficients"),
    "slope": _("The slope of its coefficients"),
}
DRIFT = {"": _("Not estimated"), "cover": _("Estimated, not corrected"), "correct": _("Estimated and corrected")}
SPECIFICATION = {
    "": _("Not used"),
    "alone": _("Used, with no correction"),
    "added": _("Added to the corrected value"),
}
FATES = {
    "": _("Stays"),
    "certificate": _("Replaced by the certificate"),
    "drift_replaces": _("Replaced by the drift estimate"),
}
OPTIONS = {
    "readings": ("count", "cycle", "unit"),
    "condition": ("condition",),
    "standard": ("slot", "gives", "at", "specification", "drift", "measurand", "parameters", "elsewhere"),
    "budget": ("constant",),
}


def approved_revisions() -> Any:
    return Revision.objects.filter(status=Revision.Status.APPROVED).defer("document", "result")


def component_name(component: dict[str, Any], index: int) -> str:
    return str(component.get("label") or gettext("Component %(number)d") % {"number": index + 1})


class BudgetChoice(forms.Form):
    revision = forms.ModelChoiceField(approved_revisions(), label=_("Approved budget"))


@dataclass(frozen=True)
class InputRow:
    name: str
    description: str
    source: forms.BoundField
    resolution: forms.BoundField | None
    # Each with the source for which it is shown.
    options: list[tuple[str, forms.BoundField]]


def _choice(label: Any, choices: dict[str, Any]) -> forms.ChoiceField:
    return forms.ChoiceField(label=label, choices=list(choices.items()), required=False)


def _suggested(entry: dict[str, Any]) -> dict[str, Any]:
    components = components_of(entry)
    readings = {"source": "readings", "count": min(len(entry["readings"]), MOST_REPEATS)} if "readings" in entry else {}
    return readings | {"resolution": any("resolution" in each for each in components)}


class ProcedureForm(RecordForm[Procedure]):
    result = forms.ChoiceField(label=_("Result"))
    point_list = forms.CharField(
        label=_("Default points"),
        required=False,
        widget=forms.Textarea,
        help_text=_("One a line, or with semicolons between."),
    )

    class Meta:
        model = Procedure
        fields = ["code", "title", "field", "measurand", "method", "result", "states", "unit", "interpolates"]

    def __init__(self, *args: Any, revision: Revision, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.asked = set(self.instance.inputs_left_behind) if self.instance.pk else set()
        self.instance.revision, self.inputs = revision, revision.document["inputs"]
        self.fields["result"].choices = [(name, name) for name in self.instance.budget_results]  # type: ignore[attr-defined]
        self.fields["unit"].required = True
        self.fields["unit"].help_text = _("Such as mm; 1 for a pure number.")
        self.initial["point_list"] = "; ".join(self.instance.points)
        self.initial["title"] = self.instance.title or revision.title
        self.general = [name for name in self.fields if name != "seen_version"]
        for name, label in CONDITIONS.items():
            for end, word, typed in zip(
                ("low", "high"), (_("lowest"), _("highest")), self.instance.limits.get(name, ("", "")), strict=True
            ):
                self.fields[f"{name}.{end}"] = forms.CharField(
                    label=capfirst(f"{label}, {word}"), required=False, max_length=20, initial=typed
                )
        for language, language_name in settings.LANGUAGES:
            for name in TRANSLATED_FIELDS:
                self._add_translation(language, language_name, name)
        for name, entry in self.inputs.items():
            self._add_input(
                name, entry, self.instance.bindings.get(name, {}) if self.instance.pk else _suggested(entry)
            )

    def _add_translation(self, language: str, language_name: str, name: str) -> None:
        field = self.fields[f"translations.{language}.{name}"] = deepcopy(self.fields[name])
        field.label, field.required, field.help_text = f"{field.label} ({language_name})", False, ""
        field.initial = self.instance.translations.get(language, {}).get(name, "")
        field.widget.attrs["lang"] = language

    def _add_input(self, name: str, entry: dict[str, Any], stored: dict[str, Any]) -> None:
        others = {other: other for other in self.inputs if other != name}
        fields: dict[str, forms.Field] = {
            "source": _choice(
                gettext("Source of %(name)s") % {"name": name}, {key: _(label) for key, label in SOURCES.items()}
            ),
            "count": forms.IntegerField(label=_("How many"), required=False, min_value=1, max_value=MOST_REPEATS),
            "cycle": _choice(_("Taken as"), CYCLES),
            "unit": forms.CharField(label=_("Unit, if not the points'"), required=False, max_length=40),
            "condition": _choice(_("Condition"), CONDITIONS),
            "slot": forms.CharField(label=_("Name of the slot"), required=False, max_length=100),
            "gives": _choice(_("The standard gives"), GIVES),
            "at": _choice(_("Looked up at"), {"": _("The point"), **others}),
            "specification": _choice(_("Maker's specification"), SPECIFICATION),
            "drift": _choice(_("Drift from its history"), DRIFT),
            "measurand": forms.CharField(
                label=_("Quantity, if not the work's"), required=False, max_length=LONGEST_NEED
            ),
            "parameters": forms.CharField(
                label=_("Parameters, if not the work's"), required=False, max_length=LONGEST_NEED
            ),
            "elsewhere": forms.BooleanField(label=_("Its reading need not lie at the point"), required=False),
        }
        if stored.get("constant") or name in self.asked:
            fields["constant"] = forms.BooleanField(label=_("Meant to be constant"), required=False)
        components = components_of(entry)
        if any("resolution" in each for each in components):
            fields["resolution"] = forms.BooleanField(label=_("Takes the item's resolution"), required=False)
        initial = vars(Binding()) | stored
        for index, component in enumerate(components):
            fields[f"fate{index}"] = _choice(component_name(component, index), FATES)
            fate = next((key for key in FATES if key and index in initial[key]), "")
            guess = "certificate" if "expanded" in component else ""
            initial[f"fate{index}"] = fate if initial["source"] == "standard" else guess
        for key, field in fields.items():
            field.initial = initial[key]
            self.fields[f"{name}.{key}"] = field

    def _fates(self, name: str) -> list[str]:
        return [f"fate{index}" for index in range(len(components_of(self.inputs[name])))]

    @property
    def general_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.general]

    @property
    def translation_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.fields if name.startswith("translations.")]

    @property
    def limit_fields(self) -> list[forms.BoundField]:
        return [self[f"{name}.{end}"] for name in CONDITIONS for end in ("low", "high")]

    @property
    def input_rows(self) -> list[InputRow]:
        return [
            InputRow(
                name,
                str(entry.get("description") or ""),
                self[f"{name}.source"],
                self[f"{name}.resolution"] if f"{name}.resolution" in self.fields else None,
                [
                    (source, self[f"{name}.{key}"])
                    for source, keys in OPTIONS.items()
                    for key in keys
                    if f"{name}.{key}" in self.fields
                ]
                + [("standard", self[f"{name}.{key}"]) for key in self._fates(name)],
            )
            for name, entry in self.inputs.items()
        ]

    def _binding(self, name: str) -> dict[str, Any]:
        source = self.cleaned_data[f"{name}.source"] or "budget"
        typed = {key: self.cleaned_data.get(f"{name}.{key}") for key in ("resolution", *OPTIONS.get(source, ()))}
        if source == "standard":
            fates = [self.cleaned_data[f"{name}.{key}"] for key in self._fates(name)]
            typed |= {fate: [index for index, each in enumerate(fates) if each == fate] for fate in FATES if fate}
        return ({} if source == "budget" else {"source": source}) | {
            key: value for key, value in typed.items() if value
        }

    def filled(self) -> Procedure:
        typed, procedure = self.cleaned_data, self.instance
        procedure.points = [each.strip() for each in typed["point_list"].replace("\n", ";").split(";") if each.strip()]
        procedure.limits = {name: [typed[f"{name}.low"], typed[f"{name}.high"]] for name in CONDITIONS}
        procedure.translations = {
            language: {name: typed[f"translations.{language}.{name}"] for name in TRANSLATED_FIELDS}
            for language, _name in settings.LANGUAGES
        }
        procedure.bindings = {name: binding for name in self.inputs if (binding := self._binding(name))}
        return procedure

    @staticmethod
    def field_at(place: str) -> str:
        """The field beside which a service's refusal belongs."""
        kind, _dot, name = place.partition(".")
        if name and kind != "translations":
            return f"{name}.{'source' if kind == 'bindings' else 'low'}"
        return "point_list" if place == "points" else place
