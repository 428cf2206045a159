"""“method: dominant” against Monte Carlo, which shares none of its arithmetic."""

from math import pi, sin, sqrt, tan

import numpy as np
import pytest
from pytest import approx

from budgets.engine.calculation import calculate
from budgets.engine.compiled import compile_budget
from budgets.engine.document.budget import read_budget
from budgets.engine.gum.convolution import Term, convolve
from budgets.engine.simulation.sampling import Sampler
from budgets.engine.simulation.trials import Trials
from tests.budgets.engine.building import budget, case, known, refusal, warnings, y

TRIALS = 400_000


def shaped(distribution, u=1, **keys):
    return {"standard": u, "distribution": distribution, **keys}


def student(dof, u=1):
    return {"standard": u, "dof": dof}


def sum_of(*components, probability=0.9545, formula=None, **keys):
    inputs = {f"x{index}": known(2, each) for index, each in enumerate(components)}
    coverage = {"method": "dominant", "probability": probability}
    return budget(formula or " + ".join(inputs), inputs, coverage=coverage, **keys)


def covered(document):
    deviations = np.empty((1, TRIALS))
    Trials(read_budget(document), lambda: None).run(Sampler(99, 0, TRIALS), deviations)
    return np.mean(abs(deviations) <= calculate(document)["results"]["y"]["U"])


def assert_covers(document, probability):
    """A simpler k may stand if it is within 1 %, and leaves no more than a twentieth too much outside."""
    outside, noise = 1 - probability, 4 * sqrt(probability * (1 - probability) / TRIALS)
    assert probability - 0.05 * outside - noise <= covered(document) <= probability + 0.01 + noise


@pytest.mark.parametrize("probability", [0.6827, 0.9545, 0.99])
@pytest.mark.parametrize(
    "components",
    [
        [shaped("arcsine"), 0.29],
        [shaped("arcsine"), 0.004],
        [shaped("arcsine"), shaped("arcsine")],
        [shaped("arcsine"), shaped("rectangular", 0.25)],
        [shaped("triangular"), 0.29],
        [shaped("trapezoidal", beta=0.9), 0.29],
        [shaped("curvilinear", d=0.8), 0.1],
        [shaped("rectangular"), 0.45],
        [shaped("rectangular"), student(1, 0.25)],
        [student(3), shaped("rectangular", 0.8)],
        [student(2), student(2), student(1, 0.1)],
        [shaped("lognormal"), shaped("gamma", 0.7), shaped("rectangular", 0.2)],
        [shaped("gamma", 3), 0.1],
    ],
)
def test_the_interval_covers_what_it_states(components, probability):
    assert_covers(sum_of(*components, probability=probability), probability)


@pytest.mark.parametrize("probability", [0.6827, 0.9, 0.99, 0.9973])
@pytest.mark.parametrize("others", [[0.29], [shaped("rectangular", 0.5), 0.3]])
def test_the_guides_rule_holds_only_near_95_per_cent(others, probability):
    assert_covers(sum_of(shaped("rectangular"), *others, probability=probability), probability)


@pytest.mark.parametrize("probability", [0.95, 0.9545])
def test_the_guides_k_stays_and_its_shortfall_is_named(probability):
    document = sum_of(shaped("rectangular"), 0.29, probability=probability)
    result = calculate(document)
    assert result["results"]["y"]["k"] == approx(probability * sqrt(3), rel=1e-12)
    assert "convolved" not in result["results"]["y"]["dominant"]
    assert float(result["warnings"][0].split()[-2]) == approx(100 * covered(document), abs=0.2)


def test_a_term_that_stands_alone_keeps_its_formula():
    assert calculate(sum_of(shaped("arcsine")))["results"]["y"]["k"] == sqrt(2) * sin(0.9545 * pi / 2)


def test_a_skewed_term_is_mirrored_by_its_sensitivity():
    assert_covers(sum_of(shaped("gamma", 2), shaped("gamma", 2), formula="x0 - x1"), 0.9545)


