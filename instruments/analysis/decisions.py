"""The zones and risks of a completed calibration's points, from its stored limits and verdicts."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from itertools import groupby

from django.utils.translation import gettext as _

from instruments.analysis.reports import Cell, Chart, Panel, Table, beside
from instruments.analysis.risk_charts import JudgedResult, decision_chart, zones_chart
from instruments.analysis.risk_report import interval_text, verdict_badge
from instruments.engine.conformity import Rule, describe, rule_named
from instruments.engine.grounds import decide_again
from instruments.engine.reporting import judged_error
from instruments.records.calibrations import Calibration, Point, Result, Section
from labsite.metrology.figures import figure, per_cent, written
from labsite.metrology.rounding import headed


def rule_of(calibration: Calibration) -> Rule:
    return rule_named(calibration.decision_rule or "simple", calibration.rule_parameter)


def judged_points(calibration: Calibration) -> Iterator[tuple[Point, JudgedResult]]:
    results = (
        Result.objects.filter(calibration=calibration).exclude(verdict="").defer("document", "budget", "components")
    )
    ordered = results.select_related("point__section").order_by("point__section__position", "point__position")
    for result in ordered:
        point, section, rule = result.point, result.point.section, rule_of(calibration)
        error = judged_error(section.states, result.at, result.value, result.U, section.unit, section.result_unit)
        assert error is not None
        lower, upper = (Decimal(limit) if limit else None for limit in (result.lower_limit, result.upper_limit))
        U = Decimal(result.reported_U)
        decision = decide_again(result.verdict, error, U, result.k, (lower, upper), rule)
        if decision.below_least_tur:
            decision = replace(decision, note=_("The TUR was below the least that the lab required for a pass."))
        name = point.nominal + {"up": "↑", "down": "↓"}.get(point.direction, "")
        yield point, JudgedResult(error, U, result.k, lower, upper, decision, name)


def conformity_panels(calibration: Calibration) -> list[Panel]:
    pairs = list(judged_points(calibration))
    if not pairs:
        return []
    rule, adjusted = rule_of(calibration), any(point.stage == Point.Stage.LEFT for point, _judged in pairs)
    point, riskiest = min(pairs, key=lambda pair: abs(pair[1].decision.risk - 0.5))
    unit = point.section.result_unit
    text = _(
        "The true value may lie a little to either side of the result. The risk is the chance that it lies outside."
    )
    closest = Panel(
        _("The least certain verdict: %(point)s") % {"point": f"{point.section}, {point}"},
        badge=verdict_badge(riskiest.decision.verdict),
        text=text,
        chart=Chart(_("The result among the rule's zones"), lambda: decision_chart(riskiest, rule, unit)),
    )
    pairs.sort(key=lambda pair: (pair[0].section.position, pair[0].stage))
    groups = groupby(pairs, lambda pair: (pair[0].section, pair[0].get_stage_display() if adjusted else ""))
    agreement = [(_("Agreed with the customer"), calibration.rule_agreement)] if calibration.rule_agreement else []
    return [
        Panel(_("Decision rule"), text=describe(rule), facts=agreement),
        *(_panel(section, stage, [judged for _point, judged in group], rule) for (section, stage), group in groups),
        closest,
    ]


def _panel(section: Section, stage: str, points: list[JudgedResult], rule: Rule) -> Panel:
    unit, x_label = section.result_unit, headed(_("Point"), section.unit)
    rows: list[list[Cell]] = [
        [
            one.name,
            verdict_badge(one.decision.verdict),
            beside(one.value, one.U),
            written(f"{one.U:f}"),
            interval_text(one.lower, one.upper, one.U),
            interval_text(one.decision.accept_lower, one.decision.accept_upper, one.U),
            figure(one.decision.tur, digits=3),
            per_cent(one.decision.risk),
        ]
        for one in points
    ]
    headers = [x_label, _("Verdict"), headed(_("Error"), unit), "U", _("Tolerance"), _("Acceptance limits"), _("TUR")]
    return Panel(
        " · ".join(filter(None, (str(section), stage))),
        warnings=list(dict.fromkeys(one.decision.note for one in points if one.decision.note)),
        chart=Chart(_("Each point's result among its zones"), lambda: zones_chart(points, rule, x_label, unit)),
        table=Table([*headers, _("Risk of being outside")], rows, 2),
    )
