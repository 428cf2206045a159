"""What a nonconformity names, it holds. And the accreditation must last until the day of issue."""

import pytest

from labsite.core.models import LabSettings
from labsite.example.scope import CALIPERS
from tests.certificates.issuing import answer
from tests.scope.scopes import scope_of


@pytest.fixture
def line(cast, lab):
    return scope_of(cast.manager, CALIPERS).lines.get().capability_id


def name(lab, **named):
    return lab.post(lab.engineer, "nonconformities/", title="Worn anvil", **named)["id"]


def compare(lab, line, value, days):
    about = {"title": "Round", "pilot": "Example Pilot", "measured_on": lab.ago(days), "lines": [line]}
    comparison = lab.post(lab.engineer, "comparisons/", **about)["id"]
    figures = {"assigned_value": "0", "assigned_U": "5", "value": value, "U": "10", "unit": "µm"}
    lab.post(lab.engineer, "comparison-points/", comparison=comparison, name="At 150 mm", **figures)
    return lab.post(lab.manager, f"comparisons/{comparison}/evaluate/")["nonconformity"]


def test_a_failed_comparison_holds_its_line_back_to_the_last_round_that_passed(lab, line):
    before, since, waiting = lab.issue(lab.work(days=40)), lab.issue(lab.work(days=20)), lab.work()
    compare(lab, line, "1", days=30)
    nonconformity = compare(lab, line, "60", days=5)
    lab.decide(nonconformity, "halt")
    assert (lab.flagged(), lab.public_word(before.id)) == ({since.id}, "Valid.")
    assert "Comparison failed" in lab.refusal_of_issue(waiting)
    assert "Work can resume" in lab.refusal_of_new_work()

    lab.decide(nonconformity, "accept")
    assert lab.issue(waiting).number and lab.flagged() == set()
    assert "Work can resume" in lab.refusal_of_new_work()
    lab.close(nonconformity)
    assert lab.doubts(lab.work(days=0)) == []


@pytest.mark.parametrize("kind", ["standards", "procedures", "lines", "calibrations"])
def test_each_kind_of_record_can_be_named_and_only_accepting_releases_it(lab, bench, line, kind):
    work = lab.work()
    pk = {"standards": bench.blocks.pk, "procedures": bench.procedure.pk, "lines": line, "calibrations": work}[kind]
    nonconformity = name(lab, **{kind: [pk]})
    assert lab.get(f"nonconformities/{nonconformity}/")[kind] == [pk]
    assert "Worn anvil" in lab.refusal_of_issue(work)
    assert bool(lab.refusal_of_new_work()) == (kind == "standards")
    lab.decide(nonconformity, "corrective_action")
    lab.close(nonconformity)
    assert "closed with no decision on the results" in lab.refusal_of_issue(work)
    assert lab.issue(lab.work(days=0)).number
    assert lab.accept(work).status_code == 201
    assert lab.issue(work).number


def test_a_hold_on_a_standard_reaches_through_every_link(lab, thermometers):
    standard = lab.get(f"calibrations/{thermometers['T-0002']}/")["instrument"]
    name(lab, standards=[standard])
    held = {each["id"] for each in lab.get("calibrations/", doubt="yes")["results"]}
    assert held == {thermometers[asset] for asset in ("T-0003", "T-0004", "T-0102", "T-0103")}
    assert standard in {each["id"] for each in lab.get("instruments/", doubt="yes")["results"]}


def test_a_decision_does_not_cover_what_is_named_after_it(lab):
    first, second = lab.work(), lab.work()
    nonconformity = name(lab, calibrations=[first])
    lab.decide(nonconformity, "accept")
    answer(lab.engineer.patch(f"/api/v1/nonconformities/{nonconformity}/", {"calibrations": [first, second]}))
    assert (lab.states(first), lab.states(second)) == ([("named", "accepted")], [("named", "open")])


