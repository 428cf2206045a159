"""Fits with uncertain x or correlated points, a non-linear model, and an x from repeated readings."""

from collections.abc import Iterator, Mapping
from functools import partial
from statistics import fmean
from typing import Any

import yaml
from django.utils.translation import gettext as _

from budgets.engine.calculation import calculate
from budgets.engine.fits.as_budget import budget_of
from budgets.engine.fits.nonlinear import fit_model
from labsite.evidence.validation.example import EXAMPLES, Check, Example
from labsite.metrology.fit_points import read_points
from labsite.metrology.fitting import fit, fit_polynomial

_RELATIVE_TOLERANCE = 1e-5


def fit_examples() -> Iterator[Example]:
    cases = yaml.safe_load((EXAMPLES / "fits.yaml").read_text(encoding="utf-8"))
    yield Example(
        _("Line with uncertain x and y"),
        "ISO/TS 28037:2010, 7",
        partial(_line, **cases["line-ux-uy"]),
        "a = 0.5788, b = 2.1597, u(a) = 0.4764, u(b) = 0.1355, cov(a, b) = -0.0577, χ² = 2.743",
    )
    yield Example(
        _("Line with covariance matrices"),
        "ISO/TS 28037:2010, 10",
        partial(_line, **cases["line-full-covariance"]),
        "a = 0.3424, b = 1.0012, u(a) = 2.0569, u(b) = 0.0090, cov(a, b) = -0.0129, χ² = 1.772",
    )
    yield Example(_("Curve of a thermistor"), "SciPy", partial(_thermistor, **cases["thermistor-weighted"]))
    yield Example(_("x from repeated readings"), "GTC", partial(_repeated, **cases["inverse-of-repeated-readings"]))


def _checks(expected: Mapping[str, float], obtained: Mapping[str, Any]) -> Iterator[Check]:
    for figure, value in expected.items():
        yield Check(figure, value, float(obtained[figure]), _RELATIVE_TOLERANCE * abs(value))


def _line(inputs: dict[str, Any], expected: dict[str, float]) -> Iterator[Check]:
    line = fit_polynomial(read_points(**{key: each for key, each in inputs.items() if key != "y0"}))
    found = line.invert(*inputs["y0"])
    obtained = dict(zip(("a", "b", "u_a", "u_b"), (*line.coefficients, *line.uncertainties), strict=True))
    tested = {"cov_ab": line.covariance[0, 1], "chi_squared": line.chi_squared, "dof": line.dof}
    return _checks(expected, obtained | tested | {"x_for_y0": found.x, "u_x_for_y0": found.u})


def _thermistor(inputs: dict[str, Any], expected: dict[str, Any]) -> Iterator[Check]:
    z, names = "(1/(x + 273.15) - 1/298.15)", ("R25", "B", "C")
    points = read_points(inputs["x"], inputs["y"], inputs["u"])
    curve = fit_model(points, f"R25*exp(B*{z} + C*{z}^2)", dict(zip(names, inputs["start"], strict=True)))
    figures = [*names, *(f"u({name})" for name in names), "χ²", "R(37 °C)", "u(R(37 °C))"]
    wanted = [*expected["parameters"], *expected["u"], *(expected[key] for key in ("chi_squared", "y_at", "u_y_at"))]
    # Through a budget, so that the coefficients' way into one is validated too.
    result = calculate(budget_of(curve, inputs["at"], "°C", "Ω"))["results"]["y"]
    found = [*curve.coefficients, *curve.uncertainties, curve.chi_squared, result["value"], result["u"]]
    return _checks(dict(zip(figures, wanted, strict=True)), dict(zip(figures, found, strict=True)))


def _repeated(inputs: dict[str, Any], expected: dict[str, float]) -> Iterator[Check]:
    found = fit(inputs["x"], inputs["y"]).invert(fmean(inputs["readings"]), count=len(inputs["readings"]))
    return _checks(expected, {"x": found.x, "u": found.u, "dof": found.dof})
