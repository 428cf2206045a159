"""A consensus as its page and its command show it."""

from django.utils.translation import gettext as _

from instruments.analysis.anova_report import probability
from instruments.analysis.reports import Badge, Chart, Panel, Table, beside
from instruments.analysis.study_charts import labs_chart
from instruments.engine.consensus import CONSISTENT_FROM, METHODS, Consensus
from labsite.metrology.figures import figure, in_full, to_uncertainty, written
from labsite.metrology.rounding import headed, statement


def consensus_panels(found: Consensus, rounding: str = "nearest") -> list[Panel]:
    unit, agree = found.unit, found.p >= CONSISTENT_FROM
    result = Panel(
        _("Consensus"),
        f"{statement(found.value, 2 * found.u, unit, rounding)}, k = 2",
        Badge("good", _("Consistent")) if agree else Badge("warning", _("Not consistent")),
        warnings=found.warnings,
        facts=[
            (_("Method"), _(METHODS[found.method])),
            (_("Results included"), str(found.n)),
            (f"χ² (ν = {found.dof})", figure(found.Q)),
            ("p", probability(found.p)),
            (_("Birge ratio"), figure(found.birge_ratio, digits=3)),
        ],
        chart=Chart(_("Each result with its uncertainty, against the consensus"), lambda: labs_chart(found)),
    )
    rows = [[_(METHODS["weighted_mean"]), beside(found.weighted_mean, found.u_weighted_mean)]]
    rows[0] += [figure(found.u_weighted_mean), "—"]
    for key, each in (("dersimonian_laird", found.dersimonian_laird), ("paule_mandel", found.paule_mandel)):
        rows.append([_(METHODS[key]), beside(each.value, each.u), figure(each.u), figure(each.tau)])
    headers = [_("Method"), *(headed(name, unit) for name in (_("Value"), "u", "τ"))]
    return [result, Panel(_("By each method"), table=Table(headers, rows)), _equivalence(found)]


def _equivalence(found: Consensus) -> Panel:
    headers = [_("Lab"), headed(_("Value"), found.unit), "u", _("Share"), "d", "U(d)", "En"]
    rows = [
        [
            *(each.lab, in_full(each.value), figure(each.u, digits=3)),
            figure(100 * each.weight, "%", 3) if each.included else _("Left out"),
            *(to_uncertainty(each.d, each.U_d), figure(each.U_d, digits=2), written(f"{each.En:.2f}")),
            *([written(f"{each.En_without_tau:.2f}")] if found.tau else []),
        ]
        for each in found.labs
    ]
    text = _("d is the result less the consensus. U(d), for k = 2, allows for the result's own share in the consensus.")
    table = Table([*headers, _("En without τ")] if found.tau else headers, rows)
    return Panel(_("Degrees of equivalence"), text=text, table=table)
