"""Random budgets, from fixed seeds."""

import math
import random

import GTC
import pytest
from pytest import approx

from budgets.engine.calculation import calculate
from budgets.engine.compiled import compile_budget
from labsite.metrology.quantities import convert
from tests.budgets.engine.building import budget, known, y

SEEDS = range(60)
NAMES = ["a", "b", "c", "d", "e"]
# Each keeps positive values positive and moderate, so that any nesting stays in its domain.
FORMS = [
    "({} + {})", "({}*{})", "({}/{})", "(0.3 + abs({} - 1.37*{}))", "sqrt({})", "({})^2", "(1 + 1/(1 + {}))^atan({})",
    "exp(-atan({}))", "ln(2 + {})", "log10(2 + {})", "(2 + sin({}))", "(2 + cos({}))", "tan(1/(1 + {}))",
    "asin(1/(1.5 + {}))", "acos(1/(1.5 + {}))", "atan2({}, {})", "min({}, 1.37*{})", "max({}, 1.37*{})",
]  # fmt: skip


def formula(chance, depth=3):
    if not depth:
        return chance.choice(NAMES)
    return chance.choice(FORMS).format(formula(chance, depth - 1), formula(chance, chance.randrange(depth)))


def components(chance, dofs=(None, 3, 10, 40)):
    return [{"standard": chance.uniform(1e-3, 1e-2), "dof": chance.choice(dofs)} for _ in range(chance.randint(1, 3))]


def random_inputs(chance, **keys):
    return {name: known(chance.uniform(0.5, 2), *components(chance, **keys)) for name in NAMES}


def in_python(text, library, values):
    names = {name: getattr(library, name) for name in ("sqrt", "exp", "log10", "sin", "cos", "tan")}
    names |= {name: getattr(library, name) for name in ("asin", "acos", "atan", "atan2")}
    names |= {"ln": library.log, "abs": getattr(library, "magnitude", abs)}
    return eval(text.replace("^", "**"), names, values)  # the text is made of FORMS


def figures(entry):
    return [math.inf if entry[key] is None else entry[key] for key in ("value", "u", "dof", "k", "U")]


@pytest.mark.parametrize("seed", SEEDS)
def test_derivatives_agree_with_finite_differences(seed):
    chance = random.Random(seed)
    text, inputs = formula(chance), random_inputs(chance)
    values = {name: each["value"] for name, each in inputs.items()}
    for name, found in y(text, inputs)["sensitivities"].items():
        up, down = (in_python(text, math, values | {name: values[name] + step}) for step in (1e-6, -1e-6))
        assert found == approx((up - down) / 2e-6, rel=1e-6, abs=1e-8), text


@pytest.mark.parametrize("seed", SEEDS)
def test_budgets_with_shared_sources_agree_with_gtc(seed):
    chance = random.Random(seed)
    text, inputs = f"a + {formula(chance)}", random_inputs(chance)
    source, values = GTC.ureal(0, 1, 7), {}
    for name, each in inputs.items():
        parts = (GTC.ureal(0, part["standard"], part["dof"] or math.inf) for part in each["uncertainty"])
        share = chance.uniform(-0.01, 0.01)
        values[name] = sum(parts, each["value"] + share * source)
        each["uncertainty"].append({"standard": share, "source": "s", "dof": 7})
    expected, found = in_python(text, GTC, values), y(text, inputs, coverage={"probability": 0.95})
    assert figures(found)[:3] == approx([expected.x, expected.u, expected.df], rel=1e-9), text
    assert found["k"] == approx(GTC.reporting.k_factor(int(expected.df), 95), rel=1e-4)


@pytest.mark.parametrize("seed", SEEDS[:30])
def test_budgets_with_correlations_and_simultaneous_readings_agree_with_gtc(seed):
    chance = random.Random(seed)
    texts, r = [f"a + c + {formula(chance)}" for _ in range(2)], chance.uniform(-1, 1)
    readings = {name: [chance.gauss(1 + i / 3, 0.01) for _ in range(6)] for i, name in enumerate("cde")}
    values = {"a": GTC.ureal(0.7, 0.01, independent=False), "b": GTC.ureal(1.9, 0.02, independent=False)}
    GTC.set_correlation(r, values["a"], values["b"])
    values |= zip("cde", GTC.type_a.multi_estimate_real(list(readings.values())), strict=True)
    inputs = {"a": known(0.7, 0.01), "b": known(1.9, 0.02)} | {name: {"readings": x} for name, x in readings.items()}
    keys = {"results": {"y": {}, "z": {}}, "correlations": [{"between": [*"ab"], "r": r}], "simultaneous": [[*"cde"]]}
    result = calculate(budget([f"y = {texts[0]}", f"z = {texts[1]}"], inputs, **keys))
    expected = [in_python(text, GTC, values) for text in texts]
    for entry, each in zip(result["results"].values(), expected, strict=True):
        assert figures(entry)[:3] == approx([each.x, each.u, each.df], rel=1e-8), texts
        assert math.hypot(*(term["standard"] for term in entry["components"])) == approx(each.u)
    assert result["correlations"][0]["r"] == approx(GTC.get_correlation(*expected))


def gtc_inputs(inputs):
    return {name: GTC.ureal(each["value"], each["uncertainty"][0]["standard"]) for name, each in inputs.items()}


def plain_inputs(chance):
    return {name: known(chance.uniform(0.5, 2), chance.uniform(1e-3, 1e-2)) for name in NAMES}


