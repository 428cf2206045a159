import math
from datetime import date

import pytest
from scipy.stats import binomtest

from instruments.engine.intervals.advice import Policy
from instruments.engine.intervals.history import Visit, cycles_of
from instruments.engine.intervals.reliability import (
    ObservedCycle,
    fit_model,
    interval_test,
    outcomes_of,
    reliability_bounds,
    reliability_model,
)

YEARLY = Policy(12, 60, 0.9)


def seen(months, passed, count):
    return [ObservedCycle(months, number < passed) for number in range(count)]


def following(reliability, lengths=(6, 12, 18, 24, 36), count=1000):
    return [each for months in lengths for each in seen(months, round(count * reliability(months)), count)]


@pytest.mark.parametrize(("passed", "count"), [(0, 5), (7, 10), (22, 22), (450, 500)])
def test_the_bounds_are_the_exact_binomial_ones(passed, count):
    assert reliability_bounds(passed, count) == pytest.approx(tuple(binomtest(passed, count).proportion_ci(0.8)))


@pytest.mark.parametrize(
    ("passed", "count", "months"),
    [
        (9, 10, 12),
        (20, 20, 12),
        # ln 0.9 / ln 0.1^(1/40) = 1.83
        (40, 40, 21),
        (500, 500, 24),
        # ln 0.9 / ln 0.84 = 0.604
        (84, 100, 7),
        (0, 5, 6),
    ],
)
def test_the_interval_changes_only_when_the_results_reject_it(passed, count, months):
    assert interval_test(seen(12, passed, count), YEARLY).months == months


def test_cycles_of_another_length_do_not_test_the_interval():
    advice = interval_test(seen(12, 4, 4) + seen(6, 100, 100) + seen(24, 0, 100), YEARLY)
    assert (advice.months, advice.enough_history) == (None, False)


def test_a_cycle_that_was_not_judged_or_began_out_of_tolerance_is_left_out():
    verdicts = [(True, True), (False, False), (False, True), (None, None), (True, True)]
    visits = [Visit(date(2015 + year, 1, 1), None, *pair) for year, pair in enumerate(verdicts)]
    assert [outcome.passed for outcome in outcomes_of(cycles_of(visits))] == [False, True]


def test_the_exponential_model_is_recovered():
    outcomes = following(lambda months: math.exp(-months / 100))
    model = fit_model(outcomes)
    assert (model.shape, model.scale) == (1, pytest.approx(100, rel=0.01))
    assert reliability_model(outcomes, YEARLY).months == 10


def test_wear_is_recovered_as_a_weibull_model():
    outcomes = following(lambda months: math.exp(-((months / 40) ** 3)))
    model = fit_model(outcomes)
    assert (model.shape, model.scale) == pytest.approx((3, 40), rel=0.01)
    assert reliability_model(outcomes, YEARLY).months == 18


def test_the_model_is_not_carried_past_the_cycles_observed():
    assert reliability_model(following(lambda months: math.exp(-months / 900), (6, 12, 18)), YEARLY).months == 18


def test_a_model_that_misses_the_data_gives_no_interval():
    advice = reliability_model(seen(6, 60, 100) + seen(12, 99, 100) + seen(24, 60, 100), YEARLY)
    assert (advice.months, advice.enough_history) == (None, True)


@pytest.mark.parametrize("outcomes", [[], seen(12, 80, 100), following(lambda months: 1), following(lambda months: 0)])
def test_a_curve_needs_failures_passes_and_cycles_of_several_lengths(outcomes):
    assert not reliability_model(outcomes, YEARLY).enough_history
