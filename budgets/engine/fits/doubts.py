"""What a fit's residuals say against it, beyond the χ² test. None of this changes a figure."""

import numpy as np
from numpy.polynomial import legendre

from labsite.metrology.arrays import Array
from labsite.metrology.curves import Curve
from labsite.metrology.fit_points import Points
from labsite.metrology.fitting import Fit
from labsite.metrology.translation import _

_SIGNIFICANCE = 0.01
_TOO_GOOD = 0.001
_SUSPECTS = 5


def doubts_about(curve: Curve, points: Points) -> list[str]:
    from scipy.special import chdtr

    if not curve.dof:
        return []
    if curve.chi_squared is None:
        if _is_rounding(curve.residuals, points):
            return [_("The points show no scatter, so the fit gives no uncertainty. State that of y in a column u_y.")]
    elif curve.chi_squared < curve.dof / 9 and chdtr(curve.dof, curve.chi_squared) < _TOO_GOOD:
        text = _(
            "The points scatter far less than their uncertainties suggest (χ² = %(chi).2g). Those may be too large, in"
            " another unit, or shared by all points, in which case they do not average out."
        )
        return [text % {"chi": curve.chi_squared}]
    if not points.independent or _is_rounding(curve.residuals, points):
        return []
    stated = curve.point_uncertainties
    sizes = np.full(len(points.x), curve.residual_sd) if stated is None else stated
    with np.errstate(all="ignore"):
        # An outlier at an end looks like a bend, and a bend like an outlier: the less likely by chance is named.
        chance, text = min(_outlier(curve, points, sizes), _bend(curve, points, sizes))
    return [text] if chance < _SIGNIFICANCE else []


def _is_rounding(residuals: Array, points: Points) -> bool:
    """The rounding of x counts too, through the mean slope."""
    scale = abs(points.y).max() + np.ptp(points.y) * (abs(points.x).max() / np.ptp(points.x))
    return bool(abs(residuals).max() <= 1e-14 * scale)


def _chance(curve: Curve, explained: float, total: float, terms: int) -> float:
    """That so many further terms explain this much of the sum of squares: by F, and by χ² if the sizes are stated."""
    from scipy.special import chdtrc, fdtrc

    dof = curve.dof - terms
    if dof < 2 or not 0 < explained < np.inf:
        return 1.0
    by_scatter = fdtrc(terms, dof, explained / terms / max((total - explained) / dof, 1e-15 * total))
    return float(by_scatter if curve.chi_squared is None else max(by_scatter, chdtrc(terms, explained)))


def _outlier(curve: Curve, points: Points, sizes: Array) -> tuple[float, str]:
    """By the externally studentised residual, with Bonferroni's allowance for the number of points."""
    scaled = curve.residuals / sizes

    def explained(at: int) -> float:
        leverage = (curve.value_at(float(points.x[at]))[1] / sizes[at]) ** 2
        return float(scaled[at] ** 2 / (1 - leverage)) if leverage < 1 - 1e-9 else 0.0

    suspects = [*np.argsort(abs(scaled))[-_SUSPECTS:], points.x.argmin(), points.x.argmax()]
    worst = max(map(int, suspects), key=explained)
    text = _("Point %(number)d (x = %(x).12g, y = %(y).12g) lies far from the curve that the others give. Check it.")
    chance = len(scaled) * _chance(curve, explained(worst), float(scaled @ scaled), 1)
    return chance, text % {"number": worst + 1, "x": points.x[worst], "y": points.y[worst]}


def _bend(curve: Curve, points: Points, sizes: Array) -> tuple[float, str]:
    """Whether a polynomial with one or two terms more than the curve has explains the residuals."""
    scaled, count = curve.residuals / sizes, len(curve.names)
    z = 2 * (points.x - points.x.min()) / np.ptp(points.x) - 1
    chances = []
    for more in (1, 2):
        design = legendre.legvander(z, count + more - 1) * (sizes.min() / sizes)[:, None]
        part = design @ np.linalg.lstsq(design, scaled)[0]
        terms = more if isinstance(curve, Fit) else count + more
        chances.append(2 * _chance(curve, float(part @ part), float(scaled @ scaled), terms))
    return min(chances), _(
        "The residuals follow a curve, so the predictions are biased. Try a higher degree or another model."
    )
