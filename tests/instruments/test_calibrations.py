import math
from datetime import timedelta

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import IntegrityError, transaction
from pytest import approx

from budgets.engine.calculation import calculate
from instruments.calibrations import services
from instruments.calibrations.evaluation import evaluate
from instruments.calibrations.sheets import sheet_of
from instruments.models import Calibration, Instrument, InstrumentType, Point, Result
from labsite.core.errors import Conflict
from labsite.example import building

STEADY = {"71.5": ["71.50"] * 3}


def problems(calibration):
    return {place: problem.message for place, problem in evaluate(calibration)[1].problems.items()}


def test_the_gauge_blocks_value_and_uncertainty_come_from_their_certificate(bench):
    result = bench.calibrate({"150": ["150.01"] * 3}).results.get()
    [block] = [each for each in result.components if each["calibration"] == bench.blocks.calibrations.get().pk]
    assert block["standard"] == approx(-0.05 / 2)
    assert result.value == approx(10 - 0.21)
    assert approx(17.41, abs=0.005) == result.U
    assert (result.reported_value, result.reported_U, result.verdict) == ("10", "17", "pass")


def test_the_readings_scatter_and_the_items_resolution_replace_the_best_devices(bench):
    coarse = bench.calibrate({"71.5": ["71.50", "71.55", "71.50"]}, bench.item(resolution="0.05 mm")).results.get()
    own = math.hypot(4.8634360660015, 50 / 3, 50 / math.sqrt(12)) ** 2 - 10**2 / 12
    assert coarse.u == approx(math.sqrt(own))


def test_a_stored_point_runs_again_to_the_same_numbers(bench):
    for result in bench.calibrate().results.all():
        again = calculate(result.document)["results"]["E_x"]
        assert (again["value"], again["U"]) == (result.value, result.U)


def test_the_worksheet_shows_the_figures_that_are_stored(bench, engineer):
    draft = bench.draft()
    shown = evaluate(draft, brief=True)[1].results
    names = ("value", "u", "k", "U", "dof", "probability", "components", "reported_U", "verdict")
    for stored in services.complete_calibration(engineer, draft).results.all():
        assert [getattr(stored, name) for name in names] == [getattr(shown[stored.point_id], name) for name in names]


def test_completing_sets_the_due_date_and_the_items_status(bench):
    done = bench.calibrate()
    assert done.due_on == building.ago(bench.cast, months=-12)
    assert (done.instrument.status, done.instrument.due_on, done.customer) == (
        "valid",
        done.due_on,
        done.instrument.customer,
    )


@pytest.mark.parametrize(
    ("cells", "place", "message"),
    [
        (["71.50", "", "71.50"], "l_ix.1", "still empty"),
        (["", "71.5O", "71.50"], "l_ix.1", "O"),
        (["71.50", "71.50", "71.5 kg"], "l_ix.2", "cannot be converted"),
        (["nan", "71.50", "71.50"], "l_ix.0", "nan"),
        (["71.50"] * 4, "l_ix.2", "takes 3 readings"),
    ],
)
def test_a_bad_cell_gets_a_message_at_that_cell_and_is_kept(bench, engineer, cells, place, message):
    draft = bench.draft({"30": ["30.00"] * 3, "71.5": cells})
    [(found_place, found)] = problems(draft).items()
    assert found_place == f"sections.0.points.1.readings.{place}"
    assert message in found
    assert sheet_of(draft)[0]["points"][1]["readings"]["l_ix"] == cells
    assert len(evaluate(draft)[1].results) == 1
    with pytest.raises(ValidationError):
        services.complete_calibration(engineer, draft)


def test_a_reading_in_another_unit_or_with_a_comma_is_converted(bench):
    assert bench.calibrate({"71.5": ["71,50", "7.15 cm", "71500 мкм"]}).results.get().value == approx(-0.11)


@pytest.mark.parametrize(
    ("fields", "place", "message"),
    [
        ({"temperature": "22.1"}, "temperature", "at most 22 °C"),
        ({"temperature": "293"}, "temperature", "another unit"),
        ({"soak": "2.9"}, "soak", "at least 3 h"),
        ({"soak": ""}, "soak", "Record"),
        ({"rule_agreement": ""}, "rule_agreement", "customer agreed"),
    ],
)
def test_conditions_and_the_agreed_rule_are_checked(bench, fields, place, message):
    assert message in problems(bench.draft(**fields))[place]


