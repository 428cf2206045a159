"""A method's document: its formulas, its checks, and its way to approval."""

from decimal import Decimal
from pathlib import Path

import pytest
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile

from budgets.engine.document.reading import read_document, write_yaml
from instruments.methods.catalogue import library
from instruments.methods.checking import fault_of
from instruments.models import MethodEdition, Procedure
from instruments.procedures.services import start_edition
from tests.certificates.issuing import answer
from tests.methods.lab import from_library

CHAMBER = """
code: M
title: Example chamber
field: Temperature
measurand: Temperature
method: A log of sensors by time.
basis: Example data.
tests:
  log:
    title: Log
    least: 3
    most: 1000
    columns:
      t: {label: Sensor, unit: point, count: 27, least: 2}
points: {unit: °C, result: E}
figures:
  means: mean(transposed(t)) + first(c)
results:
  deviation: {label: Deviation, formula: means - first(point), unit: K, step: "[0.01 K]", limit: "[1 K]"}
layout:
  - {title: Locations, show: [deviation]}
inputs:
  t_set: {source: point}
  t_ref: first(means) - c
  c: {source: standard, slot: Sensors, gives: correction}
budget:
  model: E = t_set - t_ref - c
  results: {E: {unit: K, temperature: difference}}
  inputs:
    t_set: {value: 40 °C, temperature: point}
    t_ref: {value: 40 °C, temperature: point}
    c: {value: 0 K, temperature: difference}
"""


def chamber(lab, *sensors, unit="°C", point="40"):
    standard = lab.standard("°C", "K", [(0, 0, 0.1), (100, 0, 0.1)], interpolates=True)
    section = {"unit": unit, "standards": {"Sensors": standard}, "points": [{"nominal": point}]}
    return lab.calibrate(read_document(CHAMBER), section | {"tests": {"log": [{"t": list(sensors)}] * 3}})


def test_one_location_of_a_log_fails_the_whole(lab):
    done = chamber(lab, "40.1", "41.8", "39.0")
    assert done.passes("deviation") == [True, False, True]
    assert done.calibration.verdict_left == "fail"


def test_temperatures_in_kelvins_give_the_same(lab):
    done = chamber(lab, "313.25", "41.8 °C", unit="K", point="313.15")
    assert done.findings.stated[0].columns[1].cells == ("0.10", "1.80")
    assert done.each("value") == [pytest.approx(-0.1)]


def test_a_value_just_outside_its_limit_is_printed_so(lab):
    column = chamber(lab, "40.999", "41.0004").findings.stated[0].columns[1]
    assert list(map(Decimal, column.cells)) == [Decimal("1.00"), Decimal("1.0004")]
    assert column.verdicts == ("pass", "fail")


def put(document, path, value):
    *owners, key = (int(step) if step.isdecimal() else step for step in path.split("/"))
    for step in owners:
        document = document[step]
    document[key] = value


@pytest.mark.parametrize(
    ("path", "value", "place", "cause"),
    [
        ("tset", {}, "tset", "Unknown key"),
        ("figures/Max", "last(Mx)", "figures.Max", "Nothing in this method is called “Mx”"),
        ("figures/Max", "Max + 1", "figures.Max", "depends on itself"),
        ("figures/extra", "Max + [1 m]", "figures.extra", "units do not agree"),
        ("figures/extra", "Max_i + L_rep", "figures.extra", "do not go together"),
        ("figures/extra", "mean(Max)", "figures.extra", "single figure already"),
        ("figures/extra", "sin(Max)", "figures.extra", "no function “sin”"),
        ("figures/extra", "Max^1000", "figures.extra", "at most 12"),
        ("figures/extra", "1+" * 600 + "1", "figures.extra", "longer than 1000"),
        ("figures/d_i", "1", "", "“d_i” has two meanings"),
        ("inputs/conv", "U", "inputs.conv", "cannot go into it"),
        ("inputs/conv", "d_i", "inputs.conv", "one for each point"),
        ("inputs/nobody", "1", "inputs.nobody", "no input"),
        ("results/s/upper", "[1 mg]*I_ecc/Max", "layout[3].show", "do not go together"),
        ("results/a1/upper", "1", "layout", "“a1” is judged"),
        ("layout/7/when", "in_use", "layout", "“usp_minimum_weight” is judged"),
        ("layout/0/show", ["Max"], "layout[0].show", "none of these"),
        ("requires/0/at", "nowhere", "requires[0].at", "no test, column or value"),
        ("tests/intervals/most", "5000", "tests.intervals.most", "2000"),
        ("values/safety/default", "2 m", "values.safety.default", "cannot be converted"),
        ("budget/model/0", "m_B = nothing", "budget.model[0]", "nothing"),
        ("points/result", "m_ref", "points.result", "Choose one"),
    ],
)
def test_a_fault_is_named_at_its_place(db, path, value, place, cause):
    put(document := from_library("balance"), path, value)
    fault = fault_of(MethodEdition(text=write_yaml(document)))
    assert fault.place == place and cause in fault.cause


def test_a_method_goes_from_the_library_through_approval_to_its_next_edition(cast, api):
    engineer, manager = api(cast.engineer), api(cast.manager)
    text = next(
        each["text"] for each in answer(engineer.get("/api/v1/methods/library/")) if each["key"] == "micrometer"
    )
    draft = answer(engineer.post("/api/v1/methods/", {"text": text + "tset: 1\n"}, format="json"))
    path, said = f"/api/v1/methods/{draft['id']}/", {"verification": "Against ISO 3611"}
    assert draft["fault"]["place"] == "tset" and manager.post(f"{path}approve/", said).status_code == 400
    answer(engineer.patch(path, {"text": text, "version": draft["version"]}, format="json"))
    assert manager.post(f"{path}approve/", {"verification": " "}).status_code == 400
    first = Procedure.objects.get(pk=answer(manager.post(f"{path}approve/", said))["procedure"])
    assert first.is_approved and first.revision.is_approved and first.revision.author == cast.engineer
    assert engineer.patch(path, {"text": text + "\n"}, format="json").status_code == 400
    with pytest.raises(ValidationError, match="new edition of the method"):
        start_edition(cast.engineer, first)
    assert answer(engineer.post("/api/v1/methods/", {"text": text}, format="json"))["fault"]["place"] == "code"

    following = answer(engineer.post(f"{path}new-edition/"))
    second = Procedure.objects.get(
        pk=answer(manager.post(f"/api/v1/methods/{following['id']}/approve/", said))["procedure"]
    )
    assert (second.code, second.edition, second.revision.budget, second.revision.number) == (
        "M-MIC",
        2,
        first.revision.budget,
        2,
    )


def test_an_exported_file_is_imported_as_it_was(cast, pages):
    browser, content = pages(cast.engineer), library()["pipette"].text.encode()
    address = browser.post("/methods/add/", {"upload": SimpleUploadedFile("m.yaml", content)}).url
    assert browser.get(f"{address}file/").content == content
    assert "Random error CV" in browser.get(address).content.decode()


def test_the_manuals_example_can_be_approved(db):
    page = (Path(__file__).parents[2] / "docs" / "method-format.md").read_text("utf-8")
    assert fault_of(MethodEdition(text=page.split("```yaml")[1].split("```")[0])) is None
