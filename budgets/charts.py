from math import acos, exp, lgamma, pi, sqrt
from typing import TYPE_CHECKING, Any

import numpy as np
from django.utils.translation import gettext as _

from budgets.ellipses import ShownEllipse
from budgets.engine.sweep import Sweep
from labsite.core.documents.charts import AMBER, BLUE, PALE_BLUE, new_chart, with_legend
from labsite.metrology.arrays import Array
from labsite.metrology.distributions import coverage_factor
from labsite.metrology.figures import PLAIN, to_uncertainty
from labsite.metrology.rounding import headed

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def _student_density(z: Array, dof: float | None) -> Array:
    """What the first-order result assumes (JCGM 100, G.3 and G.4)."""
    if dof is None or dof > 1e6:
        return np.asarray(np.exp(-z * z / 2) / sqrt(2 * pi))
    height = exp(lgamma((dof + 1) / 2) - lgamma(dof / 2)) / sqrt(dof * pi)
    return np.asarray(height * (1 + z * z / dof) ** (-(dof + 1) / 2))


def _axis(name: str, found: dict[str, Any], u: float) -> tuple[str, float]:
    """Its label and origin. Ticks such as 50000838.1 are unreadable, so a narrow peak is drawn around its value."""
    origin = float(to_uncertainty(found["value"], u, language=PLAIN))
    if abs(origin) <= 1000 * u:
        return headed(name, found["unit"]), 0.0
    return headed(f"{name} {'−' if origin > 0 else '+'} {to_uncertainty(abs(origin), u)}", found["unit"]), origin


def histogram_chart(name: str, found: dict[str, Any]) -> "Axes":
    run, first = found["monte_carlo"], found["first_order"]
    label, origin = _axis(name, found, run["u"])
    axes = new_chart(label, _("Probability density"), (6.2, 2.8))
    edges, centre = np.array(run["histogram"]["edges"]) - origin, found["value"] - origin
    axes.stairs(run["histogram"]["densities"], edges, fill=True, color=PALE_BLUE, label=_("Monte Carlo"))
    across: dict[str, Any] = {"ymin": 0, "ymax": 1, "transform": axes.get_xaxis_transform(), "linewidth": 1}
    axes.vlines(np.array(run["symmetric"]) - origin, color=BLUE, label=_("its interval"), **across)
    if first and first["u"]:
        reach = coverage_factor(run["probability"], first["dof"] or np.inf) * first["u"]
        x = np.linspace(min(edges[0], centre - 1.4 * reach), max(edges[-1], centre + 1.4 * reach), 400)
        axes.plot(
            x, _student_density((x - centre) / first["u"], first["dof"]) / first["u"], AMBER, label=_("First order")
        )
        axes.vlines([centre - reach, centre + reach], color=AMBER, linestyle="--", label=_("its interval"), **across)
    axes.set_yticks([])
    return with_legend(axes)


def ellipse_chart(ellipse: ShownEllipse) -> "Axes":
    (across, left), (up, low) = (_axis(name, each, each["first_order"]["u"]) for name, each in ellipse.results.items())
    one, other = ellipse.results.values()
    x, y, (width, height) = one["value"] - left, other["value"] - low, ellipse.found["half_widths"]
    axes = new_chart(across, up, (5.6, 3.4))
    turn = np.linspace(0, 2 * pi, 241)
    outline = x + width * np.cos(turn), y + height * np.cos(turn - acos(ellipse.found["r"]))
    axes.fill(*outline, facecolor=PALE_BLUE, edgecolor=BLUE, label=_("Coverage ellipse"))
    alone = {"xerr": one["U"], "yerr": other["U"], "label": _("Each result ± U")}
    axes.errorbar(x, y, fmt="o", color=AMBER, markersize=4, linewidth=1, capsize=3, **alone)
    axes.ticklabel_format(useOffset=False)
    axes.locator_params(nbins=6)
    return with_legend(axes)


def sweep_chart(swept: Sweep, name: str, logarithmic: bool) -> "Axes":
    curve = swept.curves[name]
    axes = new_chart(headed(swept.input, swept.unit), headed(f"U({name})", curve.unit), (5.6, 3.2))
    axes.plot(swept.x, curve.U, color=BLUE, marker="." if len(swept.x) <= 60 else "")
    axes.set_ylim(0, 1.1 * curve.U.max() or 1)
    if logarithmic:
        axes.set_xscale("log")
    return axes
