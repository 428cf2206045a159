"""What a standard's tables become in hindsight, and how much that changes a result (ISO/IEC 17025, 7.10)."""

from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import replace
from enum import IntEnum

from budgets.engine.errors import BudgetError, at
from budgets.engine.quantities import convert, parse_quantity
from budgets.engine.translation import _
from instruments.engine.cells import digits, read_cell, same_kind
from instruments.engine.components import combined
from instruments.engine.history import value_as_in
from instruments.engine.tables import Row, Table, look_up, same_point

# The k of a U that is typed in for the standard.
TYPED_K = 2


class Effect(IntEnum):
    """From the least serious."""

    NONE = 0
    FIGURES = 1
    BEYOND_U = 2
    UNKNOWN = 3
    VERDICT = 4


def _with_unit(place: str, text: str) -> str:
    with at(place):
        return parse_quantity(text).unit


def shifted(tables: Sequence[Table], shift: str, point: str = "", uncertainty: str = "") -> list[Table]:
    """The standard's true value proves `shift` above the value used: at one point, or at all of that kind."""
    unit = _with_unit("shift", shift)
    if not unit and len({table.result_unit for table in tables}) > 1:
        raise BudgetError("shift", _("Give the unit, since the standard's tables are in several."))

    def is_meant(table: Table, row: Row) -> bool:
        if unit and not same_kind(unit, table.result_unit):
            return False
        if not point or any(point.casefold() == each.member.casefold() for each in table.rows):
            return point.casefold() in ("", row.member.casefold())
        typed_unit = _with_unit("point", point) or table.unit
        return same_kind(typed_unit, table.unit) and same_point(
            float(read_cell("point", point, table.unit, table.unit, "point")), row.at
        )

    def moved(table: Table, row: Row) -> Row:
        units = table.result_unit, table.result_unit, "difference"
        by = float(read_cell("shift", shift, *units)) * (-1 if table.states == "error" else 1)
        row = replace(row, value=row.value + by)
        if not uncertainty:
            return row
        u = float(read_cell("uncertainty", uncertainty, *units)) / TYPED_K
        if u <= 0:
            raise BudgetError("uncertainty", _("An uncertainty is greater than zero."))
        factor = u / combined(row.components)
        return replace(row, components=tuple(each.sized(each.standard * factor) for each in row.components))

    if not any(is_meant(table, row) for table in tables for row in table.merged_rows):
        raise BudgetError("point" if point else "shift", _("The standard's calibration has no such value."))
    return [
        replace(table, rows=tuple(moved(table, row) if is_meant(table, row) else row for row in table.merged_rows))
        for table in tables
    ]


def with_shifted_rows(
    tables: Sequence[Table], stated: Sequence[Table], moved: Sequence[Table], *, keep_corrected: bool
) -> list[Table]:
    """`tables` with those rows that were `moved` from the `stated` ones. `keep_corrected` spares the rows that a
    correction has changed since, which then holds the shift already."""

    def layout(these: Sequence[Table]) -> list[tuple[object, ...]]:
        return [(each.position, each.states, each.unit, each.result_unit) for each in these]

    if layout(tables) != layout(stated):
        return list(tables if keep_corrected else moved)

    def merged(table: Table, before: Table, after: Table) -> Table:
        changes = {old.key: (old, new) for old, new in zip(before.merged_rows, after.rows, strict=True) if old != new}
        rows = []
        for row in table.merged_rows:
            old, new = changes.get(row.key, (row, row))
            rows.append(row if keep_corrected and row.value != old.value else new)
        return replace(table, rows=tuple(rows))

    return [merged(*each) for each in zip(tables, stated, moved, strict=True)]


def _found_between_points(table: Table, row: Row, found: Sequence[Table]) -> float | None:
    """A scale that was calibrated at other points this time is read between them."""
    between = []
    for other in (each for each in found if each.interpolates and same_kind(each.unit, table.unit)):
        with suppress(BudgetError):
            read = look_up(other, convert(row.at, table.unit, other.unit, point=True))
            between.append(replace(other, rows=(Row(read.at, read.value, read.components),)))
    return value_as_in(table, row, between)


def _under_its_title(table: Table, tables: Sequence[Table], found: Sequence[Table]) -> Sequence[Table]:
    """Providers word their titles differently. The only table of a kind, on both sides, is the same table unless
    both have a title."""
    earlier, later = ([each for each in these if same_kind(each.unit, table.unit)] for these in (tables, found))
    if len(earlier) == len(later) == 1 and not (table.title and later[0].title):
        return [replace(later[0], title=table.title)]
    return found


def as_found_later(tables: Sequence[Table], found: Sequence[Table], altered: Collection[str] = ()) -> list[Table]:
    """The worst case: the standard was all along as its next calibration found it.

    `altered` names the members that were repaired or adjusted in between, or "" for the whole.
    """

    def moved(table: Table, row: Row) -> Row:
        if "" in altered or row.member in altered:
            return replace(row, unfit=_("The standard was repaired or adjusted before it was measured again."))
        later = _under_its_title(table, tables, found)
        value = value_as_in(table, row, later)
        value = _found_between_points(table, row, later) if value is None and not row.member else value
        if value is not None:
            return replace(row, value=value)
        cause = _("The standard's later calibration has no as-found value at %(at)s %(unit)s.")
        return replace(row, unfit=cause % {"at": digits(row.at), "unit": table.unit})

    return [replace(table, rows=tuple(moved(table, row) for row in table.merged_rows)) for table in tables]


def in_place_of(used: Sequence[Table], new: Sequence[Table], *, keep_drift_shift: bool = True) -> list[Table]:
    """The new tables with what was special about the day's: the drift, the range statement and the unfit pieces."""
    by_position = {table.position: table for table in used}

    def carried(table: Table) -> Table:
        old = by_position.get(table.position)
        if old is None or old.title != table.title:
            return table
        drifts = {
            row.key: row.drift
            for row in old.rows
            if old.result_unit == table.result_unit and old.states == table.states
        }
        rows, unfit = [], {row.key: row.unfit for row in old.rows}
        for row in table.merged_rows:
            row = replace(row, unfit=unfit.get(row.key) or row.unfit)
            drift, earlier = drifts.get(row.key), value_as_in(table, row, [old]) if old.stated else None
            drift = replace(drift, shift=0.0) if drift and not keep_drift_shift else drift
            rows.append(replace(row, drift=drift, moved=0.0 if earlier is None else row.value - earlier))
        if old.stated and old.unit != table.unit:
            rows = [replace(row, unfit=_("The standard's range statement is in another unit.")) for row in rows]
        return replace(table, rows=tuple(rows), stated=old.stated)

    return [carried(table) for table in new]


def effect_of(shift: float, reported_U: float, *, prints_differently: bool, verdict_differs: bool) -> Effect:
    if verdict_differs:
        return Effect.VERDICT
    if abs(shift) > reported_U:
        return Effect.BEYOND_U
    return Effect.FIGURES if prints_differently else Effect.NONE
