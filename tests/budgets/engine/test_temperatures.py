import pytest
from pytest import approx

from tests.budgets.engine.building import known, refusal, warnings, y

R = "8.314 J/(mol*K)"


def point(value):
    return {"value": value, "temperature": "point"}


def difference(value):
    return {"value": value, "temperature": "difference"}


@pytest.mark.parametrize(
    ("formula", "inputs", "unit", "mark", "value"),
    [
        ("R0*(1 + A*t + B*t^2)", {"R0": "100 Ω", "A": "4e-3 1/°C", "B": "-1e-6 1/°C^2", "t": "100 °C"}, "Ω", None, 139),
        ("1 + A*t", {"A": "4e-3 1/°C", "t": point("100 °C")}, None, None, 1.4),
        ("1 + A*t", {"A": "2e-3 1/°F", "t": "100 °F"}, None, None, 1.2),
        ("S*t", {"S": "10.4 µV/°C", "t": "100 °C"}, "µV", None, 1040),
        ("a*(t - t0)", {"a": "1e-5 1/K", "t": "23 °C", "t0": "20 °C"}, "ppm", None, 30),
        ("a*(t - t0)", {"a": "1e-5 1/K", "t": "77 °F", "t0": "68 °F"}, "ppm", None, 50),
        ("a*(T - T0)", {"a": "1e-5 1/°C", "T": "296 K", "T0": "293 K"}, "ppm", None, 30),
        ("a*((t + s)/2 - [20 °C])", {"a": "1e-5 1/K", "t": "23 °C", "s": "21 °C"}, "ppm", None, 20),
        ("a*dt", {"a": "1e-5 1/K", "dt": "0 °C"}, "ppm", None, 0),
        ("a*dt", {"a": "1e-5 1/K", "dt": difference("2 °C")}, "ppm", None, 20),
        ("a*dt", {"a": "1e-5 1/°C", "dt": "2 K"}, "ppm", None, 20),
        ("a*dt", {"a": "1e-5 1/°C", "dt": difference("9 °F")}, "ppm", None, 50),
        ("t/[100 °C]", {"t": "50 °C"}, None, None, 0.5),
        ("17*t/([240 °C] + t)", {"t": point("100 °C")}, None, None, 5),
        ("Q/(t - s)", {"Q": "10 W", "t": "30 °C", "s": "20 °C"}, "W/K", None, 1),
        ("n*R*kelvin(t)", {"n": "1 mol", "R": R, "t": "26.85 °C"}, "J", None, 2494.2),
        ("n*R*T", {"n": "1 mol", "R": R, "T": "300 K"}, "J", None, 2494.2),
        ("kelvin(t)", {"t": "32 °F"}, None, None, 273.15),
        ("kelvin(T)", {"T": "4.2 K"}, "K", None, 4.2),
        ("kelvin(t + c)", {"t": "20 °C", "c": "100 mK"}, "K", None, 293.25),
        ("kelvin(t)", {"t": "20 °C"}, "°F", None, 68),
        ("kelvin(t) - T", {"t": "20 °C", "T": "290 K"}, "K", None, 3.15),
        ("c + d + t", {"t": "20 °C", "c": "30 K", "d": "30 K"}, "°C", None, 80),
        ("t + c", {"t": "20 °C", "c": "49.9 K"}, "°C", None, 69.9),
        ("t + c", {"t": "20 °C", "c": difference("100 K")}, "°C", None, 120),
        ("t + c", {"t": "20 °C", "c": difference("9 °F")}, "°C", None, 25),
        ("t + c", {"t": "68 °F", "c": "5 K"}, "°F", None, 77),
        ("T + c", {"T": "300 K", "c": difference("1 °C")}, "K", None, 301),
        ("t + c", {"t": "20 °C", "c": "1 °C"}, "K", "point", 294.15),
        ("t + c", {"t": point("20 °C"), "c": "1 °C"}, "K", None, 294.15),
        ("t - s", {"t": "25 °C", "s": "20 °C"}, "°F", "difference", 9),
        ("t - s", {"t": "25 °C", "s": "20 °C"}, "mK", None, 5000),
        ("t - s", {"t": point("25 °C"), "s": point("20 °C")}, "°F", None, 9),
        ("t - T", {"t": point("25 °C"), "T": point("293.15 K")}, "°C", None, 5),
        ("T - t", {"t": point("68 °F"), "T": point("4.2 K")}, "K", None, -288.95),
        ("t - s", {"t": point("68 °F"), "s": point("20 °C")}, "mK", None, 0),
        ("(t + s + T)/3", {"t": point("68 °F"), "s": point("23 °C"), "T": point("299.15 K")}, "°C", None, 23),
        ("t + f*(s - t)", {"t": point("20 °C"), "s": point("86 °F"), "f": 0.5}, "K", None, 298.15),
        ("max(t, T)", {"t": point("20 °C"), "T": point("290 K")}, "°C", None, 20),
        ("T", {"T": "300 K"}, "°C", "point", 26.85),
        ("T", {"T": "4.2 K"}, "°C", "point", -268.95),
        ("T", {"T": point("4.2 K")}, "mK", None, 4200),
        ("t", {"t": "20 °C"}, "mK", "point", 293150),
        ("t", {"t": point("-40 °C")}, "°F", None, -40),
        ("(m*t + n*s)/(m + n)", {"m": "1 kg", "n": "3 kg", "t": "20 °C", "s": "40 °C"}, "°C", None, 35),
        ("(R/R0 - 1)/A", {"R": "140 Ω", "R0": "100 Ω", "A": "4e-3 1/°C"}, "°C", None, 100),
        ("(R/R0 - 1)/A", {"R": "140 Ω", "R0": "100 Ω", "A": "4e-3 1/°C"}, "K", "point", 373.15),
        ("t + r*P", {"t": "20 °C", "r": "2 K/W", "P": "40 W"}, "°C", None, 100),
        ("T + e/S", {"T": "300 K", "e": "10.4 µV", "S": "10.4 µV/°C"}, "K", None, 301),
        ("sqrt(a^2 + b^2)", {"a": difference("3 °C"), "b": difference("4 K")}, "°F", None, 9),
        (["d = t - s", "y = a*d"], {"a": "1e-5 1/K", "t": "23 °C", "s": "20 °C"}, "ppm", None, 30),
    ],
)
def test_temperatures_are_computed_as_written_and_points_move_with_their_zero(formula, inputs, unit, mark, value):
    assert y(formula, inputs, unit, mark)["value"] == approx(value, rel=1e-12, abs=1e-20)


