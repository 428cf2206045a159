"""The reference value, the indication, the output and the conventional mass beside a result."""

from dataclasses import replace
from decimal import Decimal

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from lxml import etree

from certificates.engine.changes import changes_between
from certificates.engine.snapshot import Amendment, Snapshot
from certificates.issuing.files import rendered_pdf, written_dcc
from certificates.models import Certificate
from labsite.example import building, weights
from labsite.example.transmitter import add_transmitter
from tests.certificates.issuing import Desk, answer, caliper_point, caliper_table, text_in
from tests.certificates.samples import row, snapshot, table
from tests.certificates.test_dcc_files import read_back, schema

BUDGET = """
format: 1
title: Trial
model: E = %s + d
results: {E: {unit: "%s"}}
inputs:
  d: {value: 0 %s, uncertainty: [{standard: 0.002 %s}]}
%s
coverage: {k: 2}
"""
READ, POINT, TYPED = {"source": "readings"}, {"source": "point"}, {"source": "section"}
VALUE = {"source": "standard", "slot": "Standard"}
CORRECTION = VALUE | {"gives": "correction"}


@pytest.fixture
def desk(cast, api, bench):
    return Desk(cast, api)


def in_dcc(issued, ref_type):
    return " ".join(issued.in_dcc(f"//dcc:quantity[@refType='{ref_type}']//si:valueXMLList")).split()


def trial(desk, model, inputs, unit="V", states="error", measurand="Trial", result_unit=None, **section):
    """One point at 10, where the standard's correction is +0.005. `inputs` gives each one's binding and value."""
    cast = desk.cast
    lines = "\n".join(f"  {name}: {{value: {value} {unit}}}" for name, (_binding, value) in inputs.items())
    procedure = building.approved_procedure(
        cast,
        BUDGET % (model, result_unit or unit, unit, unit, lines),
        **{"code": "P-T", "title": "Trial", "field": "Trial", "measurand": measurand, "method": "Trial"},
        unit=unit,
        states=states,
        bindings={name: binding for name, (binding, _value) in inputs.items()},
    )
    standard = building.instrument(cast, "S-1", "Standard", level="reference")
    row = {"nominal": "10", "value": "0.005", "uncertainty": "0.001"}
    certified = [{"states": "correction", "unit": unit, "k": "2", "points": [row]}]
    building.outside_certificate(cast, standard, building.ago(cast, days=30), certified)
    readings = {name: [value] for name, (binding, value) in inputs.items() if binding == READ}
    values = {name: value for name, (binding, value) in inputs.items() if binding == TYPED}
    section |= {"procedure": procedure.pk, "standards": {"Standard": standard.pk}, "values": values}
    item = building.instrument(cast, "I-1", "Item", customer=building.customer(cast, "Example Works"))
    sections = [section | {"points": [{"nominal": "10", "readings": readings}]}]
    return desk.issue(desk.calibrate(item, sections, decision_rule="simple" if "permissible_error" in section else ""))


def test_a_caliper_s_reference_is_the_block_as_certified(desk, bench):
    sections = [caliper_table(bench, [caliper_point("1.5", "1.51")], resolution="0.0001")]
    issued = desk.issue(desk.calibrate(bench.item(), sections))
    assert issued.column("indication") == in_dcc(issued, "basic_measuredValue") == ["1.51000"]
    assert issued.column("reference") == in_dcc(issued, "basic_referenceValue") == ["1.50002"]
    assert "Reference value mm Indication mm Error µm" in issued.pdf
    assert "1.5 1.50002 1.51000 9.98" in issued.pdf
    [read] = read_back(issued.xml).items.values()
    assert (read.states, read.nominal, read.value, read.parameters) == ("error", "1.5", "9.98", "")
    schema().assertValid(etree.fromstring(issued.xml))


@settings(max_examples=10, deadline=None, suppress_health_check=list(HealthCheck))
@given(st.lists(st.lists(st.integers(-90, 90), min_size=3, max_size=3), min_size=5, max_size=5))
def test_the_indication_minus_the_reference_is_the_error_as_printed(desk, bench, steps):
    blocks = {"1.5": "0.02", "30": "-0.05", "71.5": "0.11", "100": "-0.12", "150": "0.21"}
    readings = [
        [Decimal(at) + Decimal(step) / 10000 for step in three] for at, three in zip(blocks, steps, strict=True)
    ]
    points = [caliper_point(at, *map(str, three)) for at, three in zip(blocks, readings, strict=True)]
    issued = desk.issue(desk.calibrate(bench.item(), [caliper_table(bench, points, resolution="0.0001")]))
    for line, three, (at, correction) in zip(
        issued.content["tables"][0]["rows"], readings, blocks.items(), strict=True
    ):
        reference, indication = Decimal(line["reference"]), Decimal(line["indication"])
        digit = Decimal(1).scaleb(reference.as_tuple().exponent)
        assert (indication - reference) * 1000 == Decimal(line["value"])
        assert abs(indication - sum(three) / 3) < digit
        assert abs(reference - Decimal(at) - Decimal(correction) / 1000) < digit


