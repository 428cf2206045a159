"""A budget's table as it was approved, for one whose figures today's engine does not give."""

import io

from django.utils.translation import gettext as _

from budgets.corrections import Correction
from budgets.documents import Result, equations_of
from budgets.presenting import exact_inputs, shown_results
from budgets.records.revisions import Revision
from budgets.wording import in_page_words
from labsite.core.documents.sheets import workbook
from labsite.metrology.units import printable_unit

WIDTHS = (14, 16, 26, 24, 16, 12, 9, 13, 13, 13, 9)


def stored_workbook(revision: Revision, result: Result, correction: Correction) -> bytes:
    """It has no formulas, since they would be those of today's engine."""
    heads = [_("Input"), _("Value"), _("Component"), _("Stated as"), _("Distribution"), "u", _("Unit")]
    with workbook(content := io.BytesIO()) as new_sheet:
        for number, shown in enumerate(shown_results(result, revision.document), 1):
            sheet = new_sheet(f"{number} {shown.name}")
            sheet.set_widths(WIDTHS)
            sheet.print_on_one_width()
            sheet.append([f"{revision} ({revision.get_status_display()})"], "title")
            for line in [*equations_of(revision.document), str(correction)]:
                sheet.append([line])
            sheet.append([_("These are the figures as approved, without formulas.")])
            sheet.append([*heads, _("Sensitivity c"), _("Unit"), f"c·u {shown.found['printed_unit']}", "ν"], "head")
            for row, found in zip(shown.rows, shown.found["contributions"], strict=True):
                c, u = found["sensitivity"], found["u"]
                words = [row.input, row.value if row.is_first else "", row.label, row.stated, row.distribution]
                units = printable_unit(found["unit"]), printable_unit(found["sensitivity_unit"])
                sheet.append([*words, u, units[0], c, units[1], None if c is None else c * u, found["dof"] or "∞"])
            sheet.append([f"{shown.name} = {shown.statement}; {'; '.join(shown.figures)}"], "strong")
            for name, value, description in exact_inputs(revision.document):
                sheet.append([name, value, description, _("Exact")])
            for warning in result["warnings"]:
                sheet.append([in_page_words(warning)])
    return content.getvalue()
