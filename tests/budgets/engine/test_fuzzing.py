"""Whatever comes in, a result or a clear refusal comes out. Set FUZZ_ROUNDS for a longer run."""

import copy
import json
import os
import random
from contextlib import contextmanager

import pytest

from budgets.engine.calculation import calculate
from budgets.engine.compiled import compile_budget
from budgets.engine.document.reading import read_document, write_yaml
from budgets.engine.document.sizes import evaluate_size
from budgets.engine.equations.typesetting import mathml
from budgets.engine.results.plain_text import result_text
from labsite.metrology.errors import InputError
from labsite.metrology.quantities import convert, parse_quantity, printable_unit
from tests.budgets.engine.building import CASE_NAMES, CASES, budget, case, known

pytestmark = [
    pytest.mark.filterwarnings("error"),
    pytest.mark.parametrize("seed", range(int(os.environ.get("FUZZ_ROUNDS", "1")))),
]

NUMBERS = ["0", "1", "2", "-1", "0.5", "1,5", "1e100", "1e-100", "9" * 70, "1e60", "64", "nan", ".inf", "1e999", "−0"]
UNITS = ["m", "мм", "K", "°C", "°F", "mK", "%", "ppm", "dB", "°", "C", "kg", "1/K", "m^12", "rpm", "10⁻⁶", "m°C", "1"]
UNITS += ["dBm", "dBµV", "W"]
SIGNS = [*"+-*/^()[],.=²⁻ ·'\"_{}:&!#\n\\", "**", "e", "\x00", "\ud800", "٣", "½", "\u0301", "^(1/3)", "^-"]
SIGNS += ["<", ">=", "if(", "solve(", "f(", " point]"]
LEAVES = [
    "x",
    "z",
    "t",
    "T",
    "p",
    "q",
    "d",
    "L",
    "A",
    "B",
    "pi",
    "[20 °C]",
    "[1 K]",
    "[0 °F]",
    "0",
    "1",
    "2",
    "0.5",
    "1e100",
]
FORMS = ["({}+{})", "({}-{})", "({}*{})", "({}/{})", "({})^({})", "-{}", "min({},{})", "max({},{})", "atan2({},{})"]
FORMS += [f"{name}({{}})" for name in ("sqrt", "abs", "kelvin", "exp", "ln", "asin", "tan")] + FORMS[:4] * 2
FURTHER = ["if({0}<{1},{1},{0})", "if({0}>=0,{0},{1})", "complex({},{})", "polar({},{})", "({}+P)", "({}-[5 °C point])"]
FURTHER += [f"{name}({{}})" for name in ("sign", "floor", "ceil", "real", "imag", "arg", "conj", "abs", "f", "g", "h")]
FURTHER += [f"{name}({{}})" for name in ("emf_type_K", "its90_wr", "its90_t", "water_density", "vapour_over_ice")]
FURTHER += ["t_type_B({}*[1 mV])", "(P*{})", "({}*[1 W])"]
TABLES = {
    "f": {"x": [-1, 0, 2], "y": ["1 dBm", "1 dBm", "3 dBm"]},
    "g": {"x": ["0 °C", "30 °C"], "y": ["0 K", "1 K"], "between": "step"},
    "h": {"x": ["-1 dBW", "1e60 dBW"], "y": [0, 1e100]},
}
INPUTS = {
    "x": known(0, 1),
    "z": known(2, {"standard": 0.1, "dof": 1}),
    "t": known("20 °C", "1 K"),
    "T": known("300 K", "1 K"),
    "p": known("68 °F", "1 K", temperature="point"),
    "q": known("4 K", temperature="point"),
    "d": known("1 °C", temperature="difference"),
    "L": known("1 m", "1 %"),
    "A": "4e-3 1/°C",
    "B": "2 K/m",
}
JUNK = [None, True, 0, -1, 1e308, float("nan"), 10**400, "", [], {}, [[]], [None], {"a": 1}, {1: 2}, b"x", "adaptive"]
KEYS = [
    "source",
    "dof",
    "relative",
    "distribution",
    "d",
    "beta",
    "k",
    "temperature",
    "unit",
    "pooled_sd",
    "method",
    "r",
    "group",
    "autocorrelation",
    "ellipses",
]
WORDS = ["s", "arcsine", "curvilinear", "trapezoidal", "point", "difference", "second_order", "dominant", "monte_carlo"]
WORDS += ["lognormal", "gamma", "estimate"]


@contextmanager
def only_refusals(subject):
    try:
        yield
    except InputError as error:
        assert error.cause and "%(name" not in error.cause
        assert len(str(error).encode()) < 5000
    except Exception as error:
        error.add_note(repr(subject)[:3000])
        raise


def evaluate(document):
    result = calculate(document)
    json.dumps(result, allow_nan=False)
    assert result_text(result)


def soup(chance, *pools):
    return "".join(chance.choice(chance.choice(pools)) for _ in range(chance.randint(1, 6)))


