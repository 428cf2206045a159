from dataclasses import fields

from django import forms
from django.utils.translation import gettext_lazy as _

from instruments.analysis.fields import NumberField
from instruments.analysis.reports import Panel
from instruments.analysis.risk_report import population_panels
from instruments.analysis.tool import Example, Tool, pair
from instruments.analysis.tools.conformity import ToleranceFields
from instruments.engine.population import BANDS, TARGETS, Population, RiskOverItems
from instruments.engine.priors import PRIORS


class GlobalRiskTool(ToleranceFields, Tool[RiskOverItems]):
    key = "global-risk"
    title = _("Risk over all items")
    summary = _("How many bad items pass and good items fail, and the guard band that meets a target.")
    result_type = RiskOverItems
    examples = (
        Example(_("TUR of 2"), {"lower": "-1", "upper": "1", "U": "0.5", "in_tolerance": "95"}),
        Example(
            _("Resistors"),
            {"lower": "1499.8", "upper": "1500.2", "U": "0.08", "unit": "Ω", "process_mean": "1500"}
            | {"process_sd": "0.12", "accept_lower": "1499.82", "accept_upper": "1500.18"},
        ),
        Example(
            _("Run-out of bearings"),
            {"upper": "2", "U": "0.5", "unit": "µm", "process_mean": "1", "process_sd": "0.5"}
            | {"distribution": "gamma", "target": "0.1"},
        ),
        Example(
            _("The risk of 4:1"),
            {"lower": "-1", "upper": "1", "U": "0.5", "in_tolerance": "90", "distribution": "triangular"}
            | {"rule": "four_to_one", "value": "0.8"},
        ),
    )

    in_tolerance = NumberField(_("Per cent in tolerance"), required=False, help_text=_("Of the items that arrive."))
    process_mean = NumberField(_("Or the items' mean"), required=False)
    process_sd = NumberField(_("With standard deviation"), required=False, positive=True)
    distribution = forms.ChoiceField(
        label=_("Their distribution"),
        choices=[(key, _(label)) for key, label in PRIORS.items()],
        initial="normal",
        required=False,
    )
    rule = forms.ChoiceField(
        label=_("Guard band"), choices=[("", "—"), *((key, _(label)) for key, label in BANDS.items())], required=False
    )
    target = NumberField(_("Or a target, %"), required=False, positive=True, help_text=_("Of false accepts."))
    target_of = forms.ChoiceField(
        label=_("As a share of"),
        choices=[(key, _(label)) for key, label in TARGETS.items()],
        initial="all",
        required=False,
    )
    accept_lower = NumberField(_("Or accept from"), required=False, help_text=_("Empty: the tolerance's own limit."))
    accept_upper = NumberField(_("Accept up to"), required=False)
    value = NumberField(
        _("A measured value"), required=False, help_text=_("Also gives the risk of an item that was measured at it.")
    )

    def compute(self) -> RiskOverItems:
        self.population = Population(**{each.name: self.get(each.name) for each in fields(Population)})
        pair(self, "process_mean", "process_sd")
        return self.population.risks()

    def panels(self) -> list[Panel]:
        return population_panels(self.population, self.result, self.get("unit"))
