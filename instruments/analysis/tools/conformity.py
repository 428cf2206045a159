from contextlib import suppress
from decimal import Decimal

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from instruments.analysis.fields import NumberField, UnitField
from instruments.analysis.reports import VERDICT_TONES, Badge, Cell, Chart, Panel, Table, beside
from instruments.analysis.risk_charts import JudgedResult, decision_chart
from instruments.analysis.tool import Example, Tool
from instruments.engine.conformity import PARAMETER_HELP, RULES, VERDICTS, Decision, Rule, decide, describe, rule_named
from labsite.metrology.errors import InputError, at
from labsite.metrology.figures import figure, per_cent

# What the rules that were not chosen are compared with.
USUAL_PARAMETERS = {"guard_band": "r = 1", "four_outcomes": "r = 1", "specific_risk": "2 %", "global_risk": "2 %; 95 %"}


def verdict_badge(verdict: str) -> Badge:
    return Badge(VERDICT_TONES[verdict], gettext(VERDICTS[verdict]))


def interval_text(lower: Decimal | float | None, upper: Decimal | float | None, U: Decimal, unit: str = "") -> str:
    if lower is not None and upper is not None:
        return gettext("%(low)s to %(high)s") % {"low": beside(lower, U), "high": beside(upper, U, unit)}
    if upper is not None:
        return f"≤ {beside(upper, U, unit)}"
    return gettext("Nothing") if lower is None else f"≥ {beside(lower, U, unit)}"


class ToleranceFields(forms.Form):
    lower = NumberField(_("Lower limit"), required=False, help_text=_("Empty: no such limit."))
    upper = NumberField(_("Upper limit"), required=False)
    U = NumberField(_("Uncertainty U"), positive=True)
    k = NumberField(_("Coverage factor"), positive=True, required=False, initial="2")
    unit = UnitField(_("Unit"))

    def check_tolerance(self) -> None:
        lower, upper = self.cleaned_data["lower"], self.cleaned_data["upper"]
        if (lower is None and upper is None) or (lower is not None and upper is not None and lower >= upper):
            raise InputError("upper", gettext("Give a lower limit, an upper limit above it, or both."))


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

    def panels(self) -> list[Panel]:
        found, U, unit = self.result, self.get("U"), self.get("unit")
        judged = JudgedResult(self.get("value"), U, float(self.get("k")), self.get("lower"), self.get("upper"), found)
        facts = [
            (gettext("Acceptance limits"), interval_text(found.accept_lower, found.accept_upper, U, unit)),
            (gettext("Guard band"), figure(found.guard_band, unit)),
            (gettext("Test uncertainty ratio (TUR)"), figure(found.tur, digits=3)),
            (gettext("Probability of conformity"), per_cent(1 - found.risk)),
        ]
        headline = gettext("Chance of being out of tolerance: %(risk)s")
        chart = Chart(gettext("The result among the rule's zones"), lambda: decision_chart(judged, self.chosen, unit))
        result = Panel(
            gettext("Decision"),
            headline % {"risk": per_cent(found.risk)},
            verdict_badge(found.verdict),
            describe(self.chosen),
            [found.note] if found.note else [],
            facts,
            chart,
        )
        return [result, Panel(gettext("Under each rule"), table=self.comparison())]

    def comparison(self) -> Table:
        rows: list[list[Cell]] = []
        for key, label in RULES.items():
            parameter = (key == self.chosen.key and self.get("parameter")) or USUAL_PARAMETERS.get(key, "")
            with suppress(InputError, ArithmeticError):  # some rules need two limits
                found = self.decided(rule_named(key, parameter))
                accepted = interval_text(found.accept_lower, found.accept_upper, self.get("U"), self.get("unit"))
                rows.append([gettext(label), parameter, verdict_badge(found.verdict), accepted])
        return Table([gettext("Rule"), gettext("Parameter"), gettext("Verdict"), gettext("Acceptance limits")], rows, 3)
