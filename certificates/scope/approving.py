"""Approving a version. What its review found goes on record, since a later review sees other budgets and standards."""

from dataclasses import dataclass
from datetime import date

from budgets.scope.models import Scope
from budgets.scope.services import approve_version
from certificates.scope.reviewing import Reviewer
from labsite.core.audit.trail import change, history, log_event
from labsite.core.models import User
from labsite.core.roles import MANAGERS

REVIEW = "review"
# The approval's page has usually done the arithmetic already.
MOST_SECONDS = 20.0


@dataclass(frozen=True)
class Verdicts:
    # By the line's number: why it is not supported.
    unsupported: dict[int, str]
    # How many lines there was no time for.
    left_out: int


def review_now(scope: Scope, seconds: float) -> Verdicts:
    reviewer, unsupported = Reviewer(scope), {}
    reviews = reviewer.reviews(seconds)
    for review in reviews:
        # A line with no procedure has no budget to fall short of, and nothing that supports it either.
        if faults := [each.text for each in review.findings if each.is_fault or each.code == "no_procedure"]:
            unsupported[review.line.capability_id] = " ".join(faults)
    return Verdicts(unsupported, len(reviewer.lines) - len(reviews))


def approve_scope(
    user: User, scope: Scope, valid_from: date, valid_until: date | None = None, reason: str = ""
) -> Scope:
    """An unsupported line does not stop it: the accreditation body, not the review, decides what is granted."""
    user.require(MANAGERS)
    # Before the lock, as it is slow. A draft that changes meanwhile is refused by its version.
    found = review_now(scope, MOST_SECONDS)
    with change(user, MANAGERS):
        approve_version(user, scope, valid_from, valid_until, reason)
        unsupported = {str(number): faults for number, faults in found.unsupported.items()}
        log_event(user, scope, REVIEW, details={REVIEW: {"unsupported": unsupported, "left_out": found.left_out}})
    return scope


def review_at_approval(scope: Scope) -> Verdicts | None:
    """None for a version that was approved with no review on record."""
    entry = history(scope).filter(action=REVIEW).first()
    if entry is None or not entry.after:
        return None
    said = entry.after[REVIEW]
    return Verdicts({int(number): faults for number, faults in said["unsupported"].items()}, said["left_out"])
