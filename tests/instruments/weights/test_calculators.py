import math

import pytest
import yaml
from pytest import approx

from budgets.engine.calculation import calculate
from budgets.starters.catalogue import STARTERS
from instruments.analysis.tools.air import AirTool
from instruments.analysis.tools.weights import EXAMPLE_CYCLES, WeightsTool
from labsite.evidence.validation.example import EXAMPLES

CIPM = yaml.safe_load((EXAMPLES / "cipm-2007-air-density.yaml").read_text())


@pytest.fixture
def post(api, auditor):
    client = api(auditor)

    def answer(tool, status=200, example=1, **fields):
        response = client.post(f"/api/v1/analysis/{tool.key}/", tool.examples[example - 1].data | fields)
        assert response.status_code == status, response.content
        return response.json()

    return answer


def classes_met(found):
    return [each["name"] for each in found["classes"] if each["met"]]


def test_the_kilogram_meets_e2_but_not_e1(post):
    found = post(WeightsTool)
    expected = {"buoyancy": -0.0661, "deviation": 0.4749, "u_weighing": 0.0060, "u_reference": 0.0776}
    expected |= {"u_comparator": 0.0047, "U": 0.1603, "k": 2}
    assert {key: found[key] for key in expected} == approx(expected, abs=5e-5)
    assert math.sqrt(found["buoyancy_variance"]) == approx(0.0184, abs=5e-5)
    assert classes_met(found)[0] == "E2"
    assert (found["classes"][0]["U_is_small_enough"], found["warnings"]) == (True, [])


def test_the_buoyancy_term_may_be_negative(post):
    found = post(WeightsTool, example=2)
    assert (found["buoyancy_variance"], found["U"]) == (approx(-1.03e-5, abs=5e-8), approx(0.1559, abs=5e-5))


@pytest.mark.parametrize("formula", ["short", "cipm", "unmeasured"])
@pytest.mark.parametrize("then", [1.1, 1.2, 1.25])
def test_the_budget_agrees_with_the_closed_formulas_of_r111(post, formula, then):
    found = post(WeightsTool, formula=formula, reference_air=then, reference_density_u=20, magnetism=0.01)
    m, test, reference, excess = 1e6, 7900, 8010, found["air"]["value"] - 1.2
    buoyancy = (m * (reference - test) / (reference * test) * found["air"]["u"]) ** 2 + (m * excess * 30) ** 2 / test**4
    buoyancy += m**2 * excess * (excess - 2 * (then - 1.2)) * 20**2 / reference**4
    difference = 0.421 + m * excess * (1 / test - 1 / reference)
    comparator = [difference * 3e-4, difference * 5e-4, 0.01 / math.sqrt(6), 0.2 * 0.04 / math.sqrt(12), 0.01]
    assert found["deviation"] == approx(0.12 + difference)
    assert (found["buoyancy_variance"], found["u_comparator"]) == approx((buoyancy, math.hypot(*comparator)))
    assert found["u_reference"] == approx(math.hypot(0.075, 0.02))


def test_the_template_gives_the_same_figures():
    found = calculate(STARTERS["weight-air-short"].document())["results"]["dm_t"]
    assert (found["value"], found["U"]) == approx((0.4749, 0.1603), abs=5e-5)


@pytest.mark.parametrize(
    "cycles", ["0 1.1 1.2 0.3\n0.4 1.5 1.6 0.7", [[0, 1.1, 0.2], [0.3, 1.4, 0.5]], "0;1,1;0,2\n0;1;0"]
)
def test_a_linear_drift_drops_out_of_either_cycle(post, cycles):
    assert post(WeightsTool, cycles=cycles)["differences"] == approx([1, 1])


def test_a_class_needs_a_small_enough_uncertainty_too(post):
    found = post(WeightsTool, correction="-0.35", reference_U="0.17")
    assert abs(found["deviation"]) + found["U"] < 0.5
    assert (classes_met(found)[0], found["classes"][0]["U_is_small_enough"]) == ("E2", False)


def test_one_cycle_needs_a_known_scatter(post):
    one = EXAMPLE_CYCLES.splitlines()[0]
    assert "two cycles" in str(post(WeightsTool, 400, cycles=one))
    assert post(WeightsTool, cycles=one, pooled_sd="0.013")["u_weighing"] == approx(0.013)


def test_a_misread_sensitivity_weight_is_pointed_out(post):
    assert "Correct the readings" in post(WeightsTool, sensitivity_indication="9")["warnings"][0]


@pytest.mark.parametrize(
    ("field", "typed", "words"),
    [
        ("cycles", "0\t1\t\t0\n0\t1\t\t0", "Row 1"),
        ("cycles", "0 1 1 0\n0 1 0", "Row 2"),
        ("density", "7.9", "another unit"),
        ("pressure", "98.5", "another unit"),
        ("humidity_limit", "", "needs this"),
        ("reference_density_u", "600", "more than its certificate"),
        ("instability", "-0.02", "negative"),
    ],
)
def test_a_wrong_figure_is_refused_at_its_field(post, field, typed, words):
    answer = str(post(WeightsTool, 400, **{field: typed}))
    assert field in answer and words in answer


def test_the_short_formula(post):
    found = post(AirTool)
    assert (found["value"], found["u"]) == approx((1.16197417488864, 0.00122579047082412), rel=1e-9)


@pytest.mark.parametrize("check", CIPM["checks"])
def test_cipm_2007_gives_its_check_values_and_knows_its_range(post, check):
    conditions = {"temperature": check["t"], "pressure": check["p"] / 100, "humidity": check["h"] * 100}
    exact = {f"{name}_limit": 0 for name in (*conditions, "carbon_dioxide")}
    found = post(AirTool, formula="cipm", carbon_dioxide=check["x_CO2"] * 1e6, **conditions, **exact)
    assert found["value"] == approx(check["rho"], abs=1e-11)
    assert found["u"] / found["value"] == approx(CIPM["relative_u_of_formula"])
    assert bool(found["warnings"]) == (check["t"] < 15)


def test_unmeasured_air_is_refused_at_altitude(post):
    found = post(AirTool, example=3)
    assert (found["value"], found["u"]) == approx((1.2, 0.12 / math.sqrt(3)))
    assert "Measure it" in str(post(AirTool, 400, example=3, altitude=1500))
    assert "Measure it" in str(post(AirTool, 400, formula="unmeasured", pressure=850))
