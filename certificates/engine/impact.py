"""What a standard's tables become in hindsight, and how much that changes a result (ISO/IEC 17025, 7.10)."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from enum import IntEnum

from budgets.engine.errors import BudgetError, at
from budgets.engine.quantities import parse_quantity
from budgets.engine.translation import _
from instruments.engine.cells import digits, read_cell, same_kind
from instruments.engine.components import combined
from instruments.engine.history import value_as_in
from instruments.engine.tables import Row, Table, same_point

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


def as_found_later(tables: Sequence[Table], found: Sequence[Table], altered: Collection[str] = ()) -> list[Table]:
    """The worst case: the standard was all along as its next calibration found it.

    `altered` names the members that were repaired or adjusted in between, or "" for the whole.
    """

    def moved(table: Table, row: Row) -> Row:
        if "" in altered or row.member in altered:
            return replace(row, unfit=_("The standard was repaired or adjusted before it was measured again."))
        value = value_as_in(table, row, found)
        if value is not None:
            return replace(row, value=value)
        cause = _("The standard's later calibration has no as-found value at %(at)s %(unit)s.")
        return replace(row, unfit=cause % {"at": digits(row.at), "unit": table.unit})

    return [replace(table, rows=tuple(moved(table, row) for row in table.merged_rows)) for table in tables]


def in_place_of(used: Sequence[Table], new: Sequence[Table], *, keep_drift_shift: bool = True) -> list[Table]:
    """The new tables with what was special about the day's: the predicted drift and the range statement."""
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
        rows = []
        for row in table.merged_rows:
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
