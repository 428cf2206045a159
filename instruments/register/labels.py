"""Labels whose QR code opens the instrument's page."""

import io
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import groupby
from typing import Any

import segno
from django.conf import settings
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db.models import OuterRef, QuerySet, Subquery
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.views import View
from reportlab.lib.pagesizes import A4
from reportlab.lib.units import mm
from reportlab.pdfbase.pdfmetrics import stringWidth
from reportlab.pdfgen.canvas import Canvas

from instruments.engine.methods.stated_tables import verdicts_in
from instruments.engine.verdicts import judged_as_left, worst_verdict
from instruments.records.calibrations import Calibration, Findings, Point, Result
from instruments.records.register import Instrument
from instruments.register.status import FAILED
from labsite.core.documents.pdf import BOLD, REGULAR, check_printable, shortened
from labsite.core.files.storage import PDF, download
from labsite.core.lab.models import LabSettings

MAX_LABELS = 960
QUIET_MODULES = 4
SMALLEST_TYPE = 6


@dataclass(frozen=True)
class Layout:
    page: tuple[float, float]
    width: float
    height: float
    # Printers cannot reach the edge of a sheet.
    margin: float
    columns: int = 1
    rows: int = 1


LAYOUTS = {
    "sheet": Layout(A4, 70 * mm, 37 * mm, 4 * mm, columns=3, rows=8),
    "roll": Layout((62 * mm, 29 * mm), 62 * mm, 29 * mm, 2 * mm),
}


def labels_response(instruments: QuerySet[Instrument], layout: str) -> HttpResponse:
    if layout not in LAYOUTS:
        raise ValidationError({"layout": _("The layout of labels is “sheet” or “roll”.")})
    in_force = Calibration.objects.filter(instrument=OuterRef("pk"), status="completed", retraction=None)
    judged = instruments.annotate(verdict=Subquery(in_force.values("verdict_left")[:1]))
    chosen = list(judged.select_related("parent")[: MAX_LABELS + 1])
    if not chosen:
        raise ValidationError(_("No instrument matches, so there is no label to print."))
    if len(chosen) > MAX_LABELS:
        cause = _("At most %(limit)d labels are printed at once. Narrow the list with a filter.")
        raise ValidationError(cause % {"limit": MAX_LABELS})
    _judge_members([each for each in chosen if each.parent_id])
    name = f"label-{chosen[0].asset}.pdf" if len(chosen) == 1 else "labels.pdf"
    return download(_labels_pdf(chosen, LAYOUTS[layout]), name, PDF)


def _judge_members(members: list[Any]) -> None:
    """A piece of a set has the verdict of its own rows in the set's calibration."""
    if not members:
        return
    in_force = Calibration.objects.filter(instrument=OuterRef("member__parent"), status="completed", retraction=None)
    points = Point.objects.filter(member__in=members, calibration=Subquery(in_force.values("pk")[:1]))
    tables = defaultdict(list)
    heavy = (f"result__{name}" for name in Result.digested_fields)
    for point in points.select_related("section", "result").defer(*heavy):
        tables[point.section_id].append((point.place_with(point.result), point.result.verdict))
    verdicts = defaultdict(list)
    for rows in tables.values():
        for where, verdict in judged_as_left(rows, lambda row: row[0]):
            verdicts[where.member].append(verdict)
    # What a method judges beside the points concerns every piece in its table.
    for findings in Findings.objects.filter(section__in=list(tables)).defer("taken", "figures"):
        for piece in {where.member for where, _verdict in tables[findings.section_id]}:
            verdicts[piece] += verdicts_in(findings.stated, Point.Stage.LEFT)
    for member in members:
        member.verdict = worst_verdict(verdicts[member.pk])


class LabelPrinting(View):
    """Answers `?labels=sheet` or `roll` with the labels of what the page shows."""

    def labelled(self) -> QuerySet[Instrument]:
        raise NotImplementedError

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        if layout := request.GET.get("labels"):
            try:
                return labels_response(self.labelled(), layout)
            except ValidationError as error:
                messages.error(request, " ".join(error.messages))
                query = request.GET.copy()
                del query["labels"]
                return redirect(f"{request.path}?{query.urlencode()}")
        return super().dispatch(request, *args, **kwargs)


