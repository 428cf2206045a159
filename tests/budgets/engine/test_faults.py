import json
import random

import pytest

from budgets.engine.calculation import check_document
from budgets.engine.document.faults import MOST_READINGS, all_faults
from budgets.engine.document.fields import place_of
from labsite.metrology.errors import InputError
from tests.budgets.documents import valid_documents
from tests.budgets.engine.building import budget, known


def places(document):
    before = json.dumps(document)
    with pytest.raises(InputError) as caught:
        check_document(document)
    found = all_faults(document, caught.value)
    assert found[0] is caught.value and json.dumps(document) == before
    return sorted(each.place for each in found)


def test_every_part_of_a_document_reports_its_own_fault():
    inputs = {
        "a": known("1 mm", "1 kg", {"expanded": "1 furlongz", "k": "0"}, "1 µm"),
        "b": known("two", {"half_width": "1 µm", "distribution": "round"}, "1 µm", "3 blobs"),
        "c": {"value": "1 s"},
        "d": {"readings": ["1", "x"]},
        "e.f": {"value": "1"},
    }
    document = budget(["p = a + c", "q = 2a", "r = b + c", "y = a*c"], inputs, "kg")
    document["correlations"] = [{"between": ["a", "z"], "r": 0}, {"between": ["a", "c"], "r": 2}]
    document |= {"coverage": {"probability": "95", "method": "best"}, "monte_carlo": {"seed": "-1", "trials": "3"}}
    assert places(document) == [
        *("correlations[0].between", "correlations[1].r", "coverage.method", "coverage.probability"),
        *("inputs.a.uncertainty[0].standard", "inputs.a.uncertainty[1].expanded", "inputs.a.uncertainty[1].k"),
        *("inputs.b.uncertainty[0].distribution", "inputs.b.uncertainty[2].standard", "inputs.b.value"),
        *("inputs.d.readings[1]", "inputs.e.f", "model[0]", "model[1]"),
        *("monte_carlo.seed", "monte_carlo.trials", "results.y.unit"),
    ]


def test_the_number_of_faults_that_are_looked_for_is_bounded():
    assert len(places(budget("1", {f"x{index}": "?" for index in range(150)}))) == MOST_READINGS


def paths_in(value, path=()):
    inner = value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ()
    for step, each in inner:
        yield (*path, step)
        yield from paths_in(each, (*path, step))


def spoilt(document, paths, values):
    document = json.loads(json.dumps(document))
    for path, value in zip(paths, values, strict=True):
        owner = document
        for step in path[:-1]:
            owner = owner[step]
        owner[path[-1]] = value
    return document


@pytest.mark.parametrize("name", ["every-key", "gum-h2-impedance", "thermometer-chain", "ea402-s12-water-meter"])
def test_one_slip_is_one_fault_whatever_rests_on_it(name):
    document = valid_documents()[name]
    for path in random.Random(1).sample(sorted(paths_in(document), key=str), 40):
        for value in ("?", [["?"]]):
            changed = spoilt(document, [path], [value])
            try:
                check_document(changed)
            except InputError as error:
                found = all_faults(changed, error)
                assert all(each.place.startswith(place_of(path)) for each in found[1:]), (path, value, found)


def test_a_faulty_table_hides_only_what_calls_it():
    tables = {"bad": {"x": ["2 s", "1 s"], "y": ["1", "2"]}, "good": {"x": ["0 s", "1 s"], "y": ["1", "2"]}}
    document = budget(["a = bad(t)", "b = good(t)", "y = a + 1"], {"t": "5 s"}, tables=tables)
    assert places(document) == ["model[1]", "tables.bad.x[1]"]
