"""An answer that depends on the zero of a scale is given only where that zero is stated."""

from decimal import Decimal
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from labsite.metrology.errors import InputError
from tests.budgets.engine.building import known, refusal, warnings, y
from tests.budgets.engine.test_temperatures import R, point

CVD = {"R0": "100 Ω", "A": "4e-3 1/°C", "B": "-1e-6 1/°C^2"}


# fmt: off
@pytest.mark.parametrize(
    ("formula", "inputs", "unit", "mark", "value"),
    [
        ("a*(t - [20 °C])", {"a": "1e-5 1/K", "t": point("23 °C")}, "ppm", None, 30),
        ("a*(t - [20 °C point])", {"a": "1e-5 1/K", "t": point("296.15 K")}, "ppm", None, 30),
        ("a*[3 °C difference]", {"a": "1e-5 1/K"}, "ppm", None, 30),
        ("t + [100 K, temperature: difference]", {"t": "20 °C"}, "°C", None, 120),
        ("a*(t + c - t0)", {"a": "1e-5 1/K", "t": point("23 °C"), "c": "1 °C", "t0": point("68 °F")}, "ppm", None, 40),
        ("m*c*(t - s)", {"m": "1 kg", "c": "4000 J/(kg*K)", "t": point("23 °C"), "s": "20 °C"}, "kJ", None, 12),
        ("p*(1 + d/T0)", {"p": "1 Pa", "d": "0 °C", "T0": "293.15 K"}, "Pa", None, 1),
        ("kelvin(t)/(t - s)", {"t": "26.85 °C", "s": "16.85 °C"}, None, None, 30),
        ("n*R*(t + [273.15 °C])", {"n": "1 mol", "R": R, "t": "26.85 °C"}, "J", None, 2494.2),
        ("n*R*T", {"n": "1 mol", "R": "8.314 J/(mol*°C)", "T": "300 K"}, "J", None, 2494.2),
        ("R0*(1 + t*(A + B*t))", CVD | {"t": point("100 °C")}, "Ω", None, 139),
        ("t + r/(R0*(A + 2*B*t))", CVD | {"r": "0.38 Ω", "t": "100 °C"}, "°C", None, 101),
        ("t + e/S", {"e": "4 mV", "S": "40 µV/K", "t": "23 °C"}, "°C", None, 123),
        ("t + e/S", {"e": "4 mV", "S": "40 µV/°C", "t": point("32 °F")}, "°F", None, 212),
        ("t - r*P", {"t": "200 °C", "r": "2 K/W", "P": "40 W"}, "°C", None, 120),
        ("T + e/S", {"T": "273.16 K", "e": "4 mV", "S": "40 µV/K"}, "°C", "point", 100.01),
        ("t + c", {"t": "273.1 °C", "c": "0.1 °C"}, "K", "point", 546.35),
        ("T - [273.15 K]", {"T": "293.15 K"}, "°C", "difference", 20),
        ("A*(T - [273.15 K])", {"T": point("373.15 K"), "A": "4e-3 1/°C"}, None, None, 0.4),
        ("g*t", {"g": 1.01, "t": "100 °C"}, "°C", None, 101),
        ("g*(t - [0 °C point])", {"g": 0.01, "t": point("212 °F")}, "K", None, 1),
        ("(m*t + n*s)/(m + n)", {"m": known("1 kg", "1 g"), "n": "3 kg", "t": point("20 °C"), "s": point("40 °C")},
         "K", None, 308.15),
        ("T*p/q", {"T": point("150 K"), "p": "2 Pa", "q": "1 Pa"}, "°C", "point", 26.85),
        ("1/(1/kelvin([25 °C]) + ln(r)/B)", {"r": 0.5, "B": "3950 K"}, "°C", "point", 41.4602348),
        ("((kelvin(t)^4 - 0.05*kelvin(s)^4)/0.95)^(1/4)", {"t": "100 °C", "s": "23 °C"}, "°C", "point", 102.927269),
        ("max(t, [0 °C])", {"t": point("263.15 K")}, "°C", None, 0),
    ],
)
def test_a_stated_zero_gives_the_right_number(formula, inputs, unit, mark, value):
    assert y(formula, inputs, unit, mark)["value"] == approx(value, rel=1e-8, abs=1e-12)


