"""XLSX and XLS, through libraries that tell a cell's format and its error as well as its value."""

import io
import warnings
from typing import Any

from labsite.core.files.cells import Lines, Sheets, cell_text
from labsite.core.files.grid import check_size

LAST_ROW = 1_048_576
# A sheet may be formatted far beyond its data, so this many empty cells count as one.
BLANKS_PER_CELL = 20


def xlsx_sheets(content: bytes) -> Sheets:
    from openpyxl import load_workbook

    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")
        book = load_workbook(io.BytesIO(content), read_only=True, data_only=True, keep_links=False)
    return ((sheet.title, _xlsx_lines(sheet)) for sheet in book.worksheets if sheet.sheet_state == "visible")


def _xlsx_lines(sheet: Any) -> Lines:
    sheet.reset_dimensions()  # Some programs declare a wrong size.
    passed = 0
    for number, row in enumerate(sheet.iter_rows(max_row=LAST_ROW), 1):
        if row:
            passed += len(row)
            check_size(0, 0, passed // BLANKS_PER_CELL)
            yield number, [cell_text(c.value, c.number_format if c.data_type == "n" else "") for c in row]


def xls_sheets(content: bytes) -> Sheets:
    import xlrd

    options = {"formatting_info": True, "on_demand": True, "ragged_rows": True, "logfile": io.StringIO()}
    book = xlrd.open_workbook(file_contents=content, **options)

    def text(cell: Any) -> str:
        if cell.ctype == xlrd.XL_CELL_DATE:
            return cell_text(xlrd.xldate_as_datetime(cell.value, book.datemode))
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code[cell.value])
        if cell.ctype == xlrd.XL_CELL_NUMBER:
            style = book.format_map.get(book.xf_list[cell.xf_index].format_key)
            return cell_text(cell.value, style and style.format_str)
        return cell_text(bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value)

    for sheet in book:
        if not sheet.visibility:
            yield sheet.name, ((number, list(map(text, row))) for number, row in enumerate(sheet.get_rows(), 1))