@pytest.mark.parametrize(
    ("formula", "inputs", "unit"),
    [
        ("other + culprit", {"other": "20 °C", "culprit": "68 °F"}, "°C"),
        ("other - culprit", {"other": "20 °C", "culprit": "293 K"}, "°C"),
        ("other + culprit", {"other": "20 °C", "culprit": "50 K"}, "°C"),
        ("other - culprit", {"other": point("293 K"), "culprit": "20 °C"}, "K"),
        ("other + culprit", {"other": "300 K", "culprit": "0 °C"}, "K"),
        ("culprit + [273.15 K]", {"culprit": "20 °C"}, "K"),
        ("kelvin(other) - culprit", {"other": "25 °C", "culprit": "20 °C"}, "K"),
        ("max(other, culprit)", {"other": "20 °C", "culprit": "4 K"}, "°C"),
        ("m*other + m*culprit", {"m": "1 kg", "other": "20 °C", "culprit": "300 K"}, "kg*K"),
        ("other^4 - culprit^4", {"other": "20 °C", "culprit": "300 K"}, "K^4"),
        ("culprit", {"culprit": "20 °C"}, "K"),
        ("culprit", {"culprit": "20 °C"}, None),
        ("culprit", {"culprit": "20 °C"}, "°F"),
        ("culprit", {"culprit": "68 °F"}, "°C"),
        ("culprit", {"culprit": "300 K"}, "°C"),
        ("culprit", {"culprit": point("20 °C")}, "mK"),
        ("other - culprit", {"other": "25 °C", "culprit": "20 °C"}, "K"),
        ("other - culprit", {"other": point("25 °C"), "culprit": "20 °C"}, "°F"),
        ("n*R*culprit", {"n": "1 mol", "R": R, "culprit": "20 °C"}, "J"),
        ("culprit*n*R", {"n": "1 mol", "R": R, "culprit": point("0 °C")}, "J"),
        ("R*(n*-culprit)", {"n": "1 mol", "R": R, "culprit": "68 °F"}, "J"),
        ("n*R*(culprit + c)", {"n": "1 mol", "R": R, "culprit": "20 °C", "c": "0 K"}, "J"),
        ("n*R*(culprit + t)/2", {"n": "1 mol", "R": R, "culprit": "20 °C", "t": "21 °C"}, "J"),
        (["T = culprit", "y = n*R*T"], {"n": "1 mol", "R": R, "culprit": "20 °C"}, "J"),
        ("p/culprit", {"p": "1 Pa", "culprit": "20 °C"}, "Pa/K"),
        ("p*culprit^-1", {"p": "1 Pa", "culprit": "20 °C"}, "Pa/K"),
        ("exp(-E/(k*culprit))", {"E": "1 J", "k": "1 J/°C", "culprit": "20 °C"}, None),
        ("culprit/T0", {"T0": "293.15 K", "culprit": "20 °C"}, None),
        ("T0/culprit", {"T0": "293.15 K", "culprit": "20 °C"}, None),
        ("s*(culprit^4 - t^4)", {"s": "5.67e-8 W/(m^2*K^4)", "culprit": "200 °C", "t": "20 °C"}, "W/m^2"),
        ("sqrt(R*culprit/M)", {"R": R, "M": "29 g/mol", "culprit": "20 °C"}, "m/s"),
        ("1 + A*culprit", {"A": "4e-3 1/°C", "culprit": "373.15 K"}, None),
        ("1 + A*culprit", {"A": "4e-3 1/°C", "culprit": "212 °F"}, None),
        ("E/(n*culprit)", {"E": "2494 J", "n": "1 mol", "culprit": R}, "°C"),
        ("t - E/(n*culprit)", {"t": "20 °C", "E": "2494 J", "n": "1 mol", "culprit": R}, "°C"),
    ],
)
def test_an_uncertain_meaning_is_refused_with_the_input_and_a_remedy(formula, inputs, unit):
    cause = refusal(formula, inputs, unit).cause
    assert "culprit" in cause
    assert "temperature:" in cause


