"""The elliptical coverage region of two results (JCGM 102, 6.5), and their joint degrees of freedom."""

from dataclasses import dataclass
from math import expm1, inf, log1p, sqrt

import numpy as np

from budgets.engine.document.budget import Budget
from budgets.engine.gum.first_order import FirstOrder
from budgets.engine.gum.propagation import variance_of
from labsite.metrology.arrays import Array
from labsite.metrology.distributions import whole_dof

_FLAT = 1e-10  # 1 − r², below which the two results are one variable


@dataclass(frozen=True, slots=True)
class Ellipse:
    """All points within k of the estimates, as `distances` measures it."""

    one: FirstOrder
    other: FirstOrder
    r: float
    dof: float
    total_variance_dof: float | None  # None for results of different kinds
    k: float

    def distances(self, one: Array, other: Array) -> Array:
        """Mahalanobis' distance of deviations from the two estimates."""
        x, y = one / self.one.u, other / self.other.u
        return np.asarray(np.hypot(x, (y - self.r * x) / sqrt(1 - self.r**2)))


def region_factor(probability: float, dof: float) -> float:
    """k² is χ² with 2 degrees of freedom, or Hotelling's T² = 2ν/(ν − 1)·F(2, ν − 1). Both have a closed form."""
    if dof == inf:
        return sqrt(-2 * log1p(-probability))
    whole = float(whole_dof(dof))
    return sqrt(whole * expm1(-2 * log1p(-probability) / (whole - 1)))


def ellipse_of(budget: Budget, one: FirstOrder, other: FirstOrder, r: float | None) -> Ellipse | None:
    """None where the region has no area, or fewer than two degrees of freedom leave it unbounded."""
    if r is None or not (one.u and other.u) or 1 - r * r < _FLAT:
        return None
    whole, parts = np.array([[1, r], [r, 1]]), _estimated_parts(budget, one, other)
    # Nel and van der Merwe's rule weighs all directions alike, so it depends on neither the units nor the axes.
    dof = _matched_dof(whole, parts, np.linalg.inv(whole))
    if whole_dof(dof) < 2:
        return None
    total = None
    if one.result.unit.dimension == other.result.unit.dimension:
        sizes = np.array([one.u / one.result.scale, other.u / other.result.scale])
        total = _matched_dof(whole, parts, np.diag((sizes / sizes.max()) ** 2), is_willink_hall=True)
    return Ellipse(one, other, r, dof, total, region_factor(budget.coverage.probability, dof))


def _estimated_parts(budget: Budget, one: FirstOrder, other: FirstOrder) -> list[tuple[Array, float]]:
    """What each variable with finite degrees of freedom adds to the results' correlation matrix."""
    parts = []
    for variable in budget.variables:
        if variable.dof < inf:
            x, y = ({each: found.signed[each] / found.u for each in variable.members} for found in (one, other))
            first, second = variance_of(variable, x), variance_of(variable, y)
            cross = (variance_of(variable, {each: x[each] + y[each] for each in x}) - first - second) / 2
            if first or second:
                parts.append((np.array([[first, cross], [cross, second]]), variable.dof))
    return parts


def _matched_dof(whole: Array, parts: list[tuple[Array, float]], metric: Array, is_willink_hall: bool = False) -> float:
    """Of the Wishart matrix that scatters as much as the sum of the parts does: Welch–Satterthwaite in the plane."""

    def scatter(matrix: Array) -> float:
        weighed = matrix @ metric
        squares = np.trace(weighed @ weighed) + np.trace(weighed) ** 2
        # Willink and Hall count the covariance once, where the trace counts it on both sides of the diagonal.
        twice = weighed[0, 0] * weighed[1, 1] + weighed[0, 1] * weighed[1, 0]
        return float(squares - twice if is_willink_hall else squares)

    weight = sum(scatter(part) / dof for part, dof in parts)
    return max(scatter(whole) / weight, min(dof for _part, dof in parts)) if weight > 1e-300 else inf
