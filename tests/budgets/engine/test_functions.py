"""Conditions, tables, implicit equations, complex values, reference functions and levels."""

import cmath
from math import hypot, log, sqrt

import numpy as np
import pytest
from pytest import approx

from budgets.engine.calculation import calculate
from budgets.engine.compiled import compile_budget
from labsite.metrology.errors import InputError
from tests.budgets.engine.building import budget, known, refusal, warnings, y

LOSS = {"loss": {"x": ["1 GHz", "2000 MHz", "6 GHz"], "y": ["0.20 dB", "0.32 dB", "0.72 dB"]}}
STEPS = {"spec": {"x": ["0 V", "0.3 kV", "1 kV"], "y": ["1 mV", "5 mV", "9 mV"], "between": "step"}}
CVD = "solve(R_0*(1 + A*y + B*y^2 + if(y < [0 °C], C*(y - [100 °C])*y^3, 0)) - R, [-200 °C], [850 °C])"
PLATINUM = {"R_0": "100 Ω", "A": "3.9083e-3 1/°C", "B": "-5.775e-7 1/°C^2", "C": "-4.183e-12 1/°C^4"}

# The formula, its inputs, the result's unit, further keys, and values for the first input.
MODELS = {
    "if": ("if(x <= [2 V], x, sqrt(x - [1 V])*[3 V^0.5])", {"x": known("0.5 V", "1 mV")}, "V", {}, [0.5, 2, 5]),
    "steps": ("x*sign(x) + floor(x) + ceil(2*x)", {"x": known(1.2, 0.001)}, None, {}, [-2.3, 1.2, 3]),
    "table": ("loss(f)", {"f": known("3.5 GHz", "0.1 GHz")}, "dB", {"tables": LOSS}, [1, 1.5, 2, 6]),
    "step table": ("v + spec(v)", {"v": known("0.1 kV", "1 V")}, "V", {"tables": STEPS}, [0, 0.1, 0.3, 1]),
    "solve": (CVD, {"R": known("138.5 Ω", "1 mΩ")} | PLATINUM, "°C", {}, [20, 99.9, 100, 390]),
    "complex": ("abs(1/(1 - polar(r, [30°])*complex(0.1, r)))", {"r": known(0.2, 0.001)}, None, {}, [0.1, 0.5]),
    "thermocouple": ("t_type_K(e + emf_type_K([23 °C]))", {"e": known("4 mV", "1 µV")}, "°C", {}, [-5, 0, 4, 50]),
    "its90": ("its90_t(W)", {"W": known(2, 1e-6)}, "K", {}, [0.01, 0.9, 4]),
    "water": ("water_density(t)", {"t": known("21 °C", "0.1 K")}, None, {}, [0, 21, 40]),
    "vapour": ("vapour_over_ice(t)/vapour_over_water(t)", {"t": known("-20 °C", "0.1 K")}, "%", {}, [-80, 0]),
    "level": ("P - [3 dB]", {"P": known("10 dBm", "0.01 dB")}, "mW", {}, [-30, 10]),
}


@pytest.mark.parametrize("name", MODELS)
def test_first_order_arrays_and_monte_carlo_agree(name):
    formula, inputs, unit, keys, points = MODELS[name]
    document, varied = budget(formula, inputs, unit, **keys), next(iter(inputs))
    curve = compile_budget(document).evaluate({varied: points})["y"]
    own_unit = str(inputs[varied]["value"]).partition(" ")[2]
    for index, point in enumerate(points):
        entry = y(formula, inputs | {varied: inputs[varied] | {"value": f"{point} {own_unit}"}}, unit, **keys)
        assert (curve.value[index], curve.u[index]) == approx((entry["value"], entry["u"]), rel=1e-9, abs=1e-9)
    entry = y(formula, inputs, unit, **keys, monte_carlo={"trials": 20_000, "seed": 1})
    assert entry["monte_carlo"]["u"] == approx(entry["u"], rel=0.03)
    assert entry["monte_carlo"]["mean"] == approx(entry["value"], abs=0.05 * entry["u"])


