import threading
from math import inf, sqrt

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from budgets.engine.calculation import calculate
from budgets.engine.document.budget import read_budget
from budgets.engine.simulation import monte_carlo
from budgets.engine.simulation.sampling import Sampler
from budgets.engine.simulation.trials import Trials
from labsite.metrology import limits
from tests.budgets.engine.building import budget, case, known, refusal, warnings, y

RUN = {"trials": 100_000, "seed": 1}
TRAPEZOID = sqrt(6 / 1.25)
RECTANGLE = {"standard": 1, "distribution": "rectangular"}
ARCSINE = {"standard": 1, "distribution": "arcsine"}
EXACT = {
    ("normal", 0, inf): stats.norm(),
    ("normal", 0, 1): stats.t(1),
    ("normal", 0, 4.5): stats.t(4.5),
    ("normal", 0, 199): stats.t(199),
    ("normal", 0, 1e6): stats.t(1e6),
    ("rectangular", 0, inf): stats.uniform(-sqrt(3), 2 * sqrt(3)),
    ("triangular", 0, inf): stats.triang(0.5, -sqrt(6), 2 * sqrt(6)),
    ("arcsine", 0, inf): stats.arcsine(-sqrt(2), 2 * sqrt(2)),
    ("trapezoidal", 0.5, inf): stats.trapezoid(0.25, 0.75, -TRAPEZOID, 2 * TRAPEZOID),
}


def draws(inputs, **keys):
    """The joint draws of the inputs, a row for each."""
    model = [f"copy_{name} = {name}" for name in inputs]
    document = budget(model, inputs, results={f"copy_{name}": {} for name in inputs}, **keys)
    rows = np.empty((len(inputs), 200_000))
    Trials(read_budget(document), lambda: None).run(Sampler(1, 0, rows.shape[1]), rows)
    return rows


@pytest.mark.parametrize("shape", EXACT, ids=str)
def test_each_sampler_has_its_distribution_out_into_the_tails(shape):
    sample = Sampler(1, 0, 400_001).draw(shape).astype(float)
    edges = np.array([0, 1e-4, 1e-3, *np.linspace(0.01, 0.99, 50), 0.999, 0.9999, 1])
    if shape[0] == "arcsine":  # its last ten-thousandth is narrower than single precision
        edges = np.delete(edges, [1, -2])
    counts = np.histogram(sample, [-inf, *EXACT[shape].ppf(edges[1:-1]), inf])[0]
    assert stats.chisquare(counts, np.diff(edges) * len(sample)).pvalue > 1e-3


def test_a_curvilinear_trapezoid_has_its_variance_and_limits():
    (sample,) = draws({"x": known(0, {"half_width": 1, "distribution": "curvilinear", "d": 0.5})})
    assert sample.std() == approx(sqrt(1 / 3 + 0.25 / 9), rel=5e-3)
    assert 1.48 < abs(sample).max() <= 1.5


@pytest.mark.parametrize(
    ("a", "b", "r"),
    [
        ([1], [2], -0.8),
        ([RECTANGLE], [RECTANGLE], 0.5),
        ([ARCSINE], [ARCSINE], -0.6),
        ([ARCSINE], [1], 0.9),
        ([RECTANGLE, 0.5, ARCSINE], [{"standard": 1, "dof": 8}], 0.7),
        (
            [{"half_width": 1, "distribution": "curvilinear", "d": 0.5}],
            [{"half_width": 1, "distribution": "triangular"}],
            0.4,
        ),
    ],
)
def test_correlated_inputs_keep_their_distributions_and_realise_r(a, b, r):
    inputs = {"a": known(0, *a), "b": known(0, *b)}
    tied, free = draws(inputs, correlations=[{"between": ["a", "b"], "r": r}]), draws(inputs)
    assert np.corrcoef(tied)[0, 1] == approx(r, abs=0.005)
    for one, other in zip(tied, free, strict=True):
        assert stats.ks_2samp(one, other).statistic < 0.007


@pytest.mark.parametrize("parts", [[RECTANGLE], [RECTANGLE, ARCSINE], [{"standard": 1, "dof": 2}]])
def test_like_inputs_with_r_of_minus_one_mirror_each_other(parts):
    a, b = draws(dict.fromkeys("ab", known(0, *parts)), correlations=[{"between": ["a", "b"], "r": -1}])
    np.testing.assert_allclose(a, -b, rtol=1e-9, atol=1e-9)


def test_a_stated_r_is_realised_beside_a_shared_source():
    source = RECTANGLE | {"source": "s"}
    inputs = {"a": known(0, source, ARCSINE), "b": known(0, RECTANGLE), "c": known(0, source)}
    found = np.corrcoef(draws(inputs, correlations=[{"between": ["a", "b"], "r": 0.5}]))
    assert (found[0, 1], found[0, 2], found[1, 2]) == approx((0.5, sqrt(0.5), 0), abs=0.008)


@pytest.mark.parametrize(("other", "r"), [(1, 0.99), ({"standard": 1, "dof": 2}, 0.5)])
def test_an_r_that_the_distributions_cannot_reach_is_refused(other, r):
    inputs, correlations = {"a": known(0, RECTANGLE), "b": known(0, other)}, [{"between": ["a", "b"], "r": r}]
    assert "correlation of a and b" in refusal("a + b", inputs, correlations=correlations, monte_carlo=RUN).cause


