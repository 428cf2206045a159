from math import e, pi, sqrt

import pytest
from pytest import approx

from budgets.engine.calculation import calculate, check_document
from labsite.metrology import limits, translation
from labsite.metrology.distributions import coverage_factor, student_factor
from labsite.metrology.errors import InputError
from tests.budgets.engine.building import budget, case, known, refusal, warnings, y


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ("-x^2", -9),
        ("2^x^2", 512),
        ("2^-x", 0.125),
        ("x**2 − x² + x⁻¹", 1 / 3),
        ("12/x*2", 8),
        ("10 - x - 2", 5),
        ("2·x×2", 12),
        ("exp(ln(x)) + log10(1e3)", 6),
        ("min(x, 5, 4) + max(x, 5, 4) + abs(-x)", 11),
        ("atan2([1 m], [-100 cm]) + asin(1) + acos(0) + atan(1)", 2 * pi),
        ("sin([30°]) + cos(pi) + tan([45 deg])", 0.5),
        ("10^([20 dB]/[10 dB])", 100),
        ("(x*[1 m])^x/[1 m^3]", 27),
        ("(x*[9 m^3])^(1/3)/[1 m]", 3),
    ],
)
def test_formulas_follow_the_usual_rules(formula, value):
    assert y(formula, {"x": 3})["value"] == approx(value)


@pytest.mark.parametrize(
    "name", ["E", "I", "N", "S", "e", "m", "gamma", "lambda", "pi", "min", "no", "Δt", "ρ₀", "长度"]
)
def test_an_inputs_name_is_always_the_input(name):
    assert y(f"2*{name}", {name: known(e + 1, 0.1)})["value"] == approx(2 * e + 2)


def test_a_result_without_a_unit_is_in_coherent_si():
    found = y("U*I", {"U": "2 kV", "I": "3 mA"})
    assert (found["value"], found["unit"]) == (6, "W")
    assert y("a/sqrt(f)", {"a": "1 mV", "f": "1 kHz"})["unit"] == "kg·m²/(s^(5/2)·A)"


def test_the_last_equation_is_reported_by_default():
    assert list(calculate({"model": ["a = 1", "b = 2*a"]})["results"]) == ["b"]


def test_differences_of_close_values_are_exact():
    assert y("a - b", {"a": "100.1 V", "b": "100 V"})["value"] == 0.1
    assert y("a - b", {"a": "429228004229873.13 Hz", "b": "429.228004229873 THz"}, "mHz")["value"] == 130


def test_an_input_that_cancels_leaves_no_noise():
    assert y("x*a/x", {"x": known(0.7, 0.01), "a": 0.3})["u"] == 0
    assert y("sin(x)", {"x": known("90°", "1°")})["u"] == 0


def test_sensitivities_are_in_the_units_as_written_for_exact_inputs_too():
    entry = calculate(case("ea402-s10-caliper"), monte_carlo=False)["results"]["E_X"]
    assert entry["sensitivities"] == approx(
        {"L": 0, "alpha": 0, "l_iX": 1000, "l_S": -1000, "dt": 1.725, "dl_iX": 1, "dl_M": 1}
    )
    row = entry["contributions"][1]
    assert (row["u"], row["unit"], row["sensitivity_unit"]) == (approx(2 / sqrt(3)), "°C", "µm/°C")
    assert sum(row["share"] for row in entry["contributions"]) == approx(1)


@pytest.mark.parametrize(
    ("formula", "words"),
    [
        ("", "ends too early"),
        ("(x", "ends too early"),
        ("2 x", "Write *"),
        ("0,5*x", "decimal sign"),
        ("x + 2 mm", "square brackets"),
        ("x + [mm]", "not a constant"),
        ("log(x)", "ln or log10"),
        ("sqrt(1,5)", "1 argument"),
        ("__import__('os')", "not a function"),
        ("x.real", "Unexpected"),
        ("lenght", "Did you mean “length”"),
        ("y + 1", "before its equation"),
        ("x + length", "length (m)"),
        ("exp(length)", "pure number"),
        ("2^length", "pure number"),
        ("length^x", "exact fraction"),
        ("1/(x - 3)", "divides by zero at the values of x"),
        ("sqrt(-x)", "has no value"),
        ("ln(x - 3)", "has no value"),
        ("asin(x)", "has no value"),
        ("(-x)^0.5", "has no value"),
        ("tan([90°])", "has no value"),
        ("cos(90 - [30°])", "needs a unit"),
        ("9^9^9^9", "too large"),
        ("1e999", "out of range"),
        ("(" * 500 + "x" + ")" * 500, "nested"),
        ("-" * 5000 + "x", "nested"),
        ("x+" * 24_000 + "x", "more than"),
    ],
    ids=lambda text: text[:20],
)
def test_a_wrong_formula_is_refused_with_its_cause(formula, words):
    error = refusal(formula, {"x": known(3, 0.1), "length": "1 m"})
    assert error.place == "model"
    assert words in error.cause


