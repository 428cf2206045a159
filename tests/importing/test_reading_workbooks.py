import io
import zipfile
from datetime import date

import openpyxl
import pytest
import xlwt
from odf import opendocument, table, text

from labsite.core.documents.sheets import to_xlsx
from labsite.core.files.tables import Ambiguous, Column, TableError, read_rows, read_table

# A value, its format, and the text that its author saw.
CELLS = [
    ("1E5", "@", "1E5"),
    (7412, "000000", "007412"),
    (12.0, "General", "12"),
    (0.1, "0.00", "0.10"),
    (1.234, "General", "1.234"),
    (0.005, "0.0%", "0.5 %"),
    (date(2026, 3, 4), "dd/mm/yyyy", "2026-03-04"),
]


def saved(book):
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def as_xlsx():
    book = openpyxl.Workbook()
    for column, (value, pattern, _seen) in enumerate(CELLS, 1):
        book.active.cell(3, column, value).number_format = pattern
    return saved(book)


def as_xls():
    book = xlwt.Workbook()
    sheet = book.add_sheet("Sheet")
    for column, (value, pattern, _seen) in enumerate(CELLS):
        sheet.write(2, column, value, xlwt.easyxf(num_format_str=pattern))
    return saved(book)


def as_ods(rows=1, columns=1):
    book, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="Sheet")
    row = table.TableRow(numberrowsrepeated=rows)
    for value, pattern, seen in CELLS:
        if isinstance(value, date):
            typed = {"valuetype": "date", "datevalue": value}
        elif isinstance(value, str):
            typed = {"valuetype": "string"}
        else:
            typed = {"valuetype": "percentage" if "%" in pattern else "float", "value": value}
        cell = table.TableCell(numbercolumnsrepeated=columns, **typed)
        cell.addElement(text.P(text=seen.replace(".", ",")))
        row.addElement(cell)
    row.addElement(table.TableCell(numbercolumnsrepeated=16_000))
    for each in (table.TableRow(numberrowsrepeated=2), row, table.TableRow(numberrowsrepeated=1_048_000)):
        sheet.addElement(each)
    book.spreadsheet.addElement(sheet)
    return saved(book)


@pytest.mark.parametrize("write", [as_xlsx, as_xls, as_ods])
def test_cells_read_as_their_author_saw_them(write):
    assert read_rows(write()) == [[seen for _value, _pattern, seen in CELLS]]
    assert read_table(write(), []).header.number == 3


@pytest.mark.parametrize("write", [as_xlsx, as_xls, as_ods])
def test_a_cut_off_spreadsheet_is_refused(write):
    with pytest.raises(TableError, match="damaged"):
        read_rows(write()[:1000])


def test_a_stored_number_is_never_taken_for_thousands():
    content = to_xlsx({"a": [["x"], [1.234], ["0,5"]]})
    assert read_table(content, [Column("x", kind="quantity")]).values("x") == ["1.234", "0.5"]


def test_a_formula_s_error_is_not_an_empty_cell():
    book = openpyxl.Workbook()
    book.active.append(["x"])
    book.active.append(["#DIV/0!"])
    with pytest.raises(TableError, match="Row 2, x: “#DIV/0!”"):
        read_table(saved(book), [Column("x", kind="number")]).values("x")


def test_the_sheet_is_found_by_its_headers_or_asked_about():
    content = to_xlsx({"Notes": [["read me"]], "2025": [["x", "y"], [1, 2]], "2026": [["x"], [3]]})
    assert read_table(content, [Column("y", required=True)]).values("y") == ["2"]
    with pytest.raises(Ambiguous) as asked:
        read_table(content, [Column("x", required=True)])
    assert list(asked.value.question.choices) == ["2025", "2026"]
    assert read_table(content, [Column("x")], {"sheet": "2026"}).values("x") == ["3"]


def test_a_zip_bomb_is_refused_unopened():
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/workbook.xml", b" " * 101_000_000)
    with pytest.raises(TableError, match="unpacks to more than 100 MB"):
        read_rows(content.getvalue())


@pytest.mark.parametrize("repeats", [{"rows": 10**9}, {"columns": 10**9}])
def test_repeats_past_the_limits_are_refused(repeats):
    with pytest.raises(TableError, match="at most"):
        read_rows(as_ods(**repeats))


def test_a_stray_cell_in_the_far_corner_is_refused():
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = "x"
    with pytest.raises(TableError, match="at most"):
        read_rows(saved(book))
