"""The frame that all PDFs share: fonts, text that stays text, tables, and "page x of y"."""

import io
import unicodedata
from collections.abc import Callable, Collection, Sequence
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from reportlab import rl_config
from reportlab.lib import colors
from reportlab.lib.enums import TA_CENTER, TA_RIGHT
from reportlab.lib.pagesizes import A4, landscape
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import mm
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import Flowable, Image, Paragraph, SimpleDocTemplate, Table

from labsite.core.documents import charts
from labsite.core.documents.words import WholeWords, widths_for_words

# ReportLab would otherwise spell every stream out in ASCII, slowly and a quarter larger.
rl_config.useA85 = 0

REGULAR, BOLD, SERIF = "DejaVuSans", "DejaVuSans-Bold", "DejaVuSerif"
ITALIC = "DejaVuSerif-Italic"
MARGIN = 20 * mm
WIDTH = A4[0] - 2 * MARGIN
WIDE_WIDTH = A4[1] - 2 * MARGIN
INK, BLUE, GREY = (colors.HexColor(code) for code in (charts.INK, charts.BLUE, charts.GREY))
RULE, WASH = colors.HexColor(charts.RULE), colors.HexColor(charts.WASH)

BODY = ParagraphStyle("body", fontName=REGULAR, bulletFontName=REGULAR, fontSize=9, leading=12.5, textColor=INK)
PARAGRAPH = ParagraphStyle("paragraph", BODY, spaceAfter=4)
STRONG = ParagraphStyle("strong", BODY, fontName=BOLD)
LABEL = ParagraphStyle("label", BODY, textColor=GREY)
NOTE = ParagraphStyle("note", BODY, fontSize=7.5, leading=10, textColor=GREY, spaceBefore=3)
CENTRED = ParagraphStyle("centred", NOTE, alignment=TA_CENTER, spaceBefore=12)
TITLE = ParagraphStyle("title", STRONG, fontSize=18, leading=23, textColor=BLUE, spaceAfter=6)
HEADING = ParagraphStyle("heading", STRONG, fontSize=10.5, textColor=BLUE, spaceBefore=12, spaceAfter=4, keepWithNext=1)
CELL = ParagraphStyle("cell", BODY, fontSize=8, leading=10.5)
NUMBER = ParagraphStyle("number", CELL, alignment=TA_RIGHT)
HEAD = ParagraphStyle("head", CELL, fontName=BOLD, fontSize=7.5)
NUMBER_HEAD = ParagraphStyle("number head", HEAD, alignment=TA_RIGHT)


@cache
def _characters_of(name: str) -> frozenset[int]:
    """Registers the font, which matplotlib ships, and returns what it can print."""
    package = find_spec("matplotlib")
    assert package and package.origin
    font = TTFont(name, Path(package.origin).parent / "mpl-data" / "fonts" / "ttf" / f"{name}.ttf")
    pdfmetrics.registerFont(font)
    return frozenset(filter(_is_laid_out, font.face.charToGlyph))


@cache
def _printable_characters() -> dict[str, frozenset[int]]:
    """Of the fonts that any text may ask for."""
    known = {name: _characters_of(name) for name in (REGULAR, BOLD, SERIF)}
    pdfmetrics.registerFontFamily(REGULAR, normal=REGULAR, bold=BOLD, italic=REGULAR, boldItalic=BOLD)
    return known


def font_for(words: str, wanted: str) -> str:
    """The regular font has letters that the others lack."""
    if _characters_of(wanted).issuperset(map(ord, words)):
        return wanted
    check_printable(words)
    return REGULAR


def _is_laid_out(code: int) -> bool:
    """Right-to-left letters would come out in the wrong order, and control characters as boxes."""
    return unicodedata.bidirectional(chr(code)) not in ("R", "AL") and unicodedata.category(chr(code)) != "Cc"


def check_printable(words: str, font: str = REGULAR) -> str:
    known = _printable_characters()[font]
    for letter in words:
        if ord(letter) not in known and letter not in "\t\n\r\u3000":
            raise ValidationError(
                _("The PDF font cannot print “%(letter)s” (U+%(code)04X) in “%(words)s”. Please spell it otherwise."),
                params={"letter": letter, "code": ord(letter), "words": words[:80]},
            )
    return words


def markup(words: str, style: ParagraphStyle) -> str:
    """Plain text: ReportLab would otherwise read it as markup."""
    return escape(check_printable(words, style.fontName)).replace("\n", "<br/>")


