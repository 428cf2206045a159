"""Each check can fail, and says how to mend what it found."""

from dataclasses import replace
from datetime import timedelta

import pytest
from django.core.exceptions import ValidationError

from budgets.revisions.services import approve_revision, start_revision, submit_revision
from budgets.scope.services import suspend_line
from certificates.issuing.checklist import Review
from certificates.issuing.drafts import prepare_certificate
from certificates.issuing.keys import key_file
from certificates.issuing.models import Authorisation
from certificates.issuing.selection import listed
from certificates.issuing.services import issue_certificate
from certificates.issuing.signatory import Signatory
from certificates.quality.impact.questions import chosen_question
from certificates.quality.impact.services import assess_impact
from instruments.calibrations.services import complete_calibration, save_calibration, withdraw_calibration
from instruments.calibrations.sheets import copy_of, sheet_of
from instruments.models import Calibration, Customer, Event
from instruments.register.services import record_event
from labsite.core.jobs.running import run_job
from labsite.core.models import LabSettings, User
from labsite.example import building
from labsite.example.certificates import issue
from labsite.example.scope import CALIPERS
from tests.builders import corrected
from tests.certificates.test_issuing import text_of
from tests.scope.scopes import scope_of

STEADY = {nominal: [nominal] * 3 for nominal in ("30", "71.5", "150")}


def remarks(draft, user, key):
    [check] = [check for check in Review.of(draft, user).checks if check.key == key]
    return check.state, " ".join(remark.text for remark in check.remarks)


def assert_blocked(draft, user, key, cause):
    state, text = remarks(draft, user, key)
    assert state == "failed" and cause in text
    with pytest.raises(ValidationError, match=cause):
        issue_certificate(Signatory(user), draft)


def test_a_withdrawn_standard_blocks_and_flags_the_draft(manager, bench, draft):
    assert not listed().get().is_outdated
    withdraw_calibration(manager, bench.blocks.calibrations.get(), "Forged")
    assert_blocked(draft, manager, "chain", "Forged")
    assert listed().get().is_outdated


@pytest.mark.parametrize(("shift", "state"), [("1 µm", "caution"), ("40 µm", "failed")])
def test_an_open_nonconformity_weighs_by_its_effect(manager, bench, draft, shift, state):
    assessment = assess_impact(manager, chosen_question(bench.blocks.calibrations.get(), shift=shift))
    run_job(assessment.job_id)
    assert remarks(draft, manager, "nonconformities")[0] == state


def test_work_done_after_an_assessment_waits_for_another(cast, manager, bench, draft):
    def assess():
        return assess_impact(manager, chosen_question(bench.blocks.calibrations.get(), shift="1 µm")).job_id

    first = assess()
    assert_blocked(draft, manager, "nonconformities", "not been assessed")
    run_job(first)
    later = [
        prepare_certificate(cast.engineer, each) for each in (corrected(cast, draft.calibration), bench.calibrate())
    ]
    for each in later:
        assert_blocked(each, manager, "nonconformities", "not been assessed")
    run_job(assess())
    assert [remarks(each, manager, "nonconformities")[0] for each in later] == ["caution"] * 2


def test_work_done_again_with_the_corrected_certificate_is_free_of_the_nonconformity(cast, manager, bench, draft):
    run_job(assess_impact(manager, chosen_question(corrected(cast, bench.blocks.calibrations.get(), value="9"))).job_id)
    again = prepare_certificate(cast.engineer, corrected(cast, draft.calibration))
    assert remarks(again, manager, "nonconformities")[0] == "passed"


def test_a_standards_certificate_that_arrives_late_blocks_the_work_done_under_it(cast, manager, bench, draft):
    sheet = copy_of(sheet_of(bench.blocks.calibrations.get()))
    building.outside_certificate(cast, bench.blocks, building.ago(cast, days=3), sheet)
    assert_blocked(draft, manager, "chain", "has a later calibration")
    again = prepare_certificate(cast.engineer, corrected(cast, draft.calibration))
    assert remarks(again, manager, "chain")[0] == "passed"


def test_a_piece_found_damaged_afterwards_blocks_the_work_that_used_it(cast, manager, bench, draft):
    def damage(nominal):
        piece = bench.blocks.members.get(nominal=nominal)
        record_event(manager, Event(instrument=piece, kind="damage", on=building.ago(cast, days=3), note="Dropped"))

    damage("1.5 mm")
    assert remarks(draft, manager, "chain")[0] == "passed"
    damage("150 mm")
    assert_blocked(draft, manager, "chain", "in quarantine")


def test_a_correction_does_not_change_who_did_the_work(cast, manager, bench):
    User.objects.filter(pk=manager.pk).update(is_engineer=True)
    manager.refresh_from_db()
    bench.cast = replace(cast, engineer=manager)
    draft = prepare_certificate(cast.engineer, corrected(cast, bench.calibrate()))
    assert Review.of(draft, manager).snapshot.operator == manager.name
    assert_blocked(draft, manager, "authority", "yourself")


def test_typing_the_readings_of_anothers_draft_is_doing_the_work(cast, manager, bench):
    User.objects.filter(pk=manager.pk).update(is_engineer=True)
    manager.refresh_from_db()
    begun = save_calibration(manager, bench.draft({"30": []}), bench.sheet())
    draft = prepare_certificate(cast.engineer, complete_calibration(cast.engineer, begun))
    assert_blocked(draft, manager, "authority", "yourself")


