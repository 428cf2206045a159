"""The scope table as PDF, XLSX and CSV. Either sheet can be imported again."""

import io
from typing import Any

from django.http import HttpResponse
from django.utils.translation import gettext as _
from reportlab.platypus import Spacer

from budgets.scope.models import Scope
from certificates.scope.layout import ScopeRow, day_shown, grouped, legend
from labsite.core.documents import pdf
from labsite.core.documents.sheets import to_csv, workbook
from labsite.core.files.storage import CSV, PDF, XLSX, download
from labsite.core.models import LabSettings

PDF_SHARES = (1.2, 4.8, 2.6, 4.2, 9, 4.2, 2.8)
SHEET_WIDTHS = (7, 24, 24, 22, 26, 20, 38, 28, 16, 12, 28, 18, 28)


class ScopeTable:
    def __init__(self, scope: Scope) -> None:
        self.scope, self.lab = scope, LabSettings.load()
        lines = list(scope.lines.all())
        self.fields = grouped(lines, day_shown(scope, self.lab.today()))
        self.notes = [*legend(scope, lines), *filter(None, [scope.notes])]

    def facts(self) -> list[tuple[str, str]]:
        lab, scope = self.lab, self.scope
        period = _("%(first)s to %(last)s") if scope.last_day else _("From %(first)s")
        stated = [
            (_("Laboratory"), ", ".join(filter(None, [lab.name, *lab.address.splitlines()]))),
            (_("Accreditation"), ", ".join(filter(None, [lab.accreditation_body, lab.accreditation_number]))),
            (_("Standard"), lab.competence_standard),
            (_("Version"), ", ".join(filter(None, [str(scope.number), scope.reference, str(scope.standing.label)]))),
            (_("Period"), "" if scope.is_draft else period % {"first": scope.valid_from, "last": scope.last_day}),
            (_("Approved by"), str(scope.approver or "")),
        ]
        return [(label, value) for label, value in stated if value]

    def as_csv(self) -> bytes:
        rows = [[name, *_cells(row)] for name, rows in self.fields.items() for row in rows]
        return to_csv([[_("Field"), *_headings()], *rows])

    def as_xlsx(self) -> bytes:
        with workbook(content := io.BytesIO()) as new_sheet:
            sheet = new_sheet("Scope")
            sheet.set_widths(SHEET_WIDTHS)
            sheet.print_on_one_width()
            sheet.append([_("Scope of accreditation")], "title")
            for label, value in self.facts():
                sheet.append([f"{label}: {value}"])
            sheet.append([])
            sheet.worksheet.repeat_rows(sheet.row - 1)
            sheet.append(_headings(), "dark head")
            for name, rows in self.fields.items():
                sheet.append([name, *[None] * (len(SHEET_WIDTHS) - 1)], "group")
                for row in rows:
                    sheet.append(_cells(row), "ruled")
            for note in ["", *self.notes]:
                sheet.append([note])
        return content.getvalue()

    def as_pdf(self) -> bytes:
        head = [_("No."), _("Measurand and item"), _("Method"), _("Range"), "CMC", _("Remarks"), _("Site")]
        facts = self.facts()

        def story() -> list[Any]:
            parts: list[Any] = [pdf.text(_("Scope of accreditation"), pdf.TITLE), pdf.facts(facts, pdf.WIDE_WIDTH)]
            for name, rows in self.fields.items():
                table = pdf.table(head, list(map(_printed, rows)), PDF_SHARES, width=pdf.WIDE_WIDTH)
                parts += [pdf.text(name, pdf.HEADING), table]
            notes = [pdf.text(note, pdf.NOTE) for note in self.notes]
            return [*parts, Spacer(1, 8), *notes, pdf.text(_("End of the scope"), pdf.CENTRED)]

        mark = _("DRAFT") if self.scope.is_draft else ""
        return pdf.render(story, title=str(self.scope), lab=self.lab.name, mark=mark, wide=True)


def scope_file(scope: Scope, kind: str) -> HttpResponse:
    table = ScopeTable(scope)
    write, content_type = {"pdf": (table.as_pdf, PDF), "xlsx": (table.as_xlsx, XLSX), "csv": (table.as_csv, CSV)}[kind]
    return download(write(), f"scope-{scope.number}{'-draft' * scope.is_draft}.{kind}", content_type)


def _headings() -> list[str]:
    said = [_("Measurand"), _("Item"), _("Method"), _("Range"), _("Parameters"), "CMC", _("Remarks"), _("Site")]
    return [_("No."), *said, _("Procedures"), _("Symbols"), _("State"), _("Items covered")]


def _cells(row: ScopeRow) -> list[object]:
    line = row.line
    said = [line.measurand, line.item, line.method, line.range, line.parameters, row.cmc, line.remarks]
    return [
        line.capability_id,
        *said,
        line.get_site_display(),
        line.procedures,
        row.symbols,
        row.state,
        line.item_kinds,
    ]


def _printed(row: ScopeRow) -> list[object]:
    line, matrix = row.line, row.matrix
    shares = [1.5, *(1 for _band in matrix[0][1:])] if matrix else []
    width = pdf.WIDE_WIDTH * PDF_SHARES[4] / sum(PDF_SHARES) - 8
    return [
        line.capability_id,
        _stacked(line.measurand, line.item, row.covered),
        line.method,
        _stacked(row.local.range, row.local.parameters),
        pdf.table(matrix[0], matrix[1:], shares, width=width) if 2 < len(shares) <= 4 else row.local.cmc,
        _stacked(row.state, line.remarks, row.symbols),
        line.get_site_display(),
    ]


def _stacked(*texts: str) -> str:
    return "\n".join(filter(None, texts))
