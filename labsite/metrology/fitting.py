"""Least-squares lines and polynomials (JCGM 100, H.3; ISO/TS 28037)."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import comb, hypot, inf, isfinite, sqrt
from typing import Any

import numpy as np
from numpy.polynomial import polynomial

from labsite.metrology import limits
from labsite.metrology.arrays import Array
from labsite.metrology.curves import Curve, Prediction
from labsite.metrology.errors import InputError
from labsite.metrology.fit_points import Numbers, Points, read_points
from labsite.metrology.numerals import read_number, read_whole_number
from labsite.metrology.regression import Regression, bent_warnings
from labsite.metrology.translation import _

__all__ = ["Fit", "Prediction", "fit", "fit_polynomial"]

_WORST_CONDITION = 1e10
_TRIED_SLOPES = 60


@dataclass(frozen=True)
class Fit(Curve):
    """y = Σ coefficients[i]·(x − origin)^i."""

    origin: float
    coefficients: Array
    covariance: Array
    residuals: Array
    dof: int
    residual_sd: float | None
    r_squared: float | None
    chi_squared: float | None
    span: tuple[float, float]
    # The same curve in z, which runs from −1 to 1 over the span. Powers of x itself would lose digits.
    scaled_coefficients: Array
    scaled_root: Array  # of their covariance
    point_uncertainties: Array | None = None
    bent: bool = False  # only uncertain x can make a polynomial's fit non-linear

    @property
    def names(self) -> list[str]:
        return [f"b{power}" for power in range(len(self.coefficients))]

    @property
    def warnings(self) -> list[str]:
        return [*super().warnings, *bent_warnings(self.names if self.bent else [])]

    def value_at(self, x: float) -> tuple[float, float]:
        powers = _scaled(np.float64(x), self.span) ** np.arange(len(self.coefficients))
        return float(powers @ self.scaled_coefficients), hypot(*(powers @ self.scaled_root))

    def slope_at(self, x: float) -> tuple[float, float]:
        rates = polynomial.polyval(_scaled(x, self.span), polynomial.polyder(np.eye(len(self.coefficients))))
        rates = rates * 2 / (self.span[1] - self.span[0])
        return float(rates @ self.scaled_coefficients), hypot(*(rates @ self.scaled_root))

    def reaching(self, y: float) -> tuple[float, float]:
        z, half = self._root(y), (self.span[1] - self.span[0]) / 2
        slope = float(polynomial.polyval(z, polynomial.polyder(self.scaled_coefficients))) / half
        return self.span[0] + (z + 1) * half, slope

    def _root(self, y: float) -> float:
        shifted = polynomial.polysub(self.scaled_coefficients, [y])
        noise = 1e-14 * abs(self.scaled_coefficients).max()
        roots = polynomial.polyroots(polynomial.polytrim(shifted, noise))
        real = sorted((float(root.real) for root in roots if abs(root.imag) < 1e-9), key=abs)
        if not real:
            raise InputError("y", _("The curve is flat or never reaches this y, so it gives no x."))
        if len(real) > 1 and abs(real[1]) <= max(1, 2 * abs(real[0]) - 1):
            raise InputError("y", _("The curve has this y at more than one x."))
        slope = polynomial.polyval(real[0], polynomial.polyder(shifted))
        # One Newton step: a tiny leading coefficient leaves the companion matrix's small root inexact.
        return real[0] - (float(polynomial.polyval(real[0], shifted) / slope) if abs(slope) > 1e6 * noise else 0)

    def as_json(self) -> dict[str, Any]:
        return super().as_json() | {"degree": len(self.coefficients) - 1, "origin": self.origin}


def _scaled(x: Any, span: tuple[float, float]) -> Any:
    return (x - (span[0] + span[1]) / 2) / ((span[1] - span[0]) / 2)


def fit(x: Numbers, y: Numbers, u: Numbers | None = None, *, degree: int = 1, origin: float = 0.0) -> Fit:
    """`u` holds the standard uncertainties of y, taken as independent; x counts as exact."""
    return fit_polynomial(read_points(x, y, u), degree=degree, origin=origin)


def fit_polynomial(points: Points, *, degree: int | str = 1, origin: float = 0.0) -> Fit:
    terms = read_whole_number(degree, "degree", 1, limits.FIT_DEGREE) + 1
    origin = read_number(origin, "origin")
    least = terms + (not points.weighted)
    if len(points.x) < least or len(set(points.x)) < terms:
        cause = _("A fit of degree %(degree)s needs at least %(points)s points, at %(distinct)s different x.")
        raise InputError("x", cause % {"degree": degree, "points": least, "distinct": terms})
    with np.errstate(all="ignore"):
        if points.independent and points.exact_x:
            found = _solve(points.x, points.y, points.u_y if points.weighted else None, terms, origin)
        else:
            found = _solve_generally(points, terms, origin)
    if not (np.isfinite(found.covariance).all() and isfinite(found.coefficients.sum() + (found.chi_squared or 0))):
        raise InputError("x", _("The numbers are too large or too small for a fit of this degree."))
    return found


def _from_scaled(span: tuple[float, float], terms: int, origin: float) -> Array:
    """z = shift + (x − origin)/half, so the binomial theorem gives the powers of x − origin."""
    shift, half = np.float64(_scaled(origin, span)), np.float64(span[1] - span[0]) / 2
    return np.array([[comb(j, i) * shift ** max(j - i, 0) / half**i for j in range(terms)] for i in range(terms)])


def _solve(x: Array, y: Array, u: Array | None, terms: int, origin: float) -> Fit:
    """By QR factorisation of the weighted design matrix."""
    span = float(x.min()), float(x.max())
    weights = np.ones_like(x) if u is None else u.min() / u
    design = polynomial.polyvander(_scaled(x, span), terms - 1)
    q, r = np.linalg.qr(design * weights[:, None])
    if not np.linalg.cond(r) < _WORST_CONDITION:
        raise InputError("x", _("The points lie too close together, or weigh too unevenly, for a fit of this degree."))
    mean = np.average(y, weights=weights**2)
    scaled = np.linalg.solve(r, q.T @ ((y - mean) * weights))
    residuals = y - mean - design @ scaled
    scaled[0] += mean

    dof = len(x) - terms
    residual_sd = sqrt(residuals @ residuals / dof) if dof else None
    root = np.linalg.inv(r) * (residual_sd or 0 if u is None else u.min())
    change = _from_scaled(span, terms, origin)
    unexplained, total = (float(np.sum((each * weights) ** 2)) for each in (residuals, y - mean))
    return Fit(
        origin=origin,
        coefficients=change @ scaled,
        covariance=(change @ root) @ (change @ root).T,
        residuals=residuals,
        dof=dof,
        residual_sd=residual_sd,
        r_squared=1 - unexplained / total if total and y.min() < y.max() else None,
        chi_squared=None if u is None else float(np.sum((residuals / u) ** 2)),
        span=span,
        scaled_coefficients=scaled,
        scaled_root=root,
        point_uncertainties=u,
    )


def _solve_generally(points: Points, terms: int, origin: float) -> Fit:
    """With uncertain x or correlated points. The unweighted curve is where the search starts."""
    plain = _solve(points.x, points.y, None, terms, origin)
    span, level = plain.span, float(points.y.mean())
    half = (span[1] - span[0]) / 2

    def curve(x: Array, scaled: Array) -> tuple[Array, Array, Array]:
        design = polynomial.polyvander(x / half, terms - 1)
        return design @ scaled, design[:, :-1] @ polynomial.polyder(scaled) / half, np.asarray(design, float)

    centred = replace(points, x=points.x - (span[0] + span[1]) / 2, y=points.y - level)
    regression = Regression(curve, centred, plain.names, terms)
    lift = np.eye(terms)[0] * level
    start = plain.scaled_coefficients - lift
    if terms == 2 and not points.exact_x:
        start = min(_lines(regression, start), key=lambda each: each[0], default=(inf, start))[1]
    try:
        solution = regression.solve(start)
    except InputError as error:
        if error.place != "model":
            raise
        cause = _("The points do not determine this curve: their x lie too close together for their uncertainties.")
        raise InputError("x", cause) from None
    change, scaled = _from_scaled(span, terms, origin), solution.coefficients + lift
    residuals = centred.y - curve(centred.x, solution.coefficients)[0]
    return replace(
        plain,
        coefficients=change @ scaled,
        covariance=(change @ solution.root) @ (change @ solution.root).T,
        residuals=residuals,
        residual_sd=sqrt(residuals @ residuals / plain.dof) if plain.dof else None,
        r_squared=None,
        chi_squared=solution.misfit.chi_squared,
        scaled_coefficients=scaled,
        scaled_root=solution.root,
        point_uncertainties=solution.misfit.uncertainties,
        bent=bool(solution.bent),
    )


def _lines(regression: Regression, plain: Array) -> Iterator[tuple[float, Array]]:
    """χ² of the best line in each of many directions, since with uncertain x it can have more than one minimum."""
    angles = (np.arange(_TRIED_SLOPES) + 0.5) / _TRIED_SLOPES * np.pi - np.pi / 2
    for slope in (plain[1], *np.tan(angles) * np.ptp(regression.points.y) / 2):
        if misfit := regression.misfit(np.array([plain[0], slope])):
            ones = misfit.jacobian[:, 0]
            shift = ones @ misfit.residuals / (ones @ ones)
            yield float(np.sum((misfit.residuals - shift * ones) ** 2)), np.array([plain[0] + shift, slope])
