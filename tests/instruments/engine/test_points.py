"""A point is evaluated from typed data, and its stored document must give the very same answer."""

import json
from dataclasses import replace

import pytest

from budgets.engine.calculation import calculate
from budgets.engine.document import budget
from instruments.engine import bindings
from instruments.engine.bindings import Binding, Method, check_method
from instruments.engine.components import Component
from instruments.engine.points import Entry, SectionSetup, evaluate_point
from instruments.engine.rework import Reworker
from instruments.engine.tables import CertifiedRow, Table
from labsite.metrology.errors import InputError

ENTRY = Entry("10", {"x": ["10.02", "10,04 mm"]})


def blocks(correction=0.1):
    row = CertifiedRow(10.0, correction, (Component("7:0:0", 7, "Blocks, ", 0.01234, 9.5),))
    return {"Blocks": [Table(7, 0, "", "correction", "mm", "µm", False, False, (row,))]}


def setup(joint=None, **inputs):
    document = {
        "model": "E = x - s*(1 + gain) + [1 µm/K]*(t - [20 °C])",
        "inputs": {
            "x": {"readings": ["1.0", "1.1"], "unit": "mm", "uncertainty": [{"resolution": "0.1 mm"}]},
            "s": {"value": "1 mm", "uncertainty": [{"standard": "9 µm"}, {"half_width": "2e-5*s", "label": "Wear"}]},
            "gain": {"value": "0 %", "uncertainty": [{"standard": "0.01 %"}]},
            "t": {"value": "20 °C", "temperature": "point"},
        }
        | inputs,
        "joint": joint,
    }
    bound = {
        "x": Binding("readings", resolution=True, count=2),
        "s": Binding("standard", slot="Blocks", certificate=(0,)),
        "gain": Binding("section"),
        "t": Binding("condition", condition="temperature"),
    }
    check_method(method := Method(document, "E", bound), "mm")
    return SectionSetup(method, "mm", "µm", "0.02", {"gain": "0.100"}, {"temperature": "21"}, blocks(), calibration=8)


@pytest.mark.parametrize(
    ("gain", "value"),
    [
        ({"value": "0 %"}, 20.8999),
        ({"value": "0", "unit": "%"}, 20.8999),
        ({"value": "0", "unit": "1"}, -969.11),
    ],
)
def test_the_stored_document_gives_the_points_answer(gain, value):
    figures = evaluate_point(setup(gain=gain), ENTRY)
    assert figures.value == pytest.approx(value, rel=1e-12)
    assert calculate(json.loads(json.dumps(figures.document)), monte_carlo=False) == figures.budget


def test_a_joint_estimate_is_handed_down_as_one_component_and_takes_in_no_standard():
    fitted = {"label": "Fit", "dof": 4}
    inputs = {
        "gain": {"value": "0 %", "uncertainty": [fitted | {"standard": "3e-4", "relative": False}]},
        "t": {"value": "20 °C", "temperature": "point", "uncertainty": [fitted | {"standard": "3 K"}]},
    }
    group = {"label": "Fit", "inputs": ["gain", "t"], "correlations": [{"between": ["gain", "t"], "r": 0.5}]}
    [handed] = [each for each in evaluate_point(setup([group], **inputs), ENTRY).components if "Fit" in each.label]
    assert (handed.standard, handed.dof) == pytest.approx((3, 4), rel=1e-4)
    inputs["s"] = {"value": "1 mm", "uncertainty": [fitted | {"standard": "9 µm"}]}
    with pytest.raises(InputError, match="The chain supplies"):
        setup([group | {"inputs": ["gain", "t", "s"]}], **inputs)


def test_the_document_holds_the_points_figures_and_the_rest_as_written():
    inputs = evaluate_point(setup(), ENTRY).document["inputs"]
    assert inputs["x"] == {
        "readings": ["10.02", "10.04"],
        "unit": "mm",
        "uncertainty": [{"resolution": "0.02 mm", "relative": False}],
    }
    handed, own = inputs["s"]["uncertainty"]
    assert (inputs["s"]["value"], handed["source"], handed["dof"]) == ("10.0001 mm", "chain:7:0:0", 9.5)
    assert own == {"half_width": "2e-5*s", "label": "Wear"}


def test_the_procedures_document_is_read_once_and_left_as_it_was(monkeypatch):
    readings = []
    monkeypatch.setattr(bindings, "read_stated", lambda each: readings.append(each) or budget.read_stated(each))
    section = setup()
    answers = [evaluate_point(section, ENTRY) for _again in range(3)]
    assert len(readings) == 1
    assert answers[0] == answers[2]
    assert section.method.document == setup().method.document


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"conditions": {"temperature": "-300"}}, "inputs.t.value: A temperature cannot lie below absolute zero"),
        ({"resolution": "1e99 km"}, r"inputs.x.uncertainty\[0\].resolution: .* is out of range"),
        ({"values": {"gain": "1e-99 ppm"}}, "inputs.gain.value: .* is out of range"),
    ],
)
def test_what_a_document_could_not_hold_is_refused_at_the_point(change, cause):
    with pytest.raises(InputError, match=f"^The budget cannot be evaluated here. {cause}"):
        evaluate_point(replace(setup(), **change), ENTRY)


def test_a_stored_point_is_reworked_as_if_it_had_had_the_other_standard():
    other = replace(setup(), tables=blocks(0.7))
    reworked = Reworker().rework(1, other, ENTRY, evaluate_point(setup(), ENTRY))
    assert reworked == replace(evaluate_point(other, ENTRY), rows_used=())


def test_a_standard_that_is_stored_in_another_unit_is_not_merely_exchanged():
    def with_correction(per_cent, unit):
        inputs = {"x": {"value": "0 %"}, "s": {"value": "0", "unit": unit}}
        bound = {"x": Binding("readings"), "s": Binding("standard", slot="S", gives="correction")}
        row = CertifiedRow(10.0, per_cent, (Component("7:0:0", 7, "", 0.01),))
        tables = {"S": [Table(7, 0, "", "correction", "%", "%", False, False, (row,))]}
        return SectionSetup(Method({"model": "E = x - s", "inputs": inputs}, "E", bound), "%", "%", tables=tables)

    entry = Entry("10", {"x": ["1"]})
    stored = evaluate_point(with_correction(0.1, ""), entry)
    assert Reworker().rework(1, with_correction(0.3, "%"), entry, stored).value == 0.7
