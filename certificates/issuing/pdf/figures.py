"""A table of figures, aligned at the decimal sign, whose head repeats on each page.

ReportLab's own table measures all remaining rows again at each page, so its time grows with the square of its length.
"""

import re
from bisect import bisect_right
from collections.abc import Mapping
from copy import copy
from dataclasses import dataclass
from itertools import accumulate
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from reportlab.lib.enums import TA_CENTER, TA_LEFT, TA_RIGHT
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase.pdfmetrics import stringWidth
from reportlab.platypus import Flowable, Paragraph

from certificates.issuing.pdf.typesetter import Typesetter, Words
from labsite.core.documents import pdf
from labsite.core.documents.words import widest_word

SIZES = (8.2, 7.6, 7.0, 6.4, 5.8, 5.2)
# Before the type gets smaller than this, cells of words wrap as tightly as they can.
COMFORTABLE = 6.4
PADDING, GAP = 2.3, 8
# Longer cells wrap. Fewer rows than LEAST_ROWS are not left alone at the foot or the top of a page.
WIDEST_WORDS, LEAST_ROWS = 150, 4
_WHOLE_PART = re.compile(r"[−+±]?[0-9]+")


@dataclass(frozen=True)
class FigureColumn:
    title: Words
    cells: list[str]
    unit: str = ""
    is_words: bool = False
    # The rows that are set in bold.
    stressed: frozenset[int] = frozenset()


def _whole_part(cell: str) -> str:
    found = _WHOLE_PART.match(cell)
    return found[0] if found else cell


class TooWide(ValidationError):
    pass


