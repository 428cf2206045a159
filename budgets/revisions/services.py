"""Drafting and review. Each service acts on the version that its caller holds, and updates that object."""

from collections.abc import Collection, Iterable

from django.core.exceptions import ValidationError
from django.db.models import ProtectedError
from django.utils import timezone
from django.utils.translation import gettext as _

from budgets.documents import Document, OpenQuestions, Result, check_storable, digest_of, title_of
from budgets.engine.calculation import ENGINE_VERSION
from budgets.engine.document.questions.answers import Question
from budgets.evaluation import Evaluation, evaluate_fully, open_questions
from budgets.ratios import answerable_questions
from budgets.records.revisions import Budget, RatioConfirmation, ReviewStep, Revision
from labsite.core.audit.trail import change
from labsite.core.errors import Conflict
from labsite.core.models import LabSettings, User
from labsite.core.roles import ENGINEERS, MANAGERS

Status, Step = Revision.Status, ReviewStep.Action


def create_budget(user: User, document: Document) -> Revision:
    """The document need not evaluate yet."""
    check_storable(document)
    with change(user, ENGINEERS):
        budget = Budget.objects.create(title=title_of(document))
        return Revision.objects.create(budget=budget, number=1, document=document, author=user)


def save_draft(user: User, revision: Revision, document: Document, reason: str = "") -> Revision:
    check_storable(document)
    with change(user, ENGINEERS, reason=reason):
        _check_editable(revision)
        if digest_of(document) != digest_of(revision.document):
            revision.document, revision.changed_at = document, timezone.now()
            revision.editor_ids = sorted({*revision.editor_ids, user.pk})
            revision.save()
            _follow_title(revision.budget)
    return revision


def start_revision(user: User, source: Revision) -> Revision:
    """The next revision of a budget, as a copy of any approved one."""
    with change(user, ENGINEERS):
        latest = source.budget.latest_revision
        if not latest.is_approved:
            raise ValidationError(
                _("Revision %(number)d is still open. Finish or discard it first."), params={"number": latest.number}
            )
        revision = Revision.objects.create(
            budget=source.budget, number=latest.number + 1, document=source.document, author=user
        )
        _follow_title(revision.budget)
    return revision


def discard_draft(user: User, revision: Revision) -> Budget | None:
    """Returns the budget, unless the draft was all there was of it. The audit trail keeps the document."""
    with change(user, ENGINEERS, "discard"):
        _check_editable(revision)
        budget = revision.budget
        try:
            revision.delete()
            if not budget.revisions.exists():
                Budget.objects.filter(pk=budget.pk).delete()
                return None
        except ProtectedError:
            raise ValidationError(_("Other records refer to this draft, so it cannot be discarded.")) from None
        _follow_title(budget)
    return budget


def submit_revision(user: User, revision: Revision, comment: str = "") -> Revision:
    user.require(ENGINEERS)
    _check_editable(revision)
    evaluation = evaluate_fully(revision.document)
    with change(user, ENGINEERS, "submit", comment):
        _check_editable(revision)
        _keep(revision, evaluation)
        return _move(user, revision, Status.IN_REVIEW, Step.SUBMITTED, comment)


def recall_revision(user: User, revision: Revision, comment: str = "") -> Revision:
    with change(user, ENGINEERS, "recall", comment):
        _check_in_review(revision)
        return _move(user, revision, Status.DRAFT, Step.RECALLED, comment)


def return_revision(user: User, revision: Revision, comment: str) -> Revision:
    with change(user, MANAGERS, "return", comment):
        _check_in_review(revision)
        if not comment.strip():
            raise ValidationError({"comment": _("Say what should be changed.")})
        return _move(user, revision, Status.RETURNED, Step.RETURNED, comment)


def approve_revision(user: User, revision: Revision, comment: str = "", confirmed: Collection[str] = ()) -> Revision:
    """`confirmed` holds the places of the open questions that are meant as they are read."""
    user.require(MANAGERS)
    _check_approvable(user, revision)
    questions = open_questions(revision.document)
    comment = "\n".join(filter(None, [comment.strip(), *_confirmations(questions, confirmed)]))
    # Monte Carlo with no seed would give other figures than the reviewer saw, so it runs again only if it must.
    is_current = (revision.engine_version, revision.rounding) == (ENGINE_VERSION, LabSettings.load().rounding)
    evaluation = None if revision.result and is_current else evaluate_fully(revision.document)
    with change(user, MANAGERS, "approve", comment):
        _check_approvable(user, revision)
        if evaluation:
            if revision.result and _statements(revision.result) != _statements(evaluation.result):
                raise ValidationError(
                    _("The engine or the lab's rounding has changed the result. Return the revision, to be sent again.")
                )
            _keep(revision, evaluation)
        record_confirmations(user, revision, questions)
        revision.approver, revision.approved_at = user, timezone.now()
        return _move(user, revision, Status.APPROVED, Step.APPROVED, comment)