@pytest.mark.parametrize(
    ("formula", "inputs", "unit", "mark", "named"),
    [
        ("n*R*(t + c)", {"n": "1 mol", "R": R, "t": "5 °C", "c": "0 °C"}, "J", None, "t, c"),
        ("n*R*(t - c)", {"n": "1 mol", "R": R, "t": "20 °C", "c": "0.1 °C"}, "J", None, "t, c"),
        ("n*R*[20 °C]", {"n": "1 mol", "R": R}, "J", None, "[20 °C]"),
        ("n*R*t", {"n": "1 mol", "R": "8.314 J/(mol*°C)", "t": "20 °C"}, "J", None, "t is in °C"),
        ("n*R*(W - 1)/A", {"n": "1 mol", "R": R, "W": 1.1, "A": "4e-3 1/°C"}, "J", None, "A is in °C"),
        ("r*R*t", {"r": "1 kg/m^3", "R": "296.8 J/(kg*K)", "t": "0 °C"}, "Pa", None, "t is in °C"),
        ("p*t/T0", {"p": "1 Pa", "T0": "293.15 K", "t": "0 °C"}, "Pa", None, "t is in °C"),
        (["x = t/T0", "y = p*x"], {"p": "1 Pa", "T0": "293.15 K", "t": "0 °C"}, "Pa", None, "t is in °C"),
        ("p*kelvin(t)/[20 °C]", {"p": "1 Pa", "t": "25 °C"}, "Pa", None, "[20 °C]"),
        ("p*(s - c)/(t - c)", {"p": "1 Pa", "s": point("9 °C"), "t": point("5 °C"), "c": "0.1 °C"}, "Pa", None, "t is"),
        ("t*p/q", {"p": "2 Pa", "q": "1 Pa", "t": point("25 °C")}, "°C", "point", "kelvin(t)"),
        ("t*p/q + d", {"p": "2 Pa", "q": "1 Pa", "t": point("25 °C"), "d": "0 °C"}, "°C", "point", "kelvin(t)"),
        ("t*g", {"g": known(1, 0.01), "t": point("25 °C")}, "°C", None, "kelvin(t)"),
        ("sqrt(t*s)", {"s": point("30 °C"), "t": point("25 °C")}, "°C", "point", "kelvin(t)"),
        ("((t^4 - 0.05*s^4)/0.95)^(1/4)", {"t": "100 °C", "s": "23 °C"}, "°C", None, "kelvin(t)"),
        ("((kelvin(t)^4 - 0.05*[23 °C]^4)/0.95)^(1/4)", {"t": "100 °C"}, "K", None, "[23 °C]"),
        ("1/(1/[25 °C] + b*ln(r))", {"b": "2.5e-4 1/K", "r": 0.5}, "°C", None, "[25 °C]"),
        ("B/(ln(r) + B/[25 °C])", {"B": "3950 K", "r": 0.5}, "K", None, "[25 °C]"),
        ("t + [273.15 °C]", {"t": "20 °C"}, "K", "point", "273.15"),
        ("kelvin(t + [273.15 °C])", {"t": "20 °C"}, "K", None, "273.15"),
        ("kelvin(t) - [273.15 K]", {"t": "20 °C"}, "°C", "point", "273.15"),
        ("T - T0", {"T": "295.15 K", "T0": "273.15 K"}, "°C", "point", "T0"),
        ("(x - 273.15)*[1 K]", {"x": 295.15}, "°C", "point", "[1 K]"),
        ("(t - [32 °F])/1.8", {"t": "68 °F"}, "°C", "point", "[32 °F]"),
        ("V/S + d", {"V": "2.98 V", "S": "10 mV/K", "d": "0 °C"}, "°C", "point", "d (°C)"),
        ("e/S + d", {"e": "1 mV", "S": "41 µV/K", "d": "0 °F"}, "°F", "point", "d (°F)"),
        ("x*[1 °C] + d", {"x": 20, "d": "0 °F"}, "°F", "point", "d (°F)"),
        ("1 + A*(t - c)", {"A": "4e-3 1/°C", "t": point("212 °F"), "c": "0.1 °F"}, None, None, "t is in °F"),
        ("t + c", {"t": point("20 °C"), "c": "0.1 K"}, "°C", "difference", "makes it a point"),
        ("[1 m point]", {}, "m", None, "not that of a temperature"),
    ],
)
def test_an_unstated_zero_is_refused_by_name(formula, inputs, unit, mark, named):
    assert named in refusal(formula, inputs, unit, mark).cause
# fmt: on


@pytest.mark.parametrize(
    ("formula", "inputs", "unit"),
    [
        ("a*t + b", {"a": 1.01, "b": "0.1 °C", "t": point("25 °C")}, "°C"),
        ("sqrt(a^2 + b^2)", {"a": "0.3 °C", "b": "0.4 °C"}, "°C"),
        ("p*t/[20 °C]", {"p": "1 Pa", "t": "25 °C"}, "Pa"),
        ("p*(1 + d/T0)", {"p": "1 Pa", "d": "0 °C", "T0": "293.15 K"}, "Pa"),
    ],
)
def test_a_likely_reading_keeps_its_number_and_is_asked_about(formula, inputs, unit):
    assert "kelvin(" in warnings(formula, inputs, unit)


