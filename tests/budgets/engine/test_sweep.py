from math import inf, sqrt

import numpy as np
import pytest
from pytest import approx

from budgets.engine import compiled
from budgets.engine.calculation import calculate
from budgets.engine.compiled import compile_budget
from budgets.engine.sweep import allowance, sweep
from labsite.metrology.errors import InputError
from tests.budgets.engine.building import CASE_NAMES, budget, case, known


@pytest.mark.parametrize("name", [name for name in CASE_NAMES if not name.startswith("refuse")])
def test_arrays_give_what_single_calculations_give(name, monkeypatch):
    monkeypatch.setattr(compiled, "_CELLS", 100)  # so that the points fall into several blocks
    document = case(name)
    ready = compile_budget(document)
    inputs = [each for each in ready.budget.inputs if "value" in each.fields and each.number != 1]
    inputs = inputs or ready.budget.inputs[:1]
    factors = [1, 1.01, 1.2] if "value" in inputs[0].fields else [1]
    curves = ready.evaluate({each.name: float(each.number) * np.array(factors) for each in inputs})
    for index, factor in enumerate(factors):
        moved = case(name)
        for each in inputs if factor != 1 else ():
            moved["inputs"][each.name]["value"] = f"{float(each.number) * factor:.17e} {each.unit_text}"
        for result, entry in calculate(moved, monte_carlo=False)["results"].items():
            for key in ("value", "u", "dof", "k", "U"):
                expected = inf if entry[key] is None else entry[key]
                assert getattr(curves[result], key)[index] == approx(expected, rel=1e-8, abs=1e-9), (result, key)


def test_the_calipers_capability_rises_over_its_range():
    found = sweep(case("caliper-cmc"), ["L", "l_ix", "l_s"], "0 mm", "15 cm", 301)
    assert found.x[[0, 60, 143, 300]] == approx([0, 30, 71.5, 150])
    assert found.curves["E_x"].U[[0, 60, 143, 300]] == approx([5.77, 6.64, 9.73, 17.41], abs=0.005)


def test_tied_inputs_keep_their_distance():
    assert sweep(case("ea402-s10-caliper"), ["l_S", "l_iX"], 1, 100, 3, logarithmic=True).curves["E_X"].value == approx(
        100
    )


def test_a_sweep_follows_the_budgets_method_unless_told_not_to():
    document = case("ea402-s10-caliper", coverage={"method": "dominant", "probability": 0.95})
    assert sweep(document, ["L"], 0, 150, 2).curves["E_X"].k == approx(1.834, abs=1e-3)
    assert sweep(document, ["L"], 0, 150, 2, first_order=True).curves["E_X"].k == approx(1.96, abs=1e-3)


@pytest.mark.parametrize(
    ("formula", "x", "words"),
    [
        ("1/x", known(1, 0.1), "At x = 0: .* divides by zero"),
        ("abs(x)", known(1, 0.1), "At x = 0: .* no derivative"),
        ("x", known(1, "0.1*x"), "At x = -1: .* negative"),
        ("x", known(1, "1 %"), "At x = -1: .*relative"),
        ("x*[1e-5 1/K]", known("0 °C", "1 K"), "At x = -?1 °C: .* kelvin"),
    ],
)
def test_a_point_that_a_single_calculation_refuses_is_refused_in_an_array(formula, x, words):
    with pytest.raises(InputError, match=words):
        compile_budget(budget(formula, {"x": x})).evaluate({"x": [1, 0, -1]})


@pytest.mark.parametrize(
    "points", [{}, {"z": [1]}, {"x": []}, {"x": [np.nan]}, {"x": ["a"]}, {"x": [1, 2], "w": [1, 2, 3]}]
)
def test_bad_points_are_refused(points):
    with pytest.raises(InputError):
        compile_budget(budget("x + w", {"x": 1, "w": 1})).evaluate(points)


def test_a_range_on_another_temperature_scale_needs_a_mark():
    assert sweep(
        budget("t", {"t": known("20 °C", temperature="point")}, "°C"), ["t"], "32 °F", "373.15 K", 2
    ).x == approx([0, 100])
    with pytest.raises(InputError, match=r"^start"):
        sweep(budget("t", {"t": "20 °C"}, "°C"), ["t"], "32 °F", "100 °C")


def test_the_allowance_is_the_size_that_just_meets_the_target():
    found = allowance(case("caliper-cmc"), "dl_M", 0, "0.008 mm")
    assert (found.stated_as, found.unit) == ("half_width", "µm")
    assert found.size == approx(sqrt(3 * (16 - 100 / 12 - 0.015**2)))
    assert found.standard == approx(found.size / sqrt(3))


def test_the_allowance_for_readings_takes_their_degrees_of_freedom_into_account():
    found = allowance(budget("x", {"x": {"readings": [1, 2, 3, 5]}}, coverage={"probability": 0.95}), "x", None, 1)
    assert found.size == approx(2 / 3.182446)


def test_a_correlated_component_may_reach_a_target_that_zero_does_not():
    document = budget(
        "a - b", {"a": known(0, 1), "b": known(0, 3)}, coverage={"k": 1}, correlations=[{"between": ["a", "b"], "r": 1}]
    )
    assert allowance(document, "b", 0, 0.5).size == approx(1.5)


def test_a_target_out_of_reach_says_what_the_rest_gives():
    with pytest.raises(InputError, match=r"cannot be reached: the rest already gives U = 9\.73 µm"):
        allowance(case("caliper-cmc"), "l_s", 0, "8 µm")
    with pytest.raises(InputError, match="no effect"):
        allowance(case("gum-h1-end-gauge"), "theta", 0, "100 nm")
