from pathlib import Path

import numpy as np
import pytest
import yaml
from pytest import approx

from budgets.engine.calculation import calculate
from budgets.engine.fits.as_budget import budget_of
from budgets.engine.fits.nonlinear import fit_model
from labsite.metrology.errors import InputError
from labsite.metrology.fit_points import read_points
from labsite.metrology.fitting import fit, fit_polynomial

SHARED = Path(__file__).resolve().parents[4] / "shared" / "data" / "further-statistics.yaml"
SATURATION = "b1*(1 - exp(-b2*x))"
X = np.arange(1.0, 9)
NOISE = 0.01 * (-1) ** X
Y = 3 * (1 - np.exp(-0.4 * X)) + NOISE


def fitted(model, y=Y, x=X, **start):
    return fit_model(read_points(x, y), model, start)


@pytest.mark.skipif(not SHARED.exists(), reason="NIST's data set is not in ../shared/data")
def test_nists_certified_values_for_misra1a():
    case = next(each for each in yaml.safe_load(SHARED.read_text())["cases"] if each["id"] == "saturation")
    curve, certified = fitted(SATURATION, case["inputs"]["y"], case["inputs"]["x"], b1=500, b2=1e-4), case["published"]
    assert curve.coefficients == approx(certified["parameters"], rel=1e-10, abs=0)
    assert curve.uncertainties == approx(certified["u"], rel=1e-10, abs=0)
    at_500 = curve.predict(500)
    assert (at_500.y, at_500.u, at_500.dof) == approx((case["expected"]["y_at"], case["expected"]["u_y_at"], 12))
    assert curve.warnings == []


def test_a_polynomial_typed_as_a_model_gives_the_same_fit():
    typed, built_in = fitted("y = a + b*x + c*x²", a=0, b=0, c=0), fit(X, Y, degree=2)
    assert typed.covariance == approx(built_in.covariance)
    assert (typed.r_squared, typed.residual_sd) == approx((built_in.r_squared, built_in.residual_sd))
    for y in (2, 0.9):
        ours, theirs = typed.invert(y, count=2), built_in.invert(y, count=2)
        assert (ours.x, ours.u, ours.dof, ours.extrapolated) == approx((theirs.x, theirs.u, 5, y < 1))


@pytest.mark.parametrize("scale", [1e-15, 1, 1e15])
def test_the_size_of_the_numbers_does_not_count(scale):
    plain, scaled = fitted(SATURATION, b1=1, b2=1), fitted(SATURATION, Y * scale, b1=scale, b2=1)
    assert scaled.uncertainties / [scale, 1] == approx(plain.uncertainties)


def test_points_on_the_curve_and_a_point_at_zero_are_fitted():
    x = np.array([0, 0.1, 0.3, 1, 3, 10])
    curve = fitted("a/(1 + (x/c)^p)", 2 / (1 + (x / 1.5) ** 0.8), x, a=1, c=1, p=0.5)
    assert curve.coefficients == approx([2, 1.5, 0.8])


def test_a_poorly_known_parameter_gets_a_warning():
    assert "far from linear" in fitted("x/a", 0.1 * X + 110 * NOISE, a=1).warnings[0]


@pytest.mark.parametrize(
    ("model", "y", "start", "cause"),
    [
        ("a*b*x + c", Y, {"a": 1, "b": 1, "c": 0}, "do not determine a, b:"),
        (SATURATION, 5 + 0 * X, {"b1": 4, "b2": 1}, "do not determine b2:"),
        (SATURATION, Y, {"b1": 1, "b2": 1000}, "do not determine b2:"),
        (SATURATION, X**1.3, {"b1": 10, "b2": 0.1}, "does not converge"),
        (SATURATION, Y, {"b1": 1}, "start value for b2"),
        (SATURATION, Y, {"b1": 1, "b2": 1, "b3": 1}, "“b3” is not a parameter"),
        (SATURATION, Y, {"b1": 1, "b2": "one"}, r"start\[b2\]"),
        ("a*ln(x - b)", Y, {"a": 1, "b": 2}, "at x = 1"),
        ("a*sqrt(b - x)", Y, {"a": 1, "b": 6.5}, "at x = 7"),
        ("a*t", Y, {"a": 1, "t": 1}, "holds x and"),
        ("a*x + [1 mm]", Y, {"a": 1}, "without its unit"),
        ("a*kelvin(x)", Y, {"a": 1}, "cannot use “kelvin”"),
        ("a*x.real", Y, {"a": 1}, "Unexpected"),
        ("a*x" + " + x" * 300, Y, {"a": 1}, "at most 1000"),
        (SATURATION, Y[:2], {"b1": 1, "b2": 1}, "at least 3 points"),
    ],
)
def test_what_cannot_be_fitted_is_refused(model, y, start, cause):
    with pytest.raises(InputError, match=cause):
        fitted(model, y, X[: len(y)], **start)


