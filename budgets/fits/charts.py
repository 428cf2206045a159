"""One figure for any fit: the points with the curve, and below it the residuals."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
from django.utils.translation import gettext as _

from budgets.engine.document.options import DEFAULT_PROBABILITY
from labsite.core.documents.charts import AMBER, BLUE, GREY, INK, PALE_BLUE, chart_below, new_chart, with_legend
from labsite.metrology.curves import Curve, Prediction
from labsite.metrology.distributions import coverage_factor
from labsite.metrology.fit_points import Points

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_DRAWN_APART = 1_000  # more points are drawn as one picture, which keeps the file small


def fit_chart(curve: Curve, points: Points, marked: Sequence[Prediction], x_name: str, y_name: str) -> "Axes":
    ends = [*curve.span, *(each.x for each in marked)]
    along = np.linspace(min(ends), max(ends), 200)
    with np.errstate(all="ignore"):
        values = np.array([curve.value_at(float(x)) for x in along])
    # A model may have a pole, or no value, between its points.
    height, spread = np.where(abs(values) < 1e150, values, np.nan).T
    band = coverage_factor(DEFAULT_PROBABILITY, curve.coefficient_dof) * spread
    dense = len(points.x) > _MOST_DRAWN_APART

    axes = new_chart("", y_name, (6.6, 4.6))
    axes.fill_between(along, height - band, height + band, color=PALE_BLUE, linewidth=0, label=_("U of the curve"))
    axes.plot(along, height, color=BLUE, linewidth=1.2, label=_("Fit"))
    u_y, u_x = points.u_y if points.weighted else None, None if points.exact_x else points.u_x
    label = _("Points ± u") if points.weighted else _("Points")
    axes.errorbar(points.x, points.y, u_y, u_x, fmt=".", color=INK, elinewidth=0.8, label=label, rasterized=dense)
    if marked:
        axes.plot([each.x for each in marked], [each.y for each in marked], "D", color=AMBER, label=_("Prediction"))
    with_legend(axes)

    below = chart_below(axes, x_name, _("Residual"))
    below.axhline(0, color=GREY, linewidth=0.8)
    below.errorbar(
        points.x, curve.residuals, curve.point_uncertainties, fmt=".", color=INK, elinewidth=0.8, rasterized=dense
    )
    return axes
