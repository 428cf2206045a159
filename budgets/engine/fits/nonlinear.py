"""Least squares for a model that is typed as a formula."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import hypot, sqrt
from typing import Any

import numpy as np

from budgets.engine.fits.model import Model, no_value_at_start
from labsite.metrology.arrays import Array
from labsite.metrology.curves import Curve
from labsite.metrology.errors import InputError
from labsite.metrology.fit_points import Points
from labsite.metrology.regression import Regression, bent_warnings
from labsite.metrology.translation import _

_SAMPLES = 4_001  # of the curve, in the search for an x
_REACHES = (0, 0.1, 1, 10)  # how far beyond the points that search goes in turn, in their spans


@dataclass(frozen=True)
class ModelFit(Curve):
    model: Model
    coefficients: Array
    root: Array
    covariance: Array
    residuals: Array
    dof: int
    residual_sd: float | None
    r_squared: float | None
    chi_squared: float | None
    span: tuple[float, float]
    point_uncertainties: Array | None
    bent: list[str]

    @property
    def names(self) -> list[str]:
        return self.model.names

    @property
    def warnings(self) -> list[str]:
        found = [*super().warnings, *bent_warnings(self.bent)]
        if self.r_squared is not None and self.r_squared < 0.5:
            text = _("The curve explains less than half of the variation of y. Other start values may fit better.")
            found.append(text)
        return found

    def value_at(self, x: float) -> tuple[float, float]:
        y, _slope, jacobian = self.model(np.array([x], float), self.coefficients)
        return float(y[0]), hypot(*(jacobian[0] @ self.root))

    def slope_at(self, x: float) -> tuple[float, float]:
        step = 1e-6 * (self.span[1] - self.span[0])
        _y, slopes, jacobian = self.model(np.array([x, x + step]), self.coefficients)
        return float(slopes[0]), hypot(*((jacobian[1] - jacobian[0]) / step @ self.root))

    def reaching(self, y: float) -> tuple[float, float]:
        low, high = self.span
        for reach in _REACHES:
            room = reach * (high - low)
            roots = self._roots(y, np.linspace(low - room, high + room, _SAMPLES))
            if len(roots) > 1:
                raise InputError("y", _("The curve has this y at more than one x."))
            if roots:
                return roots[0], float(self.model(np.array(roots), self.coefficients)[1][0])
        raise InputError("y", _("The curve is flat or never reaches this y, so it gives no x."))

    def _roots(self, y: float, grid: Array) -> list[float]:
        """All sign changes are bisected at once. One across a pole does not close in on y, and is no root."""
        gaps = self.model.values(grid, self.coefficients) - y
        crossing = np.flatnonzero(np.sign(gaps[:-1]) * np.sign(gaps[1:]) < 0)
        low, high, side = grid[crossing], grid[crossing + 1], np.sign(gaps[crossing])
        for _halving in range(80):
            middle = (low + high) / 2
            same = np.sign(self.model.values(middle, self.coefficients) - y) == side
            low, high = np.where(same, middle, low), np.where(same, high, middle)
        left = abs(self.model.values(low, self.coefficients) - y)
        closed = left <= 1e-6 * abs(gaps[crossing + 1] - gaps[crossing]) + 1e-14 * abs(y)
        return [*map(float, grid[gaps == 0]), *map(float, low[closed])]

    def as_json(self) -> dict[str, Any]:
        return super().as_json() | {"model": self.model.text}


def fit_model(points: Points, formula: str, start: Mapping[str, object]) -> ModelFit:
    """The nearest minimum from `start`, with the covariance inv(JᵀJ), times s² if no uncertainties are stated."""
    model = Model(formula, start, float(points.x[0]) if len(points.x) else 1.0)
    count, dof = len(start), len(points.x) - len(start)
    least, distinct = max(count + (not points.weighted), 2), max(count, 2)
    if len(points.x) < least or len(set(points.x)) < distinct:
        cause = _("This model needs at least %(points)s points, at %(distinct)s different x.")
        raise InputError("x", cause % {"points": least, "distinct": distinct})
    with np.errstate(all="ignore"):
        y, slope, jacobian = model(points.x, model.start)
        finite = abs(np.column_stack([y, np.where(points.u_x > 0, slope, 0), jacobian])) < 1e120
        if not finite.all():
            raise no_value_at_start(points.x[np.argmin(finite.all(axis=1))])
        solution = Regression(model, points, model.names, len(model.floats)).solve(model.start)
        residuals = points.y - model.values(points.x, solution.coefficients)
        covariance = solution.root @ solution.root.T
        if not np.isfinite(residuals @ residuals + covariance.sum()):
            raise InputError("model", _("The fitted model has no finite value at some of the points."))
        r_squared = _r_squared(points, residuals)
    return ModelFit(
        model=model,
        coefficients=solution.coefficients,
        root=solution.root,
        covariance=covariance,
        residuals=residuals,
        dof=dof,
        residual_sd=sqrt(residuals @ residuals / dof) if dof else None,
        r_squared=r_squared,
        chi_squared=solution.misfit.chi_squared if points.weighted else None,
        span=points.span,
        point_uncertainties=solution.misfit.uncertainties if points.weighted else None,
        bent=solution.bent,
    )


def _r_squared(points: Points, residuals: Array) -> float | None:
    if not (points.independent and points.exact_x and np.ptp(points.y)):
        return None
    weights = points.of_y.min() / points.of_y
    total = weights @ (points.y - np.average(points.y, weights=weights)) ** 2
    return float(1 - weights @ residuals**2 / total) if total else None
