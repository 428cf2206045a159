"""What the command and the service both ask of the engine. Refusals are the engine's own, with its places."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from math import sqrt
from statistics import stdev

import numpy as np
from django.utils.translation import gettext as _

from budgets.engine.fits.doubts import doubts_about
from budgets.engine.fits.nonlinear import fit_model
from labsite.metrology.curves import Curve, Observed, Prediction
from labsite.metrology.distributions import coverage_factor
from labsite.metrology.errors import InputError, excerpt
from labsite.metrology.figures import figure
from labsite.metrology.fit_points import Points, read_column
from labsite.metrology.fitting import fit_polynomial
from labsite.metrology.numerals import read_number
from labsite.metrology.straight_line import mean_of

MATRICES = ("covariance_x", "covariance_y", "covariance")


def read_start(entries: Iterable[str]) -> dict[str, str]:
    """Each is a name, =, and a number."""
    start: dict[str, str] = {}
    for entry in filter(str.strip, entries):
        name, equals, value = (each.strip() for each in entry.partition("="))
        if not equals or name in start:
            cause = _("“%(text)s” is not a start value. Write each parameter once, as in b1=500.")
            raise InputError("start", cause % {"text": excerpt(entry.strip())})
        start[name] = value
    return start


def find_curve(points: Points, degree: int | str, origin: str, model: str, start: Mapping[str, str]) -> Curve:
    x0 = read_number(origin or 0, "origin")
    if not model:
        if start:
            raise InputError("model", _("Start values go with a model, which is missing."))
        return fit_polynomial(points, degree=degree, origin=x0)
    if x0 or read_number(degree, "degree") != 1:
        cause = _("The degree and the origin belong to a polynomial. Leave them out, or leave out the model.")
        raise InputError("origin" if x0 else "degree", cause)
    return fit_model(points, model, start)


@dataclass(frozen=True)
class Inversion:
    observed: Observed
    found: Prediction
    warnings: list[str]


def warnings_about(curve: Curve, points: Points) -> list[str]:
    return [*curve.warnings, *doubts_about(curve, points)]


def invert_one(curve: Curve, typed: str, u: float | None) -> Inversion:
    return _inverted(curve, [read_number(typed, "y")], u)


def invert_readings(curve: Curve, typed: Sequence[str], u: float | None) -> Inversion:
    """The x for the mean of repeated readings."""
    readings = read_column(typed, "y").tolist()
    if not readings:
        raise InputError("y", _("There are no readings."))
    return _inverted(curve, readings, u)


def _inverted(curve: Curve, readings: list[float], u: float | None) -> Inversion:
    observed = Observed(mean_of(readings), u, len(readings))
    found = curve.invert(observed.y, u, count=observed.count)
    return Inversion(observed, found, [*_scatter_warnings(curve, readings, u), *_slope_warnings(curve, found.x)])


def _scatter_warnings(curve: Curve, readings: list[float], u: float | None) -> list[str]:
    from scipy.special import chdtri, fdtri

    if not (dof := len(readings) - 1):
        return []
    if u is None:
        if stdev(readings) <= sqrt(fdtri(dof, curve.dof, 0.99)) * (curve.residual_sd or 0):
            return []
        return [_("The readings scatter more than the points (F test at 99 %), so the u of their x is too small.")]
    if (own := stdev(readings) / sqrt(len(readings))) <= sqrt(chdtri(dof, 0.05) / dof) * u:
        return []
    text = _(
        "The readings' own scatter gives their mean a u of %(own)s, more than the stated %(stated)s. With it, the u of"
        " their x would be %(u)s."
    )
    figures = {"own": own, "stated": u, "u": curve.invert(mean_of(readings), own).u}
    return [text % {key: figure(each, digits=2) for key, each in figures.items()}]


def _slope_warnings(curve: Curve, x: float) -> list[str]:
    """With such a slope the exact interval of x (Fieller's) has no bounds."""
    with np.errstate(all="ignore"):
        slope, u = curve.slope_at(x)
    if not abs(slope) < coverage_factor(0.95, curve.coefficient_dof) * u:
        return []
    text = _(
        "The slope at x = %(x)s does not differ from zero at 95 %% (t = %(t)s), so that x and its u are unreliable."
    )
    return [text % {"x": figure(x), "t": figure(abs(slope) / u, digits=3)}]