def adopt_revision(
    user: User, document: Document, evaluation: Evaluation, author: User, after: Revision | None = None
) -> Revision:
    """An approved revision, for a budget that was written and reviewed as a part of a larger document."""
    with change(user, MANAGERS, "approve"):
        is_next = after is not None and after.budget.latest_revision == after
        budget = after.budget if after and is_next else Budget.objects.create(title=title_of(document))
        revision = Revision(budget=budget, number=after.number + 1 if after and is_next else 1, document=document)
        revision.author = author
        revision.save()
        _keep(revision, evaluation)
        revision.approver, revision.approved_at = user, timezone.now()
        _move(user, revision, Status.APPROVED, Step.APPROVED, "")
        _follow_title(budget)
        return revision


def is_barred_from_approving(user: User, revision: Revision) -> bool:
    return revision.is_work_of(user) and LabSettings.load().approver_must_differ


def confirm_ratios(user: User, revision: Revision, confirmed: Collection[str], comment: str = "") -> Revision:
    """Answers questions that were not asked when the revision was approved. `confirmed` holds their places."""
    with change(user, MANAGERS, "answer", comment):
        waiting = answerable_questions(revision) if revision.is_approved else []
        if not confirmed or not set(confirmed) <= {each.place for each in waiting}:
            raise ValidationError({"confirmed": _("Choose among the open questions of an approved revision.")})
        record_confirmations(user, revision, [each for each in waiting if each.place in confirmed], comment)
        return revision


def record_confirmations(user: User, revision: Revision, questions: Iterable[Question], comment: str = "") -> None:
    """Within a manager's change."""
    for each in questions:
        RatioConfirmation.objects.create(
            revision=revision, place=each.place, reading=each.as_read.label, comment=comment.strip(), user=user
        )


def _confirmations(questions: list[Question], confirmed: Collection[str]) -> list[str]:
    if unanswered := [each for each in questions if each.place not in confirmed]:
        raise OpenQuestions(unanswered)
    line = _("Confirmed for %(place)s: %(reading)s.")
    return [line % {"place": each.place, "reading": each.as_read.label} for each in questions]


def _move(user: User, revision: Revision, status: str, step: str, comment: str) -> Revision:
    ReviewStep.objects.create(revision=revision, action=step, user=user, comment=comment.strip())
    revision.status, revision.changed_at = status, timezone.now()
    if revision.is_editable:
        revision.result, revision.engine_version, revision.rounding = None, "", ""
    revision.save()
    return revision


def _keep(revision: Revision, evaluation: Evaluation) -> None:
    revision.result = evaluation.result
    revision.engine_version, revision.rounding = evaluation.engine_version, evaluation.rounding


def _statements(result: Result) -> list[str]:
    return [found["statement"] for found in result["results"].values()]


def _follow_title(budget: Budget) -> None:
    budget.refresh_from_db()
    budget.title = budget.latest_revision.title
    budget.save()


def _check_current(revision: Revision) -> None:
    if not Revision.objects.filter(pk=revision.pk, version=revision.version).exists():
        raise Conflict(revision)


def _check_editable(revision: Revision) -> None:
    _check_current(revision)
    if revision.is_approved:
        raise ValidationError(_("An approved revision never changes. Start a new revision instead."))
    if not revision.is_editable:
        raise ValidationError(_("This revision is in review. Take it back to change it."))


def _check_in_review(revision: Revision) -> None:
    _check_current(revision)
    if revision.status != Status.IN_REVIEW:
        raise ValidationError(_("This revision is not in review."))


def _check_approvable(user: User, revision: Revision) -> None:
    _check_in_review(revision)
    if is_barred_from_approving(user, revision):
        raise ValidationError(_("You wrote or edited this revision, so another quality manager must approve it."))
