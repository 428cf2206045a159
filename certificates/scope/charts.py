"""A claimed CMC and its budget on one chart."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from budgets.engine.cmc.claims import Cell
from budgets.engine.cmc.wording import range_text
from certificates.engine.capability.sweep import NOISE, claimed_at, spans_decades
from labsite.core.documents import charts
from labsite.metrology.quantities import convert
from labsite.metrology.rounding import headed

CLAIM_COLOURS = (charts.BLUE, charts.GREEN, charts.AMBER, charts.GREY)


@dataclass(frozen=True)
class Trace:
    """A cell of a claim, and the budget's U by point, in the cell's units."""

    cell: Cell
    budget: Sequence[tuple[float, float]] = ()
    continuous: bool = True


def claim_chart(traces: Sequence[Trace], measurand: str) -> str:
    unit, shown = traces[0].cell.range.unit, traces[0].cell.cmc.shown_unit
    axes = charts.new_chart(headed(measurand[:60], unit), headed("U", shown), (5.6, 3.2))
    low, high = min(float(t.cell.range.low) for t in traces), max(float(t.cell.range.high) for t in traces)
    logarithmic = spans_decades(low, high, unit)
    bands = list(dict.fromkeys(trace.cell.conditions for trace in traces))
    for trace in (trace for trace in traces if trace.cell.cmc.unit == traces[0].cell.cmc.unit):
        cell, scale = trace.cell, convert(1.0, trace.cell.cmc.unit, shown)
        label = ", ".join([_("Claimed CMC"), *(map(range_text, cell.conditions) if len(bands) > 1 else ())])
        claimed: dict[str, Any] = {
            "color": CLAIM_COLOURS[bands.index(cell.conditions) % 4],
            "label": charts.literal(label),
        }
        for part in cell.range.intervals:
            x = (np.geomspace if logarithmic else np.linspace)(float(part.low), float(part.high), 120)
            y = [claimed_at(cell, float(each)) * scale for each in x]
            axes.plot(
                x, y, marker="_" if part.low == part.high else "", markersize=14, linewidth=3, alpha=0.55, **claimed
            )
            inside = [(at, U * scale) for at, U in trace.budget if float(part.low) <= at <= float(part.high)]
            style = "--" if trace.continuous and len(inside) > 1 else "."
            axes.plot(
                *np.array(inside).reshape(-1, 2).T,
                style,
                color=charts.INK,
                markersize=4,
                linewidth=1.2,
                label=_("Budget"),
            )
            if above := [(at, U) for at, U in inside if claimed_at(cell, at) * scale < U * (1 - NOISE)]:
                axes.plot(*np.array(above).T, "x", color=charts.RED, markersize=5, label=_("Budget above the claim"))
    if logarithmic:
        axes.set(xscale="log", yscale="log")
    else:
        axes.set_ylim(0, axes.get_ylim()[1] * 1.05)
    if low == high:
        axes.set_xticks([low])
    named = set() if any(trace.budget for trace in traces) else {_("Budget")}
    for line in axes.lines:
        name = str(line.get_label())
        line.set_label("" if name in named else name)
        named.add(name)
    return charts.chart_uri(charts.with_legend(axes))
