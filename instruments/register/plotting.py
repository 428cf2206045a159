from datetime import date
from typing import Any

from instruments.engine.plots import Plot
from labsite.core.documents.charts import AMBER, BLUE, GREEN, GREY, PALE_BLUE, RED, chart_uri, literal, new_chart

LINES: dict[str, dict[str, Any]] = {
    "joined": {"color": BLUE, "marker": "o", "markersize": 4, "linewidth": 1},
    "points": {"color": BLUE, "marker": "o", "markersize": 5, "linestyle": ""},
    "flagged": {"color": RED, "marker": "X", "markersize": 9, "linestyle": ""},
    "line": {"color": BLUE, "linewidth": 1.4},
}
LEVELS: dict[str, dict[str, Any]] = {
    "level": {"color": AMBER, "linestyle": "--"},
    "limit": {"color": RED, "linestyle": "-"},
    "guide": {"color": GREY, "linestyle": ":"},
}


def plot_uri(plot: Plot) -> str:
    """For an <img>."""
    axes = new_chart(plot.x_label, plot.y_label, size=(8.2, 3.3))
    for trace in plot.traces:
        label = literal(trace.label)
        x: Any = [date.fromordinal(int(day)) for day in trace.x] if plot.dated else trace.x
        if trace.style in LEVELS and x:
            axes.hlines(trace.y, x[0], x[-1], label=label, linewidth=1, **LEVELS[trace.style])
        elif trace.style in LEVELS:
            for index, y in enumerate(trace.y):
                axes.axhline(y, label=None if index else label, linewidth=1, zorder=1.5, **LEVELS[trace.style])
        elif trace.style == "band":
            axes.fill_between(x, trace.y, trace.upper, color=PALE_BLUE, alpha=0.6, linewidth=0, label=label)
        elif trace.style == "mark":
            axes.axvline(x[0], color=GREEN, linestyle="-.", linewidth=1.2, label=label)
        elif x:
            axes.plot(x, trace.y, label=label, **LINES[trace.style])
    axes.ticklabel_format(axis="y", useOffset=False)
    if plot.dated:
        from matplotlib.dates import AutoDateLocator, DateFormatter

        axes.xaxis.set_major_locator(AutoDateLocator(minticks=3, maxticks=7))
        axes.xaxis.set_major_formatter(DateFormatter("%Y-%m-%d"))
    axes.figure.legend(loc="outside lower center", ncols=5, frameon=False, fontsize=8)
    return chart_uri(axes)