@pytest.mark.parametrize("change", ["standards", "since"])
def test_only_a_manager_lets_held_work_go(lab, bench, change):
    issued = lab.issue(lab.work())
    path = f"/api/v1/nonconformities/{name(lab, standards=[bench.blocks.pk])}/"
    narrower = {change: [] if change == "standards" else lab.ago(3), "reason": "Too wide"}
    assert lab.engineer.patch(path, narrower).status_code == 400
    assert lab.flagged() == {issued.id}
    answer(lab.manager.patch(path, narrower))
    assert lab.flagged() == set()


def test_work_that_is_to_be_amended_is_freed_by_its_correction(lab, bench):
    work = lab.work()
    lab.decide(name(lab, procedures=[bench.procedure.pk]), "amend")
    unchanged = answer(lab.correct(work))["id"]
    assert lab.states(unchanged) == [("named", "confirmed")]
    mended = lab.correct(unchanged, lambda sections: sections[0]["points"][0].update(readings={"l_ix": ["30.01"] * 3}))
    assert lab.issue(answer(mended)["id"]).number


def test_a_halt_that_names_nothing_holds_every_certificate_until_it_does(lab):
    work, other, issued = lab.work(), lab.work(), lab.issue(lab.work())
    nonconformity = name(lab)
    assert lab.remarks(work) == []
    lab.decide(nonconformity, "halt")
    assert "holds every certificate" in lab.refusal_of_issue(work)
    assert lab.public_word(issued.id) == "Valid."
    answer(lab.engineer.patch(f"/api/v1/nonconformities/{nonconformity}/", {"calibrations": [other]}))
    assert lab.issue(work).number


def lose_the_line(lab, line, how, days):
    if how == "suspended":
        lab.post(lab.manager, "scope-suspensions/", capability=line, first_day=lab.ago(days), reason="Bench moved")
    elif how == "ended":
        answer(lab.manager.patch("/api/v1/lab/", {"accredited_until": lab.ago(days + 1)}))
    else:
        scope_of(lab.cast.manager, CALIPERS | {"range": "0 mm to 20 mm"}, valid_from=lab.ago(days))


@pytest.mark.parametrize("how", ["suspended", "ended", "narrowed"])
def test_a_line_that_is_lost_between_work_and_issue_is_not_claimed(lab, line, how):
    work = lab.work()
    lose_the_line(lab, line, how, days=3)
    assert "as not accredited" in lab.refusal_of_issue(work)
    assert lab.accept(work).status_code == 201
    issued = lab.issue(work)
    assert issued.content["accreditation"] is None and "is accredited" not in issued.pdf
    assert not any(issued.column("accredited")) and lab.public_word(issued.id) == "Valid."


def test_a_suspension_that_is_over_by_the_day_of_issue_takes_nothing_away(lab, line):
    work = lab.work()
    lab.post(
        lab.manager, "scope-suspensions/", capability=line, first_day=lab.ago(5), last_day=lab.ago(2), reason="Move"
    )
    assert "is accredited" in lab.issue(work).pdf


@pytest.mark.parametrize("how", ["suspended", "ended"])
def test_a_claim_that_proves_unfounded_flags_the_certificate_until_it_is_amended(lab, line, how):
    issued = lab.issue(lab.work())
    lose_the_line(lab, line, how, days=20)
    assert (lab.flagged(), lab.public_word(issued.id)) == ({issued.id}, "Under review.")
    amendment = lab.post(lab.engineer, f"certificates/{issued.id}/amend/", reason="The line was suspended")["id"]
    assert answer(lab.sign(amendment))["doubts"] == []
    assert (lab.flagged(), lab.public_word(amendment)) == (set(), "Valid.")


def test_an_accreditation_that_ends_after_issue_leaves_the_certificate_alone(lab, line):
    issued = lab.issue(lab.work())
    LabSettings.objects.update(accredited_until=lab.cast.today)
    assert (lab.flagged(), lab.get(f"certificates/{issued.id}/")["doubts"]) == (set(), [])
