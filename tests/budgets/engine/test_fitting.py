from pathlib import Path

import numpy as np
import pytest
import yaml
from GTC import type_a
from pytest import approx

from labsite.metrology.errors import InputError
from labsite.metrology.fitting import fit

NORRIS = Path(__file__).resolve().parents[4] / "shared" / "data" / "strd-norris.csv"

# JCGM 100, table H.6
READINGS = [21.521, 22.012, 22.512, 23.003, 23.507, 23.999, 24.513, 25.002, 25.503, 26.010, 26.511]
CORRECTIONS = [-0.171, -0.169, -0.166, -0.159, -0.164, -0.165, -0.156, -0.157, -0.159, -0.161, -0.160]
WEIGHTS = np.linspace(0.002, 0.005, 11)


def test_the_thermometer_of_gum_h3():
    line = fit(READINGS, CORRECTIONS, origin=20)
    assert line.coefficients == approx([-0.1712037901, 0.00218269774], rel=1e-8)
    assert line.uncertainties == approx([0.002877597835, 0.0006679387732], rel=1e-8)
    assert (line.correlation[0, 1], line.residual_sd, line.dof) == approx((-0.9304296031, 0.003497563964, 9))
    at_30 = line.predict(30)
    assert (at_30.y, at_30.u, at_30.dof, at_30.extrapolated) == (approx(-0.1493768127), approx(0.004138595753), 9, True)


@pytest.mark.skipif(not NORRIS.exists(), reason="NIST's data set is not in ../shared/data")
def test_nists_certified_values_for_norris():
    certified = yaml.safe_load(NORRIS.with_suffix(".yaml").read_text())["certified"]
    line = fit(*np.loadtxt(NORRIS, delimiter=",", skiprows=1).T)
    assert line.coefficients == approx(certified["coefficients"], rel=1e-11)
    assert line.uncertainties == approx(certified["standard_deviations"], rel=1e-11, abs=0)
    assert (line.residual_sd, line.r_squared) == approx((certified["residual_sd"], certified["r_squared"]), rel=1e-12)


def test_a_weighted_line_agrees_with_gtc():
    ours, theirs = fit(READINGS, CORRECTIONS, WEIGHTS), type_a.line_fit_wls(READINGS, CORRECTIONS, WEIGHTS)
    assert ours.coefficients == approx([each.x for each in theirs.a_b])
    assert ours.uncertainties == approx([each.u for each in theirs.a_b])
    assert ours.chi_squared == approx(theirs.ssr)
    expected, found = theirs.x_from_y([-0.16], 0.003), ours.invert(-0.16, 0.003)
    assert (found.x, found.u) == approx((expected.x, expected.u))


def test_an_inverse_prediction_agrees_with_gtc():
    expected, found = (
        type_a.line_fit(READINGS, CORRECTIONS).x_from_y([-0.165]),
        fit(READINGS, CORRECTIONS).invert(-0.165),
    )
    assert (found.x, found.u, found.dof) == approx((expected.x, expected.u, expected.df))


def test_a_weighted_polynomial_agrees_with_numpy():
    x = np.array(READINGS) - 20
    coefficients, covariance = np.polyfit(x, CORRECTIONS, 3, w=1 / WEIGHTS, cov="unscaled")
    curve = fit(x, CORRECTIONS, WEIGHTS, degree=3)
    assert curve.coefficients == approx(coefficients[::-1])
    assert curve.covariance == approx(covariance[::-1, ::-1])


def test_predictions_lose_no_digits_far_from_the_origin():
    x = np.arange(11.0)
    y = 1 + x + 0.1 * x**2 + 0.01 * (-1) ** x
    near, far = fit(x, y, degree=2), fit(x + 1e9, y, degree=2)
    assert (far.predict(1e9 + 4).y, far.predict(1e9 + 4).u) == approx((near.predict(4).y, near.predict(4).u), rel=1e-12)
    assert far.invert(near.predict(4).y).x - 1e9 == approx(4)


def test_one_more_observation_is_less_certain_than_the_line():
    drift = fit(range(5), [0.10, 0.13, 0.15, 0.19, 0.21])
    assert (drift.predict(5).u, drift.predict(5, scatter=True).u) == approx((0.0054, 0.0075), abs=5e-5)


def test_points_that_scatter_more_than_their_uncertainties_get_a_warning():
    assert "3.5 times" in fit(READINGS, CORRECTIONS, [0.001] * 11).warnings[0]
    assert not fit(READINGS, CORRECTIONS, [0.004] * 11).warnings


@pytest.mark.parametrize(
    "attempt",
    [
        lambda: fit([1, 2], [1, 2]),
        lambda: fit([1, 1, 1], [1, 2, 3]),
        lambda: fit([1, 2, 3], [1, 2]),
        lambda: fit([1, 2, 3], [1, 2, np.nan]),
        lambda: fit([1, 2, 3], [1, 2, 3], [1, 0, 1]),
        lambda: fit(range(20), range(20), degree=11),
        lambda: fit([1, 2, 3], [5, 5, 5]).invert(5),
        lambda: fit([-2, -1, 0, 1, 2], [4, 1.1, 0, 1, 4], degree=2).invert(1),
        lambda: fit([-2, -1, 0, 1, 2], [4, 1.1, 0, 1, 4], degree=2).invert(-1),
    ],
)
def test_what_has_no_single_answer_is_refused(attempt):
    with pytest.raises(InputError):
        attempt()
