"""A statement over a range, from choosing it to using the instrument as a standard."""

from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError
from django.db import DatabaseError, transaction
from pytest import approx

from certificates.scope.devices import Assumptions, Standards, best_case
from instruments.calibrations import evaluation
from instruments.calibrations.ranges.statements import AskedRange, analyse_section, choose_statement
from instruments.calibrations.services import complete_calibration, start_correction
from instruments.engine.components import combined, components_from
from instruments.records.range_statements import RangeStatement, statement_of
from labsite.example import building
from labsite.example.analysis import bench_thermometer
from tests.builders import CaliperBench, corrected

BUDGET = """
model: E = t_x - (t_s + c_s)
results: {E: {unit: mK, temperature: difference}}
inputs:
  t_x: {value: 50 °C, uncertainty: [{standard: 1 mK}]}
  t_s: {value: 50 °C}
  c_s: {value: 0 mK, temperature: difference, uncertainty: [{label: Certificate, expanded: 4 mK, k: 2}]}
coverage: {k: 2}
"""
READ = {"source": "readings"}
BINDINGS = {
    "t_x": READ,
    "t_s": READ,
    "c_s": {"source": "standard", "slot": "S", "certificate": [0], "gives": "correction"},
}


@pytest.fixture
def section(cast):
    return bench_thermometer(cast)


@pytest.fixture
def use(cast, section):
    """Calibrates an item that reads just as the standard does, so its error is the standard's."""
    about = {"code": "P-1", "title": "Bath", "field": "T", "measurand": "T", "method": "Comparison"}
    procedure = building.approved_procedure(cast, BUDGET, unit="°C", points=["50"], bindings=BINDINGS, **about)
    assets = iter(range(100))

    def calibrate(at="50", standard=section):
        point = {"nominal": at, "readings": {"t_x": [at], "t_s": [at]}}
        sheet = [{"procedure": procedure, "standards": {"S": standard.calibration.instrument}, "points": [point]}]
        return building.calibrate(cast, building.instrument(cast, f"X-{next(assets)}", "Probe"), cast.today, sheet)

    return calibrate


def from_standard(calibration, section):
    components = components_from(calibration.results.get().components)
    return {one.source: one.standard for one in components if one.calibration == section.calibration_id}


def expanded(standards):
    return 2 * sum(size**2 for size in standards.values()) ** 0.5


def test_a_user_who_does_not_correct_gets_no_correction_and_the_forms_u(section, use, engineer):
    before = use()
    statement = choose_statement(engineer, section, "mean_added", AskedRange())
    after = use()
    assert (before.results.get().value, after.results.get().value) == (approx(31), 0)
    assert expanded(from_standard(after, section)) == approx(1000 * statement.constant)
    assert from_standard(before, section).items() < from_standard(after, section).items()
    assert statement.text == (
        "From 0 °C to 250 °C, a reading used without correction has the expanded uncertainty U = 0.048 °C (k = 2)."
    )


def test_the_form_for_corrected_readings_keeps_the_corrections(section, use, engineer):
    choose_statement(engineer, section, "line", AskedRange())
    result = use().results.get()
    assert (result.value, combined(components_from(result.components))) == approx((31, (10**2 + 1) ** 0.5))


def test_a_table_of_values_or_of_corrections_gives_errors_of_the_right_sign(cast):
    assert analyse_section(bench_thermometer(cast, "A", states="correction"), AskedRange()).points[1].error == -0.031
    in_millikelvin = analyse_section(bench_thermometer(cast, "B", result_unit="mK"), AskedRange()).points[1]
    assert (in_millikelvin.error, in_millikelvin.u) == approx((0.000031, 0.00001))
    points = [{"nominal": at, "value": value, "uncertainty": "0.1"} for at, value in (("10", "10.2"), ("20", "20.1"))]
    measure = analyse_section(bench_thermometer(cast, "C", states="value", points=points), AskedRange(relative=True))
    assert measure.points[0].error == approx(-100 * 0.2 / 10.2)


def test_a_relative_form_grows_with_the_value(cast, use, engineer):
    points = [{"nominal": at, "value": "0.1", "uncertainty": "0.02"} for at in ("100", "200")]
    standard = bench_thermometer(cast, "R", points=points)
    statement = choose_statement(engineer, standard, "largest_error", AskedRange(relative=True))
    assert expanded(from_standard(use("200", standard), standard)) == approx(1000 * statement.constant / 100 * 200)


def test_a_later_statement_changes_no_completed_calibration_nor_its_correction(section, use, engineer):
    done = [use()]
    for form in ("largest_error", "mean_added", ""):
        choose_statement(engineer, section, form, AskedRange(), "Reviewed")
        done.append(use())
    choose_statement(engineer, section, "regression", AskedRange())
    stored = [(each.results.get().value, each.results.get().U) for each in done]
    assert stored[0] == stored[3] and len(set(stored)) == 3
    for calibration, figures in zip(done, stored, strict=True):
        (again,) = evaluation.evaluate(calibration)[1].results.values()
        assert (again.value, again.U) == figures
    corrected = complete_calibration(engineer, start_correction(engineer, done[1], "A remark was missing"))
    assert (corrected.results.get().value, corrected.results.get().U) == stored[1]