@pytest.mark.parametrize(
    ("one", "other", "r"),
    [
        (shaped("rectangular"), shaped("rectangular"), 1),
        (shaped("arcsine"), shaped("arcsine"), 0.9),
        (shaped("rectangular"), shaped("triangular", 0.5), -0.6),
        (student(4), student(5), 0.5),
    ],
)
def test_correlated_inputs_keep_their_distributions(one, other, r):
    assert_covers(sum_of(one, other, 0.2, correlations=[{"between": ["x0", "x1"], "r": r}]), 0.9545)


def test_a_shared_source_is_one_term():
    assert_covers(sum_of(shaped("arcsine", source="s"), shaped("arcsine", source="s"), 0.5), 0.9545)


def test_a_correlation_that_the_distributions_cannot_have_is_named():
    document = sum_of(shaped("arcsine"), 1, correlations=[{"between": ["x0", "x1"], "r": 1}])
    assert "takes its correlated inputs as normal" in calculate(document)["warnings"][0]


def test_too_few_draws_for_the_probability_are_refused():
    inputs = {name: known(0, shaped("arcsine")) for name in "ab"}
    keys = {"correlations": [{"between": ["a", "b"], "r": 0.5}]}
    error = refusal("a + b", inputs, coverage={"method": "dominant", "probability": 0.99999}, **keys)
    assert error.place == "coverage.method"


def test_the_warning_recommends_the_k_that_would_be_reported():
    inputs = {"x": known(0, shaped("arcsine"), 0.29)}
    assert f"k = {y('x', inputs, coverage={'method': 'dominant'})['k']:.2f};" in warnings("x", inputs)


def test_degrees_of_freedom_that_are_left_out_are_named():
    assert "no account" in calculate(sum_of(shaped("rectangular", dof=3), 0.4))["warnings"][0]


@pytest.mark.parametrize("probability", [0.01, 0.5, 0.95, 1 - 1e-6])
def test_sums_with_a_closed_form(probability):
    triangle = convolve([Term(1, "rectangular")] * 2, probability)[1]
    assert triangle == approx(2 * sqrt(3) * (1 - sqrt(1 - probability)), rel=5e-3)
    if probability >= 0.5:
        assert convolve([Term(1, dof=1)] * 3, probability)[1] == approx(3 * tan(pi * probability / 2), rel=5e-3)


def test_many_terms_are_normal():
    assert convolve([Term(0.05, "arcsine")] * 400, 0.95)[1] == approx(1.96, rel=5e-3)


@pytest.mark.parametrize(
    "x",
    [
        known(1, {"half_width": "0.1*x", "distribution": "arcsine"}, {"half_width": 0.2}, student(5, 0.02)),
        known(1, shaped("lognormal", 0.3)),
        known(1, {"half_width": "x", "distribution": "curvilinear", "d": 0.1}),
    ],
)
def test_many_points_get_the_k_of_each(x):
    document, points = budget("x", {"x": x}, "%", coverage={"method": "dominant"}), [0.1, 1, 3, 3, 40]
    curve = compile_budget(document).evaluate({"x": points})["y"]
    singly = [y("x", {"x": x | {"value": point}}, "%", coverage={"method": "dominant"})["U"] for point in points]
    assert list(curve.U) == approx(singly, rel=1e-7)
    assert np.ptp(curve.k) > 0.05


def test_a_point_with_no_uncertainty_keeps_the_usual_k():
    document = budget("x", {"x": known(1, {"half_width": "0.1*x"})}, coverage={"method": "dominant"})
    assert compile_budget(document).evaluate({"x": [0, 1]})["y"].k == approx([2, 1.653], abs=1e-3)


def test_the_power_sensor_of_the_guide():
    document = case("ea402-s6-power-sensor", coverage={"method": "dominant"})
    (entry,) = calculate(document | {"monte_carlo": {"trials": TRIALS, "seed": 1}})["results"].values()
    low, high = entry["monte_carlo"]["symmetric"]
    assert entry["U"] == approx((high - low) / 2, rel=0.01)