class FigureTable(Flowable):
    def __init__(
        self,
        voice: Typesetter,
        columns: list[FigureColumn],
        caption: list[Flowable],
        continued: Paragraph | None,
        notes: Mapping[int, Words] | None = None,
        smallest: float = SIZES[-1],
    ):
        """The caption stays with the first rows; `continued` takes its place on later pages. Notes go by row."""
        super().__init__()
        self.columns, self.caption, self.continued = columns, caption, continued
        self.widths = self._fit(voice, smallest)
        size = max(0.85 * self.size, SIZES[-1])
        style = ParagraphStyle("note", pdf.CELL, fontSize=size, leading=1.25 * size, alignment=TA_RIGHT)
        self.notes = {row: voice.text(words, style) for row, words in (notes or {}).items()}
        self.lefts = [0.0, *accumulate(self.widths)]
        self.heads = [self._head(voice, column) for column in columns]
        self.head_height = max(map(_height, self.heads, [width - GAP for width in self.widths])) + 2 * PADDING + 2
        self.units = [voice.unit(column.unit) for column in columns]
        self.unit_height = self.size + 3 if any(self.units) else 0
        self.long_cells: dict[tuple[int, int], Paragraph] = {}
        self.bottoms = [0.0, *accumulate(map(self._row_height, range(len(columns[0].cells))))]
        self.start, self.end = 0, len(columns[0].cells)

    def _fit(self, voice: Typesetter, smallest: float) -> list[float]:
        """Chooses the size of the type, and returns the columns' widths."""
        for self.size in (size for size in SIZES if size >= smallest):
            self.spans = [self._span(column) for column in self.columns]
            least = [self._least(voice, column) for column in self.columns]
            needed = [max(sum(span), words) + GAP + 1 for span, words in zip(self.spans, least, strict=True)]
            if (spare := pdf.WIDTH - sum(needed)) >= 0:
                return [width + spare / len(needed) for width in needed]
            slack = [
                (width - words - GAP - 1) * column.is_words
                for column, width, words in zip(self.columns, needed, least, strict=True)
            ]
            if self.size <= COMFORTABLE and sum(slack) >= -spare:
                return [width + spare * each / sum(slack) for width, each in zip(needed, slack, strict=True)]
        raise TooWide(_("The figures of a table are too long for the page. Choose a more fitting unit."))

    def _width(self, text: str, font: str = pdf.REGULAR) -> float:
        return stringWidth(text, font, self.size)

    def _span(self, column: FigureColumn) -> tuple[float, float]:
        """The room that the cells need before and after the decimal sign."""
        cells = {pdf.check_printable(cell, pdf.BOLD if column.stressed else pdf.REGULAR) for cell in set(column.cells)}
        if column.is_words:
            return 0, min(
                max(self._width(cell, pdf.BOLD) for cell in cells), WIDEST_WORDS * (self.size / SIZES[0]) ** 2
            )
        before = max(self._width(_whole_part(cell)) for cell in cells)
        return before, max(self._width(cell.removeprefix(_whole_part(cell))) for cell in cells)

    def _least(self, voice: Typesetter, column: FigureColumn) -> float:
        """The width in which no word is broken."""
        titles = [0.9 * self.size * widest_word(title, pdf.BOLD) for title in voice.each(column.title)]
        cells = [self.size * widest_word(cell, pdf.BOLD) for cell in set(column.cells) if column.is_words]
        return max(0.9 * self._width(voice.unit(column.unit)), *titles, *cells)

    def _head(self, voice: Typesetter, column: FigureColumn) -> Paragraph:
        alignment: Any = TA_LEFT if column.is_words else TA_CENTER
        style = ParagraphStyle(
            "head", pdf.HEAD, fontSize=0.9 * self.size, leading=1.13 * self.size, alignment=alignment
        )
        return voice.text(column.title, style)

    def _row_height(self, row: int) -> float:
        height = 1.2 * self.size
        for index, column in enumerate(self.columns):
            room = self.widths[index] - GAP
            if column.is_words and self._width(column.cells[row], pdf.BOLD) > room:
                font = pdf.BOLD if row in column.stressed else pdf.REGULAR
                style = ParagraphStyle("cell", pdf.CELL, fontName=font, fontSize=self.size, leading=1.2 * self.size)
                self.long_cells[row, index] = pdf.text(column.cells[row], style)
                height = max(height, _height(self.long_cells[row, index], room))
        if row in self.notes:
            height += _height(self.notes[row], pdf.WIDTH - GAP) + 1
        return height + 2 * PADDING

    def _above_rows(self) -> float:
        caption = sum(_height(each, pdf.WIDTH) + each.getSpaceAfter() for each in self.caption)
        return caption + self.head_height + self.unit_height

    def wrap(self, width: float, height: float) -> tuple[float, float]:
        self.width, self.height = pdf.WIDTH, self._above_rows() + self.bottoms[self.end] - self.bottoms[self.start]
        return self.width, self.height

    def getSpaceBefore(self) -> float:
        return self.caption[0].getSpaceBefore() if self.caption else 3

    def getSpaceAfter(self) -> float:
        return 5

    def split(self, width: float, height: float) -> list[Flowable]:
        fitting = bisect_right(self.bottoms, self.bottoms[self.start] + height - self._above_rows() - 0.01) - 1
        cut = min(fitting, self.end - LEAST_ROWS)
        if cut - self.start < LEAST_ROWS:
            return []
        first, rest = copy(self), copy(self)
        first.end = rest.start = cut
        rest.caption = [self.continued] if self.continued else []
        for part in (first, rest):
            # ReportLab marks what it had to move to the next page, and gives up if that happens twice.
            vars(part).pop("_postponed", None)
        return [first, rest]

    def _rule(self, y: float, thickness: float, colour: Any) -> None:
        self.canv.setLineWidth(thickness)
        self.canv.setStrokeColor(colour)
        self.canv.line(0, y, pdf.WIDTH, y)

    def _draw_head(self) -> float:
        canvas, top = self.canv, self.height
        for each in self.caption:
            top -= _height(each, pdf.WIDTH)
            each.drawOn(canvas, 0, top)
            top -= each.getSpaceAfter()
        bottom = top - self.head_height - self.unit_height
        canvas.setFillColor(pdf.WASH)
        canvas.rect(0, bottom, pdf.WIDTH, top - bottom, stroke=0, fill=1)
        self._rule(top, 0.8, pdf.BLUE)
        self._rule(bottom, 0.4, pdf.BLUE)
        canvas.setFillColor(pdf.INK)
        canvas.setFont(pdf.REGULAR, 0.9 * self.size)
        for head, unit, left, width in zip(self.heads, self.units, self.lefts, self.widths, strict=False):
            head.drawOn(canvas, left + GAP / 2, top - PADDING - 1 - _height(head, width - GAP))
            canvas.drawCentredString(left + width / 2, bottom + PADDING + 2, pdf.check_printable(unit))
        return bottom

    def draw(self) -> None:
        origin = self._draw_head() + self.bottoms[self.start]
        for row in range(self.start, self.end):
            top, is_last = origin - self.bottoms[row], row == self.end - 1
            self._rule(origin - self.bottoms[row + 1], 0.8 if is_last else 0.25, pdf.BLUE if is_last else pdf.RULE)
            text = self.canv.beginText()
            for index, column in enumerate(self.columns):
                cell, left = column.cells[row], self.lefts[index] + GAP / 2
                if paragraph := self.long_cells.get((row, index)):
                    paragraph.drawOn(self.canv, left, top - PADDING - paragraph.height)
                elif cell:
                    if not column.is_words:
                        before, after = self.spans[index]
                        left += (self.widths[index] - GAP + before - after) / 2 - self._width(_whole_part(cell))
                    text.setFont(pdf.BOLD if row in column.stressed else pdf.REGULAR, self.size)
                    text.setTextOrigin(left, top - PADDING - 0.95 * self.size)
                    text.textOut(cell)
            self.canv.drawText(text)
            if row in self.notes:
                self.notes[row].drawOn(self.canv, GAP / 2, origin - self.bottoms[row + 1] + PADDING)


def _height(flowable: Flowable, width: float) -> float:
    return flowable.wrap(width, 10_000)[1]
