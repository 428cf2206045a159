"""The forms of an uncertainty over a range, as pages and the command show them."""

from django.utils.translation import gettext as _

from instruments.analysis import charts
from instruments.analysis.reports import Badge, Cell, Chart, Panel, Table
from instruments.engine.ranges import FOR_CORRECTED, FORMS, RangeAnalysis
from labsite.metrology.figures import figure, in_full
from labsite.metrology.rounding import headed, round_significant


def range_panels(found: RangeAnalysis) -> list[Panel]:
    unit, advised = "%" if found.relative else found.unit, found.forms[found.advised]
    chart = Chart(_("Each form's U over the range, with the points' errors"), lambda: charts.range_chart(found))
    text = _("%(form)s, k = %(k)s, from %(low)s to %(high)s.") % {
        "form": _(FORMS[found.advised]),
        "k": in_full(found.k),
        "low": in_full(found.low),
        "high": in_full(found.high, found.unit),
    }
    facts = [
        (_("Mean error"), figure(found.mean_error, unit)),
        (_("Standard deviation of the errors"), figure(found.error_sd, unit)),
        (_("Typical u (root mean square)"), figure(found.rms_u, unit)),
    ]
    if line := found.error_line:
        sign = "−" if line.slope < 0 else "+"
        facts.append((_("Line through the errors"), f"{figure(line.intercept)} {sign} {figure(abs(line.slope))}·X"))
    headline = f"U = {advised.text}" + (" " + _("of the value") if found.relative else "")
    return [
        Panel(_("Advised form"), headline, text=f"{text} {found.reason}", warnings=found.warnings, chart=chart),
        Panel(_("Over the range"), table=_forms(found, unit)),
        Panel(_("At each point, for a user who does not correct"), facts=facts, table=_points(found, unit)),
    ]


def _forms(found: RangeAnalysis, unit: str) -> Table:
    rows: list[list[Cell]] = []
    for key, label in FORMS.items():
        if (form := found.forms.get(key)) is None:
            rows.append([_(label), "", found.unavailable[key], "", "", ""])
            continue
        use: Cell = _("Corrected readings only") if key == FOR_CORRECTED else ""
        use = Badge("good", _("Advised")) if key == found.advised else use
        missed = [in_full(found.points[number - 1].reference) for number in form.uncovered]
        listed = Badge("warning", "; ".join(missed[:4]) + "; …" * (len(missed) > 4)) if missed else _("None")
        rows.append([_(label), use, form.text, listed, figure(form.at_low), figure(form.at_high)])
    ends = [headed(_("At %(end)s") % {"end": in_full(end)}, unit) for end in (found.low, found.high)]
    return Table([_("Form"), _("Use"), "U", _("Errors not covered, at"), *ends], rows, 4)


def _points(found: RangeAnalysis, unit: str) -> Table:
    headers = [headed(_("Indication"), found.unit), _("Reference"), headed(_("Error Δ"), unit), "u", "U"]
    rows = [
        [
            *(in_full(round_significant(x, 10)) for x in (one.indication, one.reference)),
            *map(figure, (one.error, one.u, one.U, one.error_in_u, one.error_in_U, one.error_added)),
        ]
        for one in found.points
    ]
    return Table([*headers, "k·√(u² + Δ²)", "√(U² + Δ²)", "U + |Δ|"], rows, 0)
