import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import DatabaseError, connection, transaction

from budgets.calculations.services import submit_calculation
from budgets.models import Budget, Revision
from budgets.revisions.comparing import differences
from budgets.revisions.services import (
    approve_revision,
    create_budget,
    discard_draft,
    recall_revision,
    return_revision,
    save_draft,
    start_revision,
    submit_revision,
)
from labsite.core.audit.trail import history
from labsite.core.errors import Conflict
from labsite.core.jobs.running import run_job
from labsite.core.models import LabSettings, User
from tests.budgets.documents import caliper, template

# Its first-order result is sound, but a fifth of its trials have no value.
NO_INTERVAL = {
    "model": "y = sqrt(x)",
    "inputs": {"x": {"value": 1, "uncertainty": [{"standard": 1.2}]}},
    "coverage": {"method": "monte_carlo"},
    "monte_carlo": {"trials": 10_000},
}


@pytest.fixture
def submitted(engineer):
    return submit_revision(engineer, create_budget(engineer, caliper()))


@pytest.fixture
def both_roles(cast):
    return User.objects.create(username="both", name="Example Both", is_engineer=True, is_manager=True)


def test_approval_keeps_the_result_and_who_gave_it(submitted, manager):
    approve_revision(manager, submitted, "Checked.")
    stored = Revision.objects.get()
    assert (stored.status, stored.approver) == ("approved", manager)
    assert stored.result["results"]["E_x"]["statement"] == "(0.0 ± 9.7) µm"
    assert history(stored.budget).filter(action="approve", reason="Checked.", user=manager).exists()


@pytest.mark.parametrize(
    "sql",
    [
        "UPDATE budgets_revision SET document = '{}'",
        "UPDATE budgets_reviewstep SET comment = 'x'",
        "DELETE FROM budgets_reviewstep",
    ],
)
def test_the_database_refuses_to_change_what_was_approved(submitted, manager, sql):
    approve_revision(manager, submitted)
    with pytest.raises(DatabaseError, match="final"), transaction.atomic(), connection.cursor() as cursor:
        cursor.execute(sql)


def test_a_change_after_approval_is_a_new_revision_and_only_one_is_open(submitted, engineer, manager):
    first = approve_revision(manager, submitted)
    with pytest.raises(ValidationError, match="never changes"):
        save_draft(engineer, first, caliper(title="Other"))
    second = save_draft(engineer, start_revision(engineer, first), caliper(title="Other"))
    assert (str(second), Budget.objects.get().title) == ("Other, rev. 2", "Other")
    assert Budget.objects.get().approved_revision.document == caliper()
    with pytest.raises(ValidationError, match="Revision 2 is still open"):
        start_revision(engineer, first)
    assert discard_draft(engineer, second).title == first.title


def test_nobody_approves_what_they_wrote_or_edited_unless_the_lab_allows_it(engineer, both_roles):
    written = submit_revision(both_roles, create_budget(both_roles, caliper()))
    edited = submit_revision(engineer, save_draft(both_roles, create_budget(engineer, caliper()), caliper(title="New")))
    for revision in (written, edited):
        with pytest.raises(ValidationError, match="another quality manager"):
            approve_revision(both_roles, revision)
    LabSettings.objects.update(approver_must_differ=False)
    assert approve_revision(both_roles, written).is_approved


def test_saving_a_draft_unchanged_is_not_editing_it(engineer, both_roles):
    draft = create_budget(engineer, caliper(format=1))
    save_draft(both_roles, draft, caliper(format="1"))
    assert approve_revision(both_roles, submit_revision(engineer, draft)).is_approved


def test_a_revision_that_changed_after_the_manager_saw_it_is_not_approved(submitted, engineer, manager):
    seen = Revision.objects.get()
    submit_revision(engineer, save_draft(engineer, recall_revision(engineer, submitted), caliper(coverage={"k": 1})))
    with pytest.raises(Conflict):
        approve_revision(manager, seen)


