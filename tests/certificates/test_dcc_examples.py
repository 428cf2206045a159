"""Real providers' files, which are kept beside the checkout."""

import json
from decimal import Decimal
from io import StringIO

import pytest
from django.core.management import CommandError, call_command

from instruments.calibrations.evaluation import evaluate
from labsite.example import building
from tests.conftest import SHARED

EXAMPLES = SHARED / "dcc" / "examples"
if not EXAMPLES.exists():
    pytest.skip("The PTB's example DCCs are not in ../shared/dcc.", allow_module_level=True)
FACTS = json.loads((EXAMPLES / "facts.json").read_text())
READABLE = [name for name, facts in FACTS.items() if facts["main_table"]]

pytestmark = pytest.mark.django_db


def dry_run(name, *flags):
    printed = StringIO()
    call_command("import_certificate", EXAMPLES / name, "--dry-run", "--json", *flags, stdout=printed)
    return json.loads(printed.getvalue())


def cells(column):
    count = len(column["values"])
    listed = [column.get(name) or [""] for name in ("values", "unit", "U", "k", "p")]
    return list(zip(*(each * (count // len(each)) for each in listed), strict=True))


@pytest.mark.parametrize("name", READABLE)
def test_every_value_of_an_example_is_read_as_written(name):
    facts, read = FACTS[name], dry_run(name)["facts"]
    assert (read["number"], read["date"]) == (facts["uniqueIdentifier"], facts["endPerformanceDate"])
    assert (read["provider"], read["item"][0]) == (facts["lab_name"], facts["item_name"])
    quantities = [each for result in facts["all_results"] for each in result["quantities"]]
    quantities += [other for each in quantities for other in each.get("hybrid_alternatives", ())]
    expected = [cell for each in quantities for cell in cells(each if "values" in each else {"values": [each["text"]]})]
    columns = [cells(column) for table in read["tables"] for column in table["columns"]]
    assert sorted(cell for column in columns for cell in column) == sorted(expected)
    for column in map(cells, facts["main_table"].values()):
        is_one_column = any(each[: len(column)] == column for each in columns)
        assert is_one_column or all([cell] in columns for cell in column)


@pytest.mark.parametrize(
    ("name", "row", "expected"),
    [
        ("calserver_electrical.xml", 1, ("10000.0000", "Ω", "value", "10000.2000", "0.12", "Ω", "2")),
        ("inmetro_0496_2025.xml", 0, ("10", "V", "value", "100.000134", "0.0000390", "kΩ", "2.00")),
        ("inmetro_0856_2024.xml", 1, ("0.02", "kHz", "value", "3", "37", "µV/V", "2.28")),
        ("inti_pt100.xml", 0, ("-20.01", "°C", "value", "92.139", "0.009", "Ω", "2.0")),
        ("nmlphil_321.xml", 1, ("100.76", "kN", "error", "-0.765776", "0.372812", "kN", "")),
        ("ptb_example_230.xml", 0, ("10", "g", "value", "0.010000006", "0.000000004", "kg", "2")),
        ("ptb_humidity.xml", 0, ("0.201", "1", "error", "-0.004", "0.006", "1", "2")),
        ("ptb_pressure_cdg.xml", 2, ("269.923", "Pa", "error", "0.8367613", "0.3239076", "Pa", "2")),
        ("ptb_single_weight.xml", 0, ("", "kg", "value", "0.999997191", "0.000000030", "kg", "2")),
        ("ptb_temperature_adjustment.xml", 0, ("306.248", "K", "error", "0.072", "0.061", "K", "2")),
    ],
)
def test_columns_get_their_roles_unasked(name, row, expected):
    read = dry_run(name)["rows"][row]
    [states] = [key for key in ("error", "correction", "value") if read[key]]
    assert (read["nominal"], read["unit"], states, read[states], read["U"], read["result_unit"], read["k"]) == expected


def test_spaces_as_thousands_separators_are_refused_with_their_cause():
    with pytest.raises(CommandError, match=r"Line \d+: “3 000” has a space as thousands separator"):
        dry_run("nmlphil_force.xml")


def test_a_hybrids_other_unit_can_be_picked_without_shifting_the_error():
    first = dry_run("ptb_temperature_typical.xml", "--column=nominal=Reference value (°C)")["rows"][0]
    assert (first["nominal"], first["unit"], first["error"], first["result_unit"]) == ("33.098", "°C", "0.072", "K")


def test_values_from_before_adjustment_come_only_when_asked_for():
    assert len(dry_run("ptb_temperature_adjustment.xml")["rows"]) == 5
    rows = dry_run("ptb_temperature_adjustment.xml", "--before-adjustment")["rows"]
    assert [row["stage"] for row in rows] == ["found"] * 5 + ["left"] * 5
    assert Decimal(rows[0]["error"]) != Decimal(rows[5]["error"]) == Decimal("0.072")


@pytest.mark.parametrize("name", READABLE)
def test_an_example_becomes_a_draft_that_lacks_only_what_its_file_lacks(cast, name):
    standard = building.instrument(cast, "S-1", "Standard", level="reference")
    call_command("import_certificate", EXAMPLES / name, "--standard=S-1", stdout=StringIO())
    lacking = {place.rpartition(".")[2] for place in evaluate(standard.calibrations.get())[1].problems}
    expected = {
        "nmlphil_321.xml": {"k", "uncertainty"},
        "ptb_pressure_srg.xml": {"nominal"},
        "ptb_single_weight.xml": {"nominal"},
    }
    assert lacking == {"route", *expected.get(name, ())}
