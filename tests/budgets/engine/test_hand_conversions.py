import pytest

from tests.budgets.engine.building import refusal, warnings
from tests.budgets.engine.test_temperatures import point

PHASES = {"tables": {"p": {"x": [0, 2], "y": ["170°", "-170°"]}}}


@pytest.mark.parametrize(
    ("formula", "inputs", "unit", "keys", "words"),
    [
        ("1000*(a - b)", {"a": "2 mm", "b": "1 mm"}, "µm", {}, "factor 1000"),
        ("a*0.0393701", {"a": "2 mm"}, "in", {}, "factor 0.0393701"),
        ("V/t*60", {"V": "10 L", "t": "30 s"}, "L/min", {}, "factor 60"),
        ("(f - [32 °F point])*5/9", {"f": point("212 °F")}, "°C", {}, "factor 1.8"),
        ("1.8*(t - s)", {"t": point("21 °C"), "s": point("20 °C")}, "°F", {}, "factor 1.8"),
        ("360*f*t", {"f": "50 Hz", "t": "10 µs"}, "°", {}, "[360°]"),
        ("cos(p)", {"p": 60}, None, {}, "in radians"),
        ("p(1)", {}, "°", PHASES, "cross ±180°"),
        ("p", {"p": {"readings": [179.8, -179.9, 179.9, -179.8], "unit": "°"}}, "°", {}, "cross ±180°"),
        ("1 + A*t", {"A": "4e-3 1/K", "t": point("373.15 K")}, None, {}, "from absolute zero"),
        ("(W - 1)/A", {"A": "4e-3 1/K", "W": 1.4}, "K", {"mark": "point"}, "from absolute zero"),
    ],
)
def test_a_likely_slip_in_a_conversion_gets_a_warning(formula, inputs, unit, keys, words):
    assert words in warnings(formula, inputs, unit, **keys)


def test_a_factor_that_is_meant_or_converts_nothing_gets_none():
    assert not warnings("[1000]*(a - b)", {"a": "2 mm", "b": "1 mm"}, "µm")
    assert not warnings("1000*(a - b)", {"a": "2 mm", "b": "1 mm"}, "mm")


@pytest.mark.parametrize(
    "formula", ["t + [273.15 K]", "kelvin(t) + [273.15 K]", "t + [273.15 K difference]", "[1 K^2]/(t + [273.15 K])"]
)
def test_the_offset_of_a_scale_is_never_added_by_hand(formula):
    assert "Leave it out" in refusal(formula, {"t": point("20 °C")}, "K").cause


def test_a_few_kelvins_are_not_taken_for_a_difference_in_the_cold():
    assert "two temperature scales" in refusal("t - s", {"t": "-248.59 °C", "s": "24.5561 K"}, "mK").cause