def test_conditions_at_their_limits_hold(bench):
    assert problems(bench.draft(temperature="22,0", soak="180 min")) == {}


def test_work_cannot_be_dated_ahead(bench):
    assert "future" in problems(bench.draft(day=bench.cast.today + timedelta(days=1)))["performed_on"]


def test_a_customers_item_gets_no_verdict_without_a_rule(bench):
    done = building.calibrate(bench.cast, bench.item(), bench.cast.today, bench.sheet(STEADY))
    assert (done.verdict_found, done.results.get().upper_limit) == ("", "30")


def test_as_found_and_as_left_are_judged_apart(bench, engineer):
    sheet = bench.sheet({"30": ["30.00"] * 3, "150": ["150.05"] * 3})
    sheet[0]["points"].append({"nominal": "150", "stage": "left", "readings": {"l_ix": ["150.00"] * 3}})
    done = services.complete_calibration(engineer, bench.draft(sheet=sheet))
    assert (done.verdict_found, done.verdict_left) == ("fail", "pass")


def test_a_failed_down_run_is_not_made_good_by_repeating_the_up_run(bench):
    sheet = bench.sheet(STEADY)
    [good] = sheet[0]["points"]
    bad = good | {"direction": "down", "readings": {"l_ix": ["71.55"] * 3}}
    sheet[0]["points"] = [good | {"direction": "up"}, bad, good | {"direction": "up", "stage": "left"}]
    assert services.complete_calibration(bench.cast.engineer, bench.draft(sheet=sheet)).verdict_left == "fail"


def test_a_types_figures_keep_their_unit_in_a_table_of_another(bench):
    kind = InstrumentType.objects.create(name="Caliper")
    kind.ranges.create(name="Jaws", low="0", high="15", unit="cm", resolution="0.001", permissible_error="0.02 % FS")
    sheet = [{key: each for key, each in bench.sheet(STEADY)[0].items() if key not in ("low", "high")} | {"unit": "mm"}]
    draft = bench.draft(item=bench.item(type=kind, resolution="", permissible_error=""), sheet=sheet)
    [result] = evaluate(draft)[1].results.values()
    assert (result.reported_U, result.upper_limit) == ("9.7", "30")


def test_an_item_that_changes_hands_is_not_completed_for_its_old_owner(bench, engineer):
    item = bench.item()
    draft = bench.draft(STEADY, item)
    Instrument.objects.filter(pk=item.pk).update(customer=building.customer(bench.cast, "Example Dairy"))
    with pytest.raises(ValidationError, match="owner has changed"):
        services.complete_calibration(engineer, draft)
    saved = services.save_calibration(engineer, Calibration.objects.get(pk=draft.pk))
    assert services.complete_calibration(engineer, saved).customer.name == "Example Dairy"


def test_each_range_has_its_own_units_and_tolerance(bench, engineer):
    inches = {"title": "Fine", "result_unit": "mm", "permissible_error": "0.005 mm"}
    sheet = [*bench.sheet({"100": ["100.01"] * 3}), bench.sheet({"100": ["100.01"] * 3})[0] | inches]
    first, second = services.complete_calibration(engineer, bench.draft(sheet=sheet)).results.all()
    assert (first.verdict, second.verdict) == ("pass", "fail")
    assert (second.value, second.U) == approx((first.value / 1000, first.U / 1000))


def test_overwriting_a_reading_needs_a_reason_and_keeps_the_old_one(bench, engineer):
    draft = bench.draft(STEADY)
    sheet = sheet_of(draft)
    sheet[0]["points"][0]["readings"]["l_ix"][1] = "71.51"
    with pytest.raises(ValidationError, match="Say why"):
        services.save_calibration(engineer, Calibration.objects.get(pk=draft.pk), sheet)
    assert Point.objects.get(calibration=draft).readings["l_ix"][1] == "71.50"
    services.save_calibration(engineer, draft, sheet, "Misread")
    kept = draft.reading_corrections.get()
    assert (kept.old, kept.new, kept.reason, kept.by) == ("71.50", "71.51", "Misread", engineer)


