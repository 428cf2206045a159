from math import radians, sqrt

import pytest
from pytest import approx

from tests.budgets.engine.building import known, refusal, warnings, y


@pytest.mark.parametrize(
    ("component", "u"),
    [
        ({"standard": "2 µm"}, 2),
        ({"expanded": "±2 µm", "k": "2,5"}, 0.8),
        ({"expanded": "2 µm", "probability": "95 %"}, 2 / 1.959964),
        ({"expanded": "2 µm", "probability": 0.95, "dof": 5}, 2 / 2.570582),
        ({"half_width": "2 µm"}, 2 / sqrt(3)),
        ({"half_width": "2 µm", "distribution": "triangular"}, 2 / sqrt(6)),
        ({"half_width": "2 µm", "distribution": "arcsine"}, sqrt(2)),
        ({"half_width": "2 µm", "distribution": "trapezoidal", "beta": 0.5}, 2 * sqrt(1.25 / 6)),
        ({"half_width": "2 µm", "distribution": "curvilinear", "d": "900 nm"}, sqrt(4 / 3 + 0.09)),
        ({"resolution": "0,002 мм"}, 1 / sqrt(3)),
        ({"standard": "[0.05 µm] + 0.5e-6*x"}, 0.1),
        ({"standard": "2e-6 * x"}, 0.2),
        ({"standard": "2·10⁻⁶ m"}, 2),
        ({"standard": 0}, 0),
    ],
)
def test_each_way_of_stating_a_component_gives_its_standard_uncertainty(component, u):
    assert y("x", {"x": known("100 mm", component)}, "µm")["u"] == approx(u)


@pytest.mark.parametrize(
    ("value", "size", "relative", "unit", "u"),
    [
        ("-10 V", "1 %", None, "V", 0.1),
        ("10 V", "5 µV/V", None, "µV", 50),
        ("10 V", "[0.3 %] + [0.7 %]", None, "V", 0.1),
        ("10 V", 0.01, True, "V", 0.1),
        ("10 V", "[1 %]*x", None, "V", 0.1),
        ("50 %", "2 %", None, "%", 2),
        ("50 %", "2 %", True, "%", 1),
        ("50 %", "100 ppm", None, "%", 0.01),
        ("50 %", "0.02*x", None, "%", 1),
        ("2 mV/V", "5 ppm", None, "mV/V", 0.005),
        ("20 mg/kg", "0.1 %", None, "mg/kg", 1000),
        ("2 ppm/K", "10 %", None, "ppm/K", 0.2),
        ("30°", "1 %", None, "°", 0.3),
        ("2 rad", "1 %", None, "rad", 0.02),
        ("2 rad", 0.01, None, "rad", 0.01),
        ("2 rad", "1°", None, "rad", radians(1)),
        ("20 dB", "1 %", None, "dB", 0.2),
        ("300 K", "1 %", None, "K", 3),
        ("20 °C", "1 %", True, "°C", 0.2),
        (0, "1 %", None, None, 0.01),
        (1, "1 %", None, None, 0.01),
        (5, "1 %", "true", None, 0.05),
        (5, "1 %", False, None, 0.01),
        (5, "[1 %]*x", None, None, 0.05),
    ],
)
def test_a_ratio_is_relative_or_absolute_by_the_inputs_unit(value, size, relative, unit, u):
    assert y("x", {"x": known(value, {"standard": size, "relative": relative})}, unit)["u"] == approx(u)


