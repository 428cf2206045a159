import numpy as np
import pytest
from GTC import type_a
from pytest import approx
from scipy.optimize import least_squares

from budgets.engine.fits.nonlinear import fit_model
from labsite.evidence.validation.fits import fit_examples
from labsite.metrology.errors import InputError
from labsite.metrology.fit_points import read_points
from labsite.metrology.fitting import fit, fit_polynomial

X, Y = np.array([1.2, 1.9, 2.9, 4, 4.7, 5.9]), np.array([3.4, 4.4, 7.2, 8.5, 10.8, 13.5])
U = np.array([0.2, 0.2, 0.2, 0.4, 0.4, 0.4])
IDENTITY = np.eye(6)


def in_all_unknowns(curve, start, covariance):
    """The problem as ISO/TS 28037 states it, with every true x as an unknown."""
    whitening = np.linalg.inv(np.linalg.cholesky(covariance))

    def residuals(unknowns):
        return whitening @ np.concatenate([X - unknowns[:6], Y - curve(unknowns[:6], unknowns[6:])])

    found = least_squares(residuals, [*X, *start], "3-point", ftol=1e-15, xtol=1e-15, gtol=1e-15)
    return found.x[6:], np.linalg.inv(found.jac.T @ found.jac)[6:, 6:], 2 * found.cost


def assert_same(found, coefficients, covariance, chi_squared):
    assert found.coefficients == approx(coefficients, rel=1e-5, abs=1e-7)
    assert found.covariance == approx(covariance, rel=1e-5)
    assert found.chi_squared == approx(chi_squared)


@pytest.mark.parametrize("example", list(fit_examples()), ids=lambda each: each.title)
def test_the_examples_of_the_validation(example):
    checks = list(example.run())
    assert checks and [check for check in checks if not check.passed] == []


@pytest.mark.parametrize("seed", range(3))
def test_any_covariance_gives_the_solution_of_the_standards_problem(seed):
    root = np.random.default_rng(seed).normal(size=(12, 16)) * 0.06
    points = read_points(X, Y, covariance=root @ root.T)
    for degree in (1, 2):
        expected = in_all_unknowns(lambda x, b: np.polyval(b[::-1], x), np.ones(degree + 1), root @ root.T)
        assert_same(fit_polynomial(points, degree=degree), *expected)
    expected = in_all_unknowns(lambda x, b: b[0] * x ** b[1], [2, 1], root @ root.T)
    assert_same(fit_model(points, "a*x^p", {"a": 2, "p": 1}), *expected)


def test_a_points_own_covariance_may_be_stated_in_three_ways():
    r = np.array([0.5, -0.3, 0, 0.9, 0.2, -0.8])
    between = np.diag(r * 0.2 * U)
    whole = np.block([[0.04 * IDENTITY, between], [between, np.diag(U**2)]])
    expected = in_all_unknowns(lambda x, b: b[0] + b[1] * x, [0, 1], whole)
    for stated in (
        {"u_x": [0.2] * 6, "r_xy": r},
        {"u_x": [0.2] * 6, "cov_xy": between.diagonal()},
        {"covariance_x": 0.04 * IDENTITY, "r_xy": r},
    ):
        assert_same(fit_polynomial(read_points(X, Y, U, **stated)), *expected)


def test_an_error_common_to_all_points_goes_into_the_intercept_alone():
    plain = fit(X, Y, U)
    for stated, added in (
        ({"covariance_y": np.diag(U**2) + 0.25}, 0.25),
        ({"u": U, "covariance_x": np.full((6, 6), 0.25)}, 0.25 * plain.coefficients[1] ** 2),
    ):
        found = fit_polynomial(read_points(X, Y, **stated))
        assert_same(found, plain.coefficients, plain.covariance + np.diag([added, 0]), plain.chi_squared)


def test_exact_y_give_the_line_of_x_on_y():
    found, swapped = fit_polynomial(read_points(X, Y, [0] * 6, u_x=U)), fit(Y, X, U)
    assert (found.invert(8, 0).x, found.invert(8, 0).u) == approx((swapped.predict(8).y, swapped.predict(8).u))


def test_uncertain_x_lose_no_digits_far_from_zero():
    near, far = (fit_polynomial(read_points(X + shift, Y + shift, U, u_x=U)) for shift in (0, 1e8))
    assert (far.predict(1e8 + 3).y - 1e8, far.predict(1e8 + 3).u) == approx((near.predict(3).y, near.predict(3).u))


@pytest.mark.parametrize("seed", range(8))
def test_the_lowest_of_several_minima_is_found(seed):
    random = np.random.default_rng(seed)
    x, y, u_x, u_y = *random.normal(size=(2, 8)), *10 ** random.uniform(-2, -0.3, (2, 8))
    slopes = np.tan(np.linspace(-1.57, 1.57, 5001))[:, None]
    weights, gaps = 1 / (u_y**2 + (slopes * u_x) ** 2), y - slopes * x
    lowest = (weights * (gaps - np.average(gaps, 1, weights, keepdims=True)) ** 2).sum(axis=1).min()
    assert fit_polynomial(read_points(x, y, u_y, u_x=u_x)).chi_squared <= lowest * (1 + 1e-9)


def test_the_chi_squared_test_has_the_tabled_limit():
    good, bad = (fit_polynomial(read_points(X, Y, U * scale, u_x=[0.2 * scale] * 6)) for scale in (1, 0.5))
    assert good.chi_squared_test["limit"] == approx(9.488, abs=5e-4)
    assert (good.chi_squared_test["passed"], good.warnings) == (True, [])
    assert (bad.chi_squared_test["passed"], len(bad.warnings)) == (False, 1)


def test_repeated_readings_keep_the_degrees_of_freedom_of_the_fit():
    expected, found = type_a.line_fit(X, Y).x_from_y([8.1, 8.3, 8.8]), fit(X, Y).invert(8.4, count=3)
    assert (found.x, found.u, found.dof) == approx((expected.x, expected.u, 4))


@pytest.mark.parametrize(
    ("stated", "place", "cause"),
    [
        ({"u_x": U}, "u", "need theirs too"),
        ({"u": U, "u_x": -U}, "u_x[0]", "at least 0"),
        ({"u": 0 * U, "u_x": 0 * U}, "u[0]", "above zero"),
        ({"u": U, "u_x": U, "cov_xy": U}, "cov_xy[0]", "larger in size"),
        ({"u": U, "r_xy": U}, "r_xy[0]", "larger in size"),
        ({"u": U, "covariance_y": IDENTITY}, "covariance_y", "only one"),
        ({"covariance_y": np.eye(5)}, "covariance_y", "6 rows"),
        ({"covariance": IDENTITY}, "covariance", "12 rows"),
        ({"covariance_y": np.tri(6)}, "covariance_y", "row 1, column 2"),
        ({"covariance_y": 2 - IDENTITY}, "covariance_y", "semi-definite"),
        ({"covariance_y": -IDENTITY}, "covariance_y", "semi-definite"),
        ({"covariance_y": np.ones((6, 6))}, "x", "cannot be weighted"),
        ({"u": U, "u_x": [50] * 6}, "x", "do not determine"),
    ],
)
def test_uncertainties_that_give_no_fit_are_refused(stated, place, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        fit_polynomial(read_points(X, Y, **stated))
    assert refusal.value.place == place