def formula(chance, depth, forms=FORMS, leaves=LEAVES):
    if not depth:
        return chance.choice(leaves)
    return chance.choice(forms).format(*(formula(chance, chance.randrange(depth), forms, leaves) for _ in range(2)))


def test_quantities(seed):
    chance = random.Random(seed)
    for _ in range(2000):
        text = f"{chance.choice(NUMBERS)} {soup(chance, UNITS, UNITS, SIGNS, NUMBERS)}"
        with only_refusals(text):
            quantity = parse_quantity(text)
            printable_unit(quantity.unit)
            convert(quantity.number, quantity.unit, chance.choice(UNITS), point=True)
        with only_refusals(text):
            assert evaluate_size(text, {"m": "2 m"}, "m") >= 0


def test_formulas_of_random_signs(seed):
    chance = random.Random(seed)
    for _ in range(2000):
        text = soup(chance, LEAVES, LEAVES, SIGNS, SIGNS[:7], NUMBERS)
        with only_refusals(text):
            mathml(text).encode()
            evaluate(budget(text, INPUTS))


def test_well_formed_formulas(seed):
    chance, evaluated = random.Random(seed), 0
    for _ in range(1000):
        unit, mark = chance.choice([None, None, "°C", "°F", "mK"]), chance.choice([None, None, "point", "difference"])
        keys = {"monte_carlo": {"trials": 1000, "seed": 1}} if chance.random() < 0.2 else {}
        document = budget(formula(chance, 4), INPUTS, unit, unit and mark, **keys)
        with only_refusals((document["model"], unit, mark)):
            evaluate(document)
            evaluated += 1
            compile_budget(document).evaluate({"x": [-1, 0, 1], "t": [0, 20, 1e90]})
    assert evaluated > 50


def test_further_functions(seed):
    chance, evaluated, forms = random.Random(seed), 0, FORMS + FURTHER * 2
    inputs, leaves = INPUTS | {"P": known("0 dBm", "1 dB")}, [*LEAVES, "P", *"xz" * 4]
    for _ in range(600):
        text = formula(chance, 3, forms, leaves)
        if chance.random() < 0.3:
            bounds = chance.choice(["-3, 9", "0, 1e100", "[0 °C], [90 °C]", "x, z", "0, T", "P, [9 dBW]"])
            text = f"solve({formula(chance, 3, forms, ['y'] * 30 + leaves)} - {chance.choice(leaves)}, {bounds})"
        keys = {"monte_carlo": {"trials": 1000, "seed": 1}} if chance.random() < 0.3 else {}
        own = inputs | ({"L": known("1 m", f"abs({text})*L")} if chance.random() < 0.1 else {})
        document = budget(text, own, chance.choice([None] * 5 + ["°C", "dBm", "W"]), tables=TABLES, **keys)
        with only_refusals(text):
            mathml(text).encode()
            evaluate(document)
            evaluated += 1
            compile_budget(document).evaluate({"x": [-1, 0, 1], "t": [0, 20, 1e90]})
    assert evaluated > 30


def slots(value):
    for key, item in value.items() if isinstance(value, dict) else enumerate(value):
        yield value, key
        if isinstance(item, dict | list):
            yield from slots(item)


def test_documents_with_values_changed(seed):
    chance, evaluated = random.Random(seed), 0
    documents = [case(name, monte_carlo={"trials": 1000, "seed": 1}) for name in CASE_NAMES]
    for _ in range(600):
        document = copy.deepcopy(chance.choice(documents))
        holder, key = chance.choice(list(slots(document)))
        old = holder[key]
        if isinstance(holder, dict) and chance.random() < 0.2:
            key = chance.choice(KEYS)
        if isinstance(old, str) and old[0].isdigit() and chance.random() < 0.7:
            holder[key] = f"{chance.choice(NUMBERS)} {old.partition(' ')[2]}"
        else:
            holder[key] = chance.choice([*JUNK[: -1 if key == "trials" else None], *WORDS, *UNITS, soup(chance, SIGNS)])
        with only_refusals(document):
            evaluate(document)
            evaluated += 1
    assert evaluated > 50


def test_files_with_bytes_changed(seed):
    chance = random.Random(seed)
    files = [(CASES / f"{name}.yaml").read_bytes() for name in CASE_NAMES]
    files += [json.dumps(read_document(file)).encode() for file in files]
    for _ in range(500):
        data = bytearray(chance.choice(files))
        for _change in range(chance.randint(1, 3)):
            start = chance.randrange(len(data))
            new = chance.choice([chance.randbytes(1), b"", chance.choice(SIGNS).encode(errors="replace")])
            data[start : start + chance.randint(0, 3)] = new
        with only_refusals(data):
            document = read_document(bytes(data))
            calculate(document, monte_carlo=False)
            assert read_document(write_yaml(document)) == document