def text(words: object, style: ParagraphStyle = PARAGRAPH) -> Paragraph:
    return WholeWords(markup(str(words), style), style)


def _padded(rows: list[list[Any]], widths: Sequence[float], commands: list[Any], **options: Any) -> Table:
    shared = [
        ("FONTNAME", (0, 0), (-1, -1), REGULAR),
        ("VALIGN", (0, 0), (-1, -1), "TOP"),
        ("TOPPADDING", (0, 0), (-1, -1), 2.5),
        ("BOTTOMPADDING", (0, 0), (-1, -1), 2.5),
        ("LEFTPADDING", (0, 0), (-1, -1), 4),
        ("RIGHTPADDING", (0, 0), (-1, -1), 4),
    ]
    widths = widths_for_words(rows, widths, 8) if rows else widths
    return Table(rows, colWidths=widths, style=shared + commands, hAlign="LEFT", splitInRow=1, **options)


def table(
    head: Sequence[object],
    rows: Sequence[Sequence[object]],
    shares: Sequence[float] = (),
    numeric: Collection[int] = (),
    width: float = WIDTH,
) -> Table:
    """A table whose head repeats on each page. `shares` are the columns' relative widths."""
    shares = shares or [1] * len(head)

    def cells(row: Sequence[object], left: ParagraphStyle, right: ParagraphStyle) -> list[Any]:
        return [
            cell if isinstance(cell, Flowable) else text(cell, right if column in numeric else left)
            for column, cell in enumerate(row)
        ]

    commands = [
        ("BACKGROUND", (0, 0), (-1, 0), WASH),
        ("LINEBELOW", (0, 0), (-1, 0), 0.7, BLUE),
        ("LINEBELOW", (0, 1), (-1, -1), 0.3, RULE),
    ]
    content = [cells(head, HEAD, NUMBER_HEAD), *(cells(row, CELL, NUMBER) for row in rows)]
    return _padded(content, [width * share / sum(shares) for share in shares], commands, repeatRows=1)


def facts(pairs: Sequence[tuple[object, object]], width: float = WIDTH) -> Table:
    """Labels beside their values; empty values are left out."""
    rows = [[text(label, LABEL), text(value, BODY)] for label, value in pairs if value not in ("", None)]
    return _padded(rows, [45 * mm, width - 45 * mm], [("LEFTPADDING", (0, 0), (0, -1), 0)])


def picture(png: bytes, width: float = WIDTH) -> Image:
    return Image(io.BytesIO(png), width, width, kind="proportional")


def shortened(words: str, room: float, size: float = 7.5) -> str:
    words = " ".join(check_printable(words).split())
    while pdfmetrics.stringWidth(words, REGULAR, size) > room:
        words = words[:-2] + "…"
    return words


def render(story: Callable[[], list[Any]], *, title: str, lab: str, mark: str = "", wide: bool = False) -> bytes:
    """Lays the story out twice, first to count its pages. `mark` is printed across every page, as for a draft."""
    size = landscape(A4) if wide else A4
    _printable_characters()

    def lay_out(total: int) -> tuple[bytes, int]:
        def decorate(canvas: Canvas, document: Any) -> None:
            right, half = size[0] - MARGIN, size[0] / 2 - MARGIN
            canvas.saveState()
            if mark:
                canvas.setFont(BOLD, 70)
                canvas.setFillColor(WASH)
                canvas.drawCentredString(size[0] / 2, size[1] / 2, mark)
            canvas.setFont(REGULAR, 7.5)
            canvas.setFillColor(GREY)
            canvas.setStrokeColor(RULE)
            canvas.line(MARGIN, 16 * mm, right, 16 * mm)
            canvas.drawString(MARGIN, size[1] - 12 * mm, shortened(lab, 2 * half))
            canvas.drawString(MARGIN, 12 * mm, shortened(title, 1.6 * half))
            pages = _("Page %(page)d of %(total)d") % {"page": document.page, "total": total}
            canvas.drawRightString(right, 12 * mm, pages)
            canvas.restoreState()

        content = io.BytesIO()
        # The frame pads its content by 6 points.
        margins: dict[str, Any] = {f"{side}Margin": MARGIN - 6 for side in ("left", "right", "top", "bottom")}
        document = SimpleDocTemplate(
            content, pagesize=size, title=title, author=lab, creator="Calchain", initialFontName=REGULAR, **margins
        )
        document.build(story(), onFirstPage=decorate, onLaterPages=decorate)
        return content.getvalue(), document.page

    return lay_out(lay_out(0)[1])[0]