def test_the_standard_is_refused_outside_its_stated_range(section, use, engineer):
    choose_statement(engineer, section, "mean_added", AskedRange(high=Decimal(100)))
    with pytest.raises(ValidationError, match="outside the standard's stated range, 0 to 100 °C"):
        use("150")


def test_a_statement_is_frozen_and_a_change_needs_a_reason(section, engineer):
    choose_statement(engineer, section, "mean_added", AskedRange())
    with pytest.raises(ValidationError, match="Say why"):
        choose_statement(engineer, section, "regression", AskedRange())
    with pytest.raises(DatabaseError), transaction.atomic():
        RangeStatement.objects.update(constant=0)


def test_a_set_of_pieces_and_a_draft_have_no_range(cast, engineer):
    bench = CaliperBench(cast)
    for calibration, cause in ((bench.blocks.calibrations.get(), "only at their points"), (bench.draft(), "Complete")):
        with pytest.raises(ValidationError, match=cause):
            choose_statement(engineer, calibration.sections.get(), "mean_added", AskedRange())


def test_a_form_below_the_cmc_cannot_be_stated(cast, engineer, monkeypatch):
    class Scope:
        def match(self, value, **where):
            return type("Line", (), {"cmc": 60.0 if value == 150 else 1.0, "line": "Calipers"})

    monkeypatch.setattr(evaluation, "scope_on", lambda day: Scope())
    section = CaliperBench(cast).calibrate().sections.get()
    with pytest.raises(ValidationError, match="below the lab's CMC"):
        choose_statement(engineer, section, "largest_error", AskedRange())
    assert choose_statement(engineer, section, "line", AskedRange()).stated().U_at(150) >= 0.060


def test_the_tab_offers_the_forms_to_lab_staff_alone(section, pages, engineer, auditor):
    tab, action = (
        f"{section.calibration.get_absolute_url()}?tab=range",
        f"/calibrations/sections/{section.pk}/state-range/",
    )
    assert action not in pages(auditor).get(tab).text
    assert pages(auditor).post(action, {"form": "regression"}).status_code == 403
    client = pages(engineer)
    assert "the reference is zero" in client.get(f"{tab}&low=&relative=on").text
    page = client.post(action, {"form": "regression", "high": "200"}, follow=True).text
    assert statement_of(section).text in page and "to 200 °C" in page


def test_the_api_analyses_a_section_and_states_a_form(section, api, engineer):
    client = api(engineer)
    forms = client.get(f"/api/v1/sections/{section.pk}/range/?low=0&high=200").json()["forms"]
    made = client.post("/api/v1/range-statements/", {"section": section.pk, "form": "regression", "high": 200}).json()
    assert (made["constant"], made["high"]) == (forms["regression"]["constant"], 200)
    assert "high" in client.get(f"/api/v1/sections/{section.pk}/range/?high=-1").json()


def test_a_calibration_shows_each_points_zones_and_risk(cast, pages, api, auditor):
    bench = CaliperBench(cast)
    draft = bench.draft({"30": ["30.00"] * 3, "150": ["149.97"] * 3}, decision_rule="four_outcomes")
    calibration = complete_calibration(cast.engineer, draft)
    points = api(auditor).get(f"/api/v1/calibrations/{calibration.pk}/conformity/").json()
    for result in calibration.results.all():
        found = points[str(result.point_id)]["decision"]
        assert (found["verdict"], found["accept_upper"]) == (result.verdict, approx(30 - float(result.reported_U)))
    assert (result.verdict, found["risk"]) == ("conditional_fail", approx(0.5, abs=0.05))
    page = pages(auditor).get(f"{calibration.get_absolute_url()}?tab=conformity").text
    assert "Four outcomes" in page and page.count("data:image/svg") == 2


def test_a_correction_keeps_the_statement_only_with_the_figures(section, use, cast):
    chosen = choose_statement(cast.engineer, section, "mean_added", AskedRange())
    reworded = corrected(cast, section.calibration)
    assert statement_of(reworded.sections.get()).text == chosen.text
    assert use().results.get().value == 0
    other = corrected(cast, reworded, value="0.5")
    assert statement_of(other.sections.get()) is None


def test_the_scope_takes_a_standard_as_calibrations_do(section, use, cast):
    choose_statement(cast.engineer, section, "mean_added", AskedRange())
    done = use()
    procedure = done.sections.get().procedure
    case = best_case(procedure, Assumptions(), Standards(cast.today).of(procedure, Assumptions()))
    assert approx(done.results.get().U) == case.at(50, "°C", "mK").U
