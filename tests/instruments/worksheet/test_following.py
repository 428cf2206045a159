"""The standard stood at the point, and the budget follows the point."""

import pytest

from instruments.calibrations import evaluation
from instruments.engine.bindings import read_method
from instruments.engine.following import left_behind
from instruments.models import Procedure
from instruments.procedures import services
from labsite.example import building, caliper, temperature
from tests.certificates.issuing import answer, caliper_point, caliper_table

CALIPER = {
    "l_ix": {"source": "readings", "count": 3},
    "l_s": {"source": "standard", "slot": caliper.SLOT, "certificate": [0]},
}
ABOUT = {
    "code": "P-9",
    "title": "Calipers",
    "field": "Dimensional",
    "measurand": "Length",
    "method": "Direct",
    "unit": "mm",
}
COMPARATOR = """
format: 1
title: Gauge blocks by comparison
model: c = c_s + d + size*alpha*dt
results: {c: {unit: µm}}
inputs:
  c_s: {value: 0 µm, uncertainty: [{expanded: 0.03 µm, k: 2}]}
  d: {value: 0.09 µm, uncertainty: [{standard: 0.01 µm}]}
  size: {value: 50 mm}
  alpha: {value: 11.5e-6 1/K}
  dt: {value: 0 K, uncertainty: [{half_width: 0.05 K}]}
"""
GAUGE = """
format: 1
title: Pressure gauge
model: E = p_x - (p_s + c_s) + d
results: {E: {unit: bar}}
inputs:
  p_x: {value: 10 bar}
  p_s: {value: 10 bar}
  c_s: {value: 0 bar, uncertainty: [{expanded: 0.002 bar, k: 2}]}
  FS: {value: 10 bar, description: Full scale}
  d: {value: 0 bar, uncertainty: [{half_width: "0.001*FS"}]}
"""
BY_COMPARISON = {"p_x": temperature.READ, "p_s": temperature.READ, "c_s": temperature.CORRECTION}


def table(unit, *points):
    rows = [{"nominal": at, "value": "0.00", "uncertainty": "0.14" if unit == "°C" else "0.002"} for at in points]
    return {"states": "correction", "unit": unit, "k": "2", "interpolates": True, "points": rows}


def thermocouple(shop, item_read, standard_read, ends=("400", "1100"), **binding):
    bindings = temperature.BY_COMPARISON | {"c_s": temperature.CORRECTION | binding}
    procedure = shop.procedure(temperature.WORKING_COUPLE, bindings, measurand="Temperature", unit="°C")
    points = [{"nominal": "660.323", "readings": {"t_x": [item_read], "t_s": [standard_read]}}]
    standards = {temperature.SLOT: shop.standard([table("°C", *ends)]).pk}
    return shop.draft(shop.item(), [{"procedure": procedure.pk, "standards": standards, "points": points}])


@pytest.mark.parametrize("binding", [{}, {"at": "t_s"}])
@pytest.mark.parametrize("item_read", ["1000.9", "660.9"])
def test_a_result_is_not_labelled_with_a_point_at_which_the_standard_did_not_stand(shop, item_read, binding):
    refused = shop.post(thermocouple(shop, item_read, "1000.4", **binding), "complete")
    assert "read 1000.4 °C" in refused.json()["sections.0.points.0.readings.t_s.0"][0]


def test_a_furnace_may_settle_near_the_point_but_not_beyond_the_standards_table(shop):
    assert shop.queries(shop.complete(thermocouple(shop, "667.3", "667.0"))) == []
    shop.complete(thermocouple(shop, "660.9", "660.6", ends=("400", "660.323")))
    refused = shop.post(thermocouple(shop, "667.3", "667.0", ends=("400", "660.323")), "complete")
    assert "ends at 660.323 °C" in refused.content.decode()


def test_a_procedure_may_say_that_its_standard_reads_elsewhere(shop):
    assert shop.complete(thermocouple(shop, "1000.9", "1000.4", at="t_s", elsewhere=True))["status"] == "completed"


@pytest.mark.parametrize(("point", "read", "status"), [("5", "5.02", 200), ("0", "0.001", 200), ("5", "8.0", 400)])
def test_the_same_holds_for_a_pressure(shop, point, read, status):
    procedure = shop.procedure(GAUGE, BY_COMPARISON, measurand="Pressure", unit="bar")
    section = {"procedure": procedure.pk, "standards": {temperature.SLOT: shop.standard([table("bar", "0", "20")]).pk}}
    section["points"] = [{"nominal": point, "readings": {"p_x": [read], "p_s": [read]}}]
    assert shop.post(shop.draft(shop.item(), [section]), "complete").status_code == status


