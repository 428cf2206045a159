"""A confirmed shift enters the chain, and the wrong figures are never issued again."""

import io
import zipfile

import pytest

from labsite.evidence.integrity.checking import verify
from tests.certificates.issuing import Issued, answer, text_in


def figures(calibration):
    return [(each["reported_value"], each["verdict"]) for each in calibration["results"]]


@pytest.mark.parametrize("decision", ["amend", "recall"])
def test_a_shift_that_was_confirmed_and_closed_never_lets_the_old_figures_out(lab, source, decision):
    work = lab.work(points=["30"])
    nonconformity = lab.assess(source, shift="-40 µm")
    assert f"NC-{nonconformity}" in lab.refusal_of_new_work()
    lab.decide(nonconformity, decision)
    lab.close(nonconformity)
    assert "Correct this calibration" in lab.refusal_of_issue(work)
    assert lab.accept(work).status_code == 400
    corrected = answer(lab.correct(work))
    assert figures(corrected) == [("40.0", "fail")]
    assert lab.issue(corrected["id"]).column("value") == ["40.0"]
    assert figures(lab.get(f"calibrations/{lab.work(days=0, points=['30'])}/")) == [("40.0", "fail")]


def test_a_correction_does_not_take_the_shift_twice(lab, source):
    work = lab.work(points=["30"])
    lab.decide(lab.assess(source, shift="-40 µm"), "amend")
    twice = answer(lab.correct(answer(lab.correct(work))["id"]))
    assert figures(twice) == [("40.0", "fail")]
    lab.blocks_return(-40)
    assert [each["state"] for each in lab.doubts(twice["id"])] == ["harmless"] * 2


def test_accepting_releases_the_old_figures_and_leaves_the_chain_alone(lab, source):
    work = lab.work(points=["30"])
    lab.decide(lab.assess(source, shift="-40 µm"), "accept")
    assert lab.issue(work).column("value") == ["0.0"]
    assert figures(lab.get(f"calibrations/{lab.work(days=0, points=['30'])}/")) == [("0.0", "pass")]


def test_a_decision_does_not_cover_a_larger_shift_that_is_stated_after_it(lab, source):
    work = lab.work()
    nonconformity = lab.assess(source, shift="-20 µm")
    lab.decide(nonconformity, "accept")
    assert lab.assess(source, shift="-40 µm") == nonconformity
    assert lab.states(work) == [("shift", "open"), ("shift", "accepted")]


def test_stating_a_small_shift_does_not_undo_a_confirmed_one(lab, source):
    work = lab.work()
    lab.decide(lab.assess(source, shift="-40 µm"), "amend")
    lab.assess(source, shift="0.1 µm")
    assert ("shift", "confirmed") in lab.states(work)


def test_stating_a_small_shift_does_not_undo_an_open_one_without_a_manager(lab, source):
    work = lab.work()
    nonconformity = lab.assess(source, shift="-40 µm")
    lab.assess(source, shift="0.1 µm")
    assert "A verdict changes" in lab.refusal_of_issue(work)
    lab.decide(nonconformity, "accept")
    assert lab.issue(work).number


def test_a_flipped_verdict_shows_everywhere_after_issue(lab, thermometers, pages):
    issued, spared = lab.issue(thermometers["T-0102"]), lab.issue(thermometers["T-0103"])
    item = lab.get(f"calibrations/{issued.calibration}/")["instrument"]
    lab.assess(thermometers["T-0003"], shift="+0.02 °C")
    assert (lab.flagged(), lab.public_word(issued.id), lab.public_word(spared.id)) == (
        {issued.id},
        "Under review.",
        "Valid.",
    )
    for path in (f"instruments/{item}/", f"certificates/{issued.id}/"):
        assert [each["state"] for each in lab.get(path)["doubts"]] == ["open"]
        report = lab.get(f"{path}traceability/")
        assert not report["traceable"] and "A verdict changes" in report["faults"][0]
        assert "Traceable" not in text_in(lab.manager.get(f"/api/v1/{path}traceability/pdf/").content)
    browser = pages(lab.cast.auditor)
    lists = ("instruments/?search=T-0102", "calibrations/?search=T-0102", "certificates/?search=T-0102")
    records = (f"instruments/{item}/", f"calibrations/{issued.calibration}/", f"certificates/{issued.id}/")
    for path in (*lists, *records, f"instruments/{item}/?tab=chain"):
        page = browser.get(f"/{path}").text
        assert "</span> In doubt</span>" in page and "</span> Traceable</span>" not in page, path
    assert "0.02" not in lab.client.get("/" + issued.content["verification_url"].split("/", 3)[3]).text

    export = lab.post(lab.manager, "reports/", format="zip", start=lab.ago(365))["id"]
    lab.run_jobs()
    bundle = zipfile.ZipFile(io.BytesIO(b"".join(lab.manager.get(f"/api/v1/reports/{export}/file/"))))
    assert "In doubt: The true value of T-0003" in bundle.read("README.txt").decode()