@pytest.mark.parametrize(
    ("model", "inputs", "states", "expected"),
    [
        (
            "x - (s + c)",
            {"x": (READ, "10.03"), "s": (READ, "10.01"), "c": (CORRECTION, "0")},
            "error",
            "10.0150 10.0300",
        ),
        (
            "s + c - x",
            {"x": (READ, "10.03"), "s": (READ, "10.01"), "c": (CORRECTION, "0")},
            "correction",
            "10.0150 10.0300",
        ),
        ("x - (n + c)", {"x": (READ, "10.03"), "n": (POINT, "10"), "c": (CORRECTION, "0")}, "error", "10.0050 10.0300"),
        # The item is set to the point, and the standard is read.
        ("n - (s + c)", {"n": (POINT, "10"), "s": (READ, "9.98"), "c": (CORRECTION, "0")}, "error", "9.9850 10.0000"),
        ("n + x - s", {"n": (POINT, "10"), "x": (READ, "0.03"), "s": (VALUE, "10")}, "error", "10.0050 10.0300"),
        # Only departures are read; a reading at zero; two readings of the item; a reading that is scaled.
        ("x - c", {"x": (READ, "0.03"), "c": (CORRECTION, "0")}, "error", " "),
        ("x - (s + c)", {"x": (READ, "0.03"), "s": (READ, "0.01"), "c": (CORRECTION, "0")}, "error", " "),
        ("x - z - s", {"x": (READ, "10.03"), "z": (READ, "0.01"), "s": (VALUE, "10")}, "error", " "),
        ("x - z - s", {"x": (READ, "10.03"), "z": (TYPED, "0.01"), "s": (VALUE, "10")}, "error", " "),
        ("(x + y)/2 - s", {"x": (READ, "10.03"), "y": (READ, "10.01"), "s": (VALUE, "10")}, "error", " "),
        # The standard reads what the item puts out, and the result is declared the other way round.
        ("s + c - n", {"n": (POINT, "10"), "s": (READ, "9.98"), "c": (CORRECTION, "0")}, "error", " "),
    ],
)
def test_both_sides_are_printed_only_where_the_procedure_shows_them(desk, model, inputs, states, expected):
    issued = trial(desk, model, inputs, states=states)
    assert " ".join(issued.column("reference") + issued.column("indication")) == expected
    assert ("Reference value" in issued.pdf) == bool(in_dcc(issued, "basic_referenceValue")) == (expected != " ")
    assert issued.column("output") == issued.column("mass") == [""]
    assert "corrections that the method applies" not in issued.pdf


def test_a_reference_that_the_method_corrects_says_so(desk):
    issued = trial(desk, "x - s*1.001", {"x": (READ, "10.03"), "s": (VALUE, "10")})
    assert (issued.column("reference"), issued.column("indication")) == (["10.0150"], ["10.0300"])
    assert "includes the corrections that the method applies" in issued.pdf


def test_units_that_are_no_decimal_multiples_keep_enough_digits(desk):
    issued = trial(desk, "x - s", {"x": (READ, "10.03"), "s": (VALUE, "10")}, unit="in", result_unit="mm")
    [reference], [indication], [error] = (
        map(Decimal, issued.column(name)) for name in ("reference", "indication", "value")
    )
    assert indication == Decimal("10.03") and round((indication - reference) * Decimal("25.4"), 2) == error


def test_a_transmitter_s_output_is_printed_in_milliamperes(desk):
    issued = desk.issue({"id": add_transmitter(desk.cast).pk})
    # 12.010 mA was read on an ammeter whose error is 0.0002 mA, and the controller's is 0.002 psi.
    assert "50 ↑ 49.998 12.0098 50.061 0.063" in issued.pdf
    assert "The indication is the value that the output stands for." in issued.pdf
    assert in_dcc(issued, "calchain_output") == issued.column("output")
    assert set(issued.in_dcc("//dcc:quantity[@refType='calchain_output']//si:unitXMLList")) == {r"\milli\ampere"}
    assert [each.value for each in read_back(issued.xml).items.values()] == issued.column("value")
    schema().assertValid(etree.fromstring(issued.xml))


