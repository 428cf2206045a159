import json
from functools import reduce
from pathlib import Path

import pytest
import yaml
from pytest import approx

from budgets.engine.calculation import calculate, check_document
from budgets.engine.document.reading import read_document
from labsite.metrology.errors import InputError
from tests.budgets.engine.building import CASE_NAMES, CASES, case


@pytest.mark.parametrize("name", CASE_NAMES)
def test_case_gives_its_expected_values_or_refusal(name):
    expected = yaml.safe_load((CASES / f"{name}.expect.yaml").read_text(encoding="utf-8"))
    if "refuse" in expected:
        with pytest.raises(InputError, match=expected["refuse"]):
            check_document(case(name))
        return
    result = json.loads(json.dumps(calculate(case(name)), allow_nan=False))
    for check in expected["expect"]:
        found = reduce(lambda at, key: at[int(key) if isinstance(at, list) else key], check["path"].split("."), result)
        if check["value"] is None or isinstance(check["value"], bool):
            assert found is check["value"], check["path"]
        else:
            assert found == approx(check["value"], rel=0, abs=check["tolerance"]), check["path"]
    for entry in result["results"].values():
        assert sum(term["standard"] ** 2 for term in entry["components"]) == approx(entry["u"] ** 2, rel=1e-9, abs=0)


@pytest.mark.parametrize("path", sorted(Path(__file__).with_name("traps").glob("*.expect.yaml")), ids=lambda p: p.name)
def test_a_trap_is_refused_or_asked_about_by_name(path):
    expected = yaml.safe_load(path.read_bytes())
    document = read_document(path.with_name(path.name.replace(".expect", "")).read_bytes())
    if "or_warn" in expected:
        assert expected["or_warn"] in " ".join(calculate(document)["warnings"])
    else:
        with pytest.raises(InputError, match=expected.get("refuse") or expected["or_refuse"]):
            calculate(document)


def reported(name, method):
    document = case(name)
    document["coverage"] = document.get("coverage", {}) | {"method": method}
    (entry,) = calculate(document, monte_carlo=method == "monte_carlo")["results"].values()
    assert entry["method"] == method
    assert entry["U"] == approx(entry["k"] * entry["u"])
    return entry


@pytest.mark.parametrize(
    ("name", "first", "second"),
    [
        ("gum-h1-end-gauge", 31.66, 33.81),
        ("ea402-s4-gauge-block", 32.18, 34.27),
        ("jcgm101-9-3-mass", 0.05385, 0.07496),
    ],
)
def test_second_order_terms_give_the_published_uncertainty(name, first, second):
    entry = reported(name, "second_order")
    assert (entry["first_order"]["u"], entry["u"]) == approx((first, second), rel=3e-4)
    assert first**2 + entry["beyond_first_order"] ** 2 == approx(second**2, rel=1e-3)


def test_second_order_terms_find_the_uncertainty_where_first_order_has_none():
    results = calculate(case("jcgm101-9-4-loss", coverage={"method": "second_order"}), monte_carlo=False)["results"]
    assert [entry["u"] for entry in results.values()] == approx([50, 111.803, 502.494], rel=1e-5)


@pytest.mark.parametrize(
    ("name", "k", "statement"),
    [("ea402-s9-dmm", 1.65, "(0.100 ± 0.049) V"), ("ea402-s10-caliper", 1.83, "(100 ± 59) µm")],
)
def test_dominant_terms_give_the_published_coverage_factor(name, k, statement):
    entry = reported(name, "dominant")
    assert (round(entry["k"], 2), entry["statement"]) == (k, statement)
    assert entry["first_order"]["k"] == approx(1.96, abs=1e-3)


def test_the_monte_carlo_interval_can_be_reported():
    entry = reported("ea402-s10-caliper", "monte_carlo")
    assert entry["U"] == approx(59.3, abs=0.2)
    assert not entry["provisional"]


def test_a_preview_says_that_it_is_not_the_monte_carlo_result():
    result = calculate(case("ea402-s10-caliper", coverage={"method": "monte_carlo"}), monte_carlo=False)
    entry = result["results"]["E_X"]
    assert (entry["method"], entry["provisional"], "monte_carlo" in entry) == ("first_order", True, False)
    assert "was not run" in result["warnings"][-1]
