"""The one table reader: CSV, TSV, XLSX, XLS, ODS and pasted text. It needs no database and no installed apps.

    table = read_table(content, [Column("x", kind="number", required=True), Column("day", names="дата", kind="date")])
    table.values("x")           # ["0.10", "-1234.5"]: the digits as typed, with a decimal point
    table.read()                # every row's values by key, with the errors and questions instead of raising them
    read_rows(content)          # only the cells, as text

Everything here refuses with TableError. Where a file can be read in two ways that is its subclass Ambiguous, whose
question is settled by reading again with `answers`.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property, lru_cache

from labsite.core.files.dates import DateColumn
from labsite.core.files.delimited import read_delimited
from labsite.core.files.grid import MOST_BYTES, Grid, GridRow
from labsite.core.files.headers import Column, find_header, match_columns, note_of
from labsite.core.files.numbers import NumberColumn, is_number, marks_shown
from labsite.core.files.refusals import Ambiguous, Answers, Question, TableError, shown
from labsite.core.files.workbooks import XLS_MARK, ZIP_MARK, read_workbook
from labsite.metrology.translation import _

__all__ = [
    "Ambiguous",
    "Column",
    "DateColumn",
    "NumberColumn",
    "Problem",
    "Question",
    "Table",
    "TableError",
    "is_number",
    "read_grid",
    "read_rows",
    "read_table",
]

_OTHER_FILES = (b"%PDF", b"\x89PNG", b"\xff\xd8\xff", b"GIF8", b"{\\rtf", b"\x1f\x8b", b"<?xml", b"<!DOCTYPE", b"<html")
_NO_VALUE = {"-", "–", "—", "n/a", "na", "н/д"}


def read_rows(content: bytes | str, name: str = "", answers: Answers | None = None) -> list[list[str]]:
    """Every row that is not empty, title rows included, as text and all of one width."""
    rows = read_grid(content, answers).rows
    width = max(len(row.cells) for row in rows)
    return [row.cells + [""] * (width - len(row.cells)) for row in rows]


def read_grid(content: bytes | str, answers: Answers | None = None, columns: Sequence[Column] = ()) -> Grid:
    """The rows with their numbers. The format is told from the content, as a file's name often misleads."""
    answers = answers or {}
    if len(content) > MOST_BYTES:
        raise TableError(_("The file is larger than %(limit)s MB.") % {"limit": MOST_BYTES // 1_000_000})
    if isinstance(content, bytes) and content.startswith(_OTHER_FILES):
        raise TableError(_("This is not a table. Use a CSV, TSV, XLSX, XLS or ODS file."))
    if isinstance(content, bytes) and content.startswith((ZIP_MARK, XLS_MARK)):
        grids = read_workbook(content)
    else:
        grids = [read_delimited(content, answers)]
    if not grids or not grids[0].rows:
        raise TableError(_("The table is empty."))
    return _chosen_sheet(grids, answers.get("sheet", ""), columns)


def _chosen_sheet(grids: list[Grid], answer: str, columns: Sequence[Column]) -> Grid:
    required = {column.key for column in columns if column.required}

    def fits(grid: Grid) -> bool:
        found = match_columns(grid.rows[find_header(grid.rows, columns)].cells, columns)
        return bool(found) and required <= found.keys()

    if len(grids) > 1:
        grids = [grid for grid in grids if grid.sheet == answer] or (not answer and list(filter(fits, grids))) or grids
    if len(grids) > 1:
        raise Ambiguous("sheet", _("Which sheet holds the table?"), {grid.sheet: grid.sheet for grid in grids})
    return grids[0]


@dataclass(frozen=True)
class Problem:
    row: int | None
    column: str
    cause: str

    def __str__(self) -> str:
        place = [_("Row %(row)s") % {"row": self.row} if self.row else "", self.column]
        return ": ".join(filter(None, (", ".join(filter(None, place)), self.cause)))


@dataclass
class Reading:
    """`values` has each row's number and its cells by key; a row with a problem or a question is left out."""

    values: dict[int, dict[str, str]] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)
    questions: dict[str, Question] = field(default_factory=dict)


@dataclass(frozen=True)
class Table:
    columns: Sequence[Column]
    positions: Mapping[str, int]
    titles: list[GridRow]
    header: GridRow
    rows: list[GridRow]
    separator: str
    answers: Answers

    def __contains__(self, key: str) -> bool:
        return key in self.positions

    def heading(self, key: str) -> str:
        return self.header.cell(self.positions[key]) if key in self else ""

    def note(self, key: str) -> str:
        """What the header adds to the column's name, which is mostly a unit: “µm” for “Error (µm)”."""
        return note_of(self.heading(key))

    def cells(self, key: str) -> list[str]:
        return [row.cell(self.positions[key]) if key in self else "" for row in self.rows]

    def values(self, key: str) -> list[str]:
        """One column, with "" for an empty cell. Raises the table's first problem or question."""
        reading = self._reading
        if reading.problems:
            raise TableError(str(reading.problems[0]))
        for question in reading.questions.values():
            raise Ambiguous(question.key, question.text, question.choices)
        return [values[key] for values in reading.values.values()]

    def read(self) -> Reading:
        """Numbers come with a decimal point and dates as ISO; a column that is absent gives ""."""
        return self._reading

    @cached_property
    def _reading(self) -> Reading:
        reading = Reading()
        for column in self.columns:
            if column.required and column.key not in self:
                reading.problems.append(Problem(self.header.number, "", _no_such_header(column.title, self.header)))
        if not self.rows:
            reading.problems.append(Problem(None, "", _("The table has a header but no rows.")))
        if not reading.problems:
            readers = [(column, self.reader(column)) for column in self.columns if column.key in self]
            for row in self.rows:
                self._read_row(row, readers, reading)
        return reading

    def _read_row(self, row: GridRow, readers: list[tuple[Column, Callable[[str], str]]], reading: Reading) -> None:
        if self.separator == "," and self.header.cells and len(row.cells) > len(self.header.cells):
            cause = _("The row has more cells than the header. A cell that holds a comma needs quotation marks.")
            reading.problems.append(Problem(row.number, "", cause))
            return
        values = dict.fromkeys((column.key for column in self.columns), "")
        sound = True
        for column, reader in readers:
            cell = row.cell(self.positions[column.key])
            try:
                if cell and (column.kind == "text" or cell.casefold() not in _NO_VALUE):
                    values[column.key] = reader(cell)
                elif column.required:
                    raise TableError(_("The cell is empty."))
            except TableError as error:
                sound = False
                problem = Problem(row.number, shown(self.heading(column.key)) or column.title, str(error))
                if isinstance(error, Ambiguous):
                    key = error.question.key
                    reading.questions.setdefault(key, Question(key, str(problem), error.question.choices))
                else:
                    reading.problems.append(problem)
        if sound:
            reading.values[row.number] = values

    def reader(self, column: Column) -> Callable[[str], str]:
        """Reads one cell in the light of the rest of its column."""
        if column.kind == "text":
            return str
        if column.kind == "date":
            dates = DateColumn.of(self.cells(column.key), self.answers.get("dates", ""))
            return cache(lambda cell: dates.read(cell).isoformat())
        numbers = NumberColumn.of(self.cells(column.key), self.answers.get("decimal", ""), self._usual_marks)
        # By type as well, since a stored 1.234 and a typed one may differ.
        readers = {"number": numbers.read, "quantity": numbers.read_with_unit, "size": numbers.read_size}
        return lru_cache(None, typed=True)(readers[column.kind])

    @cached_property
    def _usual_marks(self) -> set[str]:
        """Semicolons come from countries where a point may group thousands, so there it is not taken on trust."""
        numeric = [column.key for column in self.columns if column.kind in ("number", "quantity", "size")]
        marks = marks_shown(cell for key in numeric for cell in self.cells(key))
        return marks if len(marks) == 1 else set() if marks or self.separator == ";" else {"."}


def read_table(
    content: bytes | str,
    columns: Sequence[Column],
    answers: Answers | None = None,
    *,
    mapping: Mapping[str, str] | None = None,
    header_row: int | None = None,
    by_position: bool = False,
) -> Table:
    """Finds the header and the columns.

    `mapping` overrules the headers by key, with another header, a position from 1, or "" to leave the column out.
    With `by_position`, a table of numbers in which no header is known is taken to be in the order of `columns`.
    """
    grid = read_grid(content, answers, columns)
    index = find_header(grid.rows, [*columns, *(Column(name) for name in (mapping or {}).values() if name[:1] > "9")])
    if header_row:
        index = next((at for at, row in enumerate(grid.rows) if row.number >= header_row), index)
    titles, header, rows = grid.rows[:index], grid.rows[index], grid.rows[index + 1 :]
    positions = match_columns(header.cells, columns)
    if by_position and not positions:
        start = next((at for at, row in enumerate(grid.rows) if any(map(is_number, row.cells))), len(grid.rows))
        titles, rows = grid.rows[: max(start - 1, 0)], grid.rows[start:]
        header = grid.rows[start - 1] if start else GridRow(0, [])
        filled = sorted({at for row in rows for at, cell in enumerate(row.cells) if cell})
        if len(header.cells) <= max(filled, default=0):
            header = GridRow(header.number, [])
        if len(filled) <= len(columns):
            positions = {column.key: at for column, at in zip(columns, filled, strict=False)}
    chosen = {key: _position(key, wanted, header, columns) for key, wanted in (mapping or {}).items()}
    required = [column.key for column in columns if column.required]
    found = {key: at for key, at in positions.items() if key in required or at not in chosen.values()}
    kept = {key: at for key, at in (found | chosen).items() if at is not None}
    # A printed list repeats its header on each page.
    rows = [row for row in rows if row.cells != header.cells]
    return Table(columns, kept, titles, header, rows, grid.separator, answers or {})


def _position(key: str, wanted: str, header: GridRow, columns: Sequence[Column]) -> int | None:
    if key not in (keys := [column.key for column in columns]):
        message = _("There is no column “%(key)s” to fill. Choose from: %(keys)s.")
        raise TableError(message % {"key": shown(key), "keys": ", ".join(keys)})
    if not wanted:
        return None
    if re.fullmatch("[1-9][0-9]{0,2}", wanted):
        return int(wanted) - 1
    if (at := match_columns(header.cells, [Column(wanted)]).get(wanted)) is None:
        raise TableError(_no_such_header(wanted, header))
    return at


def _no_such_header(name: str, header: GridRow) -> str:
    message = _("No column is headed “%(name)s”. The headers are: %(headers)s.")
    return message % {"name": shown(name), "headers": shown(", ".join(filter(None, header.cells)), 200)}
