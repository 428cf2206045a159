"""The result that a revision's page and exports show."""

from dataclasses import dataclass

from budgets.documents import BadDocument, Result
from budgets.evaluation import calculations_of, evaluate_at_once
from budgets.ratios import without_questions
from budgets.records.calculations import Calculation
from budgets.records.revisions import Revision
from labsite.core.jobs.models import JobStatus


@dataclass(frozen=True)
class BudgetOutcome:
    """With neither a result nor a refusal, only Monte Carlo can evaluate the budget."""

    result: Result | None = None
    refusal: BadDocument | None = None
    # The latest one of this very document, however it ended.
    calculation: Calculation | None = None

    @property
    def awaits_monte_carlo(self) -> bool:
        if self.result is None:
            return self.refusal is None
        return any(found["provisional"] for found in self.result["results"].values())


def outcome_of(revision: Revision) -> BudgetOutcome:
    if revision.result and revision.is_approved:  # its questions are shown apart, as open or as confirmed
        return BudgetOutcome(without_questions(revision.result, revision.document))
    if revision.result:
        return BudgetOutcome(revision.result)
    calculations = calculations_of(revision.document)
    latest = calculations.first()
    if done := calculations.filter(status=JobStatus.DONE).first():
        return BudgetOutcome(done.result, calculation=latest)
    try:
        return BudgetOutcome(evaluate_at_once(revision.document), calculation=latest)
    except BadDocument as refusal:
        return BudgetOutcome(refusal=refusal, calculation=latest)
