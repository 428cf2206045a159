from datetime import timedelta

import pytest
from django.core.exceptions import ValidationError
from django.db import connection
from django.test.utils import CaptureQueriesContext
from pytest import approx

from certificates.reports.period import Period
from instruments.calibrations import services
from instruments.calibrations.sheets import copy_of, sheet_of
from instruments.chain.drift import drift_of
from instruments.chain.graph import chain_of, chain_on
from instruments.engine.components import components_from, shares_by_calibration
from instruments.models import Event, Extension, Instrument, Result
from instruments.register.services import NewMember, add_members, record_event
from labsite.core.models import LabSettings
from labsite.example import building
from labsite.example.caliper import BUDGET
from tests.builders import CaliperBench, Scales, add_temperature_methods, add_temperature_work, corrected


@pytest.fixture
def scales(cast):
    return Scales(cast)


def happen(cast, instrument, kind, days=0):
    record_event(cast.manager, Event(instrument=instrument, kind=kind, on=building.ago(cast, days=days), note="Test"))


def test_uncertainty_flows_down_both_temperature_branches(cast):
    add_temperature_methods(cast)
    add_temperature_work(cast)
    U = {result.calibration.instrument.asset: result.U for result in Result.objects.all()}
    assert [U[asset] for asset in ("T-0002", "T-0003", "T-0004")] == approx([1.2328828, 3.96922365, 12.50522238])
    assert U["T-0102"] == approx(20.74, abs=0.005)
    assert [U["T-0012"], U["T-0112"]] == approx([0.13583034, 0.54202409])
    # The cell is 0.4 mK low, so the errors are 1.7 + 0.4, then 9 + 2.1, then −101 + 11.1.
    assert Result.objects.get(calibration__instrument__asset="T-0102").value == approx(-89.9)
    chain = chain_on(Instrument.objects.get(asset="T-0102"), cast.today)
    assert chain.holds
    assert [each.instrument.asset for each in chain.calibrations] == ["T-0102", "T-0004", "T-0003", "T-0002", "T-0001"]


def test_a_shared_ancestor_correlates_two_weights(scales):
    reference = scales.reference()
    pair = [scales.compare([reference]), scales.compare([reference])]
    total, difference = (scales.compare(pair, sign, u="0").results.get() for sign in "+-")
    assert (total.u, difference.u) == approx((0.2121, 0.0707), abs=5e-5)
    assert (total.value, difference.value) == approx((0.9, 0.1))
    shares = shares_by_calibration(components_from(total.components))
    assert shares == approx({reference.pk: 8 / 9, pair[0].pk: 1 / 18, pair[1].pk: 1 / 18})


def test_the_calibration_valid_on_the_day_of_the_work_is_used(cast):
    bench = CaliperBench(cast, years=(1, 0))
    latest, earlier = bench.blocks.calibrations.all()
    for day, source in ((latest.performed_on, latest), (latest.performed_on - timedelta(days=1), earlier)):
        assert bench.calibrate(day=day).standarduses.get().source == source


def test_a_standard_is_good_on_its_due_date_and_not_after(scales, cast):
    reference = scales.reference(due_on=building.ago(cast, days=10))
    assert scales.compare([reference], days=10).results.exists()
    with pytest.raises(ValidationError, match="was overdue"):
        scales.compare([reference], days=9)
    with pytest.raises(ValidationError, match="no calibration on or before"):
        scales.compare([reference], days=101)


@pytest.mark.parametrize(
    ("kind", "reason"), [("quarantine", "in quarantine"), ("retirement", "retired"), ("repair", "not calibrated since")]
)
def test_a_standard_out_of_use_is_refused_from_that_day_on(scales, cast, kind, reason):
    reference = scales.reference()
    happen(cast, reference.instrument, kind, days=5)
    assert scales.compare([reference], days=6).results.exists()
    with pytest.raises(ValidationError, match=reason):
        scales.compare([reference], days=5)


def test_a_quarantined_member_stops_only_the_points_that_need_it(bench, cast):
    happen(cast, bench.blocks.members.get(nominal="150 mm"), "damage")
    assert bench.calibrate({"30": ["30.00"] * 3}).results.exists()
    with pytest.raises(ValidationError, match="in quarantine"):
        bench.calibrate({"150": ["150.00"] * 3})


@pytest.mark.parametrize(
    ("fields", "element"),
    [
        ({"route": "other"}, "unbroken"),
        ({"method": ""}, "documented"),
        ({"route": "accredited_lab"}, "competent"),
        (
            {
                "route": "accredited_lab",
                "accreditation": "EX-9",
                "accredited_from": "2001-01-01",
                "accredited_until": "2002-01-01",
            },
            "competent",
        ),
    ],
)
def test_an_untraceable_standard_is_refused_with_the_element_that_fails(scales, fields, element):
    reference = scales.reference(**fields)
    fault = chain_of(reference).links[0].faults[0]
    assert fault.element == element
    with pytest.raises(ValidationError, match=f"not traceable.*{fault.label}"):
        scales.compare([reference])


