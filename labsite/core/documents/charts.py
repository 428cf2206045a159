"""Every chart on a page: `new_chart`, draw on its axes, `with_legend`, then `chart_uri` for an <img>.

`plot_uri` does all of that for a `Plot`. matplotlib is imported on first use, as it is slow to load.
"""

import base64
import io
from datetime import date
from typing import TYPE_CHECKING, Any

from django.utils.translation import get_language

from labsite.metrology.plots import Plot

if TYPE_CHECKING:
    from matplotlib.axes import Axes

INK, GREY, BLUE, PALE_BLUE = "#1d2733", "#66727f", "#1f5f8b", "#b9d3e6"
AMBER, RED, GREEN = "#b26a00", "#b3261e", "#1e7a46"
RULE, WASH = "#c9d1d9", "#eef3f7"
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


def literal(text: str) -> str:
    """Users' text for a label: matplotlib reads $…$ as mathematics."""
    return text.replace("$", r"\$")


def new_chart(x_label: str = "", y_label: str = "", size: tuple[float, float] = (7.5, 3.0)) -> "Axes":
    from matplotlib.figure import Figure

    return _styled(Figure(figsize=size, layout="constrained").add_subplot(), x_label, y_label)


def chart_below(axes: "Axes", x_label: str, y_label: str) -> "Axes":
    """A lower chart in the same figure, over the same x."""
    figure = axes.get_figure(root=True)
    assert figure is not None
    rows = figure.add_gridspec(2, 1, height_ratios=(2, 1))
    axes.set_subplotspec(rows[0])
    return _styled(figure.add_subplot(rows[1], sharex=axes), x_label, y_label)


def _styled(axes: "Axes", x_label: str, y_label: str) -> "Axes":
    axes.set_xlabel(literal(x_label), color=INK, fontsize=9)
    axes.set_ylabel(literal(y_label), color=INK, fontsize=9)
    axes.tick_params(labelsize=8, colors=GREY, labelcolor=INK)
    axes.spines[["top", "right"]].set_visible(False)
    axes.spines[["left", "bottom"]].set_color(GREY)
    axes.grid(color="#e6eaee", linewidth=0.6)
    axes.set_axisbelow(True)
    return axes


def with_legend(axes: "Axes", columns: int = 4) -> "Axes":
    """Below the chart, in fewer columns if the labels are too long for its width."""
    figure = axes.get_figure(root=True)
    assert figure is not None
    style: dict[str, Any] = {"loc": "outside lower center", "fontsize": 8, "frameon": False, "handlelength": 3}
    legend = figure.legend(ncols=columns, **style)
    # Measuring takes a tenth of a chart's time, so a generous guess in inches comes first.
    may_overflow = sum(0.6 + 0.08 * len(text.get_text()) for text in legend.texts) > figure.get_figwidth()
    if columns > 1 and may_overflow and legend.get_window_extent().width > figure.bbox.width:
        legend.remove()
        return with_legend(axes, columns - 1)
    return axes


def label_dates(axes: "Axes") -> None:
    """ISO dates along x, few enough not to overlap."""
    from matplotlib.dates import AutoDateLocator, DateFormatter

    axes.xaxis.set_major_locator(AutoDateLocator(minticks=3, maxticks=6))
    axes.xaxis.set_major_formatter(DateFormatter("%Y-%m-%d"))


def _with_decimal_commas(axes: "Axes") -> None:
    from matplotlib.ticker import ScalarFormatter

    class CommaFormatter(ScalarFormatter):
        def __call__(self, x: float, pos: int | None = None) -> str:
            return super().__call__(x, pos).replace(".", ",")

    for axis in (axes.xaxis, axes.yaxis):
        if type(plain := axis.get_major_formatter()) is ScalarFormatter:
            axis.set_major_formatter(CommaFormatter(useOffset=plain.get_useOffset()))


def _saved(axes: "Axes", kind: str) -> bytes:
    figure = axes.get_figure(root=True)
    assert figure is not None
    if get_language() in ("uk", "ru"):
        _with_decimal_commas(axes)
    content = io.BytesIO()
    figure.savefig(content, format=kind, dpi=200)
    return content.getvalue()


def chart_uri(axes: "Axes") -> str:
    """For an <img>: inline SVG carries styles that the content security policy forbids."""
    return "data:image/svg+xml;base64," + base64.b64encode(chart_svg(axes)).decode()


def chart_svg(axes: "Axes") -> bytes:
    return _saved(axes, "svg")


def chart_png(axes: "Axes") -> bytes:
    return _saved(axes, "png")


def plot_uri(plot: Plot) -> str:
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
        label_dates(axes)
    return chart_uri(with_legend(axes, 5))
