"""Checks that fail, and damage."""

import pytest


@pytest.fixture
def check(lab, bench):
    limits = {"name": "Difference to the check block", "unit": "µm", "low": "-0.5", "high": "0.5"}
    return lab.post(lab.engineer, "checks/", instrument=bench.blocks.pk, **limits)["id"]


def read(lab, check, value, days):
    return lab.post(lab.engineer, "check-readings/", series=check, on=lab.ago(days), value=value)["id"]


def record(lab, instrument, kind, days, who=None):
    event = {"instrument": instrument.pk, "kind": kind, "on": lab.ago(days), "note": "Seen at the bench"}
    lab.post(who or lab.engineer, "instrument-events/", **event)


def test_a_failed_check_holds_the_work_since_the_last_good_one(lab, check):
    before, since = lab.issue(lab.work(days=20)), lab.issue(lab.work(days=10))
    waiting = lab.work(days=8)
    read(lab, check, "0.1", 15)
    assert lab.flagged() == set()
    read(lab, check, "35", 5)
    assert (lab.flagged(), lab.public_word(before.id), lab.public_word(since.id)) == (
        {since.id},
        "Valid.",
        "Under review.",
    )
    assert "read 35 µm" in lab.refusal_of_issue(waiting)
    assert "read 35 µm" in lab.refusal_of_new_work()

    lab.post(lab.manager, f"checks/{check}/answer/", answer="The check block was dirty")
    assert (lab.flagged(), lab.states(waiting)) == (set(), [("check", "accepted")])
    assert lab.issue(waiting).number and lab.refusal_of_new_work() == ""


@pytest.mark.parametrize("way", ["answer", "exclude", "widen", "good reading", "end"])
def test_an_engineer_cannot_settle_a_failed_check(lab, check, way):
    work, reading = lab.work(), read(lab, check, "35", 5)
    if way == "exclude":
        lab.post(lab.engineer, f"check-readings/{reading}/exclude/", reason="A slip")
    elif way == "good reading":
        read(lab, check, "0.1", 4)
    else:
        lab.post(lab.engineer, f"checks/{check}/answer/", answer="Fine")
    changes = {"widen": {"high": "50", "reason": "Too tight"}, "end": {"is_ended": True}}.get(way, {})
    assert lab.engineer.patch(f"/api/v1/checks/{check}/", changes).status_code == 200
    assert "read 35 µm" in lab.refusal_of_issue(work)
    assert lab.accept(work, everywhere=True).status_code == 201
    assert lab.issue(work).number and lab.refusal_of_new_work() == ""


def test_a_trend_within_the_limits_holds_nothing(lab, check):
    work = lab.work(days=20)
    for step in range(7):
        read(lab, check, f"0.0{step}", 10 - step)
    assert (lab.get(f"checks/{check}/")["open_signals"], lab.doubts(work)) == (2, [])


def test_a_check_of_one_piece_holds_only_the_work_that_took_it(lab, bench):
    piece = bench.blocks.members.get(nominal="150 mm")
    check = lab.post(lab.engineer, "checks/", instrument=piece.pk, name="Length", low="-0.5", high="0.5")["id"]
    short, long = lab.work(points=["30"]), lab.work(points=["150"])
    read(lab, check, "35", 5)
    assert (lab.states(short), lab.states(long)) == ([], [("check", "open")])
    assert lab.refusal_of_new_work(points=["30"]) == "" != lab.refusal_of_new_work(points=["150"])


def test_damage_on_the_day_after_the_work_holds_it_until_the_standard_is_measured(lab, bench):
    work, issued = lab.work(days=10), lab.issue(lab.work(days=10))
    record(lab, bench.blocks, "damage", 9)
    assert "Damage" in lab.refusal_of_issue(work)
    assert lab.flagged() == {issued.id}
    lab.blocks_return(0.1)
    assert (lab.flagged(), lab.states(work)) == (set(), [("found", "harmless")])
    assert lab.issue(work).number


def test_a_managers_release_settles_damage_unless_it_took_a_repair(lab, bench):
    whole, piece = lab.work(points=["30"]), lab.work(points=["150"])
    repaired = bench.blocks.members.get(nominal="150 mm")
    record(lab, bench.blocks, "damage", 9)
    record(lab, repaired, "damage", 9)
    record(lab, repaired, "repair", 8)
    for each in (bench.blocks, repaired):
        record(lab, each, "release", 7, lab.manager)
    assert lab.states(whole) == [("event", "accepted")]
    assert lab.states(piece) == [("event", "open"), ("event", "accepted")]


def test_a_good_check_after_the_work_spares_it_the_later_damage(lab, bench, check):
    spared, doubted = lab.work(days=10), lab.work(days=6)
    read(lab, check, "0.1", 8)
    record(lab, bench.blocks, "damage", 3)
    assert (lab.states(spared), lab.states(doubted)) == ([], [("event", "open")])


def test_accepting_one_calibration_releases_no_other_and_shows_to_the_auditor(lab, bench):
    one, other = lab.work(), lab.work()
    record(lab, bench.blocks, "damage", 3)
    key = lab.doubts(one)[0]["key"]
    assert (
        lab.engineer.post("/api/v1/doubts/accept/", {"key": key, "calibration": one, "reason": "x"}).status_code == 403
    )
    assert lab.accept(one).status_code == 201
    assert (lab.states(one), lab.states(other)) == ([("event", "accepted")], [("event", "open")])
    report = lab.get(f"certificates/{lab.issue(one).id}/traceability/")
    assert report["traceable"] and report["doubts"][0]["settlement"]["reason"] == "Looked into"
    [section] = [each for each in lab.get("independence/")["sections"] if each["key"] == "accepted_doubts"]
    assert "Looked into" in str(section)


def test_a_quarantine_holds_what_waits_for_issue_and_alarms_no_customer(lab, bench):
    work, issued = lab.work(), lab.issue(lab.work())
    record(lab, bench.blocks, "quarantine", 5)
    assert "Quarantine" in lab.refusal_of_issue(work)
    assert (lab.flagged(), lab.public_word(issued.id), lab.doubts(issued.calibration)) == (set(), "Valid.", [])
    record(lab, bench.blocks, "repair", 4)
    assert lab.flagged() == {issued.id}


def test_an_answer_that_takes_the_standard_out_of_use_releases_no_work(lab, bench, check):
    issued = lab.issue(lab.work())
    read(lab, check, "35", 5)
    lab.post(lab.manager, f"checks/{check}/answer/", answer="It has moved", quarantine=True)
    assert (lab.flagged(), lab.states(issued.calibration)) == ({issued.id}, [("check", "open")])
    record(lab, bench.blocks, "release", 0, lab.manager)
    assert lab.flagged() == set()


def test_work_from_before_a_repair_can_be_recorded_but_waits_for_its_certificate(lab, bench):
    record(lab, bench.blocks, "repair", 3)
    assert "Repair" in lab.refusal_of_issue(lab.work(days=4))
