"""XLSX, XLS and ODS, with each cell as the text that its author saw."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from datetime import date, datetime, time
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _

from labsite.core.files.grid import MOST_COLUMNS, MOST_UNPACKED_BYTES, Grid, NumberCell, check_size, filled_rows
from labsite.core.files.refusals import TableError

ZIP_MARK = b"PK\x03\x04"
XLS_MARK = b"\xd0\xcf\x11\xe0"
LAST_ROW = 1_048_576

Sheets = Iterator[tuple[str, Iterator[tuple[int, list[str]]]]]

_LITERALS = re.compile(r'"[^"]*"|\\.|\[[^\]]*\]|[_*].')


def read_workbook(content: bytes) -> list[Grid]:
    """Every visible sheet that holds something."""
    grids: list[Grid] = []
    cells = 0
    try:
        for name, lines in _sheets(content):
            if rows := filled_rows(lines):
                grids.append(Grid(rows, sheet=name))
                cells += sum(len(row.cells) for row in rows)
                check_size(0, 0, cells)
    except (TableError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A damaged file fails in many ways, and a panic in calamine is no Exception.
        message = _("The spreadsheet is damaged or protected by a password. Save it again as XLSX or CSV.")
        raise TableError(message) from error
    return grids


def _sheets(content: bytes) -> Sheets:
    if content.startswith(XLS_MARK):
        return _calamine_sheets(content)
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        # zipfile never unpacks more than a member declares.
        if sum(member.file_size for member in archive.infolist()) > MOST_UNPACKED_BYTES:
            message = _("The spreadsheet unpacks to more than %(limit)s MB. Save only the sheet that you need.")
            raise TableError(message % {"limit": MOST_UNPACKED_BYTES // 1_000_000})
        names = archive.namelist()
    if "content.xml" in names:
        return _calamine_sheets(content)
    if "xl/workbook.xml" in names:
        return _xlsx_sheets(content)
    raise TableError(_("This is not a table. Use a CSV, TSV, XLSX, XLS or ODS file."))


def _xlsx_sheets(content: bytes) -> Sheets:
    """openpyxl, unlike calamine, tells a cell's format, which holds the zeros of 007412 and 0.10."""
    from openpyxl import load_workbook

    with warnings.catch_warnings(action="ignore"):
        book = load_workbook(io.BytesIO(content), read_only=True, data_only=True, keep_links=False)
        for sheet in book.worksheets:
            if sheet.sheet_state == "visible":
                yield sheet.title, _xlsx_lines(sheet)


def _xlsx_lines(sheet: Any) -> Iterator[tuple[int, list[str]]]:
    sheet.reset_dimensions()  # Some programs declare a wrong size.
    for number, row in enumerate(sheet.iter_rows(max_row=LAST_ROW), 1):
        if row:
            # One cell past the limit is enough for the row to be refused.
            kept = row[:MOST_COLUMNS] + tuple(c for c in row[MOST_COLUMNS : 4 * MOST_COLUMNS] if c.value is not None)
            yield number, [cell_text(c.value, c.number_format if c.data_type == "n" else "") for c in kept]


def _calamine_sheets(content: bytes) -> Sheets:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    for about in book.sheets_metadata:
        if about.visible == SheetVisibleEnum.Visible:
            sheet = book.get_sheet_by_name(about.name)
            check_size(0, sheet.width, sheet.height * sheet.width)
            rows = enumerate(sheet.to_python(skip_empty_area=False), 1)
            yield about.name, ((number, [cell_text(value) for value in row]) for number, row in rows)


def cell_text(value: object, pattern: str | None = "") -> str:
    if value is None:
        return ""
    if isinstance(value, datetime):
        return value.date().isoformat() if value.time() == time() else value.isoformat(" ", "seconds")
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, int | float) and not isinstance(value, bool):
        return _number_text(value, _LITERALS.sub("", pattern or "").split(";")[0].strip())
    return str(value)


def _number_text(value: float, pattern: str) -> str:
    """A format may add zeros, but never takes digits away. Spreadsheets keep 15 digits."""
    number = Decimal(f"{value:.15g}")
    if "%" in pattern:
        return f"{(number * 100).normalize():f} %"
    if not number.is_finite() or abs(number.adjusted()) > 20:
        return NumberCell(number)
    whole, _point, fraction = f"{number:f}".partition(".")
    if re.fullmatch("0+", pattern) and number >= 0:
        whole = whole.zfill(len(pattern))
    if zeros := re.fullmatch(r"[#,0 ]*\.(0+)#*", pattern):
        fraction = fraction.ljust(len(zeros[1]), "0")
    return NumberCell(f"{whole}.{fraction}" if fraction else whole)
