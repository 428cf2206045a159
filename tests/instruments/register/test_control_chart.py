from decimal import Decimal

import pytest

from instruments.engine.control_chart import Limits, control_limits, signals

UNIT = Limits(Decimal(0), Decimal(1))


def numbers(text):
    return [Decimal(word) for word in text.split()]


def test_limits_come_from_the_mean_moving_range_of_the_first_ten_readings():
    values = numbers("49.6 47.6 49.9 51.3 47.8 51.2 52.6 52.4 53.6 52.1")
    limits = control_limits([*values, Decimal(1000)], None, None)
    assert limits.centre == Decimal("50.81")
    assert float(limits.sigma) == pytest.approx(16.9 / 9 / 1.128)
    assert float(limits.at(3)) == pytest.approx(55.8041, abs=1e-4)


def test_there_are_no_limits_before_ten_readings_or_without_scatter():
    assert control_limits(numbers("1 2 " * 4), None, Decimal(1)) is None
    assert control_limits(numbers("1 " * 12), None, None) is None
    assert control_limits([], Decimal(0), Decimal(1)) == UNIT


@pytest.mark.parametrize(
    ("readings", "signal"),
    [
        ("0 -3.01", "beyond"),
        ("0 3", ""),
        ("2.1 0 2.1", "two_of_three"),
        ("-2.1 0 2.1", ""),
        ("2.1 0 0 2.1", ""),
        ("1 .5 1 .5 1 .5 1 .5", "run"),
        ("1 .5 1 .5 0 .5 1 .5", ""),
        ("1 .6 .2 -.2 -.6 -1", "trend"),
        ("1 .6 .2 .2 -.6 -1", ""),
    ],
)
def test_the_reading_that_completes_a_pattern_carries_its_signal(readings, signal):
    *earlier, last = signals(numbers(readings), UNIT)
    assert last == signal
    assert not any(earlier)


def test_limits_are_included_and_compared_in_decimal():
    limits = Limits(Decimal("10"), Decimal("0.1"))
    assert signals(numbers("10.3"), limits, high=Decimal("10.3")) == [""]
    assert signals(numbers("9.69"), None, low=Decimal("9.7")) == ["unacceptable"]
