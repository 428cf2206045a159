"""A function fitted to the lab's own results, and handed down with the sources of their uncertainty."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from budgets.engine.document.own_labels import OwnLabel
from instruments.engine.cells import Missing, digits, is_temperature
from instruments.engine.coefficients import POWERS, Curve
from instruments.engine.components import Component, weighted_sum
from instruments.engine.tables import CertifiedRow, Table
from labsite.metrology.arrays import Array
from labsite.metrology.errors import InputError
from labsite.metrology.quantities import convert
from labsite.metrology.translation import _

# Those that are linear in what is fitted.
FITTED = ("cvd", "reading_polynomial")
_CVD = ("R0", "A", "B", "C")
# The rows over the range at which the curve's uncertainty is worked out. It is interpolated between them.
_ROWS = 41
_WORST_CONDITION = 1e9


def _names(function: str, text: str) -> list[str]:
    known = _CVD if function == "cvd" else POWERS
    typed = re.findall(r"[^\s,;]+", text.casefold())
    names = [name for name in known if name.casefold() in typed]
    if not names or len(names) != len(typed) or (function == "cvd" and names[:3] != list(_CVD[:3])):
        cause = _("Name the coefficients to fit, as in %(example)s.") % {"example": "; ".join(known[:3])}
        raise (InputError if typed else Missing)("coefficients", cause)
    return names


def _basis(names: Sequence[str], values: Sequence[float], unit: str) -> Array:
    if names[0] != "R0":
        return np.column_stack([np.asarray(values) ** POWERS.index(name) for name in names])
    t = np.array([convert(each, unit, "°C", point=True) for each in values])
    return np.column_stack([t**0, t, t**2, np.where(t < 0, (t - 100) * t**3, 0.0)][: len(names)])


@dataclass(frozen=True)
class OwnFit:
    curve: Curve
    # Turns the points' readings into the factors of the basis.
    solution: Array
    # Each point's reading less the curve's, and their standard deviation.
    residuals: Array
    scatter: float
    dof: int

    def weights_at(self, values: Sequence[float]) -> Array:
        """By value and point: how far the fitted reading follows the point's."""
        return _basis([name for name, _size in self.curve.coefficients], values, self.curve.unit) @ self.solution


def least_squares(basis: Array, place: str) -> Array:
    """The matrix that turns the readings into the factors of the basis."""
    with np.errstate(all="ignore"):
        scales = np.linalg.norm(basis, axis=0)
    if not (np.isfinite(scales).all() and scales.all()) or np.linalg.cond(basis / scales) > _WORST_CONDITION:
        raise InputError(place, _("These points do not determine all of the coefficients."))
    return np.asarray(np.linalg.pinv(basis / scales) / scales[:, None])


def fit_results(
    function: str, text: str, points: Sequence[tuple[float, float]], unit: str, reading_unit: str
) -> OwnFit:
    """By unweighted least squares. `points` are values with their readings. Refusals name a section's fields."""
    if function not in FITTED:
        raise InputError("function", _("This function can only be taken from an outside certificate."))
    if function == "cvd" and not is_temperature(unit):
        raise InputError("unit", _("The points of a resistance thermometer are temperatures."))
    names, values = _names(function, text), [value for value, _reading in points]
    if len(set(values)) <= len(names):
        cause = _("To show how well it holds, this fit needs at least %(least)d different points.")
        raise Missing("points", cause % {"least": len(names) + 1})
    with np.errstate(all="ignore"):
        basis, readings = _basis(names, values, unit), np.array([reading for _value, reading in points])
    solution = least_squares(basis, "coefficients")
    factors = solution @ readings
    residuals, dof = readings - basis @ factors, len(points) - len(names)
    sizes = [factors[0], *(factors[1:] / (factors[0] or 1.0))] if function == "cvd" else factors
    coefficients = tuple(zip(names, map(float, sizes), strict=True))
    curve = Curve(function, coefficients, unit, reading_unit, min(values), max(values))
    return OwnFit(curve, solution, residuals, math.sqrt(float(residuals @ residuals) / dof), dof)


def as_fitted(table: Table, function: str, text: str) -> Table:
    """The curve is a weighted sum of the results, so their components are summed alike and common ones never shrink."""
    fit = fit_results(function, text, [(row.at, row.value) for row in table.rows], table.unit, table.result_unit)
    curve, rows = fit.curve, []
    places = [float(digits(each)) for each in np.linspace(curve.low, curve.high, _ROWS)]
    source = f"{table.calibration}:{table.position}:fit"
    scatter = (Component(source, table.calibration, OwnLabel.FIT.value, fit.scatter, fit.dof),)
    for at, weights in zip(places, fit.weights_at(places), strict=True):
        # A curve that lies too high makes a reading seem too low a value.
        slope = -curve.slope_at(at)
        terms = [(slope * float(weight), row.components) for weight, row in zip(weights, table.rows, strict=True)]
        rows.append(CertifiedRow(at, 0.0, weighted_sum([*terms, (slope, scatter)])))
    return replace(table, states="correction", result_unit=table.unit, interpolates=True, rows=tuple(rows), curve=curve)


def written_out(curve: Curve) -> str:
    """The formula, its coefficients and its range, in no language."""
    names = [name for name, _size in curve.coefficients]
    if curve.function == "cvd":
        formula = "R = R0·[1 + A·t + B·t²" + (" + C·(t − 100)·t³ (t < 0)]" if "C" in names else "]")
        units = f"R/{curve.reading_unit}, t/°C"
    else:
        powers = {"c0": "c0", "c1": "c1·x"}
        formula = "y = " + " + ".join(powers.get(name) or f"{name}·x^{name[1:]}" for name in names)
        units = f"y/{curve.reading_unit or 1}, x/{curve.unit or 1}"
    sizes = "; ".join(f"{name}\u00a0=\u00a0{size:.12g}" for name, size in curve.coefficients)
    return f"{formula}; {units}; {sizes}; {digits(curve.low)} {curve.unit} … {digits(curve.high)} {curve.unit}"
