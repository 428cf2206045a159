"""The table of a fit's points, for the page and the command. Each column is used, or is named to the user."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from django.utils.translation import gettext as _

from labsite.core.files.headers import folded, split_note
from labsite.core.files.tables import Column, NumberColumn, Table, TableError, is_number, read_grid, read_table
from labsite.metrology import limits
from labsite.metrology.errors import InputError, at, excerpt
from labsite.metrology.quantities import check_unit
from labsite.metrology.stated_k import without_k
from labsite.metrology.units import parse_unit

COLUMNS = (
    Column("x", kind="number", required=True),
    Column("y", kind="number", required=True),
    Column("u", names="u_y|u(y)|u (y)", kind="number"),
    Column("u_x", names="u(x)|u (x)", kind="number"),
    Column("cov_xy", names="cov(x,y)|cov(x, y)|u_xy|cov", kind="number"),
    Column("r_xy", names="r(x,y)|r(x, y)", kind="number"),
)
_BY_POSITION = COLUMNS[:3]
_UNCERTAINTY_OF = re.compile(r"u(?:_|\s*\()\s*(\w+)")
_CAPITAL_U = re.compile(r"U(?![a-z]{2}|[A-Z]{2})")
_EXPANDED = re.compile(r"expanded|\bexp\b|_exp|расшир|розшир|(?<![\d.,])9[059](?!\d)|\b[23]\s*(σ|sigma|s\b|u\b)", re.I)


@dataclass(frozen=True)
class PointTable:
    columns: dict[str, list[str]]  # by the names of the arguments of `read_points`
    headings: dict[str, str]
    notes: dict[str, str]  # what the headers of x and y add to their names
    warnings: list[str]

    @property
    def axis_names(self) -> tuple[str, str]:
        return self.headings["x"] or "x", self.headings["y"] or "y"

    def unit_of(self, axis: str, typed: str) -> str:
        """A typed unit stands in for a header's note that is no unit, and never overrules one."""
        note = self.notes[axis]
        try:
            in_header = parse_unit(note)
            check_unit(note)
        except InputError:
            return typed or note
        with at(f"{axis}_unit"):
            if note and typed and parse_unit(typed) != in_header:
                raise InputError("", _("The table's header gives another unit: %(unit)s.") % {"unit": note})
        return typed or note


def read_point_table(content: bytes | str, answers: Mapping[str, str]) -> PointTable:
    table, warnings = read_table(content, COLUMNS, answers), []
    if not table.positions:
        table = read_table(content, _BY_POSITION, answers, by_position=True)
        warnings += _check_order(table)
    columns = {key: table.values(key) for key in ("x", "y")}
    columns |= {key: values for key in table.positions if any(values := table.values(key))}
    for key, of in (("u", "y"), ("u_x", "x")):
        if key in columns:
            _check_uncertainty(table, key, of)
    for key in columns.keys() & {"cov_xy", "r_xy"}:
        if table.note(key).replace(" ", "") not in ("", "x,y"):
            text = _("Head the column %(key)s with no unit, and give it in the units of x and y.")
            raise TableError(text % {"key": key})
    for key, values in columns.items():
        _check_rows(table, key, values, columns.get("u_x"))
    if unused := _unused(table):
        weighted = _("These columns are not used: %(columns)s. A fit reads x, y, u_x, u_y, and cov_xy or r_xy.")
        text = weighted if "u" in columns else _("No column is headed u or u_y. Not used: %(columns)s.")
        warnings.append(text % {"columns": ", ".join(unused)})
    headings = {key: table.heading(key) for key in table.positions}
    return PointTable(columns, headings, {axis: table.note(axis) for axis in "xy"}, warnings)


def _check_order(table: Table) -> list[str]:
    """Columns with other headers are taken as x, y and u, unless a header itself speaks against that."""
    x, y, u = map(table.heading, ("x", "y", "u"))
    of_third = _UNCERTAINTY_OF.match(u)
    third_is_of_x = bool(x and of_third and folded(of_third[1]) == folded(split_note(x)[0]))
    if third_is_of_x or (u and _UNCERTAINTY_OF.match(y)):
        raise _unclear(u if third_is_of_x else y)
    if _UNCERTAINTY_OF.match(y):
        return [_("The column “%(header)s” is taken as y.") % {"header": excerpt(y)}]
    if u and not of_third:
        return [_("The column “%(header)s” is taken as the standard uncertainty of y.") % {"header": excerpt(u)}]
    return []


def _unclear(header: str) -> TableError:
    text = _("It is not clear what “%(header)s” is the uncertainty of. Head the columns x, u_x, y and u_y.")
    return TableError(text % {"header": excerpt(header)})


def _check_uncertainty(table: Table, key: str, of: str) -> None:
    (heading, k), order = without_k(table.heading(key)), table.positions
    note = split_note(heading)[1] if k else table.note(key)
    # Among headers in capitals, or beside a name such as "Uncertainty", a capital U says nothing.
    is_capital = _CAPITAL_U.match(heading) and not table.heading("x").startswith("X")
    if float(k) != 1 if k else is_capital or _EXPANDED.search(heading):
        raise TableError(
            _("“%(header)s” is an expanded uncertainty. Divide it by its k, and head the column %(key)s.")
            % {"header": excerpt(table.heading(key)), "key": key}
        )
    if key == "u" and order["x"] < order["u"] < order["y"] and folded(split_note(heading)[0]) == "u" and note != "y":
        raise _unclear(heading)
    if note not in ("", of, table.note(of), split_note(table.heading(of))[0]):
        text = _("The column %(key)s must be in the unit of %(of)s, not in “%(unit)s”.")
        raise TableError(text % {"key": key, "of": of, "unit": note})


def _check_rows(table: Table, key: str, values: list[str], u_x: list[str] | None) -> None:
    for index, (row, value) in enumerate(zip(table.rows, values, strict=True)):
        may_be_exact = key == "u_x" or bool(u_x and float(u_x[index] or 0))
        if key == "u" and not may_be_exact and float(value or 0) <= 0:
            raise TableError(_("Row %(row)s: every point needs a u above zero, or none has one.") % {"row": row.number})
        if not value or (key in ("u", "u_x") and float(value) < 0):
            text = _("Row %(row)s: “%(header)s” is empty or negative. Write 0 where there is no such uncertainty.")
            raise TableError(text % {"row": row.number, "header": excerpt(table.heading(key) or key)})


def _unused(table: Table) -> list[str]:
    """Also those without a header."""
    filled = {index for row in table.rows for index, cell in enumerate(row.cells) if cell}
    return [
        excerpt(table.header.cell(index)) or _("column %(number)s") % {"number": index + 1}
        for index in sorted(filled - set(table.positions.values()))
    ]


def read_matrix(content: bytes | str, answers: Mapping[str, str]) -> list[list[str]]:
    """Numbers alone. A header could be the points' numbers, which nothing would tell from a row."""
    grid = read_grid(content, answers)
    if len(grid.rows) > 2 * limits.CORRELATED_POINTS:
        text = _("A fit with a covariance matrix has at most %(limit)s points.")
        raise TableError(text % {"limit": limits.CORRELATED_POINTS})
    for row in grid.rows:
        if not all(map(is_number, row.cells)):
            text = _("Row %(row)s: a covariance matrix has a number in every cell, and no headers.")
            raise TableError(text % {"row": row.number})
    cells = [cell for row in grid.rows for cell in row.cells]
    numbers = NumberColumn.of(cells, answers.get("decimal", ""), "" if grid.separator == ";" else ".")
    return [[numbers.read(cell) for cell in row.cells] for row in grid.rows]