@pytest.mark.parametrize("emptied", [lambda sheet: [], lambda sheet: [sheet[0] | {"points": []}]])
def test_removed_readings_stay_on_record(bench, engineer, emptied):
    draft = bench.draft(STEADY)
    services.save_calibration(engineer, draft, emptied(sheet_of(draft)), "Wrong item")
    assert [each.old for each in draft.reading_corrections.all()] == [*STEADY["71.5"], "71.5"]


def test_a_second_editor_gets_a_conflict(bench, engineer):
    draft = bench.draft({"30": []})
    stale, sheet = Calibration.objects.get(pk=draft.pk), sheet_of(draft)
    sheet[0]["points"][0]["readings"] = {"l_ix": ["30.00"]}
    services.save_calibration(engineer, draft, sheet)
    with pytest.raises(Conflict):
        services.save_calibration(engineer, stale, [])


@pytest.mark.parametrize(
    "tamper",
    [
        lambda done: Calibration._base_manager.filter(pk=done.pk).update(remarks="x"),
        lambda done: Result._base_manager.filter(calibration=done).update(U=1),
        lambda done: Result.objects.filter(calibration=done).delete(),
        lambda done: Point.objects.create(calibration=done, section=done.sections.get(), position=9),
    ],
)
def test_the_database_keeps_a_completed_calibration_as_it_is(bench, tamper):
    done = bench.calibrate(STEADY)
    with pytest.raises(IntegrityError, match="final"), transaction.atomic():
        tamper(done)


def test_a_correction_replaces_the_calibration_only_when_completed(bench, engineer):
    done = bench.calibrate(STEADY)
    draft = services.start_correction(engineer, done, "Transcription")
    assert done.instrument.calibration_on(bench.cast.today) == done
    sheet = sheet_of(draft)
    sheet[0]["points"][0]["readings"]["l_ix"] = ["71.52"] * 3
    corrected = services.complete_calibration(engineer, services.save_calibration(engineer, draft, sheet))
    assert done.instrument.calibration_on(bench.cast.today) == corrected
    assert Calibration.objects.get(pk=done.pk).retraction.changes_figures
    assert (done.results.get().value, corrected.results.get().value) == approx((-0.11, 19.89))
    with pytest.raises(ValidationError, match="still in force"):
        services.start_correction(engineer, done, "Again")


def test_only_a_manager_withdraws_and_the_item_is_then_unknown(bench, engineer, manager):
    done = bench.calibrate(STEADY)
    with pytest.raises(PermissionDenied):
        services.withdraw_calibration(engineer, done, "Wrong item")
    assert services.withdraw_calibration(manager, done, "Wrong item").instrument.status == "unknown"


@pytest.mark.parametrize(
    ("row", "table", "U"),
    [
        ({"uncertainty": "30 nm", "k": "3"}, {}, 0.03),
        ({}, {"uncertainty_formula": "[0.05 µm] + 0.5e-6*L", "k": "3"}, 0.1),
        ({"nominal": "-20"}, {"uncertainty_formula": "[0.05 µm] + 0.5e-6*x", "k": "3"}, 0.06),
        (
            {"nominal": "-20"},
            {"unit": "°C", "result_unit": "mK", "uncertainty_formula": "[10 mK] + 1e-4*x", "k": "3"},
            12,
        ),
        ({"uncertainty": "0,02"}, {"uncertainty_formula": "1 µm", "k": "3"}, 0.02),
    ],
)
def test_an_outside_row_counts_as_printed(cast, row, table, U):
    item = building.instrument(cast, "S-1", "Block", level="working")
    sheet = [{"unit": "mm", "result_unit": "µm", "points": [{"nominal": "100", "value": "0.10"} | row]} | table]
    result = building.outside_certificate(cast, item, cast.today, sheet).results.get()
    assert (result.reported_value, result.U, result.u) == ("0.10", approx(U), approx(U / 3))