def test_only_the_branch_taken_counts():
    entry = y("if(x > 0, ln(x), 3*x + sqrt(-x - 1)*0)", {"x": known(2, 0.1)})
    assert (entry["value"], entry["u"]) == approx((log(2), 0.05))
    assert y("if(x < 1, 1/z, x)", {"x": known(2, 0.1), "z": known(0, 1)})["u"] == approx(0.1)
    assert "divides by zero" in refusal("if(x > 1, 1/z, x)", {"x": 2, "z": 0}).cause
    assert "no derivative" in refusal("if(x > 1, sqrt(z)^2, x)", {"x": 2, "z": known(0, 1)}).cause


@pytest.mark.parametrize(("relation", "value"), [("<", 2), ("<=", 1), (">", 2), (">=", 1), ("≤", 1)])
def test_a_comparison_is_exact_across_units(relation, value):
    document = budget(f"if(x {relation} [0.3 mV], 1, 2)", {"x": "300 µV"})
    assert calculate(document)["results"]["y"]["value"] == value
    assert compile_budget(document).evaluate({"x": [300]})["y"].value[0] == value


def test_a_whole_number_is_not_lost_to_rounding():
    document = budget("floor(x/[0.1 V]) + ceil(x/[0.1 V])/10", {"x": "0.3 V"})
    assert calculate(document)["results"]["y"]["value"] == 3.3
    assert compile_budget(document).evaluate({"x": [0.3, 0.7, 0.75]})["y"].value == approx([3.3, 7.7, 7.8])


@pytest.mark.parametrize(
    ("formula", "near", "far", "keys"),
    [
        ("if(x < [2 V], x, 2*x)", 2.015, 2.03, {}),
        ("x*sign(x)", 0.01, 0.03, {}),
        ("x + floor(x/[1 V])*[1 V]", 2.99, 2.9, {}),
        ("x + spec(x)", 299.99, 0.001, {"tables": STEPS}),
    ],
)
def test_a_switch_within_the_uncertainty_gets_a_warning(formula, near, far, keys):
    assert "switches within" in warnings(formula, {"x": known(f"{near} V", "0.01 V")}, **keys)
    assert "switches within" not in warnings(formula, {"x": known(f"{far} V", "0.01 V")}, **keys)


@pytest.mark.parametrize("formula", ["max(a, b)", "max(b, a)", "min(a, b, 9)", "max(a, b, a)"])
def test_a_tie_follows_the_more_uncertain_side_and_says_so(formula):
    inputs = {"a": known(1, 0.1), "b": known(1, 0.3)}
    assert (y(formula, inputs)["value"], y(formula, inputs)["u"]) == approx((1, 0.3))
    assert "has a tie" in warnings(formula, inputs)
    moved = compile_budget(budget(formula, inputs | {"a": known(2, 0.1)})).evaluate({"a": [1]})
    assert moved["y"].u[0] == approx(0.3)


def test_a_tie_is_still_reported_by_monte_carlo_where_there_is_one():
    entry = y("max(a, b)", {"a": known(0, 1), "b": known(0, 1)}, monte_carlo={"trials": 50_000, "seed": 1})
    assert (entry["method"], entry["u"]) == ("monte_carlo", approx(sqrt(1 - 1 / np.pi), rel=0.02))


def test_a_table_interpolates_or_steps():
    def loss(f):
        entry = y("loss(f)", {"f": known(f, "0.1 GHz")}, "dB", tables=LOSS)
        return entry["value"], entry["u"]

    assert loss("3500 MHz") == approx((0.47, 0.01))
    assert loss("2 GHz") == approx((0.32, 0.012))  # the steeper side
    assert loss("6 GHz") == approx((0.72, 0.01))
    assert [y("spec(v)", {"v": f"{v} V"}, "mV", tables=STEPS)["value"] for v in (0, 299, 300, 1000)] == [1, 1, 5, 9]
    assert y("v", {"v": known("400 V", "spec(v)")}, "mV", tables=STEPS)["u"] == approx(5)


def test_a_table_of_temperatures_keeps_their_scale():
    tables = {"c": {"x": ["0 °C", "100 °C"], "y": ["0 mK", "200 mK"]}}
    for value in ("50 °C", "323.15 K", "122 °F"):
        inputs = {"t": {"value": value, "temperature": "point"}}
        assert y("t + c(t)", inputs, "°C", "point", tables=tables)["value"] == approx(50.1)
    assert "two temperature scales" in refusal("c(t)", {"t": "60 °F"}, "K", tables=tables).cause


