from math import hypot, sqrt

import pytest
from pytest import approx

from budgets.engine.calculation import calculate
from tests.budgets.engine.building import budget, case, known, refusal, warnings, y


def shared(size, source="s", **keys):
    return {"standard": size, "source": source, **keys}


def between(*names, r):
    return {"between": list(names), "r": r}


def test_a_source_is_one_variable_and_one_term_of_welch_satterthwaite():
    entry = y("a + b", {"a": known(0, shared(1, dof=4)), "b": known(0, shared(2, dof=4), shared(-0.5, dof=4))})
    assert (entry["u"], entry["dof"]) == approx((2.5, 4))
    assert [(term["source"], term["standard"]) for term in entry["components"]] == [("s", 2.5)]


def test_a_source_cancels_to_exactly_zero():
    inputs = {"a": known("1 m", shared("0.1 mm", dof=3)), "b": known("3 m", shared("300 µm", dof=3))}
    entry = y("3*a - b", inputs, monte_carlo={"trials": 10_000, "seed": 1})
    assert (entry["u"], entry["dof"], entry["monte_carlo"]["gum_validated"]) == (0, None, True)


@pytest.mark.parametrize("other", [{"dof": 5}, {"distribution": "rectangular"}])
def test_a_source_has_one_distribution(other):
    assert (
        refusal("a + b", {"a": known(0, shared(1)), "b": known(0, shared(1, **other))}).place
        == "inputs.b.uncertainty[0]"
    )


@pytest.mark.parametrize("name", ["gum-h1-end-gauge", "gum-h2-impedance", "jcgm101-9-5-gauge-block", "shared-ancestor"])
def test_components_handed_down_reproduce_the_result(name):
    for entry in calculate(case(name), monte_carlo=False)["results"].values():
        terms = [
            shared(term["standard"], term["key"], dof=term["dof"], distribution=term["distribution"])
            for term in entry["components"]
        ]
        later = y("x", {"x": known(0, *terms)})
        assert (later["u"], later["dof"]) == approx((entry["u"], entry["dof"]))


@pytest.mark.parametrize(("r", "u"), [(1, 1), (-1, 9), (0, sqrt(41)), ("0,5", sqrt(21))])
def test_a_correlation_ties_the_totals(r, u):
    inputs = {"a": known(0, 3, {"standard": 4, "distribution": "triangular"}), "b": known(0, 4)}
    entry = y("a - b", inputs, correlations=[between("a", "b", r=r)])
    assert entry["u"] == approx(u)
    assert hypot(*(term["standard"] for term in entry["components"])) == approx(u)


def test_a_perfect_cancellation_leaves_a_tiny_independent_term_intact():
    inputs = {"a": known(0, 0.1, 0.2), "b": known(0, 0.2, 0.1), "c": known(0, 1e-12)}
    assert y("a - b + c", inputs, correlations=[between("a", "b", r=1)])["u"] == approx(1e-12, rel=1e-9, abs=0)


def test_a_longer_list_correlates_every_pair():
    assert y("a + b + c", dict.fromkeys("abc", known(0, 1)), correlations=[between(*"abc", r=-0.5)])["u"] == 0


def test_a_source_keeps_its_name_beside_a_correlation_that_leaves_room_for_it():
    inputs = {"a": known(0, shared(1), 1), "b": known(0, 1), "c": known(0, shared(1))}
    entry = y("a + b + c", inputs, correlations=[between("a", "b", r=0.5)])
    assert entry["u"] == approx(sqrt(6 + sqrt(2)))
    assert [term["standard"] for term in entry["components"] if term["source"]] == [2]


def test_a_source_that_carries_a_correlation_is_merged_with_a_warning():
    document = budget("a + b", {"a": known(0, shared(1)), "b": known(0, 1)}, correlations=[between("a", "b", r=1)])
    result = calculate(document)
    assert [term["standard"] for term in result["results"]["y"]["components"]] == approx([2])
    assert "merged" in result["warnings"][0]


def test_correlated_inputs_with_finite_dof_get_a_warning_and_no_fewer_than_their_own():
    inputs, correlations = dict.fromkeys("ab", known(0, {"standard": 1, "dof": 4})), [between("a", "b", r=0.9)]
    assert "Welch–Satterthwaite" in warnings("a - b", inputs, correlations=correlations)
    assert y("a - b", inputs, correlations=correlations)["dof"] == 4


@pytest.mark.parametrize(
    ("correlations", "place"),
    [
        ([between("a", "b", r=1.01)], "correlations[0].r"),
        ([{"between": ["a", "b"]}], "correlations[0].r"),
        ([between("a", "a", r=1)], "correlations[0].between"),
        ([between("a", "z", r=1)], "correlations[0].between"),
        ([between("a", "b", r=0.5), between("b", "a", r=0.6)], "correlations[1]"),
        ([between(*"abc", r=-0.51)], "correlations"),
        ([between("a", "b", r=1), between("b", "c", r=1)], "correlations"),
        ([between("d", "e", r=0.5)], "correlations"),
        ([between("a", "d", r=0.9), between("a", "e", r=-0.9)], "correlations"),
    ],
)
def test_correlations_that_cannot_hold_are_refused(correlations, place):
    inputs = dict.fromkeys("abc", known(0, 1)) | dict.fromkeys("de", known(0, shared(1)))
    assert refusal("a + b + c + d + e", inputs, correlations=correlations).place == place


def test_simultaneous_readings_are_as_correlated_as_they_show():
    inputs = {"a": {"readings": [1.1, 2.2, 4.4]}, "b": {"readings": [0.1, 1.2, 3.4]}, "c": {"readings": [7, 7, 7]}}
    assert y("a - b + c", inputs, simultaneous=[[*"abc"]])["u"] == 0
    assert y("a + b + c", inputs, simultaneous=[[*"abc"]])["dof"] == approx(2)


@pytest.mark.parametrize("groups", [[["a", "short"]], [["a", "exact"]], [["a", "b"], ["b", "a"]], [["a"]], ["a", "b"]])
def test_readings_that_cannot_be_simultaneous_are_refused(groups):
    inputs = {"a": {"readings": [1, 2, 4]}, "b": {"readings": [1, 3, 4]}, "short": {"readings": [1, 2]}, "exact": 1}
    assert refusal("a", inputs, simultaneous=groups).place.startswith("simultaneous[")


def test_correlations_of_results_follow_the_order_of_results():
    document = budget(["p = a", "q = -a", "y = 1"], {"a": known(0, 1)}, results={"q": {}, "y": {}, "p": {}})
    assert calculate(document)["correlations"] == [
        {"between": ["q", "y"], "r": 0},
        {"between": ["q", "p"], "r": -1},
        {"between": ["y", "p"], "r": 0},
    ]
