"""Charts of series, ranges and errors."""

from collections.abc import Sequence
from decimal import Decimal
from typing import TYPE_CHECKING

import numpy as np
from django.utils.translation import gettext as _

from instruments.engine.accuracy import ErrorParts
from instruments.engine.ranges import FORMS, RangeAnalysis
from instruments.engine.series import SeriesAnalysis
from labsite.core.documents.charts import AMBER, BLUE, GREEN, GREY, INK, PALE_BLUE, RED, literal, new_chart, with_legend
from labsite.metrology.rounding import headed

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Each form differs in dashes as well as in colour.
_FORM_STYLES = (
    (GREY, (0, (1, 1.5))),
    (BLUE, (0, (6, 2))),
    (AMBER, (0, (6, 2, 1, 2))),
    ("#6a4c93", (0, (3, 2))),
    (GREEN, (0, (10, 2, 1, 2, 1, 2))),
    ("#00838f", (0, (1, 3))),
)


def order_plot(readings: Sequence[Decimal], correction: Decimal, found: SeriesAnalysis) -> "Axes":
    axes = new_chart(_("Reading's number"), headed(_("Corrected reading") if correction else _("Reading"), found.unit))
    values, numbers = np.array([float(x + correction) for x in readings]), np.arange(1, len(readings) + 1)
    out, flagged = ([one.number - 1 for one in group] for group in (found.excluded, found.gross_errors))
    many = len(values) > 300
    kept = np.delete(numbers, out), np.delete(values, out)
    axes.plot(*kept, "." if many else "o-", color=BLUE, markersize=2 if many else 4, linewidth=0.6, rasterized=many)
    axes.axhline(found.mean, color=INK, linewidth=0.9, label=_("Mean"))
    axes.axhspan(found.mean - 3 * found.s, found.mean + 3 * found.s, color=PALE_BLUE, alpha=0.35, lw=0, label="± 3s")
    if flagged:
        axes.plot(numbers[flagged], values[flagged], "o", color=RED, fillstyle="none", ms=10, label=_("Flagged"))
    if out:
        axes.plot(numbers[out], values[out], "x", color=RED, markersize=7, label=_("Excluded"))
    axes.locator_params(axis="x", integer=True)
    return with_legend(axes)


def histogram(found: SeriesAnalysis) -> "Axes":
    axes, bins = new_chart(headed(_("Reading"), found.unit), _("Count"), (7.5, 2.6)), found.normality.histogram
    middles, width = [(one.low + one.high) / 2 for one in bins], bins[0].high - bins[0].low
    axes.bar(middles, [one.count for one in bins], width, color=PALE_BLUE, edgecolor=BLUE, label=_("Readings"))
    axes.plot(middles, [one.expected for one in bins], "o--", color=INK, ms=4, lw=0.9, label=_("Expected if normal"))
    axes.locator_params(axis="y", integer=True)
    return with_legend(axes)


def range_chart(found: RangeAnalysis) -> "Axes":
    unit = "%" if found.relative else found.unit
    axes = new_chart(headed(_("Indication"), found.unit), headed(_("U and |error|"), unit), (7.5, 4.0))
    xs = [point.indication for point in found.points]
    logarithmic = found.relative and min(found.low, *xs) > 0 and found.high > 100 * found.low
    along = (np.geomspace if logarithmic else np.linspace)(found.low, found.high, 101)
    for (key, label), (colour, dashes) in zip(FORMS.items(), _FORM_STYLES, strict=True):
        if form := found.forms.get(key):
            advised = key == found.advised
            name = _("%(form)s (advised)") % {"form": _(label)} if advised else _(label)
            heights = [form.at(x) for x in along]
            axes.plot(
                along, heights, color=colour, ls="-" if advised else dashes, lw=2.4 if advised else 1.3, label=name
            )
    sizes = [abs(point.error) for point in found.points]
    axes.plot(xs, sizes, "o", color=INK, markersize=5, clip_on=False, label=_("|Error| at a point"))
    axes.plot(xs, [point.U for point in found.points], "+", color=INK, markersize=7, label=_("U at a point"))
    if missed := [number - 1 for number in found.forms[found.advised].uncovered]:
        where = [xs[j] for j in missed], [sizes[j] for j in missed]
        axes.plot(*where, "o", color=RED, fillstyle="none", markersize=11, label=_("Not covered by the advised form"))
    if logarithmic:
        axes.set_xscale("log")
    axes.set_ylim(bottom=0)
    return with_legend(axes, 3)


def parts_chart(parts: ErrorParts, unit: str) -> "Axes":
    axes = new_chart(headed(_("Reference"), unit), headed(_("Error"), unit))
    points = sorted(parts.points, key=lambda point: point.reference)
    xs = [point.reference for point in points]
    axes.axhline(parts.additive, color=GREY, linestyle=":", label=_("Additive"))
    line = [parts.additive + point.multiplicative for point in points]
    axes.plot(xs, line, "--", color=INK, linewidth=1, label=_("With multiplicative"))
    axes.plot(xs, [one.error - (one.hysteresis or 0) / 2 for one in points], "^-", color=BLUE, lw=1, label=_("Up"))
    if down := [(one.reference, one.error + one.hysteresis / 2) for one in points if one.hysteresis is not None]:
        axes.plot(*zip(*down, strict=True), "v-", color=AMBER, linewidth=1, label=_("Down"))
    return with_legend(axes)


def limits_chart(xs: Sequence[float], limits: Sequence[Sequence[Decimal | None]], unit: str) -> "Axes":
    axes = new_chart(headed(_("Value"), unit), headed(_("Permissible error"), unit), (7.5, 2.6))
    axes.axhline(0, color=GREY, linewidth=0.8)
    for side in zip(*limits, strict=True):
        if None not in side:
            axes.plot(xs, [float(limit) for limit in side], "o-", color=BLUE, markersize=4)
    return axes


def bars(names: Sequence[str], sizes: Sequence[float], label: str) -> "Axes":
    largest = sorted(zip(sizes, names, strict=True))[-15:]
    axes = new_chart(label, size=(7.5, 0.9 + 0.28 * len(largest)))
    axes.barh(range(len(largest)), [size for size, _name in largest], color=BLUE, height=0.6)
    axes.set_yticks(range(len(largest)), [literal(name[:40]) for _size, name in largest])
    return axes
