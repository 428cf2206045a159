from math import sqrt

import numpy as np
import pytest
from pytest import approx
from scipy.signal import lfilter

from budgets.engine.sweep import allowance
from labsite.metrology.autocorrelation import estimated_correction, is_autocorrelated, known_correction
from labsite.metrology.distributions import coverage_factor
from tests.budgets.engine.building import budget, refusal, warnings, y


def series(count, n, coefficient):
    """About a true mean of zero."""
    return lfilter([1], [1, -coefficient], np.random.default_rng(1).normal(size=(count, n + 60)))[:, 60:]


READINGS = series(1, 100, 0.8)[0].round(3).tolist()


def covers(readings, correction):
    u = correction.widening * readings.std(ddof=1) / sqrt(correction.effective_n)
    return abs(readings.mean()) <= coverage_factor(0.95, correction.dof) * u


@pytest.mark.parametrize(("n", "coefficient"), [(20, 0.8), (50, 0.8), (100, 0), (100, 0.5), (200, 0.9)])
def test_the_corrected_interval_covers_the_true_mean(n, coefficient):
    runs = series(1500, n, coefficient)
    estimated = [covers(each, estimated_correction((each - each.mean()).tolist())) for each in runs]
    assert 0.935 <= np.mean(estimated) <= 0.975
    assert 0.935 <= np.mean([covers(each, known_correction(n, coefficient)) for each in runs]) <= 0.985


@pytest.mark.parametrize(("n", "coefficient", "share"), [(20, 0, 0.05), (20, 0.8, 0.92), (50, 0.8, 1), (50, -0.5, 0)])
def test_how_often_a_series_is_flagged(n, coefficient, share):
    flagged = [is_autocorrelated((each - each.mean()).tolist()) for each in series(1500, n, coefficient)]
    assert np.mean(flagged) == approx(share, abs=0.02)


def test_a_budget_warns_and_keeps_its_number_until_it_is_told():
    assert "autocorrelation: estimate" in warnings("x", {"x": {"readings": READINGS}})
    plain = y("x", {"x": {"readings": READINGS}})
    assert plain["u"] == approx(np.std(READINGS, ddof=1) / 10)
    for stated in ("estimate", 0.8):
        inputs = {"x": {"readings": READINGS, "autocorrelation": stated}}
        assert not warnings("x", inputs)
        assert y("x", inputs)["u"] > 1.5 * plain["u"]
        assert y("x", inputs)["dof"] < 25
    assert y("x", {"x": {"readings": READINGS, "autocorrelation": 0}}) == plain


def test_a_known_coefficient_and_a_pooled_deviation_give_the_exact_variance():
    x = {"readings": [1, 2, 3], "pooled_sd": 2, "autocorrelation": "0,5"}
    found = y("x", {"x": x})
    assert (found["u"], found["dof"]) == (approx(2 * sqrt(3 + 4 * 0.5 + 2 * 0.25) / 3), None)


def test_a_target_allows_for_the_correlation():
    document = budget("x", {"x": {"readings": READINGS, "autocorrelation": "estimate"}})
    found = allowance(document, "x", None, y("x", document["inputs"])["U"] / 2)
    assert found.size == approx(found.present_size / 2)


@pytest.mark.parametrize(
    ("x", "words"),
    [
        ({"readings": [1, 2, 3], "autocorrelation": "estimate"}, "10 readings"),
        ({"readings": READINGS, "autocorrelation": 1}, "0 to 0.99"),
        ({"readings": READINGS, "autocorrelation": "yes"}, "estimate"),
        ({"value": 1, "autocorrelation": 0.5}, "readings"),
    ],
)
def test_a_bad_key_is_refused(x, words):
    error = refusal("x", {"x": x})
    assert (error.place, words in error.cause) == ("inputs.x.autocorrelation", True)


def test_readings_taken_together_are_warned_of_but_not_corrected():
    inputs, keys = {name: {"readings": READINGS} for name in "ab"}, {"simultaneous": [["a", "b"]]}
    assert "Each reading of b" in warnings("a + b", inputs, **keys)
    inputs["a"]["autocorrelation"] = "estimate"
    assert refusal("a + b", inputs, **keys).place == "simultaneous[0]"
