"""Approved budgets, calculated again."""

import math
from typing import Any

from django.utils.translation import gettext as _

from budgets.corrections import AGREEMENT, correction_of, differing_figure
from budgets.engine.calculation import ENGINE_VERSION, calculate
from budgets.ratios import unanswered_questions
from budgets.records.revisions import Revision
from instruments.records.procedures import Procedure
from labsite.core.jobs.kinds import ReportProgress
from labsite.core.models import LabSettings
from labsite.evidence.integrity.findings import UNREADABLE, CheckedPart, keys_in_batches, named, readable, unlike_today
from labsite.evidence.integrity.records import is_vouched_for
from labsite.metrology.errors import InputError
from labsite.metrology.rounding import statement

APPROVED = Revision.objects.filter(status=Revision.Status.APPROVED)
# The releases with this engine left a budget's result out of the audit trail.
ENGINE_WITHOUT_DIGESTS = "1.0"


def check_budgets(part: CheckedPart, progress: ReportProgress) -> None:
    for batch in keys_in_batches(APPROVED.all(), 10, progress):
        for key, revision in readable(Revision.objects.all(), batch).items():
            part.checked += 1
            try:
                fault = _check(part, revision)
                _list_questions(part, revision)
            except (InputError, *UNREADABLE) as error:
                fault = _("it cannot be calculated again (%(cause)s)") % {"cause": error}
            if fault:
                part.find(f"{named(Revision._meta.label_lower, key, str(revision or '?'))}: {fault}.")


def _check(part: CheckedPart, revision: Revision) -> str:
    """The fault, if there is one. A correction is listed instead."""
    results = (revision.result or {})["results"]
    if revision.engine_version == ENGINE_WITHOUT_DIGESTS and not all(map(_holds_together, results.values())):
        return _("its stored figures do not follow from each other")
    if revision.engine_version == ENGINE_VERSION:
        return _fault_with_this_engine(revision, results)
    if not (correction := correction_of(revision, in_request=False)):
        return ""
    if not is_vouched_for(revision, ("document", "engine_version")):
        return _("it no longer gives its stored result, and the audit trail does not vouch for it")
    procedures = list(revision.procedures.filter(status=Procedure.Status.APPROVED).values_list("pk", flat=True))
    part.list_corrected(str(revision), revision.get_absolute_url(), correction, revision=revision.pk)
    part.concern(procedures=procedures)
    return ""


def _list_questions(part: CheckedPart, revision: Revision) -> None:
    if questions := [each.text for each in unanswered_questions(revision)]:
        part.list_questioned(str(revision), revision.get_absolute_url(), questions, revision=revision.pk)
        approved = revision.procedures.filter(status=Procedure.Status.APPROVED)
        part.concern(procedures=[each.pk for each in approved if each.open_ratio_questions()])


def _holds_together(found: dict[str, Any]) -> bool:
    """Needs no engine, so it also shows what was done to a result before the audit trail held its digest."""
    printed = [statement(found["value"], found["U"], "", direction) for direction in LabSettings.Rounding.values]
    is_expanded = not found["u"] or math.isclose(found["k"] * found["u"], found["U"], rel_tol=AGREEMENT)
    first = found["first_order"]
    is_first_order = found["method"] != "first_order" or all(first[name] == found[name] for name in ("u", "k", "U"))
    return is_expanded and is_first_order and found["statement"].startswith(tuple(printed))


def _fault_with_this_engine(revision: Revision, results: dict[str, Any]) -> str:
    """Monte Carlo is not run again: the digest in the trail vouches for it."""
    if any(found["method"] == "monte_carlo" for found in results.values()):
        return ""
    again = calculate(revision.document, monte_carlo=False)["results"]
    for result, stored in results.items():
        if name := differing_figure(stored, again[result]):
            return unlike_today(f"{result}: {name}", stored[name], again[result][name], revision.engine_version)
    return ""
