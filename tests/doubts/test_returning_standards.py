"""A standard's next calibration is weighed against the work that was done with it."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from certificates.quality.doubts import upkeep
from labsite.core.jobs.running import run_job
from labsite.core.models import AuditEntry, Job
from tests.certificates.issuing import answer


@pytest.mark.parametrize("own_limit", ["", "0.3 µm"])
def test_blocks_that_come_back_40_um_off_hold_the_work_and_open_a_nonconformity(lab, own_limit):
    work = lab.work()
    lab.blocks_return(40, permissible_error=own_limit)
    [nonconformity] = lab.get("nonconformities/")["results"]
    assert (nonconformity["source"], nonconformity["assessments"][0]["status"]) == ("standard", "done")
    assert lab.states(work) == [("found", "open")]
    assert "A verdict changes" in lab.refusal_of_issue(work)
    assert f"NC-{nonconformity['id']}" in lab.refusal_of_new_work()
    assert lab.accept(work).status_code == 400

    lab.decide(nonconformity["id"], "accept")
    assert lab.doubts(work)[0]["settlement"]["by"] == "Example Manager"
    assert lab.issue(work).column("value") == ["0.0", "0"]
    assert lab.refusal_of_new_work() == ""


def test_a_small_change_is_recorded_and_troubles_nobody(lab):
    work, certified = lab.work(), lab.issue(lab.work()).id
    returned = lab.blocks_return(0.4, permissible_error="0.1 µm")
    assert lab.get("nonconformities/")["count"] == 0
    assert "recomputed: 2" in AuditEntry.objects.get(action="assess impact", record_id=str(returned)).reason
    assert lab.states(work) == [("found", "harmless")]
    assert lab.remarks(work) == []
    assert not any(each["is_outdated"] for each in lab.get("certificates/")["results"])
    assert (lab.public_word(certified), lab.refusal_of_new_work()) == ("Valid.", "")
    assert lab.issue(work).number


def test_only_the_work_that_took_the_wrong_piece_is_held(lab):
    short, long = lab.work(points=["30"]), lab.work(points=["150"])
    lab.blocks_return(40, only="150")
    assert (lab.states(short), lab.states(long)) == ([("found", "harmless")], [("found", "open")])
    assert lab.issue(short).number


def test_work_recorded_after_the_standard_came_back_is_weighed_too(lab):
    lab.blocks_return(40)
    assert lab.get("nonconformities/")["count"] == 0
    late = lab.work(days=10)
    assert "A verdict changes" in lab.refusal_of_issue(late)
    assert lab.accept(late).status_code == 201
    assert lab.issue(late).number


def test_a_certificate_that_is_filed_late_flags_what_was_issued_after_its_date(lab):
    issued = lab.issue(lab.work(days=1))
    lab.blocks_return(40, days=5)
    assert (lab.flagged(), lab.public_word(issued.id)) == ({issued.id}, "Under review.")
    lab.decide(lab.get("nonconformities/")["results"][0]["id"], "amend")
    assert answer(lab.correct(issued.calibration))["verdict_left"] == "fail"


def test_mending_a_typing_mistake_in_the_new_certificate_frees_the_work(lab):
    issued = lab.issue(lab.work())
    returned = lab.blocks_return(40, only="150")
    assert lab.flagged() == {issued.id}
    answer(lab.correct(returned, lambda sections: sections[0]["points"][-1].update(value="0.2")))
    assert (lab.flagged(), lab.states(issued.calibration)) == (set(), [("found", "harmless")])


def test_rewording_the_new_certificate_does_not_undo_the_decision(lab):
    work, returned = lab.work(), lab.blocks_return(40)
    lab.decide(lab.get("nonconformities/")["results"][0]["id"], "accept")
    answer(lab.correct(returned))
    assert (lab.get("nonconformities/")["count"], lab.states(work)) == (1, [("found", "accepted")])


def test_a_repair_that_is_filed_late_takes_back_the_clearance(lab, bench):
    issued = lab.issue(lab.work())
    lab.blocks_return(0, days=2)
    event = {"instrument": bench.blocks.pk, "kind": "repair", "on": lab.ago(4), "note": "Lapped"}
    lab.post(lab.engineer, "instrument-events/", **event)
    assert "cannot be recomputed" in lab.doubts(issued.calibration)[0]["text"]
    assert lab.flagged() == {issued.id}


def test_much_work_is_weighed_by_a_job_and_held_meanwhile(lab, monkeypatch):
    monkeypatch.setattr(upkeep, "MOST_AT_ONCE", 1)
    work, issued = lab.work(), lab.issue(lab.work())
    lab.blocks_return(40)
    assert lab.get("nonconformities/")["count"] == 0
    assert "A verdict changes" in lab.refusal_of_issue(work)
    assert lab.public_word(issued.id) == "Under review."
    lab.run_jobs()
    assert (lab.get("nonconformities/")["count"], lab.flagged()) == (1, {issued.id})


def test_a_large_assessment_leaves_the_lists_flags_to_a_job_of_their_own(lab, source, monkeypatch):
    """Its end holds the lab's write lock, which nobody should wait for."""
    issued = lab.issue(lab.work())
    monkeypatch.setattr(upkeep, "MOST_AT_ONCE", 1)
    lab.post(lab.engineer, f"calibrations/{source}/impact/", shift="-40 µm")
    assessing = Job.objects.get(kind="impact")
    run_job(assessing.pk)
    assert (Job.objects.get(pk=assessing.pk).status, lab.flagged()) == ("done", set())
    run_job(Job.objects.filter(kind="doubts").latest("pk").pk)
    assert lab.flagged() == {issued.id}


def test_a_corrected_certificate_of_the_standard_flags_what_was_issued_below_it(lab, source):
    issued = lab.issue(lab.work())
    answer(lab.correct(source, lambda sections: sections[0]["points"][-1].update(value="40")))
    assert lab.states(issued.calibration) == [("corrected", "open")]
    nonconformity = lab.get("nonconformities/")["results"][0]["id"]
    lab.decide(nonconformity, "amend")
    [row] = lab.amend_all(nonconformity)
    assert answer(lab.sign(row["certificate"]))["doubts"] == []
    assert lab.get(f"calibrations/{row['correction']}/")["verdict_left"] == "fail"


@pytest.mark.parametrize(("verdict", "is_held"), [("Fail", True), ("Pass", False)])
def test_an_imported_history_that_says_the_standard_failed_is_news_too(lab, verdict, is_held):
    issued = lab.issue(lab.work())
    history = SimpleUploadedFile("history.csv", f"Asset,Date,Result\nL-0001,{lab.ago(2)},{verdict}\n".encode())
    answer(lab.manager.post("/api/v1/imports/history/", {"file": history}, format="multipart"))
    assert (bool(lab.flagged()), lab.get("nonconformities/")["count"]) == (is_held, is_held)
    assert lab.public_word(issued.id) == ("Under review." if is_held else "Valid.")