@pytest.mark.parametrize(
    ("row", "cell"),
    [
        ({"k": ""}, "k"),
        ({"k": "95"}, "k"),
        ({"uncertainty": "-1"}, "uncertainty"),
        ({"uncertainty": "0.1 %"}, "uncertainty"),
        ({"value": "1 g"}, "value"),
    ],
)
def test_an_outside_row_is_never_guessed_at(cast, row, cell):
    item = building.instrument(cast, "S-1", "Block", level="working")
    sheet = [{"unit": "mm", "points": [{"nominal": "100", "value": "0.1", "uncertainty": "0.1", "k": "2"} | row]}]
    with pytest.raises(ValidationError) as refusal:
        building.outside_certificate(cast, item, cast.today, sheet)
    assert list(refusal.value.message_dict) == [f"sections.0.points.0.{cell}"]


def test_a_calibration_goes_through_the_api(bench, api, engineer, auditor):
    rest = api(engineer)
    section = {"procedure": bench.procedure.pk, "standards": {"Gauge blocks": bench.blocks.pk}}
    section["points"] = [
        {"nominal": 71.5, "readings": {"l_ix": [71.5, 71.5, "71.50"]}, "pieces": {"Gauge blocks": "70 + 1.5"}}
    ]
    body = {"instrument": bench.item().pk, "performed_on": bench.cast.today, "temperature": 20, "sections": [section]}
    url = f"/api/v1/calibrations/{rest.post('/api/v1/calibrations/', body).json()['id']}/"
    assert list(rest.post(f"{url}complete/").json()) == ["soak"]
    assert rest.patch(f"{url}worksheet/", {"soak": "4"}).json()["results"][0][0]["U"] == "9.7"
    assert api(auditor).post(f"{url}complete/").status_code == 403
    [result] = rest.post(f"{url}complete/").json()["results"]
    assert result["value"] == approx(-0.10)
    assert api(auditor).get(f"{url}points/{result['point']}/").json()["document"]["inputs"]["L"]["value"] == "71.5 mm"
    assert rest.patch(url, {"remarks": "late"}).status_code == 400
    assert rest.post(f"{url}correct/", {"reason": "Remark"}).json()["status"] == "draft"


@pytest.mark.parametrize(
    "section",
    [
        {"procedure": 999},
        {"id": 999},
        {"standards": {"other": 1}},
        {"points": [{"readings": {"x": ["1"]}}]},
        {"points": [{"member": 1}]},
        {"points": [{"nominal": "1" * 61}]},
    ],
)
def test_the_api_names_the_place_of_a_sheet_that_does_not_fit(bench, api, engineer, section):
    body = {
        "instrument": bench.item().pk,
        "performed_on": bench.cast.today,
        "sections": [{"procedure": bench.procedure.pk} | section],
    }
    answer = api(engineer).post("/api/v1/calibrations/", body)
    assert answer.status_code == 400
    assert next(iter(answer.json())).startswith("sections.0.")
    assert not Calibration.objects.filter(kind="own").exists()


def test_an_uploaded_table_loses_only_its_title_and_header(pages, engineer):
    upload = SimpleUploadedFile("r.csv", "Протокол;;\nТочка;1;2\n30;30,01;30,00\n".encode("cp1251"))
    assert pages(engineer).post("/imports/cells/", {"file": upload}).json() == {"rows": [["30", "30,01", "30,00"]]}


def test_pages_show_results_budget_and_chart_to_an_auditor(bench, pages, auditor):
    session = pages(auditor)
    for calibration in (bench.calibrate(STEADY), bench.draft(STEADY)):
        url = calibration.get_absolute_url()
        assert ">9.7</a>" in session.get(url).text
        assert "Beam flexure" in session.get(f"{url}points/{calibration.points.get().pk}/").text
        assert "data:image/svg" in session.get(f"{url}chart/0/").text


def test_a_verdict_that_rounding_hides_is_explained(bench, pages, auditor):
    done = bench.calibrate({"150": ["149.97"] * 3})
    assert (done.results.get().reported_value, done.verdict_found) == ("-30", "fail")
    assert "Judged before rounding: -30.21 µm." in pages(auditor).get(done.get_absolute_url()).text
