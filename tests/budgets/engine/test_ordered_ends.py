"""The short cuts past a full sort give just what a full sort gives."""

import numpy as np
import pytest

from budgets.engine.simulation.intervals import histogram, only_finite, ordered_ends, spread_of

COUNT = 300_000
SHAPES = {
    "normal": lambda random: random.normal(size=COUNT),
    "skewed": lambda random: random.lognormal(size=COUNT),
    "clipped": lambda random: np.maximum(random.normal(size=COUNT), 0),
    "coarse": lambda random: random.integers(-9, 9, COUNT).astype(float),
    "sorted": lambda random: np.sort(random.normal(size=COUNT)),
    "constant": lambda random: np.ones(COUNT),
}


@pytest.mark.parametrize("count", [1, 31, 15_000, 74_000, 200_000])
@pytest.mark.parametrize("shape", SHAPES)
def test_the_ends_are_those_of_a_full_sort(shape, count):
    trials = SHAPES[shape](np.random.default_rng(1))
    whole = np.sort(trials)
    low, high = ordered_ends(trials, count)
    assert np.array_equal(low, whole[:count]) and np.array_equal(high, whole[-count:])


@pytest.mark.parametrize("shape", ["normal", "skewed", "clipped"])
def test_the_histogram_counts_as_numpys_does(shape):
    trials = SHAPES[shape](np.random.default_rng(2))
    edges, densities = histogram(trials, spread_of(trials, 0.95))
    assert densities * np.diff(edges) * COUNT == pytest.approx(np.histogram(trials, edges)[0])


def test_trials_without_a_value_are_left_out():
    assert sorted(only_finite(np.array([2, np.nan, -np.inf, 1, 1e200]))) == [1, 2]