def test_only_a_y_that_the_curve_takes_once_gives_an_x():
    with pytest.raises(InputError, match="never reaches"):
        fitted(SATURATION, b1=1, b2=1).invert(4)
    with pytest.raises(InputError, match="more than one x"):
        fitted("a*sin(w*x)", np.sin(0.6 * X) + NOISE, a=1, w=0.5).invert(0.8)
    with_pole = fitted("a/(x - c)", 2 / (X - 4.4321), a=1, c=4.5)
    assert with_pole.invert(1).x == approx(6.4321)


CURVES = {
    "line": lambda: fit(X, Y),
    "cubic": lambda: fit(X, Y, [0.05] * 8, degree=3, origin=4),
    "uncertain x": lambda: fit_polynomial(read_points(X, Y, [0.3] * 8, u_x=[0.1] * 8)),
    "model": lambda: fitted(SATURATION, b1=1, b2=1),
    "unbalanced model": lambda: fitted("a + b*ln(x + 0.5)", a=1, b=1),
}


@pytest.mark.parametrize("kind", CURVES)
@pytest.mark.parametrize(
    "units",
    [
        ("", ""),
        ("mm", "mV"),
        ("°C", "Ω"),
        ("°C", "°C"),
        ("°F", "mK"),
        ("mV", "°C"),
        ("kN", "mV/V"),
        ("%", "%"),
        ("°", ""),
    ],
    ids=str,
)
def test_every_kind_of_fit_goes_into_a_budget_with_its_covariance(kind, units):
    curve = CURVES[kind]()
    result = calculate(budget_of(curve, 2.5, *units))["results"]["y"]
    assert (result["value"], result["u"]) == approx((curve.predict(2.5).y, curve.predict(2.5).u), rel=1e-5)
    assert result["unit"] == units[1]


def test_the_coefficients_have_units_and_degrees_of_freedom():
    def units(curve, *given):
        inputs = budget_of(curve, None, *given)["inputs"]
        return [inputs[name]["value"].partition(" ")[2] for name in curve.names]

    assert units(CURVES["cubic"](), "m/s", "mV") == ["mV", "mV/(m/s)", "mV/(m/s)^2", "mV/(m/s)^3"]
    assert units(CURVES["model"](), "min", "kPa") == ["kPa", "1/min"]
    assert units(CURVES["unbalanced model"](), "min", "kPa") == ["", ""]
    assert budget_of(CURVES["line"]())["inputs"]["b1"]["uncertainty"][0]["dof"] == 6
    assert "dof" not in budget_of(CURVES["cubic"]())["inputs"]["b1"]["uncertainty"][0]


def test_coefficients_that_a_budget_would_get_wrong_are_refused():
    with pytest.raises(InputError, match="origin among the points"):
        budget_of(fit(X + 1e5, Y, degree=3))
    assert budget_of(fit(X + 1e5, Y, degree=3, origin=1e5))["model"]


@pytest.mark.parametrize("origin", [0, 4, 4.5])
def test_a_budget_has_the_coverage_factor_of_the_fit(origin):
    for x in (1, 3, 4.5):
        result = calculate(budget_of(fit(X, Y, origin=origin), x))["results"]["y"]
        assert (result["dof"], result["probability"]) == approx((6, 0.9545))
        assert result["k"] == approx(2.52, abs=0.005)  # JCGM 100, table G.2, at 6 degrees of freedom