@pytest.mark.parametrize(
    "size",
    [
        "[0.15 °C] + 0.002*abs(t)",
        "[0.15 K] + 0.002*abs(t)",
        "[0.15 °C] + 0.002*t",
        "max([0.1 °C], 0.0035*abs(t))",
        "sqrt([0.21 °C]^2 + (0.0028*t)^2)",
        "0.15 °C + 0.002·|t|",
    ],
)
def test_a_class_limit_holds_on_its_own_scale_only(size):
    assert y("t", {"t": known("100 °C", size, temperature="point")}, "°C")["u"] == approx(0.35)
    for value in ("212 °F", "373.15 K"):
        assert "inputs.t." in refusal("t", {"t": known(value, size, temperature="point")}, "°C").place


@pytest.mark.parametrize("size", ["[0.15 K] + 0.002*abs(t - [0 °C point])", "0.15 °C + 0.002·|t|, t in °C"])
@pytest.mark.parametrize("value", ["100 °C", "212 °F", "373.15 K"])
def test_a_class_limit_that_states_its_zero_holds_on_any_scale(size, value):
    assert y("t", {"t": known(value, size, temperature="point")}, "°C")["u"] == approx(0.35)


def spellings(celsius, mark):
    value = Decimal(celsius)
    offsets = (0, Decimal("273.15"), 32) if mark == "point" else (0, 0, 0)
    numbers = (value + offsets[0], value + offsets[1], value * Decimal("1.8") + offsets[2])
    return [
        known(f"{n} {unit}", "0.01 K", temperature=mark) for n, unit in zip(numbers, ("°C", "K", "°F"), strict=True)
    ]


OTHERS = {"g": known(1.3, 0.01), "aK": "4e-3 1/K", "aC": "4e-3 1/°C", "aF": "2e-3 1/°F", "cK": "0.3 K", "cC": "0.3 °C"}
OTHERS |= {"uK": "300 K", "uC": "30 °C", "uF": "70 °F"}
_LEAVES = [*("t", "s", "d") * 5, "cK", "cC", "uK", "uC", "uF", "[20 °C]", "[0 °C point]", "[290 K]", "(g/aC)", "(g/aK)"]
# Each gives a temperature from temperatures.
_SHAPES = [
    *("({0} + {1})", "({0} - {1})") * 3, "(({0} + {1})/2)", "(g*{0})", "(2*{0})", "({0} + g*({1} - {0}))", "(-{0})",
    "abs({0})", "kelvin({0})", "max({0}, {1})", "if({0} < {1}, {2}, {0})", "({0}*{1}/{2})", "sqrt({0}^2 + {1}^2)",
    "({0}^4 + {1}^4)^(1/4)", "(1/(1/{0} + 1/{1}))", "(aK*{0}*{1})", "(aC*{0}*{1})", "(aF*{0}^2)", "({0}*(1 + aC*{1}))",
    "({0}*exp({1}/{2}))", "({0}*sign({1}))", "t_type_K(g*emf_type_K({0}))", "({0}*({1}/[1 °C]))",
]  # fmt: skip
FORMULAS = st.recursive(
    st.sampled_from(_LEAVES),
    lambda inner: st.builds(str.format, st.sampled_from(_SHAPES), inner, inner, inner),
    max_leaves=6,
)
REPORTS = [("", unit, mark) for unit in ("°C", "K", "°F") for mark in (None, "point", "difference")]
REPORTS += [("", "mK", None), ("aK*", None, None), ("aC*", None, None), ("1/", "1/K", None)]


@settings(max_examples=250, deadline=None, derandomize=True)
@given(FORMULAS, st.sampled_from(REPORTS), st.sampled_from(["0", "5", "23.4", "-40", "150"]))
def test_writing_a_marked_input_on_another_scale_never_changes_the_result(formula, report, celsius):
    factor, unit, mark = report
    found = []
    for t, s, d in product(spellings(celsius, "point"), spellings("61", "point"), spellings("7", "difference")[::2]):
        try:
            entry = y(f"{factor}({formula})", OTHERS | {"t": t, "s": s, "d": d}, unit, mark)
        except InputError:
            continue
        found.append((entry["value"], entry["u"]))
    assert all(each == approx(found[0], rel=1e-7, abs=1e-7) for each in found)