def test_the_labs_own_accreditation_is_judged_on_the_day_of_each_link(scales, cast):
    working = scales.compare([scales.reference()], days=50)
    LabSettings.objects.update(accredited_from=building.ago(cast, days=49))
    with pytest.raises(ValidationError, match="Competent lab"):
        scales.compare([working])


def test_a_link_is_judged_on_the_day_it_was_used_not_today(scales, cast):
    reference = scales.reference(due_on=building.ago(cast, days=10))
    working = scales.compare([reference], days=50)
    assert chain_on(working.instrument, cast.today).holds
    happen(cast, reference.instrument, "quarantine", days=60)
    [link] = [link for link in chain_of(working).links if not link.holds]
    assert (link.calibration, link.faults[0].element) == (reference, "interval")


def test_corrected_figures_break_the_links_below_until_they_are_worked_again(scales, cast):
    reference = scales.reference()
    working = scales.compare([reference])
    corrected(cast, reference, value="0.5")
    with pytest.raises(ValidationError, match="corrected later: Reissued"):
        scales.compare([working])
    assert scales.compare([corrected(cast, working)]).results.get().value == approx(0.7)


def test_a_correction_of_words_alone_keeps_the_chain_and_its_correlation(scales, cast):
    reference = scales.reference()
    first = scales.compare([reference])
    corrected(cast, reference)
    assert scales.compare([first, scales.compare([reference])], "-", u="0").results.get().u == approx(0.0707, abs=5e-5)


def test_a_may_calibrate_b_and_b_later_check_a_but_nothing_rests_on_itself(scales, cast):
    reference = scales.reference()
    b = scales.compare([reference], days=1)
    back = scales.compare([b], days=1, item=reference.instrument)
    assert chain_of(back).calibrations == [back, b, reference]
    assert corrected(cast, b).standarduses.get().source == reference
    with pytest.raises(ValidationError, match="its own standard"):
        scales.compare([b], item=b.instrument)


def test_reading_a_chain_takes_no_more_queries_when_it_is_wider(scales):
    def queries(width):
        root = scales.compare([scales.compare([scales.reference()]) for _ in range(width)])
        with CaptureQueriesContext(connection) as captured:
            assert len(chain_of(root).faults) + len(chain_of(root).links) == 1 + 2 * width
        return len(captured)

    assert queries(1) == queries(5)


def test_the_page_draws_the_chain_of_any_day(scales, cast, pages, auditor):
    working = scales.compare([scales.reference(days=500)], days=400)
    url, session = working.instrument.get_absolute_url(), pages(auditor)
    then = session.get(url, {"tab": "chain", "on": building.ago(cast, days=300)}).text
    assert all(words in then for words in ("Traceable", "U = 0.224 mg", "80.0 % of u²"))
    assert "was overdue" in session.get(url, {"tab": "chain"}).text
    assert "there is no chain" in session.get(url, {"tab": "chain", "on": "2001-01-01"}).text
    assert "valid date" in session.get(url, {"tab": "chain", "on": "soon"}).text


def test_drift_from_the_history_is_shown_and_offered_to_budgets(cast, pages, api, auditor):
    bench = CaliperBench(cast, years=(4, 3, 2, 1, 0))
    rows = api(auditor).get(f"/api/v1/instruments/{bench.blocks.pk}/drift/").json()["rows"]
    [drift] = [row for row in rows if row["row"].endswith(" 100 mm")]
    assert drift["slope"] == approx(0.028, abs=1e-4)
    assert "Drift per year" in pages(auditor).get(bench.blocks.get_absolute_url(), {"tab": "drift"}).text
    bindings = bench.procedure.bindings | {"l_s": bench.procedure.bindings["l_s"] | {"drift": "correct"}}
    about = dict.fromkeys(("code", "title", "field", "measurand", "method"), "Drift")
    bench.procedure = building.approved_procedure(cast, BUDGET, unit="mm", bindings=bindings, **about)
    result = bench.calibrate({"100": ["100.00"] * 3}).results.get()
    assert result.value == approx(-drift["value"])
    assert [each["standard"] for each in result.components if each["label"] == "Drift"] == approx([-drift["u"]])


def reworded(cast, calibration, **fields):
    draft = services.start_correction(cast.engineer, calibration, "Mistyped")
    vars(draft).update(fields)
    return services.complete_calibration(cast.engineer, services.save_calibration(cast.engineer, draft))


@pytest.mark.parametrize(
    ("later", "element"),
    [
        (lambda cast, done: services.withdraw_calibration(cast.manager, reworded(cast, done), "Forged"), "unbroken"),
        (lambda cast, done: corrected(cast, reworded(cast, done), value="0.5"), "uncertainty"),
        (lambda cast, done: reworded(cast, done, route="accredited_lab"), "competent"),
        (lambda cast, done: reworded(cast, done, due_on=building.ago(cast, days=60)), "interval"),
    ],
)
def test_a_link_is_judged_by_the_latest_version_of_its_calibration(scales, cast, later, element):
    reference = scales.reference()
    working = scales.compare([reference], days=50)
    later(cast, reference)
    assert [fault.element for link in chain_of(working).links for fault in link.faults] == [element]