@pytest.mark.parametrize(
    ("table", "place", "words"),
    [
        ({"x": [2, 3], "y": [1, 2]}, "model", "holds from 2 to 3, but is given 1, which comes from v"),
        ({"x": ["0 V", "3 V"], "y": [1, 2]}, "model", "cannot be added or compared"),
        ({"x": [0, 2, 2], "y": [1, 2, 3]}, "tables.f.x[2]", "must rise"),
        ({"x": [0, 2], "y": [1, 2, 3]}, "tables.f", "needs both"),
        ({"x": [0], "y": [1]}, "tables.f.x", "two rows"),
        ({"x": [0, 2], "y": ["1 %", 2]}, "tables.f.y[1]", "same kind"),
        ({"x": [0, 2], "y": ["1 °C", "2 °F"]}, "tables.f.y[1]", "same scale"),
        ({"x": [0, "two"], "y": [1, 2]}, "tables.f.x[1]", "not a number"),
        ({"x": [0, 2], "y": [1, 2], "between": "cubic"}, "tables.f.between", "linear, step"),
        ({"x": list(range(10_001)), "y": [1, 2]}, "tables.f.x", "limit"),
    ],
)
def test_a_faulty_table_is_refused_at_its_place(table, place, words):
    error = refusal("f(v)", {"v": 1}, tables={"f": table})
    assert (error.place, words in error.cause) == (place, True)


def test_a_table_cannot_take_another_name():
    for name in ("v", "y", "sin"):
        assert refusal("v", {"v": 1}, tables={name: {"x": [0, 2], "y": [1, 2]}}).place == f"tables.{name}"


def test_solve_gives_the_root_and_its_sensitivities():
    entry = y("solve(y^3 + b*y - a, 0, 9)", {"a": known(10, 0.13), "b": known(1, 0.13)})
    assert (entry["value"], entry["u"]) == approx((2, hypot(0.01, 0.02)), rel=1e-12)
    assert y(CVD, {"R": "60.25584 Ω"} | PLATINUM, "°C")["value"] == approx(-100, abs=1e-6)
    model = ["x = solve(x^2 - a, 0, 9)", "y = solve(y*x - a^2, 0, 1e9)"]
    assert y(model, {"a": known(4, 0.1)})["u"] == approx(0.3)


@pytest.mark.parametrize(
    ("formula", "root"),
    [
        ("solve(y - a, 2, 9)", 2),
        ("solve(ln(y) + 10*a, 0, 1e6)", np.exp(-20)),
        ("solve(1/(y - 1) - a, -3, 9)", 1.5),
        ("solve(sqrt(y - 1) - a/100, -300, 900)", 1.0004),
        ("solve(exp(y) - a, -600, 300)", log(2)),
    ],
)
def test_solve_finds_awkward_roots(formula, root):
    document = budget(formula, {"a": known(2, 1e-6)})
    assert calculate(document)["results"]["y"]["value"] == approx(root, rel=1e-10)
    assert compile_budget(document).evaluate({"a": [2, 2]})["y"].value == approx([root, root], rel=1e-10)


@pytest.mark.parametrize(
    ("formula", "words"),
    [
        ("solve(y^2 - a, 3, 9)", "no root for y between 3 and 9"),
        ("solve(y^2 - a, -9, 9)", "several roots"),
        ("solve((y - 1.0001)*(y - 1.0002)*(y - 3*a), -1000, 1000)", "several roots"),
        ("solve(1/(y - a), 0, 9.1)", "no root"),
        ("solve(floor(y) - a - 0.5, 0, 9)", "no root"),
        ("solve(y - y, 0, 9)", "several roots"),
        ("solve(y - a, 9, 0)", "lower bound"),
        ("solve(y - a, 0, [9 V])", "cannot be added"),
        ("solve(x - a, 0, 9)", "does not hold y"),
        ("solve(y - a, 0, y)", "not an input"),
        ("2*solve(y - a, 0, 9)", "stands alone"),
        ("if(a, 1, 2)", "starts with a comparison"),
        ("if(0 < a < 3, 1, 2)", "One comparison"),
        ("if(a < 3, [1 V], 2)", "cannot be added"),
        ("floor(a*[1 V])", "pure number"),
        ("floor(a*[1°])", "radians"),
        ("complex(a, 1)", "y is complex"),
        ("sin(complex(a, 1))", "is complex"),
        ("if(complex(a, 1) < 1, 1, 2)", "is complex"),
        ("abs(complex(a, [1 V]))", "cannot be added"),
        ("abs(polar([-20 dB], a))", "no decibels"),
        ("emf_type_K(a)", "takes a temperature"),
        ("emf_type_K([5 K difference])", "given a difference"),
        ("t_type_K(a)", "takes a voltage"),
        ("t_type_K([55 mV])", "1372 °C"),
        ("t_type_B([0 mV])", "42.2"),
        ("its90_t(3*a)", "961.78"),
        ("water_density([41 °C])", "0 °C to 40 °C"),
        ("vapour_over_ice([1 °C])", "0.01 °C"),
        ("emf_type_X(a)", "not a function"),
    ],
)
def test_what_has_no_single_value_is_refused(formula, words):
    assert words in refusal(formula, {"a": known(2, 0.1)}).cause


