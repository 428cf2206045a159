from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from budgets.engine.document.reading import read_document
from budgets.models import Revision
from instruments.analysis import charts
from instruments.analysis.fields import Heading, PasteField, RowsField, UnitField
from instruments.analysis.reports import Chart, Panel, Table, beside
from instruments.analysis.tool import Example, Scale, Tool
from instruments.engine.indirect import IndirectLimit, IndirectLimits, indirect_limits
from labsite.metrology.errors import InputError, at
from labsite.metrology.figures import figure
from labsite.metrology.quantities import parse_quantity
from labsite.metrology.rounding import headed


def _example(label: Any, model: str, unit: str, *inputs: tuple[str, ...]) -> Example:
    rows = [dict(zip(("name", "value", "limit", "high"), row, strict=False)) for row in inputs]
    return Example(label, {"model": model, "unit": unit, "inputs": rows})


class IndirectTool(Tool[IndirectLimits]):
    key = "indirect"
    title = _("Indirect measurement")
    summary = _("The limit of error of a computed result, from a formula and its inputs or straight from a budget.")
    result_type = IndirectLimits
    examples = (
        _example(_("Heater power"), "W = I*U", "W", ("I", "3.5 A", "class 0.5", "5"), ("U", "24 V", "class 0.5", "30")),
        _example(
            _("Substitution"),
            "m = m_s + (a - b)",
            "g",
            ("m_s", "100 g", "0.5 mg"),
            ("a", "100.012 g", "1 mg"),
            ("b", "100.004 g", "1 mg"),
        ),
        _example(_("Transposition"), "m = sqrt(m1*m2)", "g", ("m1", "50.12 g", "5 mg"), ("m2", "49.96 g", "5 mg")),
        _example(_("Reversal"), "x = (x1 - x2)/2", "mV", ("x1", "10.04 mV", "0.01 mV"), ("x2", "-9.98 mV", "0.01 mV")),
        _example(
            _("Linear drift"),
            "X = (X1*t2 - X2*t1)/(t2 - t1)",
            "V",
            ("X1", "5.012 V", "1 mV"),
            ("X2", "5.018 V", "1 mV"),
            ("t1", "60 s"),
            ("t2", "180 s"),
        ),
    )

    model = forms.CharField(label=_("Formula"), required=False, max_length=2000, help_text=_("Such as W = I*U."))
    unit = UnitField(_("Unit of the result"))
    inputs = RowsField(
        _("Inputs"),
        [
            Heading("name", _("Name"), has_figures=False),
            Heading("value", _("Value with unit")),
            Heading("limit", _("Permissible error")),
            Heading("low", _("Range from")),
            Heading("high", _("Range to")),
        ],
        required=False,
        help_text=_("An input with no permissible error is exact."),
    )
    revision = forms.ModelChoiceField(
        Revision.objects.select_related("budget").defer("document"), label=_("Or a budget of this lab"), required=False
    )
    document = PasteField(_("Or a budget document"), rows=4, help_text=_("YAML or JSON."))

    def compute(self) -> IndirectLimits:
        given = [name for name in ("model", "revision", "document") if str(self.get(name) or "").strip()]
        if len(given) != 1:
            raise InputError("model", gettext("Give one of the three: a formula, a budget or a document."))
        document = self.typed_document() if given == ["model"] else None
        try:
            if given == ["revision"]:
                document = self.get("revision").document
            return indirect_limits(read_document(self.get("document")) if document is None else document)
        except InputError as error:
            raise InputError(given[0], str(error)) from None

    def typed_document(self) -> dict[str, Any]:
        inputs: dict[str, Any] = {}
        for index, row in self.get("inputs").items():
            if not row["name"] or row["name"] in inputs:
                raise InputError(f"inputs.{index}.name", gettext("Each input needs a name of its own."))
            with at(f"inputs.{index}.value"):
                value = parse_quantity(row["value"])
            inputs[row["name"]] = {"value": row["value"]}
            if row["limit"]:
                scale = Scale(value.unit, row["low"] or "0", row["high"])
                limit = scale.bound(f"inputs.{index}.limit", row["limit"], value.number)
                inputs[row["name"]]["uncertainty"] = [{"half_width": f"{limit} {value.unit}", "relative": False}]
        model = self.get("model") if "=" in self.get("model") else f"y = {self.get('model')}"
        result = {"unit": self.get("unit")} if self.get("unit") else {}
        return {"model": model, "results": {model.partition("=")[0].strip(): result}, "inputs": inputs}

    def panels(self) -> list[Panel]:
        return [_panel(name, found, self.result.warnings) for name, found in self.result.results.items()]


def _panel(name: str, found: IndirectLimit, warnings: tuple[str, ...]) -> Panel:
    names = [f"{part.input} ({part.label})" if part.label else part.input for part in found.parts]
    sizes, heading = [part.limit for part in found.parts], headed("|∂f/∂x·Δx|", found.unit)
    rows = [
        [each, figure(size), figure(100 * (size / found.delta) ** 2 if found.delta else None, "%", 3)]
        for each, size in zip(names, sizes, strict=True)
    ]
    facts = [
        (gettext("Value"), beside(found.value, found.delta, found.unit)),
        (gettext("Limit of error, Δ"), figure(found.delta, found.unit)),
    ]
    return Panel(
        gettext("Result"),
        f"{name} = {found.statement}",
        warnings=warnings,
        facts=facts,
        chart=Chart(gettext("Each input's part"), lambda: charts.bars(names, sizes, heading)) if rows else None,
        table=Table([gettext("Input"), heading, gettext("Share of Δ²")], rows) if rows else None,
    )
