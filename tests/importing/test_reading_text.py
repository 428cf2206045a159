from datetime import date
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from budgets.engine.document.reading import read_document
from labsite.core.documents.sheets import to_csv
from labsite.core.files import grid
from labsite.core.files.blocks import read_block
from labsite.core.files.tables import Ambiguous, Column, DateColumn, NumberColumn, TableError, read_rows, read_table
from labsite.metrology.errors import InputError

SAMPLES = Path(__file__).parent / "samples"
WESTERN = [["Maker", "Serial"], ["Wägetechnik Süd", "007412"], ["Acme, Ltd; 5 µm", "1E5"], ["Nord", "03-11"]]
CYRILLIC = [["Виробник", "Зав. №"], ["Завод «Приклад»", "б/н"]]
READINGS = [Column("x", names="reading|показ", kind="number", required=True)]


def as_text(rows, separator):
    return "\r\n".join(separator.join(f'"{c}"' if separator in c else c for c in row) for row in rows)


@pytest.mark.parametrize("separator", ",;\t")
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "legacy"])
@pytest.mark.parametrize(("rows", "legacy"), [(WESTERN, "cp1252"), (CYRILLIC, "cp1251")])
def test_a_table_reads_alike_in_every_encoding_and_with_every_separator(rows, legacy, encoding, separator):
    assert read_rows(as_text(rows, separator).encode(legacy if encoding == "legacy" else encoding)) == rows


def test_a_code_page_that_no_word_settles_is_asked_about():
    content = "value;unit\n10;В".encode("cp1251")
    with pytest.raises(Ambiguous) as asked:
        read_rows(content)
    assert asked.value.question.choices == {"windows-1251": "10;В", "windows-1252": "10;Â"}
    assert read_rows(content, answers={"encoding": "windows-1251"})[1] == ["10", "В"]


@pytest.mark.parametrize(
    ("text", "encoding"), [("Завод;Гиря", "koi8-r"), ("Завод;Гиря", "cp866"), ("Łódź;Wrocław", "cp1250")]
)
def test_a_third_code_page_is_not_passed_off_as_one_of_ours(text, encoding):
    with pytest.raises(TableError):
        read_rows(text.encode(encoding))


def test_damaged_utf8_is_refused_with_its_line():
    with pytest.raises(TableError, match="Line 2"):
        read_rows("Виробник;Тип\n".encode() + b"\xff;1")


@pytest.mark.parametrize(("title", "encoding"), [("Штангенциркуль, 5 µm", "cp1251"), ("Meßschieber, 5 µm", "cp1252")])
def test_budget_documents_have_the_same_tolerance(title, encoding):
    assert read_document(f"title: {title}".encode(encoding)) == {"title": title}
    with pytest.raises(InputError, match="line 2"):
        read_document("title: x\nunit: В".encode("cp1251"))


def test_a_declared_separator_is_obeyed():
    assert read_rows(b"sep=|\r\na,b|c\r\n1,5|2") == [["a,b", "c"], ["1,5", "2"]]


def test_commas_in_titles_headers_and_numbers_do_not_outvote_semicolons():
    assert read_rows(b"Lab, 2026\nx, mm;y\n1,5;2\n2,5;3")[1:] == [["x, mm", "y"], ["1,5", "2"], ["2,5", "3"]]


def test_title_and_empty_rows_are_passed_over_and_rows_keep_their_numbers():
    table = read_table("Protocol 7;;\n;;\n;ПОКАЗ, мм;\n;1,50;\n\n;x1;\n;ПОКАЗ, мм;", READINGS)
    assert table.note("x") == "мм"
    assert table.read().values == {4: {"x": "1.50"}}
    assert [str(problem) for problem in table.read().problems] == ["Row 6, ПОКАЗ, мм: “x1” is not a number."]


def test_u_and_capital_u_are_different_columns():
    assert read_table("U,u\n2,1", [Column("u"), Column("U")]).read().values == {2: {"u": "1", "U": "2"}}


@pytest.mark.parametrize("content", [b"reading\n10,52\n9,98", "10,52\n9,98", b"Reading, mm\n10,52\n9,98\n10,02"])
def test_one_column_of_decimal_commas_is_not_split(content):
    assert read_table(content, READINGS, by_position=True).values("x")[:2] == ["10.52", "9.98"]


def test_a_file_that_may_be_one_column_or_two_is_asked_about():
    with pytest.raises(Ambiguous, match="one number or two"):
        read_rows(b"1,5\n2,7")
    assert read_rows(b"x,y\n1,5\n2,7")[1] == ["1", "5"]


def test_a_decimal_comma_that_splits_a_cell_is_an_error():
    with pytest.raises(TableError, match="Row 3: The row has more cells"):
        read_table(b"name,reading\na,1.5\nb,2,5\nc,3", READINGS).values("x")


def test_an_open_quotation_mark_does_not_swallow_rows():
    with pytest.raises(TableError, match="Row 2: a quotation mark"):
        read_rows(b'a,b\n"1,2\n3,4\n')


def test_our_own_exports_read_back_as_typed():
    rows = [["name", "serial"], ["=1+1", "007412"], ["@home", "1E5"], ["-5 V", "03-11"], ["'quoted'", "-0.10"]]
    assert read_rows(to_csv(rows)) == rows


