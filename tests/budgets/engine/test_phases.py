from math import degrees

import pytest
from pytest import approx

from budgets.engine.compiled import compile_budget
from tests.budgets.engine.building import budget, known, warnings, y

KEYS = {"coverage": {"method": "monte_carlo"}, "monte_carlo": {"trials": 100_000, "seed": 1}}
U = degrees(0.005)


def short(im):
    return {"re": known(-1, 0.005), "im": known(im, 0.005)}


@pytest.mark.parametrize("im", [0.005, 0, -0.005])
@pytest.mark.parametrize(("formula", "factor"), [("atan2(im, re)", 1), ("atan2(im, re)/2 - [90°]", 0.5)])
def test_a_phase_near_half_a_turn_does_not_jump(formula, factor, im):
    found = y(formula, short(im), "°", **KEYS)
    assert (found["u"], found["U"]) == approx((factor * U, 2 * factor * U), rel=0.02)
    assert found["monte_carlo"]["mean"] == approx(found["value"], abs=0.01)
    assert "Monte Carlo" not in warnings(formula, short(im), "°")


def test_the_magnitude_of_a_phase_stays_within_half_a_turn():
    assert y("abs(atan2(im, re))", short(0.001), "°", **KEYS)["monte_carlo"]["symmetric"][1] <= 180


def test_a_phase_that_is_not_known_at_all_spans_one_turn():
    assert y("atan2(im, re)", {"re": known(-1e-6, 1), "im": known(0, 1)}, "°", **KEYS)["U"] == approx(171.8, abs=0.5)


def test_each_of_many_points_has_its_own_branch():
    curve = compile_budget(budget("atan2(im, re)", short(0.005), "°")).evaluate({"im": [0.005, -0.005]})["y"]
    assert curve.value == approx([180 - U, U - 180], abs=1e-4)
