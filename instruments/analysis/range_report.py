"""The forms of an uncertainty over a range, as pages and the command show them."""

from collections.abc import Sequence

from django.utils.translation import gettext as _

from budgets.engine.cmc.ranges import Interval
from budgets.engine.rounding import round_significant
from instruments.analysis import charts
from instruments.analysis.reports import Badge, Cell, Chart, Panel, Table, exact, figure, headed
from instruments.engine.ranges import FOR_CORRECTED, FORMS, RangeAnalysis, StatedRange, form_text
from instruments.engine.tables import same_point
from instruments.engine.verdicts import ARROWS, Place


def range_panels(found: RangeAnalysis) -> list[Panel]:
    unit, advised = "%" if found.relative else found.unit, found.forms[found.advised]
    chart = Chart(_("Each form's U over the range, with the points' errors"), lambda: charts.range_chart(found))
    text = _("%(form)s, k = %(k)s, from %(low)s to %(high)s.") % {
        "form": _(FORMS[found.advised]),
        "k": exact(found.k),
        "low": exact(found.low),
        "high": exact(found.high, found.unit),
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
        missed = [exact(found.points[number - 1].reference) for number in form.uncovered]
        listed = Badge("warning", "; ".join(missed[:4]) + "; …" * (len(missed) > 4)) if missed else _("None")
        rows.append([_(label), use, form.text, listed, figure(form.at_low), figure(form.at_high)])
    ends = [headed(_("At %(end)s") % {"end": exact(end)}, unit) for end in (found.low, found.high)]
    return Table([_("Form"), _("Use"), "U", _("Errors not covered, at"), *ends], rows, 4)


def _points(found: RangeAnalysis, unit: str) -> Table:
    headers = [headed(_("Indication"), found.unit), _("Reference"), headed(_("Error Δ"), unit), "u", "U"]
    rows = [
        [
            *(exact(round_significant(x, 10)) for x in (one.indication, one.reference)),
            *map(figure, (one.error, one.u, one.U, one.error_in_u, one.error_in_U, one.error_added)),
        ]
        for one in found.points
    ]
    return Table([*headers, "k·√(u² + Δ²)", "√(U² + Δ²)", "U + |Δ|"], rows, 0)


def statement_text(stated: StatedRange, unit: str, rounding: str, uncovered: Sequence[float]) -> str:
    """A chosen form in a certificate's words."""
    if stated.corrects:
        pattern = _("From %(low)s to %(high)s, a corrected reading has the expanded uncertainty U = %(U)s (k = %(k)s).")
    else:
        pattern = _(
            "From %(low)s to %(high)s, a reading used without correction has the expanded uncertainty "
            "U = %(U)s (k = %(k)s)."
        )
    U = form_text(stated.form, stated.low, stated.high, "%" if stated.relative else unit, rounding)
    parts = [pattern % {"low": exact(stated.low, unit), "high": exact(stated.high, unit), "U": U, "k": exact(stated.k)}]
    if stated.relative:
        parts.append(_("U is relative to the value."))
    if stated.form.proportional:
        parts.append(_("X is the %(indication)s.") % {"indication": headed(_("indication"), unit)})
    if uncovered:
        missed = "; ".join(exact(x, unit) for x in uncovered)
        parts.append(_("The error found at %(points)s is larger than this.") % {"points": missed})
    return " ".join(parts)


def beyond_points_text(low: float, high: float, measured: tuple[float, float], unit: str) -> str:
    """Nothing for a range within the points."""
    first, last = measured
    if not any(one < other and not same_point(one, other) for one, other in ((low, first), (last, high))):
        return ""
    text = _("The points measured run from %(first)s to %(last)s; beyond them this statement is extrapolated.")
    return text % {"first": exact(first, unit), "last": exact(last, unit)}


def voided_points_text(low: float, high: float, voided: Sequence[Place], unit: str) -> str:
    within = (each for each in voided if low <= each.at <= high or any(same_point(each.at, e) for e in (low, high)))
    points = dict.fromkeys(f"{exact(each.at, unit)} {ARROWS[each.run]}".strip() for each in within)
    text = _("This statement does not rest on a result at %(points)s: none was measured there after the adjustment.")
    return text % {"points": "; ".join(points)} if points else ""


def parts_text(parts: Sequence[Interval], low: float, high: float, unit: str) -> str:
    """Parts of the range from `low` to `high`, as in "below 1 V; above 20 V"."""

    def said(part: Interval) -> str:
        ends = {
            "low": exact(round_significant(part.low, 9), unit),
            "high": exact(round_significant(part.high, 9), unit),
        }
        if part.low == part.high:
            return _("at %(low)s") % ends
        if float(part.low) == low and not part.low_open and part.high_open:
            return _("below %(high)s") % ends
        if float(part.high) == high and not part.high_open and part.low_open:
            return _("above %(low)s") % ends
        if part.low_open and part.high_open:
            return _("between %(low)s and %(high)s") % ends
        return _("from %(low)s to %(high)s") % ends

    return "; ".join(map(said, parts))
