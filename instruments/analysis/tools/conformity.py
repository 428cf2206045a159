from decimal import Decimal

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from instruments.analysis.fields import NumberField, UnitField
from instruments.analysis.reports import Panel, Table
from instruments.analysis.risk_charts import JudgedResult
from instruments.analysis.risk_report import decision_panel, rules_table
from instruments.analysis.tables import size_fault
from instruments.analysis.tool import Example, Tool
from instruments.engine.conformity import (
    PARAMETER_HELP,
    RULES,
    Decision,
    Rule,
    check_limits,
    decide,
    rule_named,
)
from labsite.metrology.errors import at


class ToleranceFields(forms.Form):
    lower = NumberField(_("Lower limit"), required=False, help_text=_("Empty: no such limit."))
    upper = NumberField(_("Upper limit"), required=False)
    U = NumberField(_("Uncertainty U"), positive=True)
    k = NumberField(_("Coverage factor"), positive=True, required=False, initial="2")
    unit = UnitField(_("Unit"))

    def clean_k(self) -> Decimal | None:
        k: Decimal | None = self.cleaned_data["k"]
        if k is not None and (fault := size_fault("k", k)):
            raise forms.ValidationError(fault)
        return k

    def check_tolerance(self) -> None:
        check_limits(self.cleaned_data["lower"], self.cleaned_data["upper"])


class ConformityTool(ToleranceFields, Tool[Decision]):
    key = "conformity"
    title = _("Decision for one result")
    summary = _("The verdict under each decision rule, the TUR, and the risk that the true value is out of tolerance.")
    result_type = Decision
    field_order = ["value", "unit", "U", "k"]
    examples = (
        Example(
            _("Near a limit"),
            {"value": "0.24", "U": "0.10", "lower": "-0.3", "upper": "0.3", "unit": "°C", "rule": "four_outcomes"},
        ),
        Example(_("One limit"), {"value": "7.5", "U": "1.0", "lower": "7"}),
    )

    value = NumberField(_("Value or error"))
    rule = forms.ChoiceField(
        label=_("Decision rule"),
        choices=[(key, _(label)) for key, label in RULES.items()],
        initial="simple",
        required=False,
    )
    parameter = forms.CharField(
        label=_("Parameter of the rule"), required=False, max_length=20, help_text=_(PARAMETER_HELP)
    )
    least_tur = NumberField(_("Least TUR"), required=False, positive=True, help_text=_("Empty: the lab's setting."))

    def compute(self) -> Decision:
        self.check_tolerance()
        with at("parameter"):
            self.chosen = rule_named(self.get("rule"), self.get("parameter"))
        with at("rule"):
            return self.decided(self.chosen)

    def decided(self, rule: Rule) -> Decision:
        value, U, lower, upper = (self.get(name) for name in ("value", "U", "lower", "upper"))
        return decide(value, U, float(self.get("k")), lower, upper, rule, self.get("least_tur") or self.lab.least_tur)

    def judged(self) -> JudgedResult:
        value, U, lower, upper = (self.get(name) for name in ("value", "U", "lower", "upper"))
        return JudgedResult(value, U, float(self.get("k")), lower, upper, self.result)

    def panels(self) -> list[Panel]:
        return [
            decision_panel(self.judged(), self.chosen, self.get("unit")),
            Panel(gettext("Under each rule"), table=self.comparison()),
        ]

    def comparison(self) -> Table:
        least_tur = self.get("least_tur") or self.lab.least_tur
        return rules_table(self.judged(), self.chosen.key, self.get("parameter"), least_tur, self.get("unit"))