def test_such_a_result_that_an_earlier_version_completed_is_not_issued(shop, monkeypatch):
    monkeypatch.setattr(evaluation, "check_standard_at_point", lambda *_arguments: None)
    certificate = shop.prepare(shop.complete(thermocouple(shop, "1000.9", "1000.4")))
    assert "1000.4 °C" in shop.sign(certificate).content.decode()


def written(shop, budget=caliper.BUDGET, bindings=CALIPER, **fields):
    body = ABOUT | {"revision": building.approved_budget(shop.cast, budget).pk, "bindings": bindings} | fields
    return answer(shop.engineer.post("/api/v1/procedures/", body))["id"]


@pytest.mark.parametrize(
    ("budget", "bindings", "name"),
    [
        (caliper.BUDGET, CALIPER, "L"),
        (caliper.BUDGET.replace("71.5 mm, description: Nominal length", "0.15 m"), CALIPER, "L"),
        (caliper.BUDGET.replace("Nominal length", "Length within the measuring range"), CALIPER, "L"),
        (COMPARATOR, {"d": temperature.READ, "c_s": temperature.CORRECTION}, "size"),
    ],
)
def test_an_input_that_should_follow_the_point_is_asked_about_before_approval(shop, budget, bindings, name):
    url = f"/api/v1/procedures/{written(shop, budget, bindings)}/approve/"
    asked = shop.manager.post(url)
    assert (asked.status_code, list(asked.json())) == (400, [f"bindings.{name}"])
    assert answer(shop.manager.post(url, {"constant": [name]}))["bindings"][name] == {"constant": True}


def is_asked_about(description):
    inputs = {"L": {"value": "71.5 mm", "description": description}, "l_ix": {"value": "71.5 mm"}}
    method = read_method({"model": "E = l_ix - L", "inputs": inputs}, "E", {"l_ix": {"source": "readings"}})
    return "L" in left_behind(method, "mm", ())


def test_words_that_say_where_the_point_lies_do_not_make_it_a_constant():
    following = [
        *("Length in range", "Position along the span", "Length, up to the maximum", "Length between the jaws"),
        *("Length at room temperature", "Test point of the range", "Length (range 0-150 mm)", "Jaw opening"),
        *("Length of the arrangement", "Länge im Messbereich", "Довжина в межах діапазону", "Длина в диапазоне"),
        *("Spannung", "Length (max. 150 mm)"),
    ]
    fixed = [
        *("Measuring range", "Length of the measuring range", "Upper limit of the range", "Value at full scale"),
        *("Jaw length", "Range in mm", "Maximum length within the range", "Messbereich", "Верхня межа діапазону"),
        *("Temperature in the room", "Nominal range", "End point of the range"),
    ]
    assert [each for each in following + fixed if is_asked_about(each)] == following


def test_a_sound_procedure_is_approved_without_a_question(shop):
    follows = written(shop, bindings=CALIPER | {"L": {"source": "point"}}, points=["30", "40", "150"])
    at_full_scale = written(shop, GAUGE, BY_COMPARISON, code="P-10", unit="bar")
    for pk in (follows, at_full_scale):
        assert answer(shop.manager.post(f"/api/v1/procedures/{pk}/approve/"))["status"] == "approved"


def test_the_page_asks_too(shop, pages):
    url, manager = f"/procedures/{written(shop)}/", pages(shop.cast.manager)
    assert "L stays 71.5 mm at every point" in manager.get(url).content.decode()
    manager.post(f"{url}approve/")
    assert not Procedure.objects.get().is_approved
    manager.post(f"{url}approve/", {"constant": "L"})
    assert "Meant to be constant" in manager.get(url).content.decode()
    assert Procedure.objects.get().is_approved


def test_work_under_such_a_procedure_that_nobody_was_asked_about_is_held(shop, bench, monkeypatch):
    monkeypatch.setattr(services, "questions_about", lambda _procedure: {})
    procedure = shop.procedure(caliper.BUDGET, CALIPER, measurand="Length", unit="mm")

    def work(point):
        return shop.complete(
            shop.draft(bench.item(), [caliper_table(bench, [caliper_point(point, point)], procedure=procedure.pk)])
        )

    assert shop.queries(work("71.5")) == []
    assert "keeps L at 71.5 mm" in shop.sign(shop.prepare(work("150"))).content.decode()
