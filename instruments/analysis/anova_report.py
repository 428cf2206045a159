"""An analysis of variance as its page and its command show it."""

import math

from django.utils.translation import gettext as _

from instruments.analysis import study_charts as charts
from instruments.analysis.reports import Chart, Panel, Table, beside
from instruments.analysis.studies import Anova
from instruments.engine.gauge_study import SOURCES, GaugeStudy
from instruments.engine.one_way import OneWay
from labsite.metrology.figures import PLAIN, figure, in_full
from labsite.metrology.rounding import headed


def anova_panels(found: Anova) -> list[Panel]:
    return [_groups(found) if isinstance(found, OneWay) else _gauge(found), _sources(found), _components(found)]


def _dof(dof: float) -> str:
    return in_full(round(dof, 1))


def _groups(found: OneWay) -> Panel:
    unit, u = found.unit, found.u_mean_with_between_effect
    facts = [
        (_("Groups"), str(len(found.groups))),
        (_("Readings used"), str(found.n)),
        (_("Within groups"), f"s = {figure(found.s_within, unit)}"),
        (_("Between groups"), f"s = {figure(found.s_between, unit)}"),
        (_("Grand mean"), beside(found.grand_mean, u, unit)),
        (_("With an effect of the groups"), f"u = {figure(u, unit)}, ν = {_dof(found.dof_mean_with_between_effect)}"),
        (_("Without one"), f"u = {figure(found.u_mean_without, unit)}, ν = {found.dof_mean_without}"),
    ]
    chart = Chart(_("The mean and scatter of each group"), lambda: charts.groups_chart(found))
    return Panel(
        _("Scatter of one reading in any group"),
        f"s = {figure(found.s_total, unit, 3, PLAIN)}",
        warnings=found.warnings,
        facts=facts,
        chart=chart if len(found.groups) <= charts.MOST_DRAWN else None,
    )


def _gauge(found: GaugeStudy) -> Panel:
    facts = [
        (_("Parts × operators × trials"), f"{len(found.parts)} × {len(found.operators)} × {found.trials}"),
        (_("Share of the total s"), figure(found.percent_grr, "%")),
        *([(_("6s, of the tolerance"), figure(found.percent_tolerance, "%"))] if found.percent_tolerance else []),
        (_("Distinct categories"), in_full(found.ndc)),
    ]
    variances = {_(name): found.variances[key] for key, name in SOURCES.items() if key != "part"}
    variances |= {_("Gauge R&R"): found.variance_grr, _(SOURCES["part"]): found.variances["part"]}
    rows = [
        [name, figure(math.sqrt(variance)), figure(variance), figure(100 * variance / found.variance_total, "%", 3)]
        for name, variance in variances.items()
    ]
    is_legible = len(found.operators) <= charts.MOST_OPERATORS_DRAWN and len(found.parts) <= charts.MOST_DRAWN
    chart = Chart(_("Each operator's mean for each part"), lambda: charts.operators_chart(found))
    return Panel(
        _("Gauge R&R"),
        f"s = {figure(found.s_grr, found.unit, 3, PLAIN)}",
        warnings=found.warnings,
        facts=facts,
        chart=chart if is_legible else None,
        table=Table([_("Source of scatter"), headed("s", found.unit), "s²", _("Share of the variance")], rows),
    )


def probability(p: float | None) -> str:
    return f"< {figure(0.0001, digits=1)}" if p is not None and p < 0.0001 else figure(p, digits=3)


def _sources(found: Anova) -> Panel:
    names = {"between": _("Between groups"), "within": _("Within groups")} | {k: _(v) for k, v in SOURCES.items()}
    rows = [
        [names[x.source], figure(x.sum_of_squares), str(x.dof), figure(x.mean_square), figure(x.F), probability(x.p)]
        for x in found.table
    ]
    text = ""
    if isinstance(found, GaugeStudy) and found.pooled and found.p_interaction is not None:
        text = _("The interaction of parts and operators (F = %(F)s, p = %(p)s) is pooled into the repeatability.")
        text %= {"F": figure(found.F_interaction, digits=3), "p": figure(found.p_interaction, digits=3)}
    headers = [_("Source of scatter"), _("Sum of squares"), "ν", _("Mean square"), "F", "p"]
    return Panel(_("Analysis of variance"), text=text, table=Table(headers, rows))


def _components(found: Anova) -> Panel:
    rows = [[each.label, figure(each.u), _dof(each.dof)] for each in found.components]
    return Panel(_("Components for a budget"), table=Table([_("Component"), headed("u", found.unit), "ν"], rows))
