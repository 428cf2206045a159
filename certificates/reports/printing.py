"""Text and tables as the reports print them."""

from collections.abc import Collection, Sequence
from typing import Any

from django.core.exceptions import ValidationError
from reportlab.lib import colors
from reportlab.lib.styles import ParagraphStyle
from reportlab.platypus import CondPageBreak, Paragraph

from labsite.core.documents import charts, pdf

RED, GREEN = colors.HexColor(charts.RED), colors.HexColor(charts.GREEN)
FAILING = ParagraphStyle("failing", pdf.CELL, textColor=RED)
CAPTION = ParagraphStyle("caption", pdf.STRONG, spaceBefore=9, spaceAfter=3)


def _spelled(letter: str, font: str) -> str:
    try:
        return pdf.check_printable(letter, font)
    except ValidationError:
        return f"[U+{ord(letter):04X}]"


def printable(words: object, font: str = pdf.REGULAR) -> str:
    """Records that are frozen cannot be respelled, so a letter that the font lacks is printed as its code."""
    typed = "" if words is None else str(words)
    return typed if typed.isascii() and typed.isprintable() else "".join(_spelled(letter, font) for letter in typed)


def paragraph(words: object, style: ParagraphStyle = pdf.PARAGRAPH) -> Paragraph:
    return pdf.text(printable(words, style.fontName), style)


def captioned_table(
    caption: str, columns: dict[str, float], rows: Sequence[Sequence[object]], numeric: Collection[int] = ()
) -> list[Any]:
    if not rows:
        return []
    cells = [
        [paragraph(cell, FAILING) if str(cell).startswith("✕") else printable(cell) for cell in row] for row in rows
    ]
    table = pdf.table(list(columns), cells, list(columns.values()), numeric, pdf.WIDE_WIDTH)
    return [CondPageBreak(80), paragraph(caption, CAPTION), table]
