"""The straight line, and the one model of drift that rests on it."""

from datetime import date, timedelta

import pytest
from pytest import approx

from instruments.engine.drift import DAYS_PER_YEAR, Observation, Prediction, fit_drift
from instruments.engine.intervals.drift_chart import Track
from labsite.metrology.fitting import fit
from labsite.metrology.straight_line import fit_line

XS, YS = [1.0, 2.0, 4.0, 7.0], [0.11, 0.19, 0.42, 0.68]
FOUND_AND_LEFT = [(100.00012, 100.00012), (100.00031, 100.00002), (100.00019, 100.00019), (100.00044, 100.00044)]
HISTORY = [Observation(date(2000, 1, 1) + timedelta(round(365.25 * n)), *pair) for n, pair in enumerate(FOUND_AND_LEFT)]
DAY = date(2003, 9, 17)


def test_the_line_agrees_with_the_polynomial_of_degree_one():
    line, curve = fit_line(XS, YS), fit(XS, YS)
    assert [line.intercept, line.slope] == approx(list(curve.coefficients), rel=1e-12)
    assert (line.u_slope, line.standard_error(9)) == approx((curve.uncertainties[1], curve.predict(9).u), rel=1e-12)


@pytest.mark.parametrize("size", [1e-200, 1e200])
def test_numbers_whose_squares_do_not_fit_a_float_are_fitted(size):
    line, scaled = fit_line(XS, YS), fit_line(XS, [y * size for y in YS])
    assert (scaled.slope / size, scaled.scatter / size) == approx((line.slope, line.scatter))


def test_equal_values_leave_neither_slope_nor_scatter():
    line = fit_line([1, 2, 4], [0.1] * 3)
    assert (line.intercept, line.slope, line.scatter) == (0.1, 0, 0)


def test_drift_is_predicted_as_in_the_release_to_the_last_bit():
    released = Prediction(100.00056198950648, 0.00012198950648212303, 2.907386941813042e-05, 3.917122217182316e-05, 2)
    assert fit_drift(HISTORY).predict(DAY) == released


def test_a_standard_and_an_interval_expect_the_same_of_one_history():
    line = fit_drift(HISTORY)
    track, years = Track(None, line.times, line.values), (DAY - HISTORY[-1].on).days / DAYS_PER_YEAR
    assert (track.expected(years), track.u(years)) == approx((line.predict(DAY).value, line.predict(DAY).u), rel=1e-8)