def test_simultaneous_readings_are_drawn_from_a_multivariate_t():
    for entry in calculate(case("gum-h2-impedance", monte_carlo={"trials": 400_000, "seed": 1}))["results"].values():
        low, high = entry["monte_carlo"]["symmetric"]
        assert (high - low) / 2 == approx(entry["U"], rel=0.01)


@pytest.mark.parametrize("trials", [300_001, "adaptive"])
def test_a_seed_gives_the_same_numbers_on_any_number_of_threads(monkeypatch, trials):
    document, results = case("jcgm101-9-2-4-sum-dominant", monte_carlo={"trials": trials, "seed": 7}), []
    for threads in (1, 2, 5):
        monkeypatch.setattr(monte_carlo, "available_threads", lambda threads=threads: threads)
        results.append(calculate(document))
    assert results[0] == results[1] == results[2]


def test_a_seed_is_drawn_and_reported_when_none_is_given():
    first, second = (y("x", {"x": known(0, 1)}, monte_carlo={"trials": 1000})["monte_carlo"] for _ in range(2))
    assert first["mean"] != second["mean"]
    assert y("x", {"x": known(0, 1)}, monte_carlo={"trials": 1000, "seed": first["seed"]})["monte_carlo"] == first


def test_adaptive_trials_stop_once_the_figures_have_settled():
    run = calculate(case("jcgm101-9-2-2-sum-normal", monte_carlo={"trials": "adaptive", "seed": 1}))
    run = run["results"]["Y"]["monte_carlo"]
    assert run["converged"] and run["gum_validated"]
    assert 300_000 < run["trials"] < 3_000_000  # JCGM 101, table 2: 1.23 and 0.86 million
    assert run["symmetric"] == approx([-3.92, 3.92], abs=0.02)


def test_adaptive_trials_say_so_when_they_do_not_settle(monkeypatch):
    monkeypatch.setattr(limits, "ADAPTIVE_TRIALS", 200_000)
    assert "before its figures had settled" in warnings("x", {"x": known(0, 9)}, monte_carlo={"trials": "adaptive"})


def test_progress_rises_to_one():
    seen = []
    calculate(case("ea402-s9-dmm"), progress=seen.append)
    assert len(seen) > 10 and seen == sorted(seen) and seen[-1] == 1


def test_raising_in_the_callback_cancels_and_leaves_no_thread():
    seen = []

    def cancel(fraction):
        seen.append(fraction)
        if fraction:
            raise InterruptedError

    with pytest.raises(InterruptedError):
        calculate(case("ea402-s9-dmm", monte_carlo={"trials": limits.TRIALS}), progress=cancel)
    assert seen[-1] < 0.01
    assert not [thread for thread in threading.enumerate() if thread.name.startswith("monte-carlo")]


def test_trials_outside_the_domain_are_counted_and_named():
    result = calculate(budget("sqrt(x)", {"x": known(1, 1)}, monte_carlo=RUN))
    assert result["results"]["y"]["monte_carlo"]["outside_domain"] == approx(15_866, abs=400)
    assert any("outside the domain" in text for text in result["warnings"])
    assert (
        "too many" in refusal("sqrt(x)", {"x": known(1, 1)}, coverage={"method": "monte_carlo"}, monte_carlo=RUN).cause
    )


def test_a_reported_interval_has_its_probability_about_the_value_even_when_skewed():
    entry = y("x^2", {"x": known(0, 1)}, coverage={"method": "monte_carlo", "probability": 0.95}, monte_carlo=RUN)
    assert (entry["value"], entry["U"]) == approx((0, stats.chi2(1).ppf(0.95)), rel=0.02)


def test_intervals_under_a_stated_k_are_at_95_45_percent():
    run = y("x", {"x": known(0, 1)}, coverage={"k": 3}, monte_carlo=RUN)["monte_carlo"]
    assert run["symmetric"] == approx([-2, 2], abs=0.03)
    assert (run["gum_validated"], run["tolerance"]) == (True, 0.05)


def test_the_histogram_is_a_density_in_the_results_unit():
    histogram = y("t", {"t": known("20 °C", "1 K")}, "°F", "point", monte_carlo=RUN)["monte_carlo"]["histogram"]
    edges, densities = np.array(histogram["edges"]), np.array(histogram["densities"])
    assert densities == approx(stats.norm(68, 1.8).pdf((edges[1:] + edges[:-1]) / 2), abs=0.015)
    assert densities @ np.diff(edges) == approx(1, abs=1e-3)


def test_a_budget_with_no_uncertainty_is_simulated_too():
    run = y("2*x", {"x": known(3, 0)}, monte_carlo=RUN)["monte_carlo"]
    assert (run["mean"], run["u"], run["shortest"], run["gum_validated"]) == (6, 0, [6, 6], True)


def test_an_uncertainty_below_float_precision_is_not_simulated_silently():
    assert "too small" in warnings("a - b", {"a": known("4e14", 0.01), "b": "4e14"}, monte_carlo=RUN)
