"""The decision for one result and the risks over all items, for their pages and their commands."""

import math
from collections.abc import Iterator
from contextlib import suppress
from decimal import Decimal

from django.utils.translation import gettext as _

from instruments.analysis.reports import VERDICT_TONES, Badge, Cell, Chart, Panel, Table, beside
from instruments.analysis.risk_charts import JudgedResult, decision_chart, population_chart
from instruments.engine.conformity import RULES, VERDICTS, Rule, decide, describe, rule_named
from instruments.engine.population import BANDS, Population, RiskOverItems
from labsite.metrology.errors import InputError
from labsite.metrology.figures import NO_FIGURE, figure, per_cent

# What the rules that were not chosen are compared with.
USUAL_PARAMETERS = {
    "guard_band": "r = 1",
    "four_outcomes": "r = 1",
    "four_to_one": "95 %",
    "specific_risk": "2 %",
    "global_risk": "2 %; 95 %",
    "conditional_risk": "2 %; 95 %",
}


def verdict_badge(verdict: str) -> Badge:
    return Badge(VERDICT_TONES[verdict], _(VERDICTS[verdict]))


def interval_text(lower: Decimal | float | None, upper: Decimal | float | None, U: Decimal, unit: str = "") -> str:
    if lower is not None and upper is not None:
        return _("%(low)s to %(high)s") % {"low": beside(lower, U), "high": beside(upper, U, unit)}
    if upper is not None:
        return f"≤ {beside(upper, U, unit)}"
    return _("Nothing") if lower is None else f"≥ {beside(lower, U, unit)}"


def decision_panel(judged: JudgedResult, rule: Rule, unit: str) -> Panel:
    found = judged.decision
    facts = [
        (_("Acceptance limits"), interval_text(found.accept_lower, found.accept_upper, judged.U, unit)),
        (
            _("Guard band"),
            NO_FIGURE if found.accepts_nothing and not found.guard_band else figure(found.guard_band, unit),
        ),
        (_("Test uncertainty ratio (TUR)"), figure(found.tur, digits=3)),
        (_("Probability of conformity"), per_cent(1 - found.risk)),
    ]
    return Panel(
        _("Decision"),
        _("Chance of being out of tolerance: %(risk)s") % {"risk": per_cent(found.risk)},
        verdict_badge(found.verdict),
        describe(rule),
        [found.note] if found.note else [],
        facts,
        Chart(_("The result among the rule's zones"), lambda: decision_chart(judged, rule, unit)),
    )


def rules_table(judged: JudgedResult, chosen: str, parameter: str, least_tur: Decimal | None, unit: str) -> Table:
    rows: list[list[Cell]] = []
    for key, label in RULES.items():
        own = (key == chosen and parameter) or USUAL_PARAMETERS.get(key, "")
        with suppress(InputError, ArithmeticError):  # some rules need two limits
            found = decide(
                judged.value, judged.U, judged.k, judged.lower, judged.upper, rule_named(key, own), least_tur
            )
            accepted = interval_text(found.accept_lower, found.accept_upper, judged.U, unit)
            rows.append([_(label), own, verdict_badge(found.verdict), accepted])
    return Table([_("Rule"), _("Parameter"), _("Verdict"), _("Acceptance limits")], rows, 3)


def _share(share: float | None) -> str:
    return NO_FIGURE if share is None else per_cent(share)


def population_panels(asked: Population, found: RiskOverItems, unit: str) -> list[Panel]:
    headline = _("Of 10 000 items, about %(bad)d bad ones pass and %(good)d good ones fail") % {
        "bad": round(10_000 * found.false_accept),
        "good": round(10_000 * found.false_reject),
    }
    facts = [
        (_("False accepts"), per_cent(found.false_accept)),
        (_("False rejects"), per_cent(found.false_reject)),
        (_("Out of tolerance on arrival"), per_cent(found.nonconforming)),
        (_("Accepted"), _share(found.accepted)),
        (_("Acceptance limits"), interval_text(found.accept_lower, found.accept_upper, asked.U, unit)),
        (_("Test uncertainty ratio (TUR)"), figure(found.tur, digits=3)),
    ]
    conditional = [
        (_("Accepted items that are bad"), _share(found.nonconforming_given_accepted)),
        (_("Rejected items that are good"), _share(found.conforming_given_rejected)),
        (_("Bad items that are accepted"), _share(found.accepted_given_nonconforming)),
        (_("Good items that are rejected"), _share(found.rejected_given_conforming)),
    ]
    if asked.value is not None:
        label = _("Items measured at %(value)s that are bad") % {"value": beside(asked.value, asked.U, unit)}
        conditional.append((label, _share(found.nonconforming_given_value)))
    acceptance = asked.acceptance
    chart = Chart(
        _("The items' true values, and which of them are judged wrongly"),
        lambda: population_chart(
            asked.process, asked.u, asked.tolerance, acceptance, asked.risk_within(acceptance), unit
        ),
    )
    text = _("Each figure is a share of all items, not of the accepted or the rejected ones.")
    headers = [
        _("Rule"),
        _("Acceptance limits"),
        _("False accepts"),
        _("False rejects"),
        _("Accepted items that are bad"),
    ]
    return [
        Panel(_("Result"), headline, text=text, facts=facts, chart=chart),
        Panel(_("Conditional risks"), facts=conditional),
        Panel(_("Under each rule"), table=Table(headers, list(_bands(asked, unit)))),
    ]


def _bands(asked: Population, unit: str) -> Iterator[list[Cell]]:
    for key, label in BANDS.items():
        with suppress(InputError, ArithmeticError):  # some rules need two limits
            if (acceptance := asked.under(key)) is None:
                yield [_(label), _("Nothing"), *[NO_FIGURE] * 3]
                continue
            risk = asked.risk_within(acceptance)
            low, high = (end if math.isfinite(end) else None for end in (acceptance.lower, acceptance.upper))
            shares = risk.false_accept, risk.false_reject, risk.nonconforming_given_accepted
            yield [_(label), interval_text(low, high, asked.U, unit), *map(_share, shares)]
