"""What a result after adjustment replaces, and what the certificate says of the rest."""

from dataclasses import replace

import pytest

from certificates.engine import wording
from certificates.engine.changes import changes_between
from certificates.engine.snapshot import Snapshot
from instruments.calibrations import services
from instruments.calibrations.ranges.statements import AskedRange, choose_statement
from instruments.engine import verdicts
from instruments.models import Section
from instruments.register.services import NewMember, add_members
from labsite.evidence.integrity.checking import verify
from tests.certificates.issuing import ROOM, Desk, answer, caliper_point, caliper_table, text_in
from tests.certificates.test_one_verdict import OVERALL
from tests.conftest import PASSWORD

TIGHT = {"permissible_error": "0.015 mm"}
NO_RUN = "Not measured again in the same run after the adjustment: "
WIDER = "Not measured again against the same permissible error after the adjustment: "


@pytest.fixture
def desk(cast, api):
    return Desk(cast, api)


def found(reading, run="", at="30", **fields):
    return caliper_point(at, reading, direction=run, **fields)


def left(reading="30.00", run="", at="30", **fields):
    return found(reading, run, at, stage="left", **fields)


def calibrated(desk, bench, points, item=None, **fields):
    return desk.calibrate(item or bench.item(), [caliper_table(bench, points)], **fields)


def texts(issued):
    return issued.pdf, " ".join(" ".join(issued.in_dcc("//dcc:declaration/dcc:content")).split())


BOTH_FAIL = [found("30.06", "up"), found("30.06", "down")]


@pytest.mark.parametrize(
    ("points", "said"),
    [
        ([*BOTH_FAIL, left()], f"{NO_RUN}30 mm ↑; 30 mm ↓."),
        ([found("30.00", "up"), found("30.06"), left(run="up")], f"{NO_RUN}30 mm."),
        ([found("30.02", **TIGHT), left("30.02")], f"{WIDER}30 mm."),
        ([found("30.06"), left("30.06", permissible_error="0.1 mm")], f"{WIDER}30 mm."),
    ],
)
def test_a_fail_stays_until_the_same_test_is_passed(desk, bench, points, said):
    item = bench.item()
    (piece,) = add_members(desk.cast.engineer, item, [NewMember("30 mm")])
    done = calibrated(desk, bench, points)
    issued = desk.issue(done)
    assert done["verdict_left"] == issued.content["verdict"] == "fail" and issued.in_dcc(OVERALL) == ["fail"]
    assert all(said in text and "All results conform" not in text for text in texts(issued))
    calibrated(desk, bench, [point | {"member": piece.pk} for point in points], item)
    assert "Did not pass" in text_in(desk.engineer.get(f"/api/v1/instruments/{piece.pk}/label/").content)


def test_a_row_with_no_tolerance_at_all_clears_nothing(desk, bench):
    done = calibrated(desk, bench, [found("30.02", **TIGHT), left("30.02")], bench.item(permissible_error=""))
    assert done["verdict_left"] == "fail"


@pytest.mark.parametrize(
    "points",
    [
        [*BOTH_FAIL, left(run="up"), left(run="down")],
        [*BOTH_FAIL, left(), left()],
        [found("30.06", "up"), left()],
        [found("30.06"), found("30.06"), left(run="down")],
        [found("30.02", **TIGHT), left(permissible_error="15 µm")],
        [found("30.06"), left(**TIGHT)],
        [found("29.94", permissible_error="0.1 % of reading"), left(permissible_error="0.1 % of reading")],
    ],
)
def test_a_point_that_was_tested_again_passes_with_no_note(desk, bench, points):
    done = calibrated(desk, bench, points)
    assert done["verdict_left"] == "pass"
    assert all("All results conform" in text and "Not measured" not in text for text in texts(desk.issue(done)))


def test_an_adjustment_out_of_the_points_own_tolerance_does_not_pass_under_the_tables(desk, bench):
    table = caliper_table(bench, [found("30.00", **TIGHT), left("30.02")])
    body = {"instrument": bench.item().pk, "performed_on": desk.cast.today, "sections": [table]} | ROOM
    draft = answer(desk.engineer.post("/api/v1/calibrations/", body))
    refused = desk.engineer.post(f"/api/v1/calibrations/{draft['id']}/complete/")
    assert refused.status_code == 400 and "0.015 mm" in refused.json()["sections.0.points.1.permissible_error"][0]