def test_a_newer_budget_flags_the_draft_without_blocking(cast, bench, signatory, draft):
    approve_revision(
        cast.manager, submit_revision(cast.engineer, start_revision(cast.engineer, bench.procedure.revision))
    )
    assert listed().get().is_outdated
    assert remarks(draft, cast.manager, "budget") == (
        "caution",
        "The budget has changed: these results rest on revision 1, and 2 is approved now.",
    )
    assert issue_certificate(signatory, draft).number


def test_an_authorisation_must_cover_the_date_of_the_work(bench, cast):
    Authorisation.objects.all().delete()
    Authorisation.objects.create(user=cast.manager, valid_from=cast.today)
    with pytest.raises(ValidationError, match="date of the work"):
        issue(cast, bench.calibrate(day=cast.today - timedelta(days=1)))
    assert issue(cast, bench.calibrate()).number


@pytest.mark.parametrize("change", [{"field": "Mass"}, {"valid_until": -1}, {"valid_from": 1}])
def test_an_authorisation_must_cover_the_field_and_the_day(cast, draft, change):
    Authorisation.objects.update(field="dimensional", valid_until=cast.today)
    assert remarks(draft, cast.manager, "authority") == ("passed", "")
    Authorisation.objects.update(
        **{k: cast.today + timedelta(v) if isinstance(v, int) else v for k, v in change.items()}
    )
    assert_blocked(draft, cast.manager, "authority", "not authorised for the field “Dimensional”")


def test_the_checklist_leads_to_the_missing_authorisation_and_back(pages, manager, draft):
    Authorisation.objects.update(field="Mass")
    [url] = [remark.url for check in Review.of(draft, manager).checks for remark in check.remarks if remark.blocks]
    browser = pages(manager)
    offered = {name: value for name, value in browser.get(url).context["form"].initial.items() if value}
    assert browser.post(url, offered).url == draft.get_absolute_url()
    assert Review.of(draft, manager).faults == []


def test_once_anyone_is_authorised_to_calibrate_the_operator_must_have_been(cast, pages, manager, draft):
    yesterday = cast.today - timedelta(days=1)
    ended = Authorisation.objects.create(
        user=cast.engineer, activity="calibrate", field="Mass", valid_from=yesterday, valid_until=yesterday
    )
    assert remarks(draft, manager, "authority") == ("passed", "")
    ended.field = "Dimensional"
    ended.save()
    assert_blocked(draft, manager, "authority", "was not authorised to calibrate")
    [url] = [remark.url for check in Review.of(draft, manager).checks for remark in check.remarks if remark.blocks]
    browser = pages(manager)
    offered = {name: value for name, value in browser.get(url).context["form"].initial.items() if value}
    assert "Only an engineer" in browser.post(url, offered | {"user": manager.pk}).text
    browser.post(url, offered)
    assert Review.of(draft, manager).faults == []


def test_being_authorised_to_calibrate_lets_nobody_issue(manager, draft):
    Authorisation.objects.update(activity="calibrate")
    assert_blocked(draft, manager, "authority", "You are not authorised")


def test_nobody_issues_their_own_work_unless_the_lab_allows_it(cast, draft):
    User.objects.filter(pk=cast.engineer.pk).update(is_manager=True)
    Authorisation.objects.update(user=cast.engineer)
    both = User.objects.get(pk=cast.engineer.pk)
    assert_blocked(draft, both, "authority", "yourself")
    LabSettings.objects.update(approver_must_differ=False)
    assert issue_certificate(Signatory(both), draft).issued_by == both


def test_a_customer_needs_an_address(manager, draft):
    Customer.objects.update(address="")
    assert_blocked(draft, manager, "details", "no address")


def test_work_that_was_recorded_without_its_conditions_is_blocked(cast, bench):
    bare = Calibration(instrument=bench.item(), performed_on=cast.today, operator=cast.engineer, status="completed")
    bare.save()
    draft = prepare_certificate(cast.engineer, bare)
    assert_blocked(draft, cast.manager, "conditions", "Record this condition")
    assert_blocked(draft, cast.manager, "details", "no results")


def test_a_damaged_key_blocks(manager, draft, settings, tmp_path):
    settings.DATA_FOLDER = tmp_path
    key_file().write_text("nonsense")
    assert_blocked(draft, manager, "signature", "damaged")


def test_the_reviewer_sees_both_numbers_and_the_customer_the_cmc(cast, bench, signatory):
    scope_of(cast.manager, CALIPERS | {"range": "0 mm to 100 mm", "cmc": "8.04 µm"})
    draft = prepare_certificate(cast.engineer, bench.calibrate(STEADY))
    state, text = remarks(draft, cast.manager, "scope")
    assert state == "caution" and "1 of 3" in text and "U of 6.64 µm was raised to the CMC of 8.04 µm" in text
    printed = text_of(issue_certificate(signatory, draft))
    assert all(words in printed for words in ("30.0000 0.0 8.1 2.00", "17 *", "EX-0001", "outside the scope"))


def test_a_line_suspended_for_that_day_afterwards_takes_the_claim_away(cast, bench):
    line = scope_of(cast.manager, CALIPERS).lines.get()
    draft = prepare_certificate(cast.engineer, bench.calibrate(STEADY))
    assert Review.of(draft, cast.manager).snapshot.accreditation
    suspend_line(cast.manager, line.capability, cast.today, "Bench moved")
    assert Review.of(draft, cast.manager).snapshot.accreditation is None


def test_a_u_below_the_cmc_that_applies_now_blocks(cast, bench):
    scope_of(cast.manager, CALIPERS)
    draft = prepare_certificate(cast.engineer, bench.calibrate(STEADY))
    scope_of(cast.manager, CALIPERS | {"cmc": "25 µm"}, valid_from=cast.today)
    assert_blocked(draft, cast.manager, "scope", "below the CMC of 25.0 µm")
