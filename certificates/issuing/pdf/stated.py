"""The columns of a table that a method states."""

from django.utils import translation

from certificates.issuing.pdf.figures import FigureColumn
from certificates.issuing.pdf.typesetter import Typesetter
from instruments.engine.methods.stated_tables import ShownCell, ShownColumn, StatedTable, as_shown


def _column(voice: Typesetter, in_each: tuple[ShownColumn, ...]) -> FigureColumn:
    """`in_each` holds the column in each of the certificate's languages."""
    first = in_each[0]

    def text(*cells: ShownCell) -> str:
        if cells[0].is_figure:
            return cells[0].local(voice.language)
        return " / ".join(dict.fromkeys(cell.text for cell in cells))

    headings = {language: column.heading for language, column in zip(voice.languages, in_each, strict=True)}
    return FigureColumn(
        headings.__getitem__,
        list(map(text, *(column.cells for column in in_each))),
        first.unit,
        is_words=not all(cell.is_aligned for cell in first.cells),
        stressed=frozenset(row for row, cell in enumerate(first.cells) if cell.verdict not in ("", "pass")),
    )


def stated_columns(voice: Typesetter, table: StatedTable) -> list[FigureColumn]:
    shown = []
    for language in voice.languages:
        with translation.override(language):
            shown.append(as_shown(table))
    return [_column(voice, in_each) for in_each in zip(*shown, strict=True)]
