"""A series of readings as its page and its command show it."""

from collections.abc import Sequence
from decimal import Decimal

from django.utils.translation import gettext as _

from budgets.templatetags.local import local
from instruments.analysis import charts
from instruments.analysis.reports import Badge, Cell, Chart, Panel, Table, beside
from instruments.engine.series import SeriesAnalysis
from labsite.metrology.figures import figure, in_full, written
from labsite.metrology.rounding import headed

MOST_FLAGS_SHOWN = 50


def series_panels(found: SeriesAnalysis, readings: Sequence[Decimal], correction: Decimal = Decimal(0)) -> list[Panel]:
    unit = found.unit
    facts = [
        (_("Readings used"), str(found.n)),
        (_("Mean"), beside(found.mean, found.s_mean, unit)),
        (_("Standard deviation s"), figure(found.s, unit, 5)),
        (_("Of the mean, s/√n"), figure(found.s_mean, unit, 5)),
        (_("Lag-1 autocorrelation"), figure(found.lag1_autocorrelation, digits=3)),
        (_("As an uncertainty"), f"{local(found.statement)}, k = {written(f'{found.k:.2f}')}"),
    ]
    order = Chart(
        _("The readings in the order they were taken"), lambda: charts.order_plot(readings, correction, found)
    )
    result = Panel(_("Result"), found.limit_of_error.statement, warnings=found.warnings, facts=facts, chart=order)
    return [result, *_corrected(found), _gross_errors(found), _normality(found), _limit(found)]


def _corrected(found: SeriesAnalysis) -> list[Panel]:
    serial = found.corrected_for_autocorrelation
    if not (serial and serial.is_significant):
        return []
    facts = [
        (_("Lag-1 autocorrelation, without bias"), figure(serial.coefficient, digits=3)),
        (_("Effective number of readings"), figure(serial.effective_n, digits=3)),
        (_("Standard uncertainty of the mean"), figure(serial.s_mean, found.unit, 5)),
        (_("Its degrees of freedom"), figure(serial.dof, digits=3)),
        (_("As an uncertainty"), f"{local(serial.statement)}, k = {written(f'{serial.k:.2f}')}"),
    ]
    text = _("In a budget, give these readings “autocorrelation: estimate”.")
    return [Panel(_("Corrected for autocorrelation"), serial.limit_of_error.statement, text=text, facts=facts)]


def _gross_errors(found: SeriesAnalysis) -> Panel:
    rows: list[list[Cell]] = []
    for one in sorted(found.gross_errors, key=lambda one: -abs(one.deviation_in_s))[:MOST_FLAGS_SHOWN]:
        tests = [name for name, hit in ((_("beyond 3s"), one.beyond_3s), (_("Grubbs' test"), one.by_grubbs)) if hit]
        distance = written(f"{one.deviation_in_s:+.2f}") + " s"
        rows.append([Badge("warning", _("Flagged")), ", ".join(tests), str(one.number), in_full(one.value), distance])
    rows += [
        [Badge("bad", _("Excluded")), one.reason, str(one.number), in_full(one.value), ""] for one in found.excluded
    ]
    if found.grubbs_critical is None:
        text = _("Two readings cannot be tested.")
    else:
        text = _("Readings beyond 3s, or beyond %(limit).2f s by Grubbs' test at the 5 %% level: %(count)d.")
        text %= {"limit": found.grubbs_critical, "count": len(found.gross_errors)}
    headers = [_("State"), _("Why"), _("Number"), headed(_("Reading"), found.unit), _("From the mean")]
    return Panel(_("Gross errors"), text=text, table=Table(headers, rows, 2) if rows else None)


def _normality(found: SeriesAnalysis) -> Panel:
    normality = found.normality
    names = {"skewness": _("Skewness"), "kurtosis": _("Excess kurtosis"), "chi_squared": _("Pearson's χ²")}
    facts = [
        (
            names[one.name] + (f" (ν = {one.dof})" if one.dof else ""),
            _("%(value)s, against a limit of %(limit)s")
            % {"value": figure(one.value, digits=3), "limit": figure(one.critical, digits=3)},
        )
        for one in normality.statistics
    ]
    badge = {
        None: Badge("neutral", _("Not tested")),
        True: Badge("good", _("Not rejected")),
        False: Badge("warning", _("Rejected")),
    }[normality.is_normal]
    text = "" if facts else _("A test needs more than 15 readings, and some scatter.")
    chart = Chart(_("Histogram of the readings"), lambda: charts.histogram(found)) if normality.histogram else None
    return Panel(_("Normality"), badge=badge, text=text, facts=facts, chart=chart)


def _limit(found: SeriesAnalysis) -> Panel:
    limit, unit = found.limit_of_error, found.unit
    text = {
        "random": _("θ is below 0.8 of s/√n, so only the random error counts: Δ = ε."),
        "systematic": _("θ is above 8 times s/√n, so only the systematic error counts: Δ = θ."),
        "both": _("θ lies between 0.8 and 8 times s/√n, so both errors count: Δ = K·√(Sθ² + s²/n)."),
    }[limit.governed_by]
    facts = [
        (_("Student's t"), figure(limit.t)),
        (_("Random, ε = t·s/√n"), figure(limit.epsilon, unit, 5)),
        (_("Systematic, θ"), figure(limit.theta, unit, 5)),
        *([("K", figure(limit.K, digits=5))] if limit.K else []),
        (_("Limit of error, Δ"), figure(limit.delta, unit, 5)),
    ]
    return Panel(_("Limit of error"), text=text, facts=facts)
