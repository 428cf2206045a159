import io
from datetime import timedelta

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from openpyxl import load_workbook
from pypdf import PdfReader
from pytest import approx

from budgets.engine.additive import additive_inputs
from budgets.engine.calculation import calculate
from certificates.engine.impact import Effect
from certificates.quality.impact.questions import chosen_question
from certificates.quality.impact.services import assess_impact, record_notice
from certificates.quality.impact.tracing import Tracer
from certificates.quality.nonconformities.models import Decision, Nonconformity, Notice
from certificates.quality.nonconformities.services import close_nonconformity, record_decision
from instruments.calibrations.services import withdraw_calibration
from instruments.engine.rework import Reworker
from instruments.models import Calibration, Customer, Event, Result
from instruments.register.services import record_event
from labsite.core.jobs.running import run_job
from labsite.core.models import LabSettings
from labsite.example import building
from labsite.example.caliper import BUDGET
from tests.builders import CaliperBench, Scales, add_temperature_methods, add_temperature_work, corrected


@pytest.fixture
def thermometers(cast):
    add_temperature_methods(cast)
    add_temperature_work(cast)
    return {each.instrument.asset: each for each in Calibration.objects.all()}


def traced(calibration, question="", **typed):
    return {each.calibration: each for each in Tracer(chosen_question(calibration, question, **typed)).trace()}


def assessed(user, calibration, **typed):
    assessment = assess_impact(user, chosen_question(calibration, **typed))
    run_job(assessment.job_id)
    return Nonconformity.objects.get(pk=assessment.nonconformity_id)


def test_a_verdict_flips_one_way_and_not_the_other_through_every_link(thermometers):
    item = thermometers["T-0102"]
    above, below = (traced(thermometers["T-0001"], shift=shift) for shift in ("+0.02 °C", "-20 mK"))
    assert {each.instrument.asset: above[each].depth for each in above} == {
        "T-0002": 1,
        "T-0003": 2,
        "T-0004": 3,
        "T-0102": 4,
        "T-0103": 4,
    }
    [point] = above[item].points
    assert (point["before"]["value"], point["after"]["value"]) == approx((-89.9, -109.9))
    assert (point["before"]["verdict"], point["after"]["verdict"], above[item].effect) == (
        "pass",
        "fail",
        Effect.VERDICT,
    )
    [point] = below[item].points
    assert (point["after"]["value"], point["after"]["verdict"]) == (approx(-69.9), "pass")
    assert (below[item].effect, below[thermometers["T-0003"]].effect) == (Effect.FIGURES, Effect.BEYOND_U)


def test_a_shift_of_a_standard_stated_as_an_error_has_the_same_sign(thermometers):
    [point] = traced(thermometers["T-0004"], shift="0.02 K")[thermometers["T-0102"]].points
    assert point["after"]["value"] == approx(-109.9)


def test_exchanging_an_added_standard_gives_what_evaluating_the_budget_gives(thermometers, cast):
    bench = CaliperBench(cast)
    bench.calibrate()
    for source in (thermometers["T-0001"], thermometers["T-0011"], bench.blocks.calibrations.get()):
        question = chosen_question(source, shift="0.7", uncertainty="9")
        quick, full = Tracer(question), Tracer(question)
        full.reworker = Reworker(shortcut=False)
        for one, other in zip(quick.trace(), full.trace(), strict=True):
            for point, same in zip(one.points, other.points, strict=True):
                assert point["after"] == approx(same["after"])
                assert point["after"]["U"] > point["before"]["U"]
        assert all(quick.reworker.additive.values())


@pytest.mark.parametrize(
    ("model", "size", "is_added"),
    [
        ("a - (s + b)", "1", True),
        ("a*s + b", "1", False),
        ("a + s + b*sqrt(s)", "1", False),
        ("a + s + b", "0.1*s", False),
    ],
)
def test_only_a_standard_that_is_merely_added_is_exchanged(model, size, is_added):
    inputs = {name: {"value": 2, "uncertainty": [{"standard": 0.3, "dof": 4}]} for name in "as"}
    document = {"model": f"y = {model}", "inputs": inputs | {"b": {"value": 1, "uncertainty": [{"standard": size}]}}}
    additive = additive_inputs(document, ["s"])
    assert (additive is not None) == is_added
    if additive:
        result = calculate(document)["results"]["y"]
        expanded = additive.expand([(term["standard"], term["dof"]) for term in result["components"]])
        assert (additive.sensitivities, expanded) == ({"s": -1}, approx({key: result[key] for key in expanded}))


def test_a_standard_that_multiplies_is_evaluated_in_full(cast):
    scales = Scales(cast)
    reference = scales.reference()
    product = scales.compare([reference, scales.reference()], "/[1 mg]*", u="0")
    [point] = traced(reference, shift="0.3 mg")[product].points
    assert (point["after"]["value"], point["after"]["U"]) == approx((0.6 * 0.3 + 0.1, 0.2 * (0.6**2 + 0.3**2) ** 0.5))


