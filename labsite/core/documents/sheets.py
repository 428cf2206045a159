"""CSV and XLSX in which users' text stays text."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from itertools import zip_longest
from math import isfinite
from string import ascii_uppercase
from typing import Any

from django.utils import timezone

from labsite.core.documents.charts import BLUE, RULE, WASH

Rows = Iterable[Sequence[object]]

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
PLAIN_NUMBER = re.compile(r"[+-]?\d+([.,]\d+)?([eE][+-]?\d+)?")
NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
WRAPPED = {"text_wrap": True, "valign": "top"}
STYLES: dict[str, dict[str, Any]] = {
    "text": {},
    "title": {"bold": True, "font_size": 14},
    "head": {"bold": True, "bg_color": WASH, "bottom": 1, **WRAPPED},
    "dark head": {"bold": True, "bg_color": BLUE, "font_color": "#ffffff", **WRAPPED},
    "group": {"bold": True, "bg_color": WASH},
    "ruled": {"bottom": 1, "bottom_color": RULE, **WRAPPED},
    "strong": {"bold": True},
    "typed": {"font_color": BLUE, "align": "right"},
    "number": {"align": "right"},
    "total": {"bold": True, "align": "right"},
    "date": {"num_format": "yyyy-mm-dd"},
    "time": {"num_format": "yyyy-mm-dd h:mm:ss"},
}


def plain_cell(value: object) -> Any:
    if isinstance(value, datetime):
        return timezone.localtime(value).replace(tzinfo=None, microsecond=0)
    if value is None or isinstance(value, int | float | Decimal | date):
        return value
    return NOT_IN_XML.sub("\ufffd", str(value))


def _csv_cell(value: object) -> object:
    cell = plain_cell(value)
    if isinstance(cell, str) and cell.lstrip(" ").startswith(FORMULA_STARTS) and not PLAIN_NUMBER.fullmatch(cell):
        return f"'{cell}"
    return cell


def to_csv(rows: Rows) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows([_csv_cell(value) for value in row] for row in rows)
    # Without the byte-order mark Excel reads the file in a legacy code page.
    return text.getvalue().encode("utf-8-sig")


@dataclass(frozen=True)
class Formula:
    """It carries its value, for viewers that do not calculate."""

    text: str
    value: float | str
    style: str = "number"


class Sheet:
    """A worksheet written row by row. Only a `Formula` becomes a formula."""

    def __init__(self, worksheet: Any, styles: dict[str, Any]) -> None:
        self.worksheet, self.styles = worksheet, styles
        # The number of the row that is written next, as formulas count.
        self.row = 1

    def append(self, cells: Iterable[object], style: str = "text") -> None:
        for column, content in enumerate(cells):
            self._write(column, content, style)
        self.row += 1

    def add(self, cells: dict[str, Any], style: str = "text") -> int:
        """Writes the next row of a calculation, by column letter. A plain number is one that may be changed."""
        for letter, content in cells.items():
            is_typed = content == "∞" or not isinstance(content, str)
            self._write(ascii_uppercase.index(letter), content, "typed" if is_typed else style)
        self.row += 1
        return self.row - 1

    def heading(self, cells: dict[str, str], columns: int) -> None:
        self.row += 1
        self.add(dict.fromkeys(ascii_uppercase[:columns], "") | cells, "head")

    def set_widths(self, widths: Iterable[float]) -> None:
        for column, width in enumerate(widths):
            self.worksheet.set_column(column, column, width)

    def print_on_one_width(self) -> None:
        self.worksheet.set_landscape()
        self.worksheet.fit_to_pages(1, 0)

    def _write(self, column: int, content: object, style: str) -> None:
        sheet, place, look = self.worksheet, (self.row - 1, column), self.styles[style]
        if self.row > sheet.xls_rowmax:
            raise ValueError("XlsxWriter would drop this row in silence.")
        if isinstance(content, Formula):
            sheet.write_formula(*place, f"={content.text}", self.styles[content.style], content.value)
        elif (value := plain_cell(content)) in (None, ""):
            sheet.write_blank(*place, None, None if style == "text" else look)
        elif isinstance(value, date):
            sheet.write_datetime(*place, value, self.styles["time" if isinstance(value, datetime) else "date"])
        elif not isinstance(value, str) and isfinite(value):
            sheet.write(*place, value, look)
        # A carriage return would be read back as _x000D_.
        elif (text := re.sub("\r\n?", "\n", str(value))).startswith("<r>"):
            # XlsxWriter would take the whole for its own markup.
            sheet.write_rich_string(*place, "<", "r", text[2:32767], look)
        else:
            sheet.write_string(*place, text, look)


@contextmanager
def workbook(file: io.BytesIO) -> Iterator[Callable[[str], Sheet]]:
    """Gives a function that adds a sheet with a title."""
    from xlsxwriter import Workbook

    with Workbook(file, {"in_memory": True}) as book:
        styles = {name: book.add_format(style) for name, style in STYLES.items()}
        yield lambda title: Sheet(book.add_worksheet(re.sub(r"[\[\]:*?/\\]", " ", title)[:31].strip("'")), styles)


def to_xlsx(sheets: Mapping[str, Rows]) -> bytes:
    """Each sheet's first row is its header."""
    with workbook(content := io.BytesIO()) as new_sheet:
        for title, rows in sheets.items():
            sheet, table = new_sheet(title), list(rows)
            for row in table:
                sheet.append(row, "strong" if sheet.row == 1 else "text")
            lengths = (max(len(str(plain_cell(cell) or "")) for cell in column) for column in zip_longest(*table))
            sheet.set_widths(min(max(length, 8) + 2, 60) for length in lengths)
            sheet.worksheet.freeze_panes(1, 0)
    return content.getvalue()