@pytest.mark.parametrize(
    ("cells", "numbers"),
    [
        (["0,10", "−1 234,5", "1\u00a0000", "+3"], ["0.10", "-1234.5", "1000", "3"]),
        (["1,234", "0,5"], ["1.234", "0.5"]),
        (["1,234", "1,234.5"], ["1234", "1234.5"]),
        (["1.234", "1.234,5"], ["1234", "1234.5"]),
        (["1,5E-3", "2·10⁻⁶", "0,000 12", ",5"], ["1.5E-3", "2e-6", "0.00012", "0.5"]),
    ],
)
def test_numbers_keep_their_digits_and_are_settled_by_their_column(cells, numbers):
    assert list(map(NumberColumn.of(cells).read, cells)) == numbers


@pytest.mark.parametrize("cell", ["nan", "inf", "1e999", "1 2", "1,2,3", "03-11", "1_000", "٣", "10³", "--1"])
def test_what_is_not_a_number_is_refused(cell):
    with pytest.raises(TableError, match="not a number"):
        NumberColumn.of([cell]).read(cell)


@pytest.mark.parametrize("cell", ["1,234", "1.234"])
def test_a_number_that_its_column_does_not_settle_is_asked_about(cell):
    content = f"name;reading\na;{cell}\nb;17"
    with pytest.raises(Ambiguous, match="Row 2, reading"):
        read_table(content, READINGS).values("x")
    read = {read_table(content, READINGS, {"decimal": mark}).values("x")[0] for mark in ("point", "comma")}
    assert read == {"1234", "1.234"}


@pytest.mark.parametrize(
    "cell",
    [
        *("2026-03-04", "2026/3/4", "20260304", "04.03.2026", "4.3.26", "2026-03-04T10:30:00Z", "04.03.2026 0:00"),
        *("4 March 2026", "Mar 4th, 2026", "04-MAR-26", "Wednesday, March 4, 2026", "46085"),
        *("4 березня 2026 р.", "«04» марта 2026 г.", "4 бер. 2026"),
    ],
)
def test_dates_are_read_in_the_usual_spellings(cell):
    assert DateColumn.of([cell]).read(cell) == date(2026, 3, 4)


@pytest.mark.parametrize("cell", ["2026", "31.02.2026", "March 2026", "03-11", "12", "1.2.3", "4 Smarch 2026"])
def test_what_is_not_a_date_is_refused(cell):
    with pytest.raises(TableError, match="not a date"):
        DateColumn.of([cell]).read(cell)


def test_the_order_of_day_and_month_is_settled_by_the_column_or_asked_about():
    assert DateColumn.of(["03/04/2026", "28/11/2025"]).read("03/04/2026") == date(2026, 4, 3)
    assert DateColumn.of(["03/04/2026", "11/28/2025"]).read("03/04/2026") == date(2026, 3, 4)
    assert DateColumn.of(["03/04/2026"], "mdy").read("03/04/2026") == date(2026, 3, 4)
    with pytest.raises(Ambiguous):
        DateColumn.of(["03/04/2026", "2025-11-28"]).read("03/04/2026")
    with pytest.raises(TableError, match="day first in some rows"):
        DateColumn.of(["03/04/2026", "11/28/2025", "28/11/2025"]).read("03/04/2026")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"%PDF-1.7", "not a table"),
        (b"a,b\n\x01\x02", "control characters"),
        (b"1\n" * (grid.MOST_ROWS + 1), "at most"),
        (b"a;" * 300, "at most"),
        (b"a" * 200_000, "too long"),
        (b" " * (grid.MOST_BYTES + 1), "larger than 20 MB"),
    ],
    ids=range(7),
)
def test_files_past_a_limit_are_refused(content, cause):
    with pytest.raises(TableError, match=cause):
        read_rows(content)


@settings(max_examples=300, deadline=None)
@given(st.binary(max_size=60) | st.text('xdq,;\t\n\r" .-/0123eE±⁻²%', max_size=60).map("x;d;q\n{}".format))
def test_any_content_is_read_or_refused_but_never_crashes(content):
    columns = [Column("x", kind="number"), Column("d", kind="date"), Column("q", kind="quantity")]
    try:
        table = read_table(content, columns, by_position=True)
        assert len(table.values("x")) == len(table.rows)
    except TableError as error:
        assert str(error)


def test_a_worksheet_s_block_stays_as_typed_unless_its_column_shows_thousands():
    content = b";2026 run at the bench\n;;1;2\n;500;499.5;500\n;1000;1,000;500 + 500"
    assert read_block(content, {}) == [["500", "499.5", "500"], ["1000", "1000", "500 + 500"]]
    with pytest.raises(Ambiguous):
        read_block(b"1;1,002\n2;2,001", {})
    assert read_block(b"1;1,002\n2;2,001", {"decimal": "comma"}) == [["1", "1,002"], ["2", "2,001"]]


def test_a_header_in_capitals_does_not_turn_millivolts_into_megavolts():
    with pytest.raises(TableError, match="mega or milli"):
        read_table("READING (MV)\n1", READINGS).note("x")
    assert read_table("Reading (MV)\n1", READINGS).note("x") == "MV"
    assert read_table("Reading (µm)\n1".upper(), READINGS).note("x") == "µm"
