from typing import Any

from django.utils import timezone
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from reportlab.graphics.shapes import Drawing, Rect
from reportlab.lib.styles import ParagraphStyle
from reportlab.platypus import KeepTogether, Spacer, Table

from budgets.charts import ellipse_chart, histogram_chart
from budgets.corrections import correction_of
from budgets.documents import Document, Result, equations_of
from budgets.ellipses import shown_ellipses
from budgets.engine.equations.typesetting import mathml
from budgets.lookup_tables import LookupTable, lookup_tables
from budgets.presenting import (
    ComponentRow,
    GroupRow,
    ShownResult,
    dependences,
    exact_inputs,
    readings_of,
    shown_results,
)
from budgets.ratios import confirmations_in_words, unanswered_questions
from budgets.records.revisions import Revision
from budgets.templatetags.local import local
from budgets.wording import in_page_words
from labsite.core.documents import pdf
from labsite.core.documents.charts import chart_png
from labsite.core.documents.mathematics import formula_lines
from labsite.core.models import LabSettings

WIDTH = pdf.WIDE_WIDTH
BAR_WIDTH = 44
TOTAL = ParagraphStyle("total", pdf.CELL, fontName=pdf.BOLD)
TOTAL_NUMBER = ParagraphStyle("total number", pdf.NUMBER, fontName=pdf.BOLD)


def revision_pdf(revision: Revision, result: Result) -> bytes:
    document = revision.document
    results = shown_results(result, document, get_language())
    simulated = [shown for shown in results if shown.found.get("monte_carlo", {}).get("u")]
    charts = {shown.name: chart_png(histogram_chart(shown.name, shown.found)) for shown in simulated}
    ellipses = [(each, chart_png(ellipse_chart(each))) for each in shown_ellipses(result, get_language())]

    def story() -> list[Any]:
        flowables = [pdf.text(revision.title, pdf.TITLE), pdf.facts(_facts(revision, result), WIDTH), *_model(document)]
        for shown in results:
            flowables += [pdf.text(f"{shown.name} = {shown.statement}", pdf.HEADING), _figures(shown)]
            flowables += [_table(shown)] if shown.rows else []
            flowables += [Spacer(1, 8), _subtotals(shown)] if "groups" in shown.found else []
            flowables += [_simulation(shown, charts[shown.name])] if shown.name in charts else []
        flowables += [_chart_with_facts(each.title, chart, each.facts) for each, chart in ellipses]
        flowables += [each for table in lookup_tables(document) for each in _lookup_table(table)]
        sections = {
            _("Model as typed"): equations_of(document),
            _("Exact inputs"): [
                f"{name} = {local(value)}" + (f" ({words})" if words else "")
                for name, value, words in exact_inputs(document)
            ],
            _("Readings"): [f"{name}: {local(listed)}" for name, listed in readings_of(document)],
            _("Correlations"): dependences(result, document),
            _("Warnings"): [in_page_words(warning) for warning in result["warnings"]],
        }
        if notes := [(heading, _joined(lines)) for heading, lines in sections.items() if lines]:
            flowables += [Spacer(1, 10), pdf.facts(notes, WIDTH)]
        return flowables

    mark = "" if revision.is_approved else _("NOT APPROVED")
    return pdf.render(story, title=str(revision), lab=LabSettings.load().name, mark=mark, wide=True)


def _joined(lines: list[str]) -> str:
    return ("; " if max(map(len, lines)) < 70 and not any(";" in line for line in lines) else "\n").join(lines)


def _facts(revision: Revision, result: Result) -> list[tuple[object, object]]:
    approval = revision.approved_at and f"{revision.approver}, {timezone.localdate(revision.approved_at)}"
    state = _("Revision %(number)d: %(status)s. Engine %(version)s.")
    details = {"number": revision.number, "status": revision.get_status_display(), "version": result["engine_version"]}
    questions = unanswered_questions(revision) if revision.is_approved else []
    return [
        (_("Uncertainty budget"), state % details),
        (_("Changed by a correction"), correction_of(revision)),
        (_("Open question"), "\n".join(each.text for each in questions)),
        (_("Confirmed ratios"), "\n".join(confirmations_in_words(revision))),
        (_("Notes"), revision.document.get("description")),
        (_("Author"), revision.author),
        (_("Approved by"), approval),
    ]


