"""What every fitted curve can do, whatever its formula: the χ² test, and prediction in both directions."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from math import hypot, inf, isfinite, sqrt
from typing import Any

import numpy as np

from labsite.metrology import limits
from labsite.metrology.arrays import Array
from labsite.metrology.errors import InputError
from labsite.metrology.numerals import read_number, read_whole_number
from labsite.metrology.translation import _

_SIGNIFICANCE = 0.05


@dataclass(frozen=True, slots=True)
class Prediction:
    x: float
    y: float
    u: float  # of y for a forward prediction, of x for an inverse one
    dof: float
    extrapolated: bool


@dataclass(frozen=True, slots=True)
class Observed:
    """The mean of `count` readings. Without a `u` of its own, each scatters like the points."""

    y: float
    u: float | None = None
    count: int = 1


class Curve(ABC):
    """Without stated uncertainties the scatter sets the covariance, with the residuals' degrees of freedom.

    With them they alone set it, as known exactly, and χ² says whether the scatter agrees.
    """

    coefficients: Array
    covariance: Array
    residuals: Array  # y less the curve at the stated x
    dof: int  # of the residuals
    residual_sd: float | None  # None if the curve passes through every point by construction
    r_squared: float | None
    chi_squared: float | None  # None without stated uncertainties
    span: tuple[float, float]
    # The standard uncertainty of each point across the curve, in the unit of y: u(y), and u(x) times the slope.
    point_uncertainties: Array | None

    @property
    @abstractmethod
    def names(self) -> list[str]:
        """Of the coefficients."""

    @abstractmethod
    def value_at(self, x: float) -> tuple[float, float]:
        """The curve's y and its standard uncertainty, which need not be finite."""

    @abstractmethod
    def reaching(self, y: float) -> tuple[float, float]:
        """The one x at which the curve has this y, and the slope there."""

    @abstractmethod
    def slope_at(self, x: float) -> tuple[float, float]:
        """The curve's slope and its standard uncertainty, which need not be finite."""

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
    def coefficient_dof(self) -> float:
        return self.dof if self.chi_squared is None else inf

    @property
    def chi_squared_test(self) -> dict[str, Any] | None:
        """χ² against its 95 % quantile, as in ISO/TS 28037. None where there is nothing to test."""
        if self.chi_squared is None or not self.dof:
            return None
        from scipy.special import chdtrc, chdtri

        p = float(chdtrc(self.dof, self.chi_squared))
        return {"limit": float(chdtri(self.dof, _SIGNIFICANCE)), "p": p, "passed": p >= _SIGNIFICANCE}

    @property
    def warnings(self) -> list[str]:
        test = self.chi_squared_test
        if test is None or test["passed"]:
            return []
        text = _(
            "The points scatter %(ratio).1f times as much as their uncertainties allow (χ² test at 95 %%). "
            "The curve does not fit them, or the uncertainties, and so those of the fit, are too small."
        )
        return [text % {"ratio": sqrt((self.chi_squared or 0) / self.dof)}]

    def predict(self, x: float, *, scatter: bool = False) -> Prediction:
        """The curve at x. With `scatter`, u is that of one more observation there."""
        own = self._scatter() if scatter else 0.0
        with np.errstate(all="ignore"):
            y, u = self.value_at(x)
        if not isfinite(y + u):
            raise InputError("x", _("The curve has no finite value there."))
        outside = not self.span[0] <= x <= self.span[1]
        return Prediction(x, y, hypot(u, own), self.dof if scatter else self.coefficient_dof, outside)

    def invert(self, y: float, u_y: float | None = None, *, count: int = 1) -> Prediction:
        """The x that gives an observed y, whose own uncertainty `u_y` is independent of the fit.

        With no `u_y`, y is the mean of `count` readings that scatter like the points. One s then serves both
        terms, so the degrees of freedom stay those of the fit.
        """
        if u_y is None and self.chi_squared is not None:
            raise InputError("u", _("The points have their own uncertainties, so the observed y needs one too."))
        count = read_whole_number(count, "count", 1, limits.READINGS)
        own = self._scatter() / sqrt(count) if u_y is None else read_number(u_y, "u", 0)
        with np.errstate(all="ignore"):
            x, slope = self.reaching(read_number(y, "y"))
        curve = self.predict(x)
        if not 0 < abs(slope) < inf or not isfinite(u := hypot(curve.u, own) / abs(slope)):
            raise InputError("y", _("The curve is flat there, so it gives no x."))
        dof = curve.dof
        if u_y is not None:
            share = (curve.u / hypot(curve.u, own)) ** 4 if curve.u else float(not own)
            dof = dof / share if share else inf
        room = 5e-10 * (self.span[1] - self.span[0])
        return Prediction(x, y, u, dof, not self.span[0] - room <= x <= self.span[1] + room)

    def _scatter(self) -> float:
        if self.residual_sd is None:
            raise InputError("", _("The curve passes through every point, so it shows no scatter."))
        return self.residual_sd

    def as_json(self) -> dict[str, Any]:
        return {
            "degree": None,
            "model": None,
            "n": len(self.residuals),
            "dof": self.dof,
            "origin": 0.0,
            "weighted": self.chi_squared is not None,
            "names": self.names,
            "coefficients": self.coefficients.tolist(),
            "uncertainties": self.uncertainties.tolist(),
            "covariance": self.covariance.tolist(),
            "correlation": self.correlation.tolist(),
            "residual_sd": self.residual_sd,
            "r_squared": self.r_squared,
            "chi_squared": self.chi_squared,
            "chi_squared_test": self.chi_squared_test,
            "residuals": self.residuals.tolist(),
            "point_uncertainties": None if self.point_uncertainties is None else self.point_uncertainties.tolist(),
            "warnings": self.warnings,
        }
