"""Least squares for any curve, with x and y both uncertain and correlated (ISO/TS 28037, clauses 7 to 10).

For given coefficients, each point is moved onto the curve by the most likely errors of its x and y. What is left is
a problem in the coefficients alone, with the same minimum and the same inv(JᵀJ) as the standard's larger one.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import inf, sqrt

import numpy as np

from labsite.metrology import limits
from labsite.metrology.arrays import Array
from labsite.metrology.errors import InputError
from labsite.metrology.fit_points import Points
from labsite.metrology.translation import _

# From x and the coefficients: y, dy/dx, and a column of dy/db for each coefficient.
Function = Callable[[Array, Array], tuple[Array, Array, Array]]

_STEPS = 1_000
_EVALUATIONS = 10_000
_MOVES = 50  # of the points, for one set of coefficients
_WORST_CONDITION = 1e8
_NOISE = 1e-11  # of the size of y: scatter below this may be rounding


@dataclass(frozen=True, slots=True)
class Misfit:
    """All but `uncertainties` are weighted, so that their errors are independent and of variance one."""

    residuals: Array
    jacobian: Array
    size: float  # of y
    uncertainties: Array

    @property
    def chi_squared(self) -> float:
        return float(self.residuals @ self.residuals)


@dataclass(frozen=True, slots=True)
class Solution:
    coefficients: Array
    root: Array  # of their covariance
    misfit: Misfit
    # The coefficients over whose uncertainty the curve is far from linear in them.
    bent: list[str]


class Regression:
    def __init__(self, function: Function, points: Points, names: Sequence[str], operations: int) -> None:
        self.function, self.points, self.names = function, points, names
        work = len(points.x) * operations + (0 if points.independent else 4 * points.of_y.size)
        self.evaluations_left = min(_EVALUATIONS, limits.FIT_WORK // work)

    def misfit(self, coefficients: Array) -> Misfit | None:
        """None where the curve, or the weights, have no value."""
        points, moved = self.points, np.zeros_like(self.points.x)
        for _move in range(_MOVES):
            self.evaluations_left -= 1
            if self.evaluations_left < 0:
                raise _no_convergence()
            y, slope, jacobian = self.function(points.x + moved, coefficients)
            slope = np.where(points.u_x > 0, slope, 0)
            gaps = points.y - y + slope * moved
            weighted = self._weighted(np.column_stack([gaps, points.y, jacobian]), slope)
            if weighted is None:
                return None
            columns, uncertainties, wanted = weighted
            if (abs(wanted - moved) <= 1e-9 * (points.u_x + abs(moved)) + self._blur(slope)).all():
                size = sqrt(np.mean(columns[:, 1] ** 2))
                return Misfit(columns[:, 0], columns[:, 2:], size, uncertainties)
            moved = wanted
        return None

    def _blur(self, slope: Array) -> Array:
        """How far rounding alone moves a point's x."""
        points = self.points
        pull = points.u_x / np.maximum(np.hypot(points.u_y, slope * points.u_x), 1e-300)
        return np.asarray(1e-14 * (abs(points.x) + abs(points.y).max() * pull))

    def _weighted(self, columns: Array, slope: Array) -> tuple[Array, Array, Array] | None:
        """The columns over the root of the first one's covariance, that root's diagonal, and the moves of x."""
        from scipy.linalg import solve_triangular

        points = self.points
        pull = points.of_x * slope - points.between
        if points.independent:
            deviations = np.sqrt(points.of_y + slope * (pull - points.between))
            weighted = columns / deviations[:, None]
            moves = pull * weighted[:, 0] / deviations
        else:
            covariance = points.of_y + slope[:, None] * pull - points.between.T * slope
            deviations = np.sqrt(covariance.diagonal())
            try:
                lower = np.linalg.cholesky(covariance)
            except np.linalg.LinAlgError:
                return None
            if not (lower.diagonal() > 1e-6 * deviations).all():
                return None
            weighted = solve_triangular(lower, columns, lower=True, check_finite=False)
            moves = pull @ solve_triangular(lower.T, weighted[:, 0], check_finite=False)
        is_finite = np.isfinite((weighted**2).sum()) and np.isfinite(moves).all() and np.isfinite(deviations).all()
        return (weighted, deviations, moves) if is_finite else None

    def solve(self, start: Array) -> Solution:
        if (first := self.misfit(start)) is None:
            cause = _(
                "The points cannot be weighted: their covariances leave some of them no freedom across the curve, "
                "or the curve bends too sharply within u_x."
            )
            raise InputError("x", cause)
        coefficients, misfit = self._polished(*self._descended(start, first))
        root = self._root(misfit)
        dof = len(self.points.x) - len(start)
        scatter = 1.0 if self.points.weighted else sqrt(misfit.chi_squared / dof)
        probe = max(scatter, _NOISE * misfit.size) or 1.0
        # What one more step would change, in standard uncertainties.
        if not np.linalg.norm(root.T @ (misfit.jacobian.T @ misfit.residuals)) <= 1e-2 * probe:
            raise _no_convergence()
        return Solution(coefficients, root * scatter, misfit, self._bent(coefficients, misfit, root, probe))

    def _descended(self, start: Array, first: Misfit) -> tuple[Array, Misfit]:
        from scipy.optimize import least_squares

        seen: dict[bytes, Misfit | None] = {start.tobytes(): first}

        def at(coefficients: Array) -> Misfit | None:
            if (key := coefficients.tobytes()) not in seen:
                seen.clear()
                seen[key] = self.misfit(coefficients)
            return seen[key]

        def residuals(coefficients: Array) -> Array:
            return found.residuals if (found := at(coefficients)) else np.full_like(first.residuals, inf)

        def jacobian(coefficients: Array) -> Array:
            return -(at(coefficients) or first).jacobian

        limit = {"ftol": 1e-14, "xtol": 1e-15, "gtol": None, "max_nfev": _STEPS}
        try:
            reached = least_squares(residuals, start, jacobian, x_scale="jac", **limit).x
        except (ValueError, np.linalg.LinAlgError):
            raise _no_convergence() from None
        return (reached, found) if (found := at(reached)) else (start, first)

    def _polished(self, coefficients: Array, misfit: Misfit) -> tuple[Array, Misfit]:
        """Gauss–Newton steps while they shrink: χ² itself is too flat at its minimum to show the last digits."""

        def step_from(misfit: Misfit) -> tuple[Array, float]:
            lengths = _lengths(misfit.jacobian)
            step = np.linalg.lstsq(misfit.jacobian / lengths, misfit.residuals, rcond=1e-12)[0] / lengths
            return step, float(np.linalg.norm(misfit.jacobian @ step))

        step, length = step_from(misfit)
        for _step in range(10):
            found = self.misfit(coefficients + step)
            if found is None or found.chi_squared > misfit.chi_squared * (1 + 1e-6):
                break
            next_step, next_length = step_from(found)
            if not next_length < length:
                break
            coefficients, misfit, step, length = coefficients + step, found, next_step, next_length
        return coefficients, misfit

    def _root(self, misfit: Misfit) -> Array:
        """Of inv(JᵀJ). The columns are scaled first, so that the coefficients' units do not count."""
        lengths = _lengths(misfit.jacobian)
        _left, singular, directions = np.linalg.svd(misfit.jacobian / lengths, full_matrices=False)
        if (free := singular * _WORST_CONDITION <= singular[0]).any():
            raise self._undetermined(abs(directions[free]).max(axis=0) > 0.01)
        return np.asarray(directions.T / singular / lengths[:, None])

    def _bent(self, coefficients: Array, misfit: Misfit, root: Array, scatter: float) -> list[str]:
        """Moving a coefficient by its u, and refitting the others, raises χ² by 1 if the curve is linear in them."""
        rises = np.empty((len(root), 2))
        for index, row in enumerate(root):
            step = root @ (row / np.linalg.norm(row)) * scatter
            for side, moved in enumerate((coefficients - step, coefficients + step)):
                found = self.misfit(moved)
                rises[index, side] = (_least_without(found, index) - misfit.chi_squared) / scatter**2 if found else inf
        if (flat := rises.min(axis=1) < 0.1).any():
            raise self._undetermined(flat)
        return [name for name, pair in zip(self.names, rises, strict=True) if pair.min() < 0.5 or pair.max() > 4]

    def _undetermined(self, which: Sequence[bool] | Array) -> InputError:
        cause = _(
            "The points do not determine %(names)s: other values fit them just as well. "
            "Use fewer parameters, points over a wider range, or other start values."
        )
        names = ", ".join(name for name, free in zip(self.names, which, strict=True) if free)
        return InputError("model", cause % {"names": names})


def _lengths(jacobian: Array) -> Array:
    lengths = np.linalg.norm(jacobian, axis=0)
    return np.where(lengths > 1e-150, lengths, 1)


def _least_without(misfit: Misfit, held: int) -> float:
    """χ² after a Gauss–Newton step of all coefficients but one."""
    others = np.delete(misfit.jacobian / _lengths(misfit.jacobian), held, axis=1)
    return float(np.sum((misfit.residuals - others @ np.linalg.lstsq(others, misfit.residuals)[0]) ** 2))


def _no_convergence() -> InputError:
    cause = _("The fit does not converge. Check that the model suits the points, and start nearer to the answer.")
    return InputError("model", cause)


def bent_warnings(names: Sequence[str]) -> list[str]:
    text = _(
        "The curve is far from linear in %(names)s within their uncertainties, "
        "so the uncertainties of this fit are only a guide."
    )
    return [text % {"names": ", ".join(names)}] if names else []