def test_an_extension_outlasts_a_correction(scales, cast):
    reference = scales.reference(due_on=building.ago(cast, days=10))
    approved = {"approved_by": cast.manager, "approved_on": building.ago(cast, days=11), "reason": "No earlier date"}
    Extension.objects.create(calibration=reference, until=cast.today, **approved)
    working = scales.compare([reference])
    reworded(cast, reference)
    assert chain_of(working).holds
    assert reference.instrument.standing_on(cast.today).state == "valid"


def test_correcting_the_first_calibration_of_a_day_does_not_make_it_the_latest(scales, cast):
    reference = scales.reference()
    morning = scales.compare([reference], days=1)
    evening = scales.compare([reference], days=1, item=morning.instrument)
    reworded(cast, morning)
    assert morning.instrument.calibration_on(cast.today) == evening
    assert scales.compare([evening]).standarduses.get().source == evening


def test_a_standard_that_an_unfinished_calibration_adjusted_waits_for_it(scales, cast):
    working = scales.compare([scales.reference()], days=50)
    sheet = copy_of(sheet_of(working))
    sheet[0]["points"].append(sheet[0]["points"][0] | {"stage": "left"})
    begun = building.draft_calibration(cast, working.instrument, building.ago(cast, days=5), sheet)
    assert scales.compare([working], days=5).results.exists()
    with pytest.raises(ValidationError, match="was adjusted"):
        scales.compare([working])
    services.complete_calibration(cast.engineer, begun)
    assert scales.compare([working]).standarduses.get().source == begun


def test_a_repair_between_calibrations_is_not_taken_for_drift(cast):
    blocks = CaliperBench(cast, years=(4, 3, 2, 1, 0)).blocks
    happen(cast, blocks.members.get(nominal="100 mm"), "repair", days=365)
    assert [each.row.at for each in drift_of(blocks, cast.today)] == [1.5, 30, 70, 71.5, 150]
    happen(cast, blocks, "adjustment", days=3 * 365)
    assert {len(each.line.times) for each in drift_of(blocks, cast.today)} == {3}


def test_a_piece_found_damaged_afterwards_breaks_every_chain_that_used_it(cast, bench):
    gauge = bench.calibrate({"30": ["30.00"] * 3, "100": ["100.00"] * 3}, bench.item(level="working"))
    blocks, bench.blocks = bench.blocks, gauge.instrument
    below = bench.calibrate({"30": ["30.00"] * 3})
    happen(cast, blocks.members.get(nominal="150 mm"), "damage", days=3)
    assert chain_of(below).holds
    piece = blocks.members.get(nominal="100 mm")
    happen(cast, piece, "damage", days=3)
    [link] = [link for link in chain_of(below).links if not link.holds]
    assert link.user == gauge and f"{piece.asset} was in quarantine" in link.faults[0].reason
    with pytest.raises(ValidationError, match="not traceable"):
        bench.calibrate({"30": ["30.00"] * 3})
    report = Period(cast.today, cast.today, LabSettings.load()).describe(lambda fraction: None)
    [of_blocks] = [each for each in report["standards"] if each["instrument"]["id"] == blocks.pk]
    assert [use["holds"] for use in of_blocks["uses"]] == [False]


def test_a_piece_that_was_registered_after_the_work_is_judged_too(scales, cast):
    reference = scales.reference()
    working = scales.compare([reference], days=5)
    spare, used = add_members(cast.engineer, reference.instrument, [NewMember("500 g"), NewMember("1000 g")])
    happen(cast, spare, "damage", days=6)
    assert chain_of(working).holds
    happen(cast, used, "damage", days=6)
    assert not chain_of(working).holds


@pytest.mark.parametrize("not_adjusted", [False, True])
@pytest.mark.parametrize("action", ["withdraw", "discard"])
def test_an_adjustment_outlasts_the_calibration_that_recorded_it(scales, cast, pages, action, not_adjusted):
    working = scales.compare([scales.reference()], days=50)
    sheet = copy_of(sheet_of(working))
    sheet[0]["points"].append(sheet[0]["points"][0] | {"stage": "left"})
    adjusting = building.draft_calibration(cast, working.instrument, building.ago(cast, days=5), sheet)
    if action == "withdraw":
        services.complete_calibration(cast.engineer, adjusting)
    answer = pages(cast.manager if action == "withdraw" else cast.engineer).post(
        f"/calibrations/{adjusting.pk}/{action}/", {"reason": "Draught", "not_adjusted": not_adjusted}
    )
    assert answer.status_code == 302
    assert Instrument.objects.get(pk=working.instrument_id).status == ("valid" if not_adjusted else "unknown")
    if not_adjusted:
        assert scales.compare([working]).standarduses.get().source == working
    else:
        with pytest.raises(ValidationError, match="not calibrated since"):
            scales.compare([working])
