"""Finds the tables in a DCC's results. Providers lay them out in five ways:

1. a list whose quantities are whole columns;  2. a named list for each column;  3. a nested list for each row;
4. a result for each column;  5. a result for each point.
"""

from dataclasses import replace
from itertools import groupby

from certificates.engine.dcc.elements import DCC, Element, find_all, refuse
from certificates.engine.dcc.quantities import QuantityReader
from certificates.engine.provided import MAX_COLUMNS, ProviderColumn, ProviderTable
from labsite.metrology.translation import _


def tables_of(reader: QuantityReader, results: list[Element]) -> list[ProviderTable]:
    """`results` are the dcc:result elements of one measurement, or conditions that hold data as they do."""
    tables = []
    for result in results:
        if misplaced := [child for child in result if child.tag in (f"{DCC}quantity", f"{DCC}list")]:
            for quantity in result.iter(f"{DCC}quantity"):
                reader.columns(quantity)
            refuse(misplaced[0], _("A result's quantities must stand inside “data”."))
        for data in find_all(result, "dcc:data"):
            tables += _tables_in(reader, data, reader.name_of(result), result.get("refType", ""))
    return _points_joined(_columns_joined(tables))


def _tables_in(reader: QuantityReader, holder: Element, title: str, ref_type: str) -> list[ProviderTable]:
    for child in holder:
        if child.tag in (f"{DCC}formula", f"{DCC}byteData", f"{DCC}xml"):
            reader.note_unsupported(child)
    own_name = reader.name_of(holder)
    quantities = list(filter(None, map(reader.columns, find_all(holder, "dcc:quantity"))))
    tables = _from_quantities(holder, quantities, title, own_name or title, holder.get("refType") or ref_type)
    lists = find_all(holder, "dcc:list")
    nested = [_tables_in(reader, each, title, "") for each in lists]
    if len(lists) > 1 and all(len(found) == 1 for found in nested):
        parts = [found[0] for found in nested]
        if all(map(reader.name_of, lists)) and all(map(_is_column, parts)) and _same_length(parts):
            return [*tables, *_beside(holder, parts, title)]
        if all(part.length == 1 for part in parts) and len({_shape(part) for part in parts}) == 1:
            return [*tables, _stacked(parts, title)]
    for each, found in zip(lists, nested, strict=True):
        name = reader.name_of(each)
        named = len(lists) > 1 and name and name != title
        tables += [replace(table, title=f"{table.title}: {name}") if named else table for table in found]
    return tables


def _from_quantities(
    holder: Element, quantities: list[list[ProviderColumn]], title: str, name: str, ref_type: str
) -> list[ProviderTable]:
    if not quantities:
        return []
    parts = [ProviderTable(title, tuple(columns)) for columns in quantities]
    is_unnamed_list = holder.tag == f"{DCC}list" and not find_all(holder, "dcc:name")
    among_rows = is_unnamed_list and len(find_all(holder.getparent(), "dcc:list")) > 1
    if not among_rows and all(part.length == 1 for part in parts) and len({_shape(part) for part in parts}) == 1:
        parts = [_stacked(parts, title)]
    columns = [column for part in parts for column in part.columns]
    if len(parts) == 1:
        columns = [replace(each, name=each.name or name, ref_type=each.ref_type or ref_type) for each in columns]
    lengths = sorted({len(column.cells) for column in columns} - {1})
    if len(lengths) > 1 and holder.tag == f"{DCC}list":
        cause = _("The columns of this table differ in length: %(lengths)s values.")
        refuse(holder, cause % {"lengths": ", ".join(map(str, lengths))})
    # A single value beside longer columns is a result of its own: repeating it would be a guess.
    by_length: dict[int, list[ProviderColumn]] = {}
    for column in columns:
        by_length.setdefault(len(column.cells), []).append(column)
    return [_checked(holder, ProviderTable(title, tuple(alike))) for alike in by_length.values()]


def _checked(holder: Element, table: ProviderTable) -> ProviderTable:
    if len(table.columns) > MAX_COLUMNS:
        refuse(holder, _("A table has at most %(limit)s columns.") % {"limit": MAX_COLUMNS})
    return table


def _shape(table: ProviderTable) -> tuple[object, ...]:
    return tuple((column.name, column.ref_type, column.is_text, *column.units) for column in table.columns)


def _is_column(table: ProviderTable) -> bool:
    return sum(not column.is_alternative for column in table.columns) == 1


def _same_length(tables: list[ProviderTable]) -> bool:
    return len({table.length for table in tables}) == 1


def _beside(holder: Element, parts: list[ProviderTable], title: str) -> list[ProviderTable]:
    """Single values that are all in different units are different quantities, not the cells of one row."""
    if parts[0].length == 1 and len({part.columns[0].units[0] for part in parts}) == len(parts):
        return [replace(part, title=part.columns[0].name) for part in parts]
    return [_checked(holder, ProviderTable(title, tuple(column for part in parts for column in part.columns)))]


def _stacked(rows: list[ProviderTable], title: str) -> ProviderTable:
    return ProviderTable(
        title,
        tuple(
            replace(column, cells=tuple(cell for row in rows for cell in row.columns[index].cells))
            for index, column in enumerate(rows[0].columns)
        ),
    )


def _columns_joined(tables: list[ProviderTable]) -> list[ProviderTable]:
    joined: list[ProviderTable] = []
    for length, group in groupby(tables, lambda table: table.length if _is_column(table) else 0):
        run = list(group)
        if length > 1 and 1 < len(run) <= MAX_COLUMNS and not all(each.columns[0].has_uncertainty for each in run):
            run = [ProviderTable("", tuple(column for table in run for column in table.columns))]
        joined += run
    return joined


def _points_joined(tables: list[ProviderTable]) -> list[ProviderTable]:
    """Results with the same columns are points of one table, unless a point recurs: mass and conventional mass."""
    joined: list[ProviderTable] = []
    for shape, group in groupby(tables, lambda table: _shape(table) if table.length == 1 else None):
        run = list(group)
        first = [table.columns[0] for table in run]
        has_points = not _is_column(run[0]) and not any(column.has_uncertainty for column in first)
        if shape and len(run) > 1 and has_points and len({column.cells[0].value for column in first}) == len(run):
            titles = [table.title for table in run]
            whole = _stacked(run, titles[0] if len(set(titles)) == 1 else "")
            if len(set(titles)) > 1:
                # The titles may name a range or a frequency, so they stay in sight and can split the table again.
                cells = (replace(column.cells[0], value=title) for column, title in zip(first, titles, strict=True))
                named = tuple(replace(cell, written_unit="", unit="", is_text=True) for cell in cells)
                whole = replace(whole, columns=(*whole.columns, ProviderColumn(_("Name of the result"), named)))
            run = [whole]
        joined += run
    return joined