def test_a_point_without_a_single_root_is_refused_among_many():
    compiled = compile_budget(budget("solve(y^3 - 3*y - a, -9, 9)", {"a": known(5, 0.1)}))
    with pytest.raises(InputError, match=r"a = 1: .*several roots"):
        compiled.evaluate({"a": [5, 1]})


@pytest.mark.parametrize("part", ["real", "imag", "abs", "arg"])
@pytest.mark.parametrize(
    "formula",
    ["z*w - 2", "(z - w)/(z + w)", "3/z + conj(w)/2", "-z^3 + w^-2", "sqrt(z)*exp(w)", "ln(z) + z^1.3 + 2^0.5", "2*w"],
)
def test_complex_arithmetic_is_that_of_python(formula, part):
    names = {"sqrt": cmath.sqrt, "exp": cmath.exp, "ln": cmath.log, "conj": complex.conjugate}
    take = {"real": lambda v: v.real, "imag": lambda v: v.imag, "abs": abs, "arg": cmath.phase}[part]

    def value(a):
        return take(eval(formula.replace("^", "**"), names | {"z": complex(a, 0.4), "w": cmath.rect(1.5, 2)}))

    entry = y(["z = complex(a, 0.4)", "w = polar(1.5, 2)", f"y = {part}({formula})"], {"a": known(-0.3, 1e-4)})
    assert entry["value"] == approx(value(-0.3), rel=1e-12)
    assert entry["u"] == approx(abs(value(-0.3 + 1e-6) - value(-0.3 - 1e-6)) * 50, rel=1e-5, abs=1e-13)


def test_complex_values_have_units_and_branches():
    inputs = {"R": "3 kΩ", "X": "4000 Ω", "U": "10 V"}
    assert y("abs(U/if(R > 0, complex(R, X), R))", inputs, "mA")["value"] == approx(2)
    assert y("arg(complex(0, X))", inputs, "°")["value"] == approx(90)


@pytest.mark.parametrize("value", ["100 °C", "212 °F", "373.15 K"])
def test_a_reference_function_takes_any_scale(value):
    assert y("emf_type_K(t)", {"t": value}, "mV")["value"] == approx(4.096230219, abs=1e-9)
    assert y("t_type_K(emf_type_K(t))", {"t": value}, "°F")["value"] == approx(212, abs=1e-9)


@pytest.mark.parametrize(
    ("formula", "unit", "value"),
    [
        ("P + A", None, 13),
        ("P - A", "dBW", -23),
        ("P - Q", "dB", 10),
        ("(P + Q)/2", "dBm", 5),
        ("max(Q, P)", "dBm", 10),
        ("P", "mW", 10),
        ("P/[1 W]", None, 0.01),
        ("W - P", "mW", 90),
        ("W", "dBm", 20),
        ("V", "mV", 1),
        ("V", "dBV", -60),
        ("10^((P - [0 dBm])/[10 dB])", None, 10),
    ],
)
def test_levels_add_subtract_and_convert(formula, unit, value):
    inputs = {"P": "10 dBm", "Q": "-30 dBW", "A": "3 dB", "W": "0.1 W", "V": "60 dBµV"}
    assert y(formula, inputs, unit)["value"] == approx(value, rel=1e-12)


