from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.utils.text import slugify
from django.utils.translation import gettext as _

from budgets.corrections import correction_of
from budgets.engine.document.reading import write_yaml
from budgets.exports.pdf import revision_pdf
from budgets.exports.stored_workbook import stored_workbook
from budgets.exports.workbook import revision_workbook
from budgets.outcomes import outcome_of
from budgets.ratios import confirmations_in_words, unanswered_questions
from budgets.records.revisions import Revision
from labsite.core.files.storage import PDF, XLSX, YAML, download


def export_revision(revision: Revision, kind: str) -> HttpResponse:
    name = f"{slugify(revision.title, allow_unicode=True)[:80] or 'budget'}-rev{revision.number}.{kind}"
    if kind == "yaml":
        return download(write_yaml(revision.document).encode(), name, YAML)
    outcome = outcome_of(revision)
    if outcome.refusal:
        raise outcome.refusal
    if outcome.result is None or outcome.awaits_monte_carlo:
        raise ValidationError(_("This budget reports Monte Carlo, so it must be calculated before it is exported."))
    if kind == "pdf":
        return download(revision_pdf(revision, outcome.result), name, PDF)
    result = outcome.result
    if revision.is_approved:
        ratios = [*(each.text for each in unanswered_questions(revision)), *confirmations_in_words(revision)]
        result = result | {"warnings": [*ratios, *result["warnings"]]}
    if correction := correction_of(revision):
        return download(stored_workbook(revision, result, correction), name, XLSX)
    return download(revision_workbook(revision, result), name, XLSX)
