from collections.abc import Iterable
from typing import Any

from django.utils.translation import gettext as _

from certificates.engine.impact import Effect
from certificates.quality.impact.models import Affected
from certificates.quality.impact.summary import changes_of
from labsite.core.documents import charts

MARKS = {
    Effect.VERDICT: (charts.RED, "X"),
    Effect.BEYOND_U: (charts.AMBER, "D"),
    Effect.FIGURES: (charts.BLUE, "o"),
    Effect.NONE: (charts.GREY, "."),
}


def shift_chart(affected: Iterable[Affected]) -> str | None:
    """Each calibration's largest shift in units of its reported U, by the date of the work."""
    series: dict[Effect, tuple[object, list[Any], list[float]]] = {}
    for each in affected:
        changes = [change for change in changes_of(each) if change.shift is not None]
        if changes:
            ratios = [(change.shift or 0) / float(change.stored["before"]["reported_U"]) for change in changes]
            worst = max(changes, key=lambda change: change.stored["effect"])
            _label, days, values = series.setdefault(Effect(worst.stored["effect"]), (worst.badge[1], [], []))
            days.append(each.calibration.performed_on)
            values.append(max(ratios, key=abs))
    if not series:
        return None
    axes = charts.new_chart("", _("Shift ÷ reported U"), (7.5, 2.5))
    axes.axhspan(-1, 1, color=charts.PALE_BLUE, alpha=0.4, linewidth=0, label=_("Within U"))
    for effect, (label, days, values) in sorted(series.items()):
        colour, marker = MARKS[effect]
        axes.plot(days, values, marker, color=colour, ms=6, label=str(label))
    charts.label_dates(axes)
    return charts.chart_uri(charts.with_legend(axes))
