import doctest
import math
import subprocess
import sys
from dataclasses import FrozenInstanceError
from decimal import Decimal
from pathlib import Path
from types import MappingProxyType

import numpy as np
import pytest

from budgets.engine.calculation import calculate
from budgets.scripting import Budget, InputError

CHECKOUT = Path(__file__).resolve().parents[2]


def rectangle():
    return {
        "model": ["A = a*b", "P = 2*(a + b)"],
        "results": {"A": {"unit": "mm^2"}, "P": {"unit": "mm"}},
        "inputs": {
            "a": {"value": "20.0 mm", "uncertainty": [{"standard": 0}]},
            "b": {"readings": [9.9, 10.1, 10.0], "unit": "mm"},
        },
    }


def test_the_manuals_examples_give_what_it_shows():
    failed, tried = doctest.testfile(str(CHECKOUT / "docs/scripting.md"), module_relative=False, encoding="utf-8")
    assert (failed, tried > 10) == (0, True)


def test_a_script_needs_no_django():
    script = f"""
import sys
from budgets.scripting import Budget
Budget.from_mapping({rectangle()}).monte_carlo(1000)
sys.exit("django" in sys.modules)"""
    assert subprocess.run([sys.executable, "-c", script], cwd=CHECKOUT).returncode == 0


@pytest.mark.parametrize("package", ["labsite", "budgets", "instruments", "certificates"])
def test_each_package_is_marked_as_typed(package):
    assert (CHECKOUT / package / "py.typed").exists()


def test_the_figures_are_the_engines_and_frozen():
    found, answer = Budget.from_mapping(rectangle()).evaluate(), calculate(rectangle())
    for name, entry in answer["results"].items():
        keys = ("value", "u", "dof", "k", "U", "statement")
        assert [getattr(found[name], key) for key in keys] == [entry[key] for key in keys]
    assert found.correlations == {("A", "P"): answer["correlations"][0]["r"]}
    assert [each.dof for each in found["A"].contributions] == [math.inf, 2]
    assert found["A"].monte_carlo is None
    with pytest.raises(FrozenInstanceError):
        found["A"].U = 0


def test_a_budget_keeps_apart_from_the_mappings_that_it_takes_and_gives():
    document = rectangle()
    budget = Budget.from_mapping(MappingProxyType(document))
    document["inputs"]["a"]["value"] = budget.to_mapping()["inputs"]["a"]["value"] = "1 mm"
    budget.with_value("a", 2)
    assert budget.evaluate()["A"].value == 200


@pytest.mark.parametrize("value", [30, "30", "3 cm", np.float64(30)])
def test_a_changed_budget_is_saved_and_read_again(value, tmp_path):
    changed = Budget.from_mapping(rectangle()).with_value("a", value).with_readings("b", np.array([4.0, 6.0]))
    (tmp_path / "budget.yaml").write_text(changed.to_yaml(), "utf-8")
    assert Budget.from_file(tmp_path / "budget.yaml").evaluate() == changed.evaluate()
    assert changed.evaluate()["A"].value == 150


def test_monte_carlo_takes_from_the_document_what_it_is_not_given():
    budget = Budget.from_mapping(rectangle() | {"monte_carlo": {"trials": 2000, "seed": 5}})
    simulated = budget.monte_carlo(seed=0)["A"].monte_carlo
    assert (simulated.trials, simulated.seed) == (2000, 0)
    assert budget.monte_carlo() == budget.evaluate()


@pytest.mark.parametrize(
    ("ask", "place"),
    [
        (lambda budget: budget.with_value("c", 1), ""),
        (lambda budget: budget.with_value("a", math.nan), "inputs.a.value"),
        (lambda budget: budget.with_value("b", 10), "inputs.b"),
        (lambda budget: budget.with_readings("b", [1]), "inputs.b.readings"),
        (lambda budget: budget.with_uncertainty("a", {"standard": "1 g"}), "inputs.a.uncertainty[0].standard"),
        (lambda budget: budget.monte_carlo(0), "monte_carlo.trials"),
        (lambda budget: budget.evaluate(rounding="down"), "rounding"),
        (lambda budget: budget.sweep("a", "1 g", 2), "start"),
    ],
)
def test_a_refusal_names_its_place(ask, place):
    with pytest.raises(InputError) as refusal:
        ask(Budget.from_mapping(rectangle()))
    assert refusal.value.place == place


def test_an_input_keeps_its_unit():
    def budget(**stated):
        return Budget.from_mapping({"model": "y = q - q", "inputs": {"q": stated}})

    length = budget(value="100 mm").with_value("q", "0.2 m")
    assert (length.inputs["q"].number, str(length.with_value("q", 50).inputs["q"])) == (200, "50 mm")
    assert budget(value="20 °C", temperature="point").with_value("q", "373.15 K").inputs["q"].number == 100
    assert budget(value="1 K").with_value("q", "100 mK").inputs["q"].number == Decimal("0.1")
    with pytest.raises(InputError, match="mark the input"):
        budget(value="20 °C").with_value("q", "100 mK")
