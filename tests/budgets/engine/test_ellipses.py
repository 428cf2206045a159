from math import sqrt

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from budgets.engine.calculation import calculate, check_document
from budgets.engine.document.budget import read_stated
from budgets.engine.document.writing import write_budget
from budgets.engine.results.plain_text import result_text
from budgets.scripting import Budget
from labsite.metrology.errors import InputError
from tests.budgets.engine.building import case, known


def pair(x, y, inputs, pairs=(("x", "y"),), units=(None, None), **keys):
    return {
        "model": [f"x = {x}", f"y = {y}"],
        "results": {name: {"unit": unit} for name, unit in zip("xy", units, strict=True)},
        "inputs": inputs,
        "coverage": {"probability": 0.95, "ellipses": pairs},
        **keys,
    }


def ellipse(*args, **keys):
    return calculate(pair(*args, **keys))["ellipses"][0]


def test_normal_results_have_the_factor_and_the_axes_of_their_covariance():
    found = ellipse("a + b", "a - b", {"a": known(0, 2), "b": known(0, 1)}, monte_carlo={"trials": 10**5, "seed": 1})
    k = sqrt(stats.chi2.ppf(0.95, 2))
    assert (found["k"], found["dof"], found["r"], found["angle"]) == (approx(k), None, approx(0.6), approx(45))
    assert found["semi_axes"] + found["half_widths"] == approx(k * np.sqrt([8, 2, 5, 5]))
    assert found["monte_carlo"] == approx({"covered": 0.95, "k": k}, rel=0.005)


def test_readings_taken_together_give_hotellings_factor():
    document = case("gum-h2-impedance", coverage={"probability": 0.95, "ellipses": [["X", "R"]]})
    (found,) = calculate(document, monte_carlo=False)["ellipses"]
    assert (found["between"], found["dof"], found["dof_willink_hall"]) == (["X", "R"], approx(4), approx(4))
    assert found["k"] ** 2 == approx(8 / 3 * stats.f.ppf(0.95, 2, 3))


def test_the_degrees_of_freedom_depend_on_neither_units_nor_axes():
    inputs = {"a": known("0 V", {"standard": "3 V", "dof": 4}), "b": known("0 V", {"standard": "1 V", "dof": 9})}
    plain, unlike = ellipse("a", "b", inputs), ellipse("a", "b/[1 kΩ]", inputs)
    mixed = ellipse("a + b", "a - 3*b", inputs, units=("mV", "V"))
    assert [each["dof"] for each in (plain, unlike, mixed)] == approx([6 / (2 / 4 + 2 / 9)] * 3)
    assert plain["dof_willink_hall"] == approx((2 * 81 + 9 + 2) / (2 * 81 / 4 + 2 / 9))
    assert (unlike["semi_axes"], mixed["angle"], "dof_willink_hall" in unlike) == (None, None, False)


def test_the_ellipse_covers_the_truth_where_the_narrow_direction_has_few_readings():
    random, hits = np.random.default_rng(1), 0
    for _run in range(400):
        inputs = {"a": known(random.normal(0, 10), 10), "b": {"readings": random.normal(0, 1, 5).tolist()}}
        result = calculate(pair("a", "b", inputs))
        hits += (
            np.hypot(*(each["value"] / each["u"] for each in result["results"].values())) <= result["ellipses"][0]["k"]
        )
    assert hits / 400 == approx(0.95, abs=0.03)


@pytest.mark.parametrize(
    ("y", "inputs"),
    [
        ("2*a", {"a": known(0, 1)}),
        ("b", {"a": known(0, 1), "b": {"value": 1}}),
        ("b", {"a": known(0, {"standard": 1, "dof": 1}), "b": known(0, {"standard": 1, "dof": 1})}),
    ],
)
def test_a_region_that_is_no_ellipse_is_named(y, inputs):
    result = calculate(pair("a", y, inputs))
    assert result["ellipses"] == []
    assert "no coverage ellipse" in " ".join(result["warnings"])


def test_trials_show_where_the_model_bends_out_of_the_ellipse():
    inputs = {"m": known(1, 0.01), "p": known(0, 0.3)}
    result = calculate(pair("m*cos(p)", "m*sin(p)", inputs, monte_carlo={"trials": 10**4, "seed": 1}))
    assert result["ellipses"][0]["monte_carlo"]["covered"] < 0.7
    assert "holds only" in " ".join(result["warnings"])


@pytest.mark.parametrize(
    "pairs", [["x", "y"], [["x"]], [["x", "x"]], [["x", "a"]], [["x", "y", "x"]], [[[], "y"]], "x"]
)
def test_a_bad_pair_is_refused(pairs):
    with pytest.raises(InputError, match=r"coverage\.ellipses"):
        check_document(pair("a", "b", {"a": known(0, 1), "b": known(0, 1)}, pairs))


def test_a_procedure_can_report_one_result_of_the_pair():
    alone = read_stated(pair("a", "b", {"a": known(0, 1), "b": known(0, 1)})).reporting("x")
    assert not alone.coverage.ellipses
    assert list(calculate(write_budget(alone))["results"]) == ["x"]


def test_the_terminal_and_scripts_have_subtotals_and_ellipses():
    document = pair("a + b", "a - b", {"a": known(0, 2, group="Standard"), "b": known(0, 1)})
    text = " ".join(result_text(calculate(document)).split())
    for words in ("Standard 2.00 80.0 %", "k = 2.45", "x ± 5.47", "Semi-axes: 6.92, 3.46"):
        assert words in text
    found = Budget.from_mapping(document).evaluate()
    assert (found["x"].subtotals, found.ellipses["x", "y"].angle) == ({"Standard": 2, None: 1}, approx(45))