@pytest.mark.parametrize(
    ("value", "component", "key", "words"),
    [
        (5, {"standard": "1 %"}, ".standard", "relative"),
        (-1, {"standard": "[1 ppm]/2"}, ".standard", "relative"),
        ("20 °C", {"standard": "1 %"}, ".standard", "relative"),
        ("0 °F", {"standard": "1 %"}, ".standard", "relative"),
        ("10 V", {"standard": 0.01}, ".standard", "no unit"),
        ("30°", {"standard": 0.1}, ".standard", "no unit"),
        ("10 V", {"standard": "1 %", "relative": False}, ".standard", "cannot be converted"),
        ("10 V", {"standard": "1 mV", "relative": True}, ".standard", "must be a ratio"),
        ("10 V", {"standard": "1 mA"}, ".standard", "cannot be converted"),
        ("10 rad/s", {"standard": "1 rpm"}, ".standard", "cannot be converted"),
        ("10 V", {"standard": "-1 mV"}, ".standard", "negative"),
        ("-10 V", {"half_width": "1e-4*x"}, ".half_width", "abs()"),
        ("10 V", {"half_width": "-1 mV", "source": "s"}, ".half_width", "negative"),
        ("10 V", {"half_width": "2 mV + 0.1*y"}, ".half_width", "square brackets"),
        ("10 V", {"half_width": "0,1*x"}, ".half_width", "decimal sign"),
        ("10 V", {"half_width": "0.1*y"}, ".half_width", "not an input"),
        ("10 V", {"half_width": ["1 mV"]}, ".half_width", "quotes"),
        ("10 V", {}, "", "exactly one"),
        ("10 V", {"standard": "1 V", "half_width": "1 V"}, "", "exactly one"),
        ("10 V", {"expanded": "1 V"}, "", "either"),
        ("10 V", {"expanded": "1 V", "k": 2, "probability": 0.95}, "", "either"),
        ("10 V", {"expanded": "1 V", "k": 0}, ".k", "between"),
        ("10 V", {"expanded": "1 V", "probability": 95}, ".probability", "below 1"),
        ("10 V", {"standard": "1 V", "k": 2}, ".k", "only with"),
        ("10 V", {"standard": "1 V", "dof": 0}, ".dof", "at least"),
        ("10 V", {"standard": "1 V", "type": "C"}, ".type", "A, B"),
        ("10 V", {"standard": "1 V", "lable": "x"}, ".lable", "label"),
        ("10 V", {"half_width": "1 V", "distribution": "normal"}, ".distribution", "rectangular"),
        ("10 V", {"resolution": "1 V", "distribution": "triangular"}, ".distribution", "rectangular"),
        ("10 V", {"half_width": "1 V", "distribution": "trapezoidal"}, ".beta", "needs"),
        ("10 V", {"half_width": "1 V", "distribution": "trapezoidal", "beta": 2}, ".beta", "between"),
        ("10 V", {"half_width": "1 V", "distribution": "curvilinear", "d": "2 V"}, ".d", "wide"),
    ],
)
def test_a_wrong_component_is_refused_at_its_key(value, component, key, words):
    error = refusal("x/[1 V]*0" if value == "10 V" else "1", {"x": known(value, component)})
    assert error.place == f"inputs.x.uncertainty[0]{key}"
    assert words in error.cause


def test_a_unit_that_may_be_an_input_is_refused_beside_a_ratio():
    assert "input or a unit" in refusal("V", {"V": known("10 V", "0.5 %*V")}).cause


def test_doubtful_sizes_get_a_warning():
    assert "x is zero" in warnings("x", {"x": known("0 V", "1 %")})
    assert "abs(x)" in warnings("x", {"x": known("-10 V", "1e-4*x + [2 mV]")})
    assert "pure ratio" in warnings("x", {"x": known("45 %", 2)})


def test_readings_give_their_mean_and_a_type_a_component():
    entry = y("x", {"x": {"readings": ["1,0", "2", 3.0], "unit": "mm"}}, "mm")
    assert (entry["value"], entry["u"], entry["dof"]) == approx((2, 1 / sqrt(3), 2))
    assert [(row["label"], row["type"], row["index"]) for row in entry["contributions"]] == [("Type A", "A", None)]


def test_a_pooled_deviation_replaces_the_scatter_even_of_one_reading():
    entry = y("x", {"x": {"readings": [5], "unit": "mm", "pooled_sd": "20 µm", "pooled_dof": 9}}, "µm")
    assert (entry["u"], entry["dof"]) == approx((20, 9))


def test_readings_that_differ_in_their_last_digits_lose_nothing():
    readings = ["10000000.2", *["10000000.1", "10000000.3"] * 500]
    assert y("x", {"x": {"readings": readings}})["u"] == approx(0.1 / sqrt(1001), rel=1e-14)


@pytest.mark.parametrize(
    ("entry", "place"),
    [
        ({}, "inputs.x"),
        ({"value": 1, "readings": [1, 2]}, "inputs.x"),
        ({"readings": []}, "inputs.x.readings"),
        ({"readings": [1]}, "inputs.x.readings"),
        ({"readings": [1, "nan"]}, "inputs.x.readings[1]"),
        ({"readings": [1, True]}, "inputs.x.readings[1]"),
        ({"readings": [1, 2], "unit": "furlongs per week"}, "inputs.x.unit"),
        ({"readings": [1, 2], "pooled_dof": 3}, "inputs.x.pooled_dof"),
        ({"value": 1, "pooled_sd": 3}, "inputs.x.pooled_sd"),
        ({"value": "1 mm", "unit": "m"}, "inputs.x.unit"),
        ({"value": float("inf")}, "inputs.x.value"),
        ({"value": 10**5000}, "inputs.x.value"),
        ({"value": 1, "uncertainty": {"standard": 1}}, "inputs.x.uncertainty"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_a_wrong_input_is_refused_at_its_key(entry, place):
    assert refusal("x", {"x": entry}).place == place