def test_a_stored_pass_that_the_rows_do_not_bear_out_is_corrected_before_issue(desk, bench, monkeypatch):
    with monkeypatch.context() as patched:
        patched.setattr(services, "overall_verdicts", lambda *_: ("fail", "pass"))
        done = calibrated(desk, bench, [*BOTH_FAIL, left()])
    draft = answer(desk.engineer.post("/api/v1/certificates/", {"calibration": done["id"]}))
    refused = desk.manager.post(f"/api/v1/certificates/{draft['id']}/issue/", {"password": PASSWORD})
    assert refused.status_code == 400 and "Correct the calibration" in refused.text
    again = answer(desk.engineer.post(f"/api/v1/calibrations/{done['id']}/correct/", {"reason": "Verdict"}))
    assert answer(desk.engineer.post(f"/api/v1/calibrations/{again['id']}/complete/"))["verdict_left"] == "fail"


def test_verify_names_such_a_pass_that_was_issued(desk, bench, monkeypatch):
    with monkeypatch.context() as patched:
        patched.setattr("certificates.issuing.tables.fates", lambda places: [""] * len(places))
        patched.setattr(verdicts, "judged_as_left", verdicts.judged_without_fates)
        false = desk.issue(calibrated(desk, bench, [*BOTH_FAIL, left()]))
        desk.issue(calibrated(desk, bench, [*BOTH_FAIL, left(run="up"), left(run="down")]))
    [finding] = next(part.findings for part in verify() if part.key == "certificates")
    assert false.number in finding and "the verdict as left is “Fail”" in finding


def test_an_earlier_snapshot_says_what_it_said_and_can_be_amended(desk, bench):
    content = desk.issue(calibrated(desk, bench, [*BOTH_FAIL, left()])).content
    new = Snapshot.from_json(content)
    for row in content["tables"][0]["rows"]:
        del row["fate"], row["U_exceeds_tolerance"]
    old = replace(Snapshot.from_json(content), verdict="pass")
    assert wording.conformity(old).startswith("All results conform") and not wording.table_notes(old.tables[0], "en")
    assert [(each.subject, each.old, each.new) for each in changes_between(old, new)] == [
        ("conformity", "pass", "fail")
    ]


@pytest.mark.parametrize(
    ("middle", "named"),
    [
        ([found("100.02", at="100")], "100 mm"),
        ([found("100.02", run, "100") for run in ("up", "down")] + [left("100.00", "up", "100")], "100 mm ↓"),
        ([found("100.02", at="100"), left("100.00", at="100")], ""),
    ],
)
def test_a_statement_over_a_range_names_the_points_that_it_lacks(desk, bench, middle, named):
    done = calibrated(
        desk, bench, [found("30.02"), found("150.02", at="150"), *middle, left(), left("150.00", at="150")]
    )
    section = Section.objects.get(calibration=done["id"])
    ahead = answer(desk.engineer.get(f"/api/v1/sections/{section.pk}/range/"))["if_stated"]["beyond_points"]
    stated = choose_statement(desk.cast.engineer, section, "mean_added", AskedRange()).text
    said = f"This statement does not rest on a result at {named}"
    assert all((said in text) == bool(named) for text in (ahead, stated, *texts(desk.issue(done))))


@pytest.mark.parametrize("rule", ["simple", ""])
def test_a_u_beyond_the_tolerance_is_printed(desk, bench, pages, rule):
    points = [found("30.00", permissible_error="0.005 mm"), found("100.00", at="100")]
    issued = desk.issue(calibrated(desk, bench, points, decision_rule=rule))
    page = " ".join(pages(desk.cast.auditor).get(f"/certificates/{issued.id}/").text.split())
    assert all("U is larger than the permissible error at 30 mm, so" in text for text in (*texts(issued), page))
    assert all(("For some results, U is larger" in text) == bool(rule) for text in texts(issued))
    sound = desk.issue(calibrated(desk, bench, points[1:], decision_rule=rule))
    assert not any("U is larger" in text for text in texts(sound))