def test_the_second_of_two_editors_gets_a_conflict(engineer):
    one, other = create_budget(engineer, caliper()), Revision.objects.get()
    save_draft(engineer, one, caliper(title="One"))
    with pytest.raises(Conflict):
        save_draft(engineer, other, caliper(title="Other"))


def test_a_returned_revision_needs_a_comment_and_can_be_edited_again(submitted, engineer, manager):
    with pytest.raises(ValidationError, match="in review"):
        save_draft(engineer, submitted, caliper(title="Mended"))
    with pytest.raises(ValidationError, match="what should be changed"):
        return_revision(manager, submitted, " ")
    returned = return_revision(manager, submitted, "Add the drift.")
    assert (returned.status, returned.result) == ("returned", None)
    submit_revision(engineer, save_draft(engineer, returned, caliper(title="Mended")))
    assert [step.action for step in returned.review_steps.all()] == ["submitted", "returned", "submitted"]


@pytest.mark.parametrize(("document", "cause"), [(caliper(model="E_x = l_ix +"), "model"), (NO_INTERVAL, "too many")])
def test_a_draft_that_does_not_evaluate_is_saved_but_neither_sent_nor_approved(engineer, manager, document, cause):
    draft = create_budget(engineer, document)
    with pytest.raises(ValidationError, match=cause):
        submit_revision(engineer, draft)
    Revision.objects.update(status="in_review")
    with pytest.raises(ValidationError, match=cause):
        approve_revision(manager, Revision.objects.get())


def test_monte_carlo_with_no_seed_is_approved_with_the_figures_that_were_reviewed(engineer, manager):
    document = caliper(coverage={"method": "monte_carlo"}, monte_carlo={"trials": 10_000})
    reviewed = submit_revision(engineer, create_budget(engineer, document)).result
    assert reviewed["results"]["E_x"]["method"] == "monte_carlo"
    assert approve_revision(manager, Revision.objects.get()).result == reviewed


def test_a_result_that_the_labs_rounding_has_since_changed_is_not_approved(submitted, manager):
    LabSettings.objects.update(rounding="up")
    with pytest.raises(ValidationError, match="rounding has changed"):
        approve_revision(manager, submitted)


def test_a_long_monte_carlo_run_is_left_to_a_worker(engineer, monkeypatch):
    monkeypatch.setattr("budgets.evaluation.TRIALS_IN_A_REQUEST", 5000)
    draft = create_budget(engineer, caliper(monte_carlo={"trials": 10_000}))
    with pytest.raises(ValidationError, match="Calculate the budget first"):
        submit_revision(engineer, draft)
    run_job(submit_calculation(engineer, draft.document, revision=draft).pk)
    assert submit_revision(engineer, draft).result == draft.calculations.get().result


def test_discarding_the_only_draft_removes_the_budget_and_keeps_its_calculations(engineer):
    draft = create_budget(engineer, caliper())
    calculation = submit_calculation(engineer, draft.document, revision=draft)
    assert discard_draft(engineer, draft) is None
    calculation.refresh_from_db()
    assert (Budget.objects.count(), calculation.revision) == (0, None)


def test_each_step_needs_its_role(submitted, engineer, auditor):
    for refused in (
        lambda: create_budget(auditor, caliper()),
        lambda: recall_revision(auditor, submitted),
        lambda: submit_calculation(auditor, caliper()),
        lambda: approve_revision(engineer, submitted),
        lambda: return_revision(engineer, submitted, "No."),
    ):
        with pytest.raises(PermissionDenied):
            refused()


def test_a_comparison_follows_components_by_label():
    before, after = template("end-gauge"), template("end-gauge")
    del after["inputs"]["d"]["uncertainty"][0]
    after["inputs"]["d"]["uncertainty"][1]["k"] = "2"
    found = [(each.where, each.before, each.after) for each in differences(before, after)]
    assert found[0] == ("Inputs · d · Comparator bias · k", "3", "2")
    assert [where.split(" · ")[2] for where, _before, _after in found[1:]] == ["Repeatability"] * 3
