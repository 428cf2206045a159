"""Rows of text as a file holds them, within the limits of size."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from labsite.core.files.refusals import TableError
from labsite.metrology.translation import _

MOST_BYTES = 20_000_000
MOST_UNPACKED_BYTES = 100_000_000
MOST_ROWS = 50_000
MOST_COLUMNS = 256
MOST_CELLS = 1_500_000
LONGEST_CELL = 10_000

_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u2060\u202a-\u202e]")
_CONTROL = re.compile("[\x00-\x08\x0e-\x1f\ud800-\udfff]")


class NumberCell(str):
    """A cell that a spreadsheet stored as a number: its point is a decimal point beyond doubt."""

    __slots__ = ()


@dataclass(frozen=True)
class GridRow:
    number: int  # as a spreadsheet shows it
    cells: list[str]

    def cell(self, position: int) -> str:
        return self.cells[position] if position < len(self.cells) else ""


@dataclass(frozen=True)
class Grid:
    rows: list[GridRow]
    separator: str = ""
    sheet: str = ""


def filled_rows(lines: Iterable[tuple[int, Iterable[str]]]) -> list[GridRow]:
    """Trims cells, and drops empty rows and the empty cells that end a row."""
    rows: list[GridRow] = []
    count = 0
    for number, line in lines:
        cells = [_trimmed(cell, number) if cell else "" for cell in line]
        while cells and not cells[-1]:
            cells.pop()
        if not cells:
            continue
        rows.append(GridRow(number, cells))
        count += len(cells)
        check_size(len(rows), len(cells), count)
    return rows


def check_size(rows: int, columns: int, cells: int) -> None:
    if rows > MOST_ROWS or columns > MOST_COLUMNS or cells > MOST_CELLS:
        message = _("A table may have at most %(rows)s rows, %(columns)s columns and %(cells)s cells. Split the file.")
        raise TableError(message % {"rows": MOST_ROWS, "columns": MOST_COLUMNS, "cells": MOST_CELLS})


def _trimmed(cell: str, number: int) -> str:
    if isinstance(cell, NumberCell):
        return cell
    if len(cell) > LONGEST_CELL:
        message = _("Row %(row)s: a cell may hold at most %(limit)s characters.")
        raise TableError(message % {"row": number, "limit": LONGEST_CELL})
    if not cell.isprintable():
        if _CONTROL.search(cell):
            raise TableError(_("Row %(row)s holds control characters; this is not a table.") % {"row": number})
        cell = _INVISIBLE.sub("", cell).replace("\r\n", "\n")
    return cell.strip()