@pytest.mark.parametrize(
    ("formula", "unit", "words"),
    [
        ("P + P", "dBm", "not a level"),
        ("A - P", "dBm", "not a level"),
        ("A", "dBm", "not a level"),
        ("P/2", "mW", "not a level"),
        ("P", "dB", "is a level"),
        ("P - V", "dB", "impedance"),
        ("P", "V", "cannot be converted to V"),
        ("P*g", "dBm", "is a level in dBm"),
        ("abs(P)", "dBm", "is a level in dBm"),
        ("10^(P/[10 dB])", None, "is a level in dBm"),
        ("max(P, A)", "dBm", "only one is a level"),
        ("[0 W]", "dBm", "not above zero"),
    ],
)
def test_what_depends_on_a_reference_is_refused(formula, unit, words):
    assert words in str(refusal(formula, {"P": "10 dBm", "A": "3 dB", "V": "60 dBµV", "g": 0.5}, unit))


def test_the_uncertainty_of_a_level_is_in_decibels():
    assert y("P", {"P": known("0 dBm", "0.1 dB")}, "mW")["u"] == approx(0.01 * log(10))
    for size in ("1 %", "1 % of reading", {"standard": "1 %", "relative": True}):
        assert "0.043 dB" in refusal("P", {"P": known("10 dBm", size)}).cause
    assert "is a level" in refusal("P", {"P": known("10 dBm", "0.01*P")}).cause


@pytest.mark.parametrize("t", ["263.15 K", "14 °F", {"value": "-10 °C", "temperature": "point"}])
def test_a_temperature_is_not_compared_with_a_bare_zero(t):
    formula = "if(t < {}, vapour_over_ice(t), vapour_over_water(t))"
    assert "which zero" in refusal(formula.format(0), {"t": t}).cause
    assert "which zero" in refusal("sign(t)", {"t": t}).cause
    marked = t if isinstance(t, dict) else {"value": t, "temperature": "point"}
    assert y(formula.format("[0 °C point]"), {"t": marked})["value"] == approx(259.9, abs=0.05)


def test_a_bare_number_is_not_compared_with_per_cent():
    tables = {"c": {"x": [0, 50, 100], "y": ["0.5 %", "1 %", "2 %"]}}
    assert "c.x has no unit" in refusal("h + c(h)", {"h": "60 %"}, tables=tables).cause
    assert "90 has no unit" in refusal("h", {"h": known("95 %", "if(h < 90, [1 %], [2 %])")}).cause
    assert "100 has no unit" in warnings("min(h, 100)", {"h": "103 %"})
    assert "d has no unit" in warnings("h + d", {"h": "60 %rh", "d": 0.4})
    assert not warnings("min(h, 1) + if(h < 0.9, 0, e)", {"h": "60 %rh", "e": "1 %"})


def test_only_a_tie_that_wins_is_told():
    assert "tie" not in warnings("min(a, b, c)", {"a": known(20.3, 0.01), "b": known(20.3, 0.01), "c": known(19, 0.01)})


def test_second_order_terms_stay_sensible_at_a_corner():
    inputs, method = {"a": known(20, 0.1), "b": known(20, 0.1)}, {"method": "second_order"}
    assert y("max(a, b) - min(a, b)", inputs, coverage=method)["u"] == approx(0.085, abs=0.04)
    on_a_row = y("loss(f)", {"f": known("2 GHz", "0.1 GHz")}, "dB", tables=LOSS, coverage=method)
    assert on_a_row["u"] == approx(0.012, rel=0.01)


def test_second_order_terms_of_an_unknown_phase_are_not_trusted():
    inputs = {"p": known("0°", {"half_width": "180°"})}
    assert "bends markedly" in warnings("1/abs(1 - polar(0.01, p))^2", inputs, coverage={"method": "second_order"})


def test_the_published_end_of_the_its90_lies_within_its_range():
    assert y("its90_t(4.28642053)", {}, "°C")["value"] == approx(961.78, abs=1e-5)


def test_a_share_in_the_branches_of_a_size_is_asked_about():
    inputs = {"x": known("200 A/A", "if(f < [55 Hz], [0.01 %], [0.02 %])"), "f": "50 Hz"}
    assert "is a ratio itself" in warnings("x", inputs)