def _labels_pdf(instruments: Iterable[Instrument], layout: Layout) -> bytes:
    lab, content = check_printable(LabSettings.load().name), io.BytesIO()
    canvas = Canvas(content, pagesize=layout.page, initialFontName=REGULAR)  # type: ignore[arg-type]
    canvas.setTitle(_("Labels"))
    top = (layout.page[1] + layout.rows * layout.height) / 2
    for number, instrument in enumerate(instruments):
        row, column = divmod(number % (layout.columns * layout.rows), layout.columns)
        if number and not (row or column):
            canvas.showPage()
        canvas.saveState()
        canvas.translate(column * layout.width, top - (row + 1) * layout.height)
        _draw_label(canvas, instrument, lab, layout)
        canvas.restoreState()
    canvas.save()
    return content.getvalue()


def _status_lines(instrument: Instrument) -> list[str]:
    if instrument.hold:
        return [instrument.get_status_display()]
    lines = [_("Calibrated %(day)s") % {"day": instrument.calibrated_on}]
    if getattr(instrument, "verdict", "") in FAILED:
        lines.append(_("Did not pass"))
    if instrument.due_on and instrument.shows_due_date:
        lines.append(_("Due %(day)s") % {"day": instrument.due_on})
    return lines


def _draw_label(canvas: Canvas, instrument: Instrument, lab: str, layout: Layout) -> None:
    side = 23 * mm
    left = layout.margin + side - 1 * mm
    room = layout.width - layout.margin - left
    address = settings.SITE_URL + instrument.get_absolute_url()
    _draw_code(canvas, address, layout.margin - 1 * mm, (layout.height - side) / 2, side)
    serial = _("S/N %(serial)s") % {"serial": instrument.serial} if instrument.serial else ""
    lines = [
        *_whole(instrument.asset, BOLD, 11, room),
        (shortened(instrument.description, room, SMALLEST_TYPE), REGULAR, SMALLEST_TYPE),
        (shortened(serial, room, SMALLEST_TYPE), REGULAR, SMALLEST_TYPE),
        *(line for words in _status_lines(instrument) for line in _whole(words, BOLD, 7, room)),
        (shortened(lab, room, SMALLEST_TYPE), REGULAR, SMALLEST_TYPE),
    ]
    lines = [line for line in lines if line[0]]
    height = sum(size for _words, _font, size in lines)
    leading = min(1.4, (layout.height - 2 * layout.margin) / height)
    y = (layout.height + leading * height) / 2 + 3
    for words, font, size in lines:
        y -= leading * size
        canvas.setFont(font, size)
        canvas.drawString(left, y, words)


def _whole(words: str, font: str, size: float, room: float) -> list[tuple[str, str, float]]:
    """Shrinks and then wraps, since a shortened asset number could be another's."""
    check_printable(words, font)
    size = max(min(size, 0.99 * room / stringWidth(words, font, 1)), SMALLEST_TYPE)
    lines = [""]
    for letter in words:
        if stringWidth(lines[-1] + letter, font, size) > room:
            lines.append("")
        lines[-1] += letter
    return [(line, font, size) for line in lines]


def _draw_code(canvas: Canvas, address: str, x: float, y: float, side: float) -> None:
    # Any mask is valid, and trying all eight would take most of the time.
    rows = segno.make_qr(address, error="m", mask=2).matrix
    module = side / (len(rows) + 2 * QUIET_MODULES)
    canvas.saveState()
    canvas.transform(module, 0, 0, -module, x + QUIET_MODULES * module, y + side - QUIET_MODULES * module)
    path = canvas.beginPath()
    for row, modules in enumerate(rows):
        column = 0
        for dark, run in groupby(modules):
            length = len(list(run))
            if dark:
                path.rect(column, row, length, 1)
            column += length
    canvas.drawPath(path, stroke=0, fill=1)
    canvas.restoreState()