def _model(document: Document) -> list[Any]:
    flowables: list[Any] = [pdf.text(_("Model"), pdf.HEADING)]
    for equation in equations_of(document):
        flowables += formula_lines(mathml(equation), WIDTH) or [pdf.text(equation)]
    return flowables


def _lookup_table(table: LookupTable) -> list[Any]:
    """Its rows run down one pair of columns after another."""
    pairs = min(-(-len(table.rows) // 6), 4)
    depth = -(-len(table.rows) // pairs)
    cells = [(local(x), local(y)) for x, y in table.rows] + [("", "")] * (pairs * depth - len(table.rows))
    rows = [[cell for pair in cells[line::depth] for cell in pair] for line in range(depth)]
    head = ["x", f"{table.name}(x)"] * pairs
    printed = pdf.table(head, rows, (), range(2 * pairs), WIDTH * pairs / 4)
    printed.setStyle([("LINEBEFORE", (2 * pair, 0), (2 * pair, -1), 0.5, pdf.GREY) for pair in range(1, pairs)])
    return [pdf.text(table.title, pdf.HEADING), printed]


def _figures(shown: ShownResult) -> Any:
    paragraph = pdf.text(";  ".join(shown.figures))
    paragraph.keepWithNext = len(shown.rows) < 15
    return paragraph


def _bar(row: ComponentRow | GroupRow) -> Drawing:
    drawing = Drawing(BAR_WIDTH, 9)
    if row.fraction >= 0.001:
        filled: dict[str, Any] = {"fillColor": pdf.BLUE, "strokeColor": None}
        drawing.add(Rect(0, 1, BAR_WIDTH * min(row.fraction, 1), 6, **filled))
    return drawing


def _table(shown: ShownResult) -> Table:
    head = [_("Input"), _("Value"), _("Component"), _("Stated as"), _("Distribution"), "u", "ν"]
    head += [_("Sensitivity"), _("Contribution"), _("Share"), ""]
    rows: list[list[object]] = [
        [
            "\n".join(filter(None, [row.input, row.description])) if row.is_first else "",
            row.value if row.is_first else "",
            "\n".join(filter(None, [row.label, row.source and _("shared source") + f": {row.source}"])),
            row.stated,
            row.distribution,
            *(row.u, row.dof, row.sensitivity, row.contribution, row.share),
            _bar(row),
        ]
        for row in shown.rows
    ]
    for label, contribution, share in shown.totals:
        rows.append([pdf.text(label, TOTAL), *[""] * 7, pdf.text(contribution, TOTAL_NUMBER), share, ""])
    table = pdf.table(head, rows, [9, 10, 11, 13, 9.5, 10, 3.5, 10.5, 8.8, 6, 7], (1, 5, 6, 7, 8, 9), WIDTH)
    table.setStyle([("SPAN", (0, -line), (7, -line)) for line in range(1, len(shown.totals) + 1)])
    return table


def _subtotals(shown: ShownResult) -> Table:
    rows: list[list[object]] = [[row.name, row.inputs, row.u, row.share, _bar(row)] for row in shown.subtotals]
    head = [_("Group"), _("Inputs"), _("Subtotal"), _("Share"), ""]
    return pdf.table(head, rows, [30, 46.5, 8.8, 6, 7], (2, 3), WIDTH)


def _simulation(shown: ShownResult, chart: bytes) -> KeepTogether:
    heading = _("Monte Carlo for %(name)s. %(verdict)s.") % {"name": shown.name, "verdict": shown.verdict}
    return _chart_with_facts(heading, chart, shown.simulation)


def _chart_with_facts(heading: str, chart: bytes, facts: list[tuple[str, str]]) -> KeepTogether:
    beside = [[pdf.picture(chart, WIDTH * 0.5), pdf.facts(facts, WIDTH * 0.45)]]
    style = [("VALIGN", (0, 0), (-1, -1), "MIDDLE"), ("FONTNAME", (0, 0), (-1, -1), pdf.REGULAR)]
    return KeepTogether([pdf.text(heading, pdf.HEADING), Table(beside, [WIDTH * 0.53, WIDTH * 0.47], style=style)])