def test_no_shift_changes_nothing(thermometers):
    for each in traced(thermometers["T-0001"]).values():
        assert each.effect == Effect.NONE
        assert each.points[0]["after"] == approx(each.points[0]["before"])


def test_a_corrected_certificate_gives_what_working_everything_again_gives(cast):
    scales = Scales(cast)
    reference = scales.reference()
    pair = [scales.compare([reference]), scales.compare([reference])]
    total, difference = scales.compare(pair), scales.compare(pair, "-")
    found = traced(corrected(cast, reference, value="0.5", uncertainty="0.6"))
    assert found[difference].effect == Effect.NONE
    for each in pair:
        corrected(cast, each)
    again = corrected(cast, total).results.get()
    after = found[total].points[0]["after"]
    assert (after["value"], after["U"], after["reported_U"]) == (approx(again.value), approx(again.U), again.reported_U)
    assert after["value"] == approx(1.3)
    # What has been worked again is no longer listed; what still rests on the old figures is.
    assert list(traced(reference)) == [difference]


@pytest.mark.parametrize(("then", "now"), [(None, 4), (4, None)])
def test_a_least_tur_that_was_changed_since_flips_no_verdict(bench, then, now):
    LabSettings.objects.update(least_tur=then)
    done = bench.calibrate({"150": ["150.01"] * 3})
    LabSettings.objects.update(least_tur=now)
    [point] = traced(bench.blocks.calibrations.get(), shift="1 µm")[done].points
    assert point["after"]["verdict"] == point["before"]["verdict"] == ("conditional_pass" if then else "pass")


def test_values_found_after_a_repair_clear_no_earlier_result(cast):
    bench = CaliperBench(cast, years=(1, 0))
    later, earlier = bench.blocks.calibrations.all()
    done = bench.calibrate({"30": ["30.00"] * 3, "150": ["150.00"] * 3}, day=earlier.performed_on)

    def repair(instrument):
        day = later.performed_on - timedelta(days=1)
        record_event(cast.manager, Event(instrument=instrument, kind="repair", on=day, note="Lapped"))
        return [point["effect"] == Effect.UNKNOWN for point in traced(earlier, "found")[done].points]

    assert repair(bench.blocks.members.get(nominal="150 mm")) == [False, True]
    assert repair(bench.blocks) == [True, True]


def test_a_shift_is_from_the_version_that_it_names_and_is_not_added_to_a_correction(cast):
    scales = Scales(cast)
    reference = scales.reference()
    before = scales.compare([reference])
    mended = corrected(cast, reference, value="0.5")
    after = scales.compare([reference])
    for subject, true in ((reference, 0.5), (mended, 0.7)):
        found = traced(subject, shift="0.2 mg")
        assert [found[each].points[0]["after"]["value"] for each in (before, after)] == approx([true + 0.1] * 2)


def test_the_next_calibration_judges_each_piece_and_an_unmeasured_one_is_not_taken_as_unchanged(bench, cast):
    done = bench.calibrate(
        {"30": ["30.00"] * 3, "100": ["100.00"] * 3, "150": ["150.00"] * 3}, day=building.ago(cast, days=9)
    )
    rows = [{"nominal": "30", "value": "29.99995"}, {"nominal": "150", "value": "150.035"}]
    table = {"states": "value", "unit": "mm", "uncertainty_formula": "0.05 µm", "k": "2", "points": rows}
    back = building.outside_certificate(cast, bench.blocks, cast.today, [table], certificate_number="Back")
    for start in (back, done.standarduses.get().source):
        assert [point["effect"] for point in traced(start)[done].points] == [
            Effect.NONE,
            Effect.UNKNOWN,
            Effect.VERDICT,
        ]
    assert traced(back)[done].points[2]["after"]["value"] == approx(-35)


def test_a_shift_can_be_confined_to_a_piece_and_to_later_uses(bench, cast):
    early, late = (bench.calibrate(day=building.ago(cast, days=days)) for days in (20, 10))
    source = bench.blocks.calibrations.get()
    found = traced(source, shift="3 µm", point="150 mm", since=building.ago(cast, days=10))
    assert list(found) == [late]
    assert [point["after"]["value"] - point["before"]["value"] for point in found[late].points] == approx([0, 0, 0, -3])
    assert traced(source, uncertainty="20 µm")[early].points[0]["after"]["U"] == approx(
        (20**2 + 6.64**2) ** 0.5, abs=0.01
    )


