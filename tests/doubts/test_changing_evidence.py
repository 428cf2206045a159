"""Evidence can itself be withdrawn, corrected or doubted after a manager has confirmed it."""

import pytest

from tests.certificates.issuing import answer
from tests.doubts.test_closing_the_loop import figures


def latest_nonconformity(lab):
    return lab.get("nonconformities/")["results"][0]["id"]


def amended(lab, nonconformity, **options):
    """Decides, drafts and signs. Returns the correction and its certificate."""
    lab.decide(nonconformity, "amend")
    [row] = lab.amend_all(nonconformity, **options)
    answer(lab.sign(row["certificate"]))
    return lab.get(f"calibrations/{row['correction']}/"), row["certificate"]


def block_of_30(**cells):
    return lambda sections: sections[0]["points"][1].update(cells)


@pytest.fixture
def issued(lab):
    return lab.issue(lab.work(points=["30"]))


def test_an_amendment_does_not_outlive_its_withdrawn_evidence(lab, issued):
    returned = lab.blocks_return(40)
    correction, certificate = amended(lab, latest_nonconformity(lab))
    lab.post(lab.manager, f"calibrations/{returned}/withdraw/", reason="It is another set's")
    assert (lab.flagged(), lab.public_word(certificate)) == ({certificate}, "Under review.")
    again = answer(lab.correct(correction["id"]))
    assert (figures(again), again["doubts"]) == ([("0.0", "pass")], [])


def test_values_from_a_calibration_that_is_in_doubt_are_not_taken_and_do_not_stand(lab, issued):
    waiting, returned = lab.work(points=["30"]), lab.blocks_return(40)
    lab.decide(latest_nonconformity(lab), "amend")
    correction = answer(lab.correct(issued.calibration))["id"]
    certificate = lab.issue(correction).id
    doubting = lab.post(lab.engineer, "nonconformities/", title="Is it genuine?", calibrations=[returned])["id"]
    assert lab.flagged() == {certificate}
    assert "in doubt itself" in str(lab.correct(waiting).json())
    lab.decide(doubting, "accept")
    assert lab.flagged() == set()


@pytest.mark.parametrize("zero", ["0", "0 µm"])
def test_a_shift_can_be_taken_back(lab, source, issued, zero):
    amended(lab, lab.assess(source, shift="-40 µm"))
    correction, _certificate = amended(lab, lab.assess(source, shift=zero))
    assert figures(correction) == [("0.0", "pass")]


@pytest.mark.parametrize(
    ("cells", "error"),
    [({"uncertainty": "0.040"}, "40.0"), ({"value": "1.950"}, "38.0"), ({"value": "-39.05"}, "39.0")],
)
def test_a_confirmed_shift_is_neither_lost_nor_doubled_by_a_correction(lab, source, issued, cells, error):
    _correction, certificate = amended(lab, lab.assess(source, shift="-40 µm"))
    answer(lab.correct(source, block_of_30(**cells)))
    assert (lab.flagged(), lab.get(f"certificates/{certificate}/traceability/")["traceable"]) == (set(), True)
    assert figures(lab.get(f"calibrations/{lab.work(days=0, points=['30'])}/")) == [(error, "fail")]


def test_a_correction_that_may_or_may_not_hold_the_shift_is_asked_about(lab, source):
    lab.work(points=["30"])
    lab.decide(lab.assess(source, shift="-40 µm"), "amend")
    corrected = answer(lab.correct(source, block_of_30(value="-20.05")))["id"]
    assert "not clear whether the shift still applies" in lab.refusal_of_new_work(points=["30"])
    lab.decide(lab.assess(corrected, shift="0 µm"), "amend")
    assert figures(lab.get(f"calibrations/{lab.work(days=0, points=['30'])}/")) == [("20.0", "pass")]


def test_filing_the_certificate_again_does_not_shake_off_its_shift(lab, source, issued):
    lab.decide(lab.assess(source, shift="-40 µm"), "amend")
    withdrawn = lab.post(lab.manager, f"calibrations/{source}/withdraw/", reason="Filed wrongly")
    refiled = lab.blocks_return(days=(lab.cast.today - lab.cast.today.fromisoformat(withdrawn["performed_on"])).days)
    assert "whether the shift applies" in lab.refusal_of_new_work()
    lab.decide(lab.assess(refiled, shift="-40 µm"), "amend")
    assert figures(lab.get(f"calibrations/{lab.work(days=0, points=['30'])}/")) == [("40.0", "fail")]


def test_a_harmless_correction_of_the_standard_holds_nothing(lab, source, issued):
    waiting = lab.work(points=["30"])
    answer(lab.correct(source, lambda sections: sections[0]["points"][0].update(value="0.03")))
    assert lab.get(f"certificates/{issued.id}/traceability/")["traceable"]
    assert lab.issue(waiting).number
