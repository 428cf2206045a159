"""Least-squares lines and polynomials, and what they predict (JCGM 100, H.3; ISO/TS 28037)."""

from collections.abc import Iterable
from dataclasses import dataclass
from math import comb, hypot, inf, isfinite, sqrt
from typing import Any, SupportsFloat

import numpy as np
from numpy.polynomial import polynomial

from labsite.metrology import limits
from labsite.metrology.arrays import Array
from labsite.metrology.errors import InputError
from labsite.metrology.numerals import read_number, read_whole_number
from labsite.metrology.translation import _

_SIGNIFICANCE = 0.05
_WORST_CONDITION = 1e10


@dataclass(frozen=True, slots=True)
class Prediction:
    x: float
    y: float
    u: float  # of y for a forward prediction, of x for an inverse one
    dof: float
    extrapolated: bool


@dataclass(frozen=True, slots=True)
class Fit:
    """y = Σ coefficients[i]·(x − origin)^i.

    Without stated uncertainties the scatter sets the covariance, with n − degree − 1 degrees of freedom. With
    them they alone set it, as known exactly, and χ² says whether the scatter agrees.
    """

    origin: float
    coefficients: Array
    covariance: Array
    residuals: Array
    dof: int  # of the residuals
    residual_sd: float | None  # None if the curve passes through every point by construction
    r_squared: float | None
    chi_squared: float | None  # None without stated uncertainties
    span: tuple[float, float]
    # The same curve in z, which runs from −1 to 1 over the span. Powers of x itself would lose digits.
    scaled_coefficients: Array
    scaled_root: Array  # of their covariance

    @property
    def uncertainties(self) -> Array:
        return np.sqrt(self.covariance.diagonal())

    @property
    def correlation(self) -> Array:
        scales = np.where(self.uncertainties > 0, self.uncertainties, 1)
        matrix = np.clip(self.covariance / scales / scales[:, None], -1, 1)
        np.fill_diagonal(matrix, 1)
        return np.asarray(matrix)

    @property
    def warnings(self) -> list[str]:
        from scipy.special import chdtrc

        if self.chi_squared is None or not self.dof or chdtrc(self.dof, self.chi_squared) >= _SIGNIFICANCE:
            return []
        text = _(
            "The points scatter %(ratio).1f times as much as their uncertainties allow (χ² test at 95 %%). "
            "The curve does not fit them, or the uncertainties, and so those of the fit, are too small."
        )
        return [text % {"ratio": sqrt(self.chi_squared / self.dof)}]

    def predict(self, x: float, *, scatter: bool = False) -> Prediction:
        """The curve at x. With `scatter`, u is that of one more observation there."""
        if scatter and self.residual_sd is None:
            raise InputError("", _("The curve passes through every point, so it shows no scatter."))
        with np.errstate(all="ignore"):
            powers = _scaled(np.float64(x), self.span) ** np.arange(len(self.coefficients))
            y, u = float(powers @ self.scaled_coefficients), hypot(*(powers @ self.scaled_root))
        if not isfinite(y + u):
            raise InputError("x", _("The curve has no finite value there."))
        dof = self.dof if self.chi_squared is None or scatter else inf
        outside = not self.span[0] <= x <= self.span[1]
        return Prediction(x, y, hypot(u, self.residual_sd or 0) if scatter else u, dof, outside)

    def invert(self, y: float, u_y: float | None = None) -> Prediction:
        """The x that gives an observed y. With no `u_y`, y is one observation that scatters like the points."""
        if u_y is None and self.chi_squared is not None:
            raise InputError("u", _("The points have their own uncertainties, so the observed y needs one too."))
        own = 0.0 if u_y is None else read_number(u_y, "u", 0)
        z = self._root(read_number(y, "y"))
        half = (self.span[1] - self.span[0]) / 2
        slope = abs(float(polynomial.polyval(z, polynomial.polyder(self.scaled_coefficients)))) / half
        curve = self.predict(self.span[0] + (z + 1) * half, scatter=u_y is None)
        if not slope or not isfinite(u := hypot(curve.u, own) / slope):
            raise InputError("y", _("The curve is flat there, so it gives no x."))
        share = (curve.u / hypot(curve.u, own)) ** 4 if curve.u else float(not own)
        return Prediction(curve.x, y, u, curve.dof / share if share else inf, abs(z) > 1 + 1e-9)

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
        return {
            "degree": len(self.coefficients) - 1,
            "n": len(self.residuals),
            "dof": self.dof,
            "origin": self.origin,
            "weighted": self.chi_squared is not None,
            "coefficients": self.coefficients.tolist(),
            "uncertainties": self.uncertainties.tolist(),
            "covariance": self.covariance.tolist(),
            "correlation": self.correlation.tolist(),
            "residual_sd": self.residual_sd,
            "r_squared": self.r_squared,
            "chi_squared": self.chi_squared,
            "residuals": self.residuals.tolist(),
            "warnings": self.warnings,
        }


def _scaled(x: Any, span: tuple[float, float]) -> Any:
    return (x - (span[0] + span[1]) / 2) / ((span[1] - span[0]) / 2)


def _column(numbers: Iterable[SupportsFloat | str], place: str, length: int | None = None) -> Array:
    column = np.array([read_number(number, f"{place}[{index}]") for index, number in enumerate(numbers)])
    if len(column) > limits.POINTS or length not in (None, len(column)):
        cause = _("The columns must be of one length, of at most %(limit)s points.")
        raise InputError(place, cause % {"limit": limits.POINTS})
    return column


def fit(
    x: Iterable[SupportsFloat | str],
    y: Iterable[SupportsFloat | str],
    u: Iterable[SupportsFloat | str] | None = None,
    *,
    degree: int = 1,
    origin: float = 0.0,
) -> Fit:
    """`u` holds the standard uncertainties of y, taken as independent; x counts as exact."""
    terms = read_whole_number(degree, "degree", 1, limits.FIT_DEGREE) + 1
    origin = read_number(origin, "origin")
    xs = _column(x, "x")
    ys, us = _column(y, "y", len(xs)), None if u is None else _column(u, "u", len(xs))
    if us is not None and (us <= 0).any():
        raise InputError(f"u[{np.argmax(us <= 0)}]", _("An uncertainty that weights a point must be above zero."))
    if len(xs) < terms + (us is None) or len(set(xs)) < terms:
        cause = _("A fit of degree %(degree)s needs at least %(points)s points, at %(distinct)s different x.")
        raise InputError("x", cause % {"degree": degree, "points": terms + (us is None), "distinct": terms})
    with np.errstate(all="ignore"):
        found = _solve(xs, ys, us, terms, origin)
    if not (np.isfinite(found.covariance).all() and isfinite(found.coefficients.sum() + (found.chi_squared or 0))):
        raise InputError("x", _("The numbers are too large or too small for a fit of this degree."))
    return found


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
    # z = shift + (x − origin)/half, so the binomial theorem gives the powers of x − origin.
    shift, half = np.float64(_scaled(origin, span)), np.float64(span[1] - span[0]) / 2
    change = np.array([[comb(j, i) * shift ** max(j - i, 0) / half**i for j in range(terms)] for i in range(terms)])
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
    )
