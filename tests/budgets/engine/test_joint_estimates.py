from math import sqrt

import pytest
from pytest import approx

from budgets.engine.calculation import calculate
from budgets.engine.document.faults import all_faults
from tests.budgets.engine.building import budget, known, refusal, warnings, y


def fitted(size, **keys):
    return {"label": "Fit", "standard": size, "dof": 4} | keys


def group(r=-0.5, **keys):
    return {"label": "Fit", "inputs": ["a", "b"], "correlations": [{"between": ["a", "b"], "r": r}]} | keys


INPUTS = {"a": known(0, fitted(1)), "b": known(0, fitted(2)), "c": known(0, fitted(1))}


@pytest.mark.parametrize("r", [-1, -0.5, 0, 0.9])
def test_a_joint_estimate_is_one_term_and_is_handed_down_as_one(r):
    entry = y("a + b + 0*c", INPUTS, joint=[group(r)])
    assert (entry["u"], entry["dof"]) == approx((sqrt(5 + 4 * r), 4))
    [term] = [each for each in entry["components"] if each["standard"]]
    assert (term["label"], term["standard"], term["dof"]) == ("Fit (a, b)", approx(entry["u"]), 4)
    assert not warnings("a + b + c", INPUTS, joint=[group(r)])


def test_other_components_of_the_inputs_stay_independent():
    entry = y("a + b + c", INPUTS | {"a": known(0, {"standard": 2}, fitted(1))}, joint=[group()])
    assert (entry["u"] ** 2, entry["dof"]) == approx((3 + 4 + 1, 8**2 / (3**2 / 4 + 1 / 4)))


@pytest.mark.parametrize("dof", [4, "inf"])
def test_it_is_drawn_from_a_multivariate_t(dof):
    inputs = {"a": known(0, fitted(1, dof=dof)), "b": known(0, fitted(1, dof=dof))}
    document = budget("a + b", inputs, joint=[group(0.2)], monte_carlo={"trials": 400_000, "seed": 1})
    entry = calculate(document)["results"]["y"]
    low, high = entry["monte_carlo"]["symmetric"]
    assert (high - low) / 2 == approx(entry["U"], rel=0.01)


@pytest.mark.parametrize(
    ("b", "joint", "place"),
    [
        (known(0, fitted(1, label="Other")), [group()], "joint[0].label"),
        (known(0, fitted(1), fitted(2)), [group()], "joint[0].label"),
        (known(0, fitted(1, dof=5)), [group()], "joint[0]"),
        (known(0, fitted(1, source="s")), [group()], "joint[0]"),
        (known(0, fitted(1, distribution="rectangular")), [group()], "joint[0]"),
        (INPUTS["b"], [group(), group()], "joint[1]"),
        (INPUTS["b"], [group(inputs=["a"])], "joint[0].inputs"),
        (INPUTS["b"], [group(inputs=["a", "c"])], "joint[0].correlations[0].between"),
        (INPUTS["b"], [group(1.1)], "joint[0].correlations[0].r"),
        (INPUTS["b"], [group(inputs=[*"abc"], correlations=[{"between": [*"abc"], "r": -0.9}])], "joint[0]"),
        (INPUTS["b"], [["a", "b"]], "joint[0]"),
    ],
)
def test_a_group_that_cannot_be_one_estimate_is_refused(b, joint, place):
    assert refusal("a + b + c", INPUTS | {"b": b}, joint=joint).place == place


def test_its_correlation_is_stated_once():
    found = refusal("a + b + c", INPUTS, joint=[group()], correlations=group()["correlations"])
    assert "estimated together" in found.cause


def test_a_fault_in_a_component_is_not_also_blamed_on_its_group():
    inputs = INPUTS | {"b": known(0, fitted(1, dof="many"))}
    first = refusal("a + b + c", inputs, joint=[group()])
    assert all_faults(budget("a + b + c", inputs, joint=[group()]), first) == [first]
