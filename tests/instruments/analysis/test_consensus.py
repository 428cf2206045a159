import json
from decimal import Decimal

import numpy as np
import pytest
import yaml
from django.core.management import CommandError, call_command
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from instruments.analysis.studies import consensus_of
from instruments.analysis.tools.consensus import DIFFERING
from instruments.engine.consensus import METHODS, LabResult, find_consensus
from labsite.core.files.tables import TableError
from labsite.metrology.errors import InputError
from tests.conftest import SHARED


def consensus(text, method="dersimonian_laird", left_out=(), unit=""):
    return consensus_of(text, {}, unit, method, left_out)


@pytest.mark.skipif(not SHARED.exists(), reason="NIST's data set is not in ../shared/data")
@pytest.mark.parametrize("name", ["pcb-28", "consistent-weights"])
def test_the_reference_values_are_reproduced(api, auditor, name):
    cases = yaml.safe_load((SHARED / "data/further-statistics.yaml").read_text("utf-8"))["cases"]
    case = next(each for each in cases if each["id"] == name)
    pairs = zip(case["inputs"]["x"], case["inputs"]["u"], strict=True)
    rows = [{"lab": f"L{at}", "value": x, "u": u} for at, (x, u) in enumerate(pairs)]
    found = api(auditor).post("/api/v1/analysis/consensus/", {"results": rows}).json()
    for key, expected in case["expected"].items():
        assert found[key] == approx(expected, rel=1e-9, abs=0), key


@pytest.mark.parametrize("method", METHODS)
def test_each_U_d_is_what_the_covariance_matrix_gives(method):
    found = consensus(DIFFERING, method, ["b"])
    weights, u = (np.array([float(getattr(each, key)) for each in found.labs]) for key in ("weight", "u"))
    rows, d = np.eye(len(u)) - weights, np.array(found.d, float)
    assert (found.n, weights[1], weights.sum()) == (6, 0, approx(1))
    assert np.array(found.U_d, float) == approx(2 * np.sqrt(rows**2 @ (u**2 + float(found.tau) ** 2)))
    assert [float(each.En_without_tau) for each in found.labs] == approx(d / (2 * np.sqrt(rows**2 @ u**2)))


@settings(max_examples=60, deadline=None)
@given(st.lists(st.tuples(st.integers(-(10**12), 10**12), st.integers(1, 10**9)), min_size=2, max_size=6))
def test_paule_mandel_brings_chi_squared_down_to_its_degrees_of_freedom(pairs):
    found = find_consensus([LabResult("", Decimal(x), Decimal(u)) for x, u in pairs], "paule_mandel")
    Q = sum(each.d**2 / (each.u**2 + found.tau**2) for each in found.labs)
    assert float(Q) == approx(min(float(found.Q), found.dof))
    assert all(4 * each.En**2 <= found.dof + Decimal("1e-9") for each in found.labs)


@pytest.mark.parametrize(
    "text",
    [
        "lab,value (g),u (mg)\nA,1.0,100\nB,1.5,200",
        "Laboratory;Result [g];U;k\nA;1,0;0,2;2\nB;1,5;0,6;3",
        "lab\tvalue (g)\tU (mg, k = 2)\nA\t1.0\t200\nB\t1.5\t400",
        "lab\tvalue (g)\tU (k=2)\nA\t1.0\t0.2\nB\t1.5\t0.4",
    ],
)
def test_uncertainties_are_read_with_their_unit_and_k(text):
    found = consensus(text, unit="mg")
    assert [(each.value, each.u) for each in found.labs] == [(1000, 100), (1500, 200)]
    assert consensus(text).value * 1000 == approx(found.value)


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("lab,value,u\nA,1,1", "from 2 to"),
        ("lab,value,U\nA,1,1\nB,2,1", "with its k"),
        ("lab,value,u,k\nA,1,1,2\nB,2,1,2", "with its k"),
        ("lab,value,u (k=2)\nA,1,1\nB,2,1", "with its k"),
        ("lab,value,uncertainty\nA,1,1\nB,2,1", "headed u"),
        ("lab,value (g),u (%)\nA,1,1\nB,2,1", "cannot be converted"),
        ("lab,value (mg/kg),u (%)\nA,1,1\nB,2,1", "relative or absolute"),
        ("lab,value,u\nA,1,0\nB,2,\nC,2,-1", "Row 2, u: .*\nRow 3, u: .*\nRow 4, u"),
        ("lab,value,u\nA,1,1\na,2,1", "has a row already"),
        ("lab,value,u\nA,1,1\nB,2,1\nAverage,1.5,1", "summary"),
        ("lab,value,u\nA,1,1e-12\nB,2,1", "times the least"),
    ],
)
def test_a_doubtful_table_is_refused(text, says):
    with pytest.raises((InputError, TableError), match=says):
        consensus(text)


def test_disagreement_and_unused_columns_are_pointed_out():
    assert "u is too small" in consensus(DIFFERING, "weighted_mean").warnings[0]
    assert "does not confirm" in consensus(DIFFERING).warnings[0]
    assert consensus("lab,value,u,dof\nA,1,1,4\nB,2,1,9").warnings == ("These columns are not used: dof.",)


def test_the_command_leaves_out_only_a_lab_that_is_there(tmp_path, capsys):
    (file := tmp_path / "labs.tsv").write_text(DIFFERING)
    call_command("analyse", "consensus", str(file), "--leave-out", "D", "--method", "paule_mandel", "--json")
    found = json.loads(capsys.readouterr().out)
    assert (found["n"], found["value"]) == (6, found["paule_mandel"]["value"])
    with pytest.raises(CommandError, match=r"^--leave-out: No participant is named “Z”"):
        call_command("analyse", "consensus", str(file), "--leave-out", "Z")


@pytest.mark.parametrize(
    "name", ["KCRV", "Reference value", "mean", "Weighted mean", "Ref.", "x_ref", "Опорное значение"]
)
def test_a_reference_value_is_no_lab(name):
    with pytest.raises((TableError, InputError), match="summary"):
        consensus(f"lab,value,u\nA,1,1\nReference lab,2,1\n{name},1.5,0.7")
    assert consensus("lab,value,u\nA,1,1\nReference lab,2,1").n == 2


def test_the_route_takes_a_list_of_labs_to_leave_out_and_names_those_it_knows(api, auditor):
    client, sent = api(auditor), {"results": "lab,value,u\nA,1,1\nB,2,1\nC,9,1"}
    assert client.post("/api/v1/analysis/consensus/", sent | {"left_out": ["C"]}).json()["n"] == 2
    assert (
        "are: A; B; C" in client.post("/api/v1/analysis/consensus/", sent | {"left_out": ["E"]}).json()["left_out"][0]
    )