def test_an_uncertainty_is_a_difference_on_any_scale():
    assert y("t", {"t": known("20 °C", "0.9 °F", "1200 mK")}, "°C")["u"] == approx(1.3)
    assert y("T", {"T": known("300 K", "1 °C")}, "°F", "point")["u"] == approx(1.8)
    assert y("T", {"T": known("300 K", "[0.1 °C] + 1e-3*T")}, "K")["u"] == approx(0.4)
    assert y("t", {"t": known("-100 °C", "[0.15 K] + 0.002*abs(t)")}, "°C")["u"] == approx(0.35)


def test_a_marked_result_is_marked_in_later_equations():
    model, inputs = ["d = t + s", "y = a*d"], {"t": "20 °C", "s": "15 °C", "a": "1e-5 1/K"}
    results = {"d": {"unit": "K", "temperature": "difference"}, "y": {}}
    assert y(model, inputs, results=results)["value"] == approx(35e-5)


def test_reporting_a_point_on_another_scale_does_not_change_later_equations():
    results = {"s": {"unit": "°F", "temperature": "point"}, "y": {}}
    assert y(["s = t", "y = A*s"], {"t": "100 °C", "A": "4e-3 1/°C"}, results=results)["value"] == approx(0.4)


def test_a_likely_but_unproven_difference_gets_a_warning():
    assert "kelvin()" in warnings("a*(s + t)", {"a": "1e-5 1/K", "s": "-0.1 °C", "t": "0 °C"})
    assert "taken as a difference" in warnings("d", {"d": "0.5 K"}, "°C")
    assert not warnings("t + d", {"t": "20 °C", "d": "0.5 K"}, "°C")


@pytest.mark.parametrize(
    ("formula", "inputs", "unit", "mark", "place"),
    [
        ("kelvin(d)", {"d": difference("1 °C")}, "K", None, "model"),
        ("kelvin(x)", {"x": 20}, "K", None, "model"),
        ("d", {"d": difference("1 °C")}, "K", "point", "results.y"),
        ("t", {"t": point("-300 °C")}, "°C", None, "inputs.t.value"),
        ("x", {"x": point("1 mm")}, "mm", None, "inputs.x.temperature"),
        ("t", {"t": "20 C"}, None, None, "inputs.t.value"),
    ],
)
def test_a_contradiction_is_refused(formula, inputs, unit, mark, place):
    assert refusal(formula, inputs, unit, mark).place == place


def test_c_is_the_coulomb_among_electrical_units():
    assert y("Q/U", {"Q": "2 C", "U": "4 V"}, "F")["value"] == 0.5
