"""A block of numbers whose columns have no fixed meaning, as a worksheet's grid takes it."""

from itertools import zip_longest

from labsite.core.files.grid import MOST_COLUMNS, GridRow, check_size
from labsite.core.files.numbers import is_number, split_unit
from labsite.core.files.refusals import Answers, TableError
from labsite.core.files.tables import Column, Table, read_grid
from labsite.metrology.decimal_marks import marks_of, with_points
from labsite.metrology.translation import _


def _is_quantity(cell: str) -> bool:
    number, unit = split_unit(cell)
    return is_number(number) and not unit.startswith(("-", "/", ":")) and len(unit.split()) < 2


def _settled(rows: list[GridRow], left: int, separator: str, answers: Answers) -> list[list[str]]:
    """The cells from column `left` on. A cell stays as typed unless it would be misread so."""
    columns = {at: Column(str(at), kind="quantity") for at in range(left, max(len(row.cells) for row in rows))}
    positions = {column.key: at for at, column in columns.items()}
    table = Table(list(columns.values()), positions, [], GridRow(0, []), rows, separator, answers)
    readers = {at: table.reader(column) for at, column in columns.items()}

    def settled(at: int, cell: str) -> str:
        if not _is_quantity(cell):
            return cell
        bare = cell.lstrip("±+/- ") if cell.startswith(("±", "+")) else cell
        plain = readers[at](cell)
        is_alike = plain.replace(" ", "") == bare.replace(" ", "").replace(",", ".")
        return cell if is_alike else cell.removesuffix(bare) + plain

    return [[settled(at, row.cell(at)) for at in columns] for row in rows]


def read_block(content: bytes | str, answers: Answers) -> list[list[str]]:
    """The rows from the first that starts with a number."""
    grid = read_grid(content, answers)
    firsts = [next(at for at, cell in enumerate(row.cells) if cell) for row in grid.rows]
    starts = [(at, index) for index, at in enumerate(firsts) if _is_quantity(grid.rows[index].cells[at])]
    if not starts:
        raise TableError(_("No row starts with a number. The first column holds the points."))
    start = min(starts)[1]
    return _settled(grid.rows[start:], min(firsts[start:]), grid.separator, answers)


def read_pasted(text: str, answers: Answers, numbers: int = MOST_COLUMNS) -> list[list[str]]:
    """Cells copied from a spreadsheet, each in its place. Only the first `numbers` columns can hold numbers."""
    grid = read_grid(text, {**answers, "separator": "tab"})
    height, width = grid.rows[-1].number, max(len(row.cells) for row in grid.rows)
    check_size(height, width, height * width)
    filled = {row.number: row.cells for row in grid.rows}
    lines = [filled.get(number, []) for number in range(1, height + 1)]
    settled = _settled([GridRow(0, cells[:numbers]) for cells in lines], 0, grid.separator, answers)
    return [figures + cells[numbers:] for figures, cells in zip(settled, lines, strict=True)]


def respelt(rows: list[list[str]]) -> list[list[str]]:
    """Settled rows for a grid that would ask about 1,234 again: it becomes 1.234 unless its column shows a mark."""
    marks = [marks_of(column) for column in zip_longest(*rows, fillvalue="")]
    return [
        [with_points(cell) if not marks[at] and _is_quantity(cell) else cell for at, cell in enumerate(row)]
        for row in rows
    ]
