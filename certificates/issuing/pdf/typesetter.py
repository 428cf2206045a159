"""Text in a certificate's one or two languages, and its styles. The second language is set smaller and in grey."""

from collections.abc import Callable
from datetime import date
from typing import Any

from django.utils import translation
from django_stubs_ext import StrOrPromise
from reportlab.lib.styles import ParagraphStyle
from reportlab.platypus import Flowable, Paragraph, Table

from labsite.core.documents import charts, pdf
from labsite.core.documents.words import WholeWords, widths_for_words
from labsite.metrology import notation

# Users' own text, a lazy translation, or a function of the active language's code.
Words = StrOrPromise | Callable[[str], str]

BODY = ParagraphStyle("body", pdf.BODY, fontSize=8.5, leading=11.8)
PARAGRAPH = ParagraphStyle("paragraph", BODY, spaceAfter=4)
LABEL = ParagraphStyle("label", BODY, textColor=pdf.GREY)
SMALL = ParagraphStyle("small", BODY, fontSize=7, leading=9.4, spaceAfter=2)
HEADING = ParagraphStyle("heading", pdf.HEADING, fontSize=10, leading=13, spaceBefore=11, spaceAfter=3)
SUBHEADING = ParagraphStyle("subheading", pdf.STRONG, fontSize=8.8, leading=12, spaceBefore=10, spaceAfter=2)


class Typesetter:
    def __init__(self, languages: tuple[str, ...]) -> None:
        self.languages = languages
        # Figures are printed once, in the notation of the first language.
        self.language = languages[0]

    def each(self, words: Words) -> list[str]:
        """What reads the same in both languages is said once."""
        said = []
        for language in self.languages:
            with translation.override(language):
                said.append(words(language) if callable(words) else str(words))
        return list(dict.fromkeys(said))

    def line(self, words: Words) -> str:
        return " / ".join(self.each(words))

    def text(self, words: Words, style: ParagraphStyle = PARAGRAPH, between: str = "<br/>") -> Paragraph:
        first, *others = (pdf.markup(each, style) for each in self.each(words))
        quiet = f'<font name="{pdf.REGULAR}" size="{style.fontSize * 0.88}" color="{charts.GREY}">'
        return WholeWords(first + "".join(f"{quiet}{between}{other}</font>" for other in others), style)

    def heading(self, words: Words, style: ParagraphStyle = HEADING) -> Paragraph:
        return self.text(words, style, " / ")

    def number(self, text: str) -> str:
        return notation.local_number(text, self.language)

    def unit(self, unit: str) -> str:
        return self.line(lambda language: notation.local_unit(unit, language))

    def quantity(self, number: str, unit: str) -> str:
        return notation.local_quantity(number, unit, self.language) if number else ""

    def day(self, iso: str) -> str:
        return notation.local_date(date.fromisoformat(iso), self.language) if iso else ""


def grid(rows: list[list[Any]], widths: list[float], *commands: Any, padding: float = 0, **options: Any) -> Table:
    """A table for layout: no lines, and no padding at the sides."""
    shared = [
        ("FONTNAME", (0, 0), (-1, -1), pdf.REGULAR),
        ("VALIGN", (0, 0), (-1, -1), "TOP"),
        ("LEFTPADDING", (0, 0), (-1, -1), 0),
        ("RIGHTPADDING", (0, 0), (-1, -1), 0),
        ("TOPPADDING", (0, 0), (-1, -1), padding),
        ("BOTTOMPADDING", (0, 0), (-1, -1), padding),
    ]
    return Table(rows, colWidths=widths, style=[*shared, *commands], hAlign="LEFT", **options)


def worded_table(voice: Typesetter, head: list[Words], rows: list[list[Words]], shares: list[float]) -> Flowable:
    """A table of words, in the look of the tables of figures."""
    cell = ParagraphStyle("cell", BODY, fontSize=7.8, leading=10)
    titles = ParagraphStyle("titles", cell, fontName=pdf.BOLD, fontSize=7.2, leading=9.2)
    content = [
        [voice.text(title, titles) for title in head],
        *([voice.text(each, cell) for each in row] for row in rows),
    ]
    return grid(
        content,
        widths_for_words(content, [pdf.WIDTH * share / sum(shares) for share in shares], 7),
        ("LEFTPADDING", (0, 0), (-1, -1), 4),
        ("RIGHTPADDING", (0, 0), (-1, -1), 3),
        ("BACKGROUND", (0, 0), (-1, 0), pdf.WASH),
        ("LINEABOVE", (0, 0), (-1, 0), 0.8, pdf.BLUE),
        ("LINEBELOW", (0, 0), (-1, 0), 0.4, pdf.BLUE),
        ("LINEBELOW", (0, 1), (-1, -1), 0.25, pdf.RULE),
        ("LINEBELOW", (0, -1), (-1, -1), 0.8, pdf.BLUE),
        padding=3,
        repeatRows=1,
        spaceBefore=2,
        spaceAfter=4,
    )