@pytest.mark.parametrize(
    ("changes", "place"),
    [
        ({"format": 2}, "format"),
        ({"modle": "y = x"}, "modle"),
        ({"model": None}, "model"),
        ({"model": ["y = x", "y = 2"]}, "model[1]"),
        ({"model": "x = 1"}, "model"),
        ({"model": "x + 1"}, "model"),
        ({"results": {"z": {}}}, "results.z"),
        ({"results": {"y": {"unit": "mm"}}}, "results.y.unit"),
        ({"inputs": {"2x": {"value": 1}}}, "inputs.2x"),
        ({"title": "a\x00b"}, "title"),
        ({"coverage": {"k": 2, "probability": 0.95}}, "coverage"),
        ({"coverage": {"k": 2, "method": "dominant"}}, "coverage.k"),
        ({"coverage": {"method": "best"}}, "coverage.method"),
        ({"monte_carlo": {"trials": 10**9}}, "monte_carlo.trials"),
        ({"monte_carlo": {"trials": 1000}, "coverage": {"probability": 0.999}}, "monte_carlo.trials"),
        ({"monte_carlo": {"seed": -1}}, "monte_carlo.seed"),
        ({"inputs": {f"x{i}": {"value": 1} for i in range(limits.INPUTS + 1)}}, "inputs"),
    ],
)
def test_a_wrong_document_is_refused_at_its_place(changes, place):
    with pytest.raises(InputError) as caught:
        check_document(budget("x", {"x": 1}) | changes)
    assert caught.value.place == place


def test_a_missing_or_doubled_angle_conversion_is_noticed():
    assert "2π" in refusal("n", {"n": "60 rpm"}, "rad/s").cause
    assert y("2*pi*n", {"n": "60 rpm"}, "rad/s")["value"] == approx(2 * pi)
    assert "revolutions" in warnings("M*n", {"M": "1 N*m", "n": "60 rpm"}, "W")
    assert "pi/180" in warnings("sin(a*pi/180)", {"a": "30°"})


CORNERS = ["abs(x)", "sqrt(x)", "x^0.5", "max(abs(x), z)", "sqrt(x^2 + z^2)", "asin(1 + x)", "sqrt(x)^2"]


@pytest.mark.parametrize("formula", CORNERS)
def test_first_order_is_refused_where_there_is_no_derivative(formula):
    assert "no derivative with respect to x" in refusal(formula, {"x": known(0, 1), "z": known(0, 1)}).cause


def test_a_corner_does_no_harm_in_an_exact_input_or_under_a_zero_factor():
    entry = y("x + abs(z)", {"x": known(0, 1), "z": 0})
    assert (entry["u"], entry["sensitivities"]["z"]) == (1, None)
    assert y("x + abs(x)^2", {"x": known(0, 1)})["u"] == 1
    assert y("x^3 + x", {"x": known(-1, 1)})["u"] == 4


def test_monte_carlo_is_reported_where_there_is_no_derivative():
    inputs = {"x": known(0, 1), "z": known(0, 1)}
    entry = y("sqrt(x^2 + z^2)", inputs, monte_carlo={"trials": 200_000, "seed": 1})
    assert (entry["method"], entry["first_order"], entry["monte_carlo"]["gum_validated"]) == (
        "monte_carlo",
        None,
        False,
    )
    assert (entry["monte_carlo"]["mean"], entry["u"]) == approx((sqrt(pi / 2), sqrt(2 - pi / 2)), rel=0.01)


@pytest.mark.parametrize(
    ("formula", "x", "words"),
    [
        ("x^2", known(0, 1), "zero sensitivity"),
        ("x^2", known(1, 1), "non-linear"),
        ("abs(x)", known(0.1, 1), "bends markedly"),
        ("sqrt(x)", known(1, 1), "breaks down"),
        ("1", known(1, 1), "no part in any result"),
        ("x", {"readings": [1, 2, 4]}, "no finite variance"),
        ("x", known(1, {"half_width": 1}, 0.1), "dominated by x"),
        ("x", known("1e20", 1), "last of the 16 digits"),
    ],
)
def test_a_reviewer_is_warned_where_first_order_misleads(formula, x, words):
    assert words in warnings(formula, {"x": x})


def test_a_well_behaved_budget_gets_no_warning():
    assert not warnings("a*b/exp(a)", {"a": known(2, 0.01), "b": {"readings": [1.01, 1.02, 1.0, 1.01]}})


def test_dominant_falls_back_on_students_t_and_says_so():
    result = calculate(budget("x", {"x": known(0, {"half_width": 1}, 1)}, coverage={"method": "dominant"}))
    assert result["results"]["y"]["method"] == "first_order"
    assert "No rectangle" in result["warnings"][0]


def test_a_stated_k_reports_the_probability_that_it_covers():
    assert y("x", {"x": known(0, 1)}, coverage={"k": 3})["probability"] == approx(0.9973, abs=1e-5)
    assert y("x", {"x": known(0, {"standard": 1, "dof": 4})}, coverage={"k": 2})["probability"] == approx(
        0.8839, abs=1e-4
    )


def test_degrees_of_freedom_are_cut_down_but_not_by_noise():
    assert coverage_factor(0.95, 3.9999999999) == approx(2.776445)
    assert coverage_factor(0.95, 3.999) == approx(3.182446)


@pytest.mark.parametrize("probability", [0.5, 0.9545, 0.9999])
def test_the_series_for_large_dof_agrees_with_scipy(probability):
    from scipy.special import stdtrit

    assert student_factor(probability, 1001) == approx(stdtrit(1001, (1 + probability) / 2), rel=1e-11)


def test_a_budget_at_the_stated_limits_is_evaluated():
    inputs = {f"x{i}": known(1, 0.001) for i in range(limits.INPUTS - 1)} | {"r": {"readings": [1, 3] * 50_000}}
    entry = y("*".join(inputs), inputs)
    assert entry["u"] == approx(sqrt(999 * 4e-6 + 1 / 99_999))


def test_messages_go_through_the_translator(monkeypatch):
    monkeypatch.setattr(translation, "_translator", str)
    translation.use_translator(lambda message: f"¡{message}")
    assert refusal("z", {}).cause.startswith("¡“z”")
