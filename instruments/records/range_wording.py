"""An uncertainty over a range, in a certificate's words."""

from collections.abc import Sequence

from django.utils.translation import gettext as _

from budgets.engine.cmc.ranges import Interval
from instruments.engine.ranges import StatedRange, form_text
from instruments.engine.tables import same_point
from instruments.engine.verdicts import ARROWS, Place
from labsite.metrology.rounding import exact, headed, round_significant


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
