from django.utils.translation import gettext as _

from certificates.quality.comparisons.scoring import ScoredPoint
from labsite.core.documents import charts

MOST_NAMED = 45


def results_chart(scored: ScoredPoint) -> str:
    """Every result with its U, in rising order, against the assigned value with its own."""
    lines = sorted(scored.lines, key=lambda line: line.stated.value)
    axes = charts.new_chart("", scored.point.unit)
    if assigned := scored.assigned:
        centre, U = float(assigned.value), float(assigned.U or 0)
        axes.axhspan(centre - U, centre + U, color=charts.PALE_BLUE, alpha=0.6, lw=0, label=_("Assigned value ± U"))
        axes.axhline(centre, color=charts.BLUE, lw=1)
    others = [line for line in lines if line is not scored.ours]
    groups = (
        (_("Participants"), [line for line in others if line.passes is not False], "o", charts.GREY),
        (_("Participants whose En fails"), [line for line in others if line.passes is False], "x", charts.RED),
        (_("This lab"), [scored.ours] if scored.ours else [], "D", charts.INK),
    )
    places = {id(line): place for place, line in enumerate(lines)}
    for label, group, marker, colour in groups:
        if group:
            x, y = [places[id(line)] for line in group], [float(line.stated.value) for line in group]
            bars = [float(line.stated.U or 0) for line in group]
            axes.errorbar(x, y, bars, fmt=marker, color=colour, ms=5, lw=1, capsize=2, label=label)
    names = [charts.literal(line.typed["lab"][:14]) for line in lines] if len(lines) <= MOST_NAMED else []
    axes.set_xticks(range(len(names)), names, rotation=90 if len(names) > 8 else 0)
    axes.set_xlim(-0.7, len(lines) - 0.3)
    return charts.chart_uri(charts.with_legend(axes))
