from math import hypot, sqrt

from pytest import approx

from tests.budgets.engine.building import known, refusal, y


def sizes(*args, **keys):
    return {row["name"]: row["u"] for row in y(*args, **keys)["groups"]}


def test_a_component_is_in_its_own_group_or_its_inputs():
    inputs = {
        "c": known("0 mm", "1 µm"),
        "a": known("1 mm", "3 µm", {"standard": "2 µm", "group": "Room"}, group="Standard"),
        "b": {"readings": [0, 4], "unit": "µm", "group": "Standard"},
    }
    found = y("a - 2*b + c", inputs, "µm")
    assert found["groups"] == [
        {"name": "Standard", "u": approx(5), "share": approx(25 / 30), "contributions": [1, 3]},
        {"name": "Room", "u": approx(2), "share": approx(4 / 30), "contributions": [2]},
        {"name": None, "u": approx(1), "share": approx(1 / 30), "contributions": [0]},
    ]


def test_a_budget_without_groups_has_no_subtotals():
    assert "groups" not in y("x", {"x": known(0, 1)})


def test_dependence_counts_within_a_group_only():
    source = {"standard": 1, "source": "s"}
    inputs = {"a": known(0, source, group="G"), "b": known(0, source, group="G"), "c": known(0, source, group="H")}
    assert sizes("a + b + c", inputs) == approx({"G": 2, "H": 1})
    assert sizes("a - b + c", inputs) == {"G": 0, "H": 1}
    inputs = {"a": known(0, 3, group="G"), "b": known(0, 4, group="G"), "c": known(0, 1, group="H")}
    correlations = [{"between": ["a", "b", "c"], "r": 0.5}]
    assert sizes("a - b + c", inputs, correlations=correlations) == approx({"G": sqrt(13), "H": 1})


def test_part_of_a_correlated_input_bears_part_of_the_covariance():
    inputs = {"a": known(0, {"standard": 3, "group": "G"}, 4), "b": known(0, 1, group="G")}
    found = sizes("a + b", inputs, correlations=[{"between": ["a", "b"], "r": 1}])
    assert found == approx({"G": sqrt(9 + 1 + 2 * 9 / 5), None: 4})


def test_readings_taken_together():
    inputs = {name: {"readings": [1, 2, 3, 6], "group": "G"} for name in "ab"} | {"c": known(0, 1)}
    found = y("a + b + c", inputs, simultaneous=[["a", "b"]])
    assert hypot(*(row["u"] for row in found["groups"])) == approx(found["u"])


def test_bad_groups_are_refused():
    assert refusal("x", {"x": known(0, 1, group=["a"])}).place == "inputs.x.group"
    assert refusal("x", {"x": known(0, {"standard": 1, "group": "g" * 101})}).place.endswith("[0].group")
    many = [{"standard": 1, "group": str(number)} for number in range(101)]
    assert "100 groups" in refusal("x", {"x": known(0, *many)}).cause
