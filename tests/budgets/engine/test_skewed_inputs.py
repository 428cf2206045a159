from math import log1p, sqrt

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from budgets.engine.compiled import compile_budget
from budgets.engine.document.budget import read_budget
from budgets.engine.simulation.sampling import Sampler
from budgets.engine.simulation.trials import Trials
from labsite.metrology.errors import InputError
from tests.budgets.engine.building import budget, known, refusal, warnings, y

RUN = {"trials": 200_000, "seed": 1}


def skewed(distribution, value, u, *others, **keys):
    return known(value, {"standard": u, "distribution": distribution}, *others, **keys)


def reference(distribution, mean, u):
    if distribution == "gamma":
        return stats.gamma((mean / u) ** 2, scale=u * u / mean)
    return stats.lognorm(sqrt(log1p((u / mean) ** 2)), scale=mean / sqrt(1 + (u / mean) ** 2))


@pytest.mark.parametrize("distribution", ["lognormal", "gamma"])
@pytest.mark.parametrize("u", [1e-7, 0.02, 1, 3])
def test_the_value_is_the_mean_and_u_the_standard_deviation(distribution, u):
    found = y("x", {"x": skewed(distribution, "2 mg", f"{u} mg")}, "mg", monte_carlo=RUN)
    assert (found["value"], found["u"]) == approx((2, u))
    assert found["monte_carlo"]["mean"] == approx(2, abs=0.01 * u)
    assert reference(distribution, 2, u).cdf(found["monte_carlo"]["symmetric"]) == approx(
        [0.02275, 0.97725], abs=0.0015
    )
    assert (found["contributions"][0]["distribution"], found["components"][0]["distribution"]) == (
        distribution,
        "normal",
    )


def test_no_draw_is_negative_or_zero():
    assert y("ln(x)", {"x": skewed("gamma", 0.3, 2.9)}, monte_carlo=RUN)["monte_carlo"]["outside_domain"] == 0


@pytest.mark.parametrize(
    ("other", "r"),
    [
        (skewed("lognormal", 2, 1), -0.6),
        (skewed("lognormal", 2, 1), 1),
        (skewed("gamma", 2, 1.5), 0.8),
        (skewed("gamma", 2, 1, {"half_width": 1}), -0.5),
        (known(0, 1), 0.7),
    ],
)
def test_correlated_draws_keep_their_skew(other, r):
    inputs, correlations = {"a": skewed("lognormal", 2, 1), "b": other}, [{"between": ["a", "b"], "r": r}]
    document = budget(["y = a", "z = b"], inputs, correlations=correlations) | {"results": {"y": {}, "z": {}}}
    draws = np.empty((2, 200_000))
    Trials(read_budget(document), lambda: None).run(Sampler(1, 0, 200_000), draws)
    assert np.corrcoef(draws)[0, 1] == approx(r, abs=0.01)
    assert stats.kstest(draws[0] + 2, reference("lognormal", 2, 1).cdf).statistic < 0.005
    assert draws[1].mean() == approx(0, abs=0.015)


def test_two_skewed_inputs_cannot_be_opposites():
    inputs = dict.fromkeys("ab", skewed("lognormal", 2, 1))
    error = refusal("a + b", inputs, correlations=[{"between": ["a", "b"], "r": -1}], monte_carlo=RUN)
    assert "reach 80.0 %" in error.cause  # −1/(1 + (u/x)²)


@pytest.mark.parametrize(
    ("value", "u", "words"),
    [(0, 1, "above zero"), (-2, 1, "above zero"), (1, 11, "10 times"), ("20 °C", "1 K", "in K")],
)
def test_a_value_that_cannot_be_the_mean_is_refused(value, u, words):
    error = refusal("x", {"x": skewed("gamma", value, u)}, "°C" if u == "1 K" else None)
    assert error.place == "inputs.x.uncertainty[0].distribution"
    assert words in error.cause


def test_each_of_many_points_is_checked():
    with pytest.raises(InputError, match=r"At x = -1: .* above zero"):
        compile_budget(budget("x", {"x": skewed("gamma", 2, 1)})).evaluate({"x": [1, -1]})


def test_only_a_marked_skew_gets_a_warning():
    assert "nearly lognormal" in warnings("x", {"x": skewed("lognormal", 2, 1)})
    assert not warnings("x", {"x": skewed("lognormal", 2, 0.01)})