@pytest.mark.parametrize(
    ("typed", "field"),
    [
        ({"shift": "1 kg"}, "shift"),
        ({"shift": "much"}, "shift"),
        ({"shift": "1 µm", "point": "12"}, "point"),
        ({"uncertainty": "-1"}, "uncertainty"),
        ({"question": "found"}, "question"),
    ],
)
def test_a_doubtful_question_is_refused_at_its_field(bench, api, manager, typed, field):
    answer = api(manager).post(f"/api/v1/calibrations/{bench.blocks.calibrations.get().pk}/impact/", typed)
    assert (answer.status_code, list(answer.json())) == (400, [field])
    assert not Nonconformity.objects.exists()


def test_a_withdrawn_calibration_lists_its_dependants(bench, manager):
    done = bench.calibrate()
    source = withdraw_calibration(manager, bench.blocks.calibrations.get(), "Not genuine")
    assert [
        each.calibration
        for each in assessed(manager, Calibration.objects.get(pk=source.pk)).assessments.get().affected.all()
    ] == [done]


def test_a_nonconformity_closes_only_after_decisions_and_notices(thermometers, engineer, manager, pages):
    before = list(Result.objects.values())
    record = assessed(engineer, thermometers["T-0003"], shift="+0.02 °C")
    assert list(Result.objects.values()) == before
    dairy, pumps = (Customer.objects.get(name__contains=name) for name in ("Dairy", "Pump"))
    with pytest.raises(PermissionDenied):
        record_decision(engineer, record, Decision(kind="halt", text="Stop"))
    record_decision(manager, record, Decision(kind="recall", text="Recall the probe"))
    with pytest.raises(ValidationError, match="Example Dairy, Example Pump Factory"):
        close_nonconformity(manager, record, "Done")
    with pytest.raises(ValidationError, match="must be told"):
        record_notice(manager, record, Notice(customer=dairy, sent=False, note="Small"))
    record_notice(manager, record, Notice(customer=dairy, note="By e-mail"))
    record_notice(manager, record, Notice(customer=pumps, sent=False, note="Within U"))
    assert close_nonconformity(manager, record, "Recalibrated").closed_by == manager
    with pytest.raises(ValidationError, match="closed"):
        record_decision(manager, record, Decision(kind="halt", text="Late"))

    letter = pages(manager).get(f"{record.get_absolute_url()}letters/{dairy.pk}/").content
    words = " ".join(PdfReader(io.BytesIO(letter)).pages[0].extract_text().split())
    assert all(each in words for each in ("T-0102", "−90 ± 21", "−110 ± 21", "Pass → Fail"))
    assert "Pump" not in words
    assert "T-0103" not in words


def test_an_auditor_reads_the_report_everywhere_and_starts_nothing(thermometers, manager, auditor, api, pages):
    url, rest = f"/api/v1/calibrations/{thermometers['T-0003'].pk}/impact/", api(auditor)
    preview = rest.get(url, {"shift": "0.02 °C"}).json()
    assert (preview["count"], preview["customers"][0]["name"]) == (3, "Example Dairy")
    assert rest.post(url, {"shift": "0.02 °C"}).status_code == 403
    assert not Nonconformity.objects.exists()
    started = api(manager).post(url, {"shift": "0.02 °C"}).json()
    run_job(started["job"])
    rows = rest.get(f"/api/v1/nonconformities/{started['nonconformity']}/affected/").json()["results"]
    assert rows[0] == preview["customers"][0]["calibrations"][0]
    page = f"/nonconformities/{started['nonconformity']}/"
    assert "T-0103" not in pages(auditor).get(page, {"effect": Effect.VERDICT.value}).text
    sheet = load_workbook(io.BytesIO(pages(auditor).get(f"{page}xlsx/").content)).active
    assert [cell.value for cell in sheet[2]][-5:-1] == [approx(-20), "Pass", "Fail", "Verdict changes"]


def test_a_corrected_old_certificate_reaches_results_through_the_drift(cast):
    bench = CaliperBench(cast, years=(3, 2, 1, 0))
    bench.calibrate()
    bindings = bench.procedure.bindings | {"l_s": bench.procedure.bindings["l_s"] | {"drift": "correct"}}
    about = dict.fromkeys(("code", "title", "field", "measurand", "method"), "Drift")
    bench.procedure = building.approved_procedure(cast, BUDGET, unit="mm", bindings=bindings, **about)
    readings = {"1.5": ["1.50"] * 3}
    before = bench.calibrate(readings)
    correction = corrected(cast, bench.blocks.calibrations.last(), value="9")
    after = bench.calibrate(readings).results.get()
    affected = traced(correction, "corrected")
    assert list(affected) == [before]
    [point] = affected[before].points
    assert (point["after"]["value"], point["after"]["U"]) == approx((after.value, after.U))
    assert abs(point["after"]["value"] - point["before"]["value"]) > 1