def test_an_error_at_the_output_stands_beside_the_nominal_output(desk):
    issued = desk.issue({"id": add_transmitter(desk.cast, "E_I", "0.04 mA").pk})
    assert "50 ↑ 49.998 11.9997 12.0098 0.0101" in issued.pdf
    assert set(issued.column("indication")) == {""}
    for line in issued.content["tables"][0]["rows"]:
        assert Decimal(line["output"]) - Decimal(line["nominal_output"]) == Decimal(line["value"])


def test_a_weight_has_its_conventional_mass(desk):
    weights.weights_procedure(desk.cast)
    issued = desk.issue({"id": weights.against_the_kilogram(desk.cast, weights.reference_weights(desk.cast)).pk})
    assert "1000 1000.00047 0.47 0.16" in issued.pdf and "Reference value" not in issued.pdf
    assert "Conventional mass = nominal value + correction." in issued.pdf
    assert in_dcc(issued, "calchain_conventionalMass") == ["1000.00047"]
    assert issued.in_dcc("//*[@refType='calchain_conventionalMass']//si:valueExpandedMUXMLList") == ["0.00016"]
    assert [(each.states, each.value) for each in read_back(issued.xml).items.values()] == [("correction", "0.47")]
    schema().assertValid(etree.fromstring(issued.xml))


@pytest.mark.parametrize(
    ("model", "reading", "options", "mass"),
    [
        ("c + x", "0.002", {"states": "correction", "measurand": "Conventional mass"}, "10.0070"),
        ("-c - x", "0.002", {"states": "error", "measurand": "Умовна маса"}, "10.0070"),
        ("c + x", "0.002", {"states": "correction", "measurand": "Mass", "permissible_error": "class M3"}, "10.0070"),
        ("c + x", "0.002", {"states": "correction", "measurand": "Mass"}, ""),
        # A balance.
        ("n + c - x", "10.002", {"states": "correction", "measurand": "Conventional mass"}, ""),
    ],
)
def test_only_a_weight_of_conventional_mass_is_given_one(desk, model, reading, options, mass):
    inputs = {"c": (CORRECTION, "0"), "x": (READ, reading)} | ({"n": (POINT, "10")} if "n" in model else {})
    assert trial(desk, model, inputs, unit="g", **options).column("mass") == [mass]


def test_an_amendment_lists_figures_that_changed_behind_the_same_error():
    old, new = (
        snapshot(tables=(table([row(reference=reference, indication=indication)]),))
        for reference, indication in (("10.0000", "10.0005"), ("10.0010", "10.0015"))
    )
    changes = changes_between(old, new)
    assert [(each.subject, each.new) for each in changes] == [("reference", "10.0010 mm"), ("indication", "10.0015 mm")]
    amendment = Amendment(replaces="C-1", issued_on="2026-01-01", sha256="ab", reason="Wrong", changes=changes)
    assert "Indication, 10 mm 10.0005 mm 10.0015 mm" in text_in(rendered_pdf(replace(new, amendment=amendment)))


def test_an_earlier_snapshot_renders_and_its_amendment_lists_no_new_column(desk, bench, monkeypatch):
    with monkeypatch.context() as earlier:
        earlier.setattr("certificates.issuing.snapshots.explained", lambda plain, work, section: plain)
        issued = desk.issue(desk.calibrate(bench.item(), [caliper_table(bench, [caliper_point("30", "30.01")])]))
    stored = Certificate.objects.get(pk=issued.id).snapshot
    stored["tables"][0]["rows"] = [{"point": "30", "value": "10.0", "U": "6.7", "k": "2.00", "probability": "0.95"}]
    del stored["methods"][0]["translations"], stored["rule"], stored["tables"][0]["weight_sign"]
    assert "30 10.0 6.7" in text_in(rendered_pdf(Snapshot.from_json(stored)))
    assert b"basic_referenceValue" not in written_dcc(Snapshot.from_json(stored))

    draft = answer(desk.engineer.post(f"/api/v1/certificates/{issued.id}/amend/", {"reason": "Asked for"}))
    content = answer(desk.engineer.get(f"/api/v1/certificates/{draft['id']}/content/"))
    assert content["tables"][0]["rows"][0]["indication"] == "30.0100" and content["amendment"]["changes"] == []