@pytest.mark.parametrize("seed", SEEDS[:15])
def test_implicit_equations_agree_with_gtc(seed):
    chance = random.Random(seed)
    text, inputs = f"y^3 + a*y + sin(y)/4 - b*atan({formula(chance, 2)})", plain_inputs(chance)
    values = gtc_inputs(inputs)
    expected = GTC.function.implicit(lambda root: in_python(text, GTC, values | {"y": root}), 0, 9)
    assert figures(y(f"solve({text}, 0, 9)", inputs))[:2] == approx([expected.x, expected.u], rel=1e-9), text


@pytest.mark.parametrize("seed", SEEDS[:15])
def test_complex_values_agree_with_gtc(seed):
    chance = random.Random(seed)

    def of_complex(depth):
        forms = ["({} + {})", "({} - 1.37*{})", "({}*{})", "({}/{})", "({})^2", "sqrt({})", "exp({}/9)"]
        return chance.choice(forms).format(of_complex(depth - 1), of_complex(0)) if depth else chance.choice("zwe")

    text, inputs = f"z*{of_complex(3)} + w", plain_inputs(chance)
    a, b, c, d, e = gtc_inputs(inputs).values()
    expected = in_python(text, GTC, {"z": a + 1j * b, "w": c * GTC.exp(1j * d), "e": e})
    parts = {"real": expected.real, "imag": expected.imag, "abs": GTC.magnitude(expected), "arg": GTC.phase(expected)}
    for name, part in parts.items():
        entry = y(["z = complex(a, b)", "w = polar(c, d)", f"y = {name}({text})"], inputs)
        assert figures(entry)[:2] == approx([part.x, part.u], rel=1e-9), text


FURTHER = [
    "if({0} < 1.37*{1}, {0}^2, 3*{1})", "({0} + floor(3*{1}) + ceil({1})*(2 + sign({0} - 1.37)))", "f(atan({}))",
    "(emf_type_K(atan({})*[600 °C])/[9 mV])", "(t_type_S(atan({})*[9 mV])/[100 °C])", "its90_wr(atan({})*[500 K])",
    "(kelvin(its90_t(atan({})))/[100 K])", "(water_density(atan({})*[20 °C])/[1 kg/L])",
    "(vapour_over_water(atan({})*[20 °C])/[1 kPa])", "(vapour_over_ice(atan({})*[-9 °C])/[1 hPa])",
    "(([0 dBm] + atan({})*[3 dB])/[1 mW])", "abs(1/complex({}, {}))", "({} + {})",
]  # fmt: skip


@pytest.mark.parametrize("seed", SEEDS[:40])
def test_the_derivatives_of_further_functions_agree_with_their_values_over_arrays(seed):
    chance = random.Random(seed)

    def further(depth):
        return chance.choice(FURTHER).format(further(depth - 1), further(0)) if depth else chance.choice("ab")

    text, inputs = f"a + {further(2)}", plain_inputs(chance)
    document = budget(text, inputs, tables={"f": {"x": [0, 0.7, 1.1, 2], "y": [1, 3, 2, 2.5]}})
    entry, a = calculate(document)["results"]["y"], inputs["a"]["value"]
    down, value, up = compile_budget(document).evaluate({"a": [a - 1e-5, a, a + 1e-5]})["y"].value
    assert entry["value"] == approx(value, rel=1e-12), text
    assert entry["sensitivities"]["a"] == approx((up - down) / 2e-5, rel=1e-6, abs=1e-7), text


@pytest.mark.parametrize("seed", SEEDS[:30])
def test_the_order_of_inputs_and_components_changes_nothing(seed):
    chance = random.Random(seed)
    text, inputs = formula(chance), random_inputs(chance)
    keys = {"correlations": [{"between": chance.sample(NAMES, 3), "r": 0.4}], "coverage": {"method": "second_order"}}
    shuffled = {
        name: known(inputs[name]["value"], *inputs[name]["uncertainty"][::-1]) for name in chance.sample(NAMES, 5)
    }
    assert figures(y(text, shuffled, **keys)) == approx(figures(y(text, inputs, **keys)), rel=1e-7)


@pytest.mark.parametrize("seed", SEEDS[:30])
def test_changing_units_changes_nothing(seed):
    chance = random.Random(seed)
    lengths, scales = ["mm", "мкм", "in", "km", "Å", "ft"], ["°C", "°F", "K", "mK"]
    kinds = {"L": lengths, "H": lengths, "F": ["N", "kgf", "lbf"], "q": ["°", "rad", "″"], "t": scales, "s": scales}
    values = {name: chance.uniform(0.5, 2) * (200 if units is scales else 1) for name, units in kinds.items()}
    si = {"L": "m", "H": "m", "F": "N", "q": "rad", "t": "K", "s": "K"}

    def evaluate(unit_for, unit):
        inputs = {}
        for name, value in values.items():
            own, size, is_point = unit_for(name), unit_for(name), kinds[name] is scales
            number, u = convert(value, si[name], own, point=is_point), convert(value / 100, si[name], size)
            component = {"half_width": f"{u:.17e} {size}", "dof": 5}
            inputs[name] = known(f"{number:.17e} {own}", component, temperature="point" if is_point else None)
        entry = y("F*sin(q)/(L*sqrt(L^2 + H^2))*(1 + [1e-3 1/K]*(t - s))*kelvin(t)/kelvin(s)", inputs, unit)
        return [convert(entry[key], unit, "Pa") for key in ("value", "u", "U")] + [entry["dof"]]

    changed = evaluate(lambda name: chance.choice(kinds[name]), chance.choice(["psi", "мбар", "mmHg"]))
    assert changed == approx(evaluate(si.get, "Pa"), rel=1e-11)
