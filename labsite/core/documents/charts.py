"""Charts in the product's colours. matplotlib is imported on first use, as it is slow to load."""

import base64
import io
from typing import TYPE_CHECKING

from django.utils.translation import get_language

if TYPE_CHECKING:
    from matplotlib.axes import Axes

INK, BLUE, PALE_BLUE, AMBER, RED, GREEN, GREY = (
    "#1d2733",
    "#1f5f8b",
    "#b9d3e6",
    "#b26a00",
    "#b3261e",
    "#1e7a46",
    "#66727f",
)
RULE, WASH = "#c9d1d9", "#eef3f7"


def literal(text: str) -> str:
    """Users' text for a label: matplotlib reads $…$ as mathematics."""
    return text.replace("$", r"\$")


def new_chart(x_label: str = "", y_label: str = "", size: tuple[float, float] = (7.5, 3.0)) -> "Axes":
    from matplotlib.figure import Figure

    axes = Figure(figsize=size, layout="constrained").add_subplot()
    axes.set_xlabel(literal(x_label), color=INK, fontsize=9)
    axes.set_ylabel(literal(y_label), color=INK, fontsize=9)
    axes.tick_params(labelsize=8, colors=GREY, labelcolor=INK)
    axes.spines[["top", "right"]].set_visible(False)
    axes.spines[["left", "bottom"]].set_color(GREY)
    axes.grid(color="#e6eaee", linewidth=0.6)
    axes.set_axisbelow(True)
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
    return "data:image/svg+xml;base64," + base64.b64encode(_saved(axes, "svg")).decode()


def chart_png(axes: "Axes") -> bytes:
    return _saved(axes, "png")
