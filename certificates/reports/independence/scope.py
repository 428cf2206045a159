"""Versions of the scope that were back-dated, approved by their author, or approved against their review."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from budgets.scope.models import Lifting, Scope
from budgets.scope.services import latest_approved
from certificates.reports.independence.findings import Finding, Selection
from certificates.scope.approving import review_at_approval, review_now
from certificates.scope.reviewing import PAGE_SECONDS
from labsite.core.audit.trail import history


def _approved(selection: Selection) -> list[Scope]:
    versions = Scope.objects.filter(selection.during("approved_at"), selection.among(Scope), status="approved")
    return list(versions.select_related("approver"))


def _reason(scope: Scope) -> str:
    return history(scope).filter(action="approve").values_list("reason", flat=True).first() or ""


def versions(selection: Selection) -> Iterator[Finding]:
    for scope in _approved(selection):
        day, said = selection.day(scope.approved_at), []
        if scope.valid_from and scope.valid_from < day:
            said.append(_("Back-dated: in force from %(day)s.") % {"day": scope.valid_from})
        edits = history(scope).filter(user=scope.approver, action__in=("create", "change", "delete", "import"))
        if scope.approver_id == scope.author_id or edits.exists():
            said.append(_("Approved by someone who wrote or changed it."))
        if said:
            yield Finding(day, scope, " ".join(said), scope.approver, _reason(scope))
    for lifting in Lifting.objects.filter(selection.during("at")).select_related("suspension", "by"):
        if lifting.first_day < (day := selection.day(lifting.at)):
            text = _("Back-dated: lifted from %(day)s.") % {"day": lifting.first_day}
            holding = Scope.objects.filter(lines__capability=lifting.suspension.capability_id)
            yield Finding(day, lifting.suspension, text, lifting.by, lifting.reason, tuple(holding))


def unsupported_lines(selection: Selection) -> Iterator[Finding]:
    latest = latest_approved()
    for scope in _approved(selection):
        words = _("Not supported when version %(number)d was approved: %(faults)s")
        if (review := review_at_approval(scope)) is None:
            if scope != latest:
                continue
            words = _("No review is on record from the approval of version %(number)d. Not supported today: %(faults)s")
            review = review_now(scope, PAGE_SECONDS)
        day, reason = selection.day(scope.approved_at), _reason(scope)
        for line in scope.lines.filter(capability__in=review.unsupported):
            text = words % {"number": scope.number, "faults": review.unsupported[line.capability_id]}
            yield Finding(day, line, text, scope.approver, reason, (scope,))
        if review.left_out:
            text = _("The review was too long to finish. Lines left out: %(count)d.") % {"count": review.left_out}
            yield Finding(day, scope, text, scope.approver, reason)
