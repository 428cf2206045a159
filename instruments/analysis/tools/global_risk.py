import math
from dataclasses import dataclass

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from instruments.analysis.fields import NumberField
from instruments.analysis.reports import Chart, Panel
from instruments.analysis.risk_charts import population_chart
from instruments.analysis.tool import Example, Tool, pair
from instruments.analysis.tools.conformity import ToleranceFields, interval_text
from instruments.engine.conformity import uncertainty_ratio
from instruments.engine.risk import GammaProcess, Interval, NormalProcess, Process, band_for_global_risk, global_risk
from labsite.metrology.errors import InputError
from labsite.metrology.figures import figure, per_cent


@dataclass(frozen=True)
class RiskOverItems:
    false_accept: float
    false_reject: float
    nonconforming: float
    accept_lower: float | None
    accept_upper: float | None
    tur: float | None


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
    )

    in_tolerance = NumberField(_("Per cent in tolerance"), required=False, help_text=_("Of the items that arrive."))
    process_mean = NumberField(_("Or the items' mean"), required=False)
    process_sd = NumberField(_("With standard deviation"), required=False, positive=True)
    distribution = forms.ChoiceField(
        label=_("Their distribution"),
        choices=[("normal", _("Normal")), ("gamma", _("Gamma"))],
        initial="normal",
        required=False,
    )
    target = NumberField(
        _("Target false accepts, %"), required=False, positive=True, help_text=_("Finds the guard band.")
    )
    accept_lower = NumberField(_("Or accept from"), required=False, help_text=_("Empty: the tolerance's own limit."))
    accept_upper = NumberField(_("Accept up to"), required=False)

    def compute(self) -> RiskOverItems:
        self.check_tolerance()
        lower, upper = self.get("lower"), self.get("upper")
        self.u, self.tolerance = float(self.get("U") / self.get("k")), Interval.of(lower, upper)
        self.process = self.chosen_process()
        self.acceptance = self.chosen_acceptance()
        self.risk = risk = global_risk(self.process, self.u, self.tolerance, self.acceptance)
        low, high = (end if math.isfinite(end) else None for end in (self.acceptance.lower, self.acceptance.upper))
        tur = uncertainty_ratio(self.get("U"), lower, upper)
        return RiskOverItems(
            risk.false_accept, risk.false_reject, risk.nonconforming, low, high, float(tur) if tur else None
        )

    def chosen_process(self) -> Process:
        moments, share = pair(self, "process_mean", "process_sd"), self.get("in_tolerance")
        is_gamma = self.get("distribution") == "gamma"
        if (moments is None) == (share is None) or (is_gamma and not moments):
            cause = gettext("Give either this share, for a centred normal distribution, or the mean and its deviation.")
            raise InputError("in_tolerance", cause)
        if moments is None:
            return NormalProcess.centred(self.tolerance, float(share) / 100)
        return (GammaProcess.with_moments if is_gamma else NormalProcess)(float(moments[0]), float(moments[1]))

    def chosen_acceptance(self) -> Interval:
        low, high, target = (self.get(name) for name in ("accept_lower", "accept_upper", "target"))
        if target is None:
            acceptance = Interval.of(
                self.get("lower") if low is None else low, self.get("upper") if high is None else high
            )
            if acceptance.lower > acceptance.upper:
                raise InputError("accept_upper", gettext("These limits leave nothing to accept."))
            return acceptance
        if low is not None or high is not None or not 1e-6 <= target < 100:
            raise InputError("target", gettext("Give a target from 0.000001 to 100, or acceptance limits; not both."))
        return self.tolerance.narrowed(band_for_global_risk(self.process, self.u, self.tolerance, float(target) / 100))

    def panels(self) -> list[Panel]:
        found, unit = self.result, self.get("unit")
        headline = gettext("Of 10 000 items, about %(bad)d bad ones pass and %(good)d good ones fail") % {
            "bad": round(10_000 * found.false_accept),
            "good": round(10_000 * found.false_reject),
        }
        facts = [
            (gettext("False accepts"), per_cent(found.false_accept)),
            (gettext("False rejects"), per_cent(found.false_reject)),
            (gettext("Out of tolerance on arrival"), per_cent(found.nonconforming)),
            (gettext("Acceptance limits"), interval_text(found.accept_lower, found.accept_upper, self.get("U"), unit)),
            (gettext("Test uncertainty ratio (TUR)"), figure(found.tur, digits=3)),
        ]
        chart = Chart(
            gettext("The items' true values, and which of them are judged wrongly"),
            lambda: population_chart(self.process, self.u, self.tolerance, self.acceptance, self.risk, unit),
        )
        text = gettext("Each figure is a share of all items, not of the accepted or the rejected ones.")
        return [Panel(gettext("Result"), headline, text=text, facts=facts, chart=chart)]