def test_correcting_one_calibration_two_links_below_takes_the_confirmed_value(lab, thermometers):
    nonconformity = lab.assess(thermometers["T-0003"], shift="+0.02 °C")
    refused = lab.correct(thermometers["T-0102"])
    assert f"NC-{nonconformity}" in str(refused.json())
    lab.decide(nonconformity, "amend")
    draft = lab.get("calibrations/", status="draft")["results"][0]["id"]
    assert figures(answer(lab.complete(draft))) == [("-110", "fail")]
    assert lab.issue(draft).column("verdict") == ["fail"]


@pytest.mark.parametrize("every_figure", [False, True])
def test_one_action_drafts_every_amended_certificate(lab, thermometers, every_figure):
    flipped, moved = lab.issue(thermometers["T-0102"]), lab.issue(thermometers["T-0103"])
    nonconformity = lab.assess(thermometers["T-0003"], shift="+0.02 °C")
    assert lab.manager.post(f"/api/v1/nonconformities/{nonconformity}/amend/").status_code == 400
    lab.decide(nonconformity, "amend")
    rows = lab.amend_all(nonconformity, every_figure=every_figure)
    assets = ["T-0004", "T-0102", "T-0103"][: 2 + every_figure]
    assert [(row["corrected"], row["refusal"]) for row in rows] == [(thermometers[each], "") for each in assets]
    assert lab.public_word(flipped.id) == "Under review."

    # The manager who asked for it typed nothing, and may sign.
    amended = Issued(lab.engineer, None, answer(lab.sign(rows[1]["certificate"])))
    assert (amended.column("value"), amended.column("verdict")) == (["-110"], ["fail"])
    assert flipped.number in amended.pdf and amended.content["operator"] == "Example Engineer"
    assert (lab.public_word(flipped.id), lab.public_word(amended.id)) == ("Replaced.", "Valid.")
    assert lab.flagged() == ({moved.id} if every_figure else set())
    assert lab.get(f"certificates/{moved.id}/traceability/")["traceable"] != every_figure
    assert lab.amend_all(nonconformity, every_figure=every_figure) == []
    # The audit trail's head is written on commit, which a test's transaction never reaches.
    assert [part.findings for part in verify() if part.faults and part.key != "trail"] == []


def test_a_result_that_cannot_be_recomputed_is_named_and_stays_held(lab, bench):
    issued = lab.issue(lab.work())
    lab.post(
        lab.engineer, "instrument-events/", instrument=bench.blocks.pk, kind="repair", on=lab.ago(4), note="Lapped"
    )
    lab.blocks_return(0)
    nonconformity = lab.get("nonconformities/")["results"][0]["id"]
    lab.decide(nonconformity, "recall")
    [row] = lab.amend_all(nonconformity)
    assert "repaired or adjusted" in row["refusal"]
    assert (lab.flagged(), lab.get("calibrations/", status="draft")["count"]) == ({issued.id}, 0)


def test_withdrawing_a_standards_calibration_flags_every_certificate_below(lab, thermometers):
    issued = lab.issue(thermometers["T-0102"])
    lab.post(lab.manager, f"calibrations/{thermometers['T-0002']}/withdraw/", reason="The cell was cracked")
    assert (lab.flagged(), lab.public_word(issued.id)) == ({issued.id}, "Under review.")
    assert "The cell was cracked" in lab.get(f"certificates/{issued.id}/")["doubts"][0]["text"]


def test_the_public_page_does_not_vouch_for_a_withdrawn_or_changed_calibration(lab):
    withdrawn, changed, reworded = (lab.issue(lab.work()) for _ in range(3))
    lab.post(lab.manager, f"calibrations/{withdrawn.calibration}/withdraw/", reason="Another item")
    answer(
        lab.correct(
            changed.calibration,
            lambda sections: sections[0].update(permissible_error="0.001 mm", points=[sections[0]["points"][0]]),
        )
    )
    answer(lab.correct(reworded.calibration))
    assert [lab.public_word(each.id) for each in (withdrawn, changed, reworded)] == ["Under review."] * 2 + ["Valid."]
