"""What a standard's tables become in hindsight, and how much that changes a result (ISO/IEC 17025, 7.10)."""

import re
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import replace
from enum import IntEnum
from statistics import fmean

from instruments.engine.cells import digits, read_cell, same_kind
from instruments.engine.coefficients import Curve
from instruments.engine.components import combined
from instruments.engine.history import value_as_in
from instruments.engine.suitability import are_for_the_same
from instruments.engine.tables import CertifiedRow, Table, look_up, same_point
from labsite.metrology.errors import InputError, at
from labsite.metrology.quantities import convert, parse_quantity
from labsite.metrology.translation import _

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
        raise InputError("shift", _("Give the unit, since the standard's tables are in several."))

    def is_meant(table: Table, row: CertifiedRow) -> bool:
        if unit and not same_kind(unit, table.result_unit):
            return False
        if not point or any(point.casefold() == each.member.casefold() for each in table.rows):
            return point.casefold() in ("", row.member.casefold())
        typed_unit = _with_unit("point", point) or table.unit
        return same_kind(typed_unit, table.unit) and same_point(
            float(read_cell("point", point, table.unit, table.unit, "point")), row.at
        )

    def moved(table: Table, row: CertifiedRow) -> CertifiedRow:
        units = table.result_unit, table.result_unit, "difference"
        by = float(read_cell("shift", shift, *units)) * (-1 if table.states == "error" else 1)
        row = replace(row, value=row.value + by)
        if not uncertainty:
            return row
        u = float(read_cell("uncertainty", uncertainty, *units)) / TYPED_K
        if u <= 0:
            raise InputError("uncertainty", _("An uncertainty is greater than zero."))
        factor = u / combined(row.components)
        return replace(row, components=tuple(each.sized(each.standard * factor) for each in row.components))

    if not any(is_meant(table, row) for table in tables for row in table.merged_rows):
        raise InputError("point" if point else "shift", _("The standard's calibration has no such value."))
    return [
        replace(table, rows=tuple(moved(table, row) if is_meant(table, row) else row for row in table.merged_rows))
        for table in tables
    ]


def _shift_after_correction(stated: CertifiedRow, moved: CertifiedRow, corrected: CertifiedRow) -> float | None:
    """The true value, where it is plain whether a later correction of the row is that shift or another matter."""
    shift, change = moved.value - stated.value, corrected.value - stated.value
    slack = max(abs(shift) / 10, combined(corrected.components))
    if abs(change - shift) <= min(slack, abs(change)):
        return corrected.value
    return corrected.value + shift if abs(change) <= slack or not shift else None


def with_shifted_rows(
    tables: Sequence[Table], stated: Sequence[Table], moved: Sequence[Table], corrected: Sequence[Table] | None = None
) -> list[Table]:
    """`tables` with those rows that `shifted` has `moved` from the `stated` ones. `corrected` are the same tables
    after a correction that came later than the shift."""
    unclear = _(
        "The standard's calibration was corrected after a shift of it was stated, and it is not clear whether the "
        "shift still applies. State the shift again from the corrected calibration, as 0 if there is none, and have "
        "a quality manager confirm it."
    )

    def layout(these: Sequence[Table]) -> list[tuple[object, ...]]:
        return [(each.position, each.states, each.unit, each.result_unit) for each in these]

    if layout(tables) != layout(stated):
        unfit = [replace(each, rows=tuple(replace(row, unfit=unclear) for row in each.rows)) for each in tables]
        return unfit if corrected else list(moved)

    def true_row(row: CertifiedRow, old: CertifiedRow, new: CertifiedRow, later: CertifiedRow | None) -> CertifiedRow:
        value = _shift_after_correction(old, new, later) if later else new.value
        components = row.components if new.components == old.components else new.components
        return replace(row, unfit=unclear) if value is None else replace(new, value=value, components=components)

    def merged(table: Table, before: Table, after: Table) -> Table:
        # By identity, since a shift of 0 also takes the place of an earlier one.
        meant = {old.key: (old, new) for old, new in zip(before.merged_rows, after.rows, strict=True) if old is not new}
        if meant and any(
            each.curve != before.curve for each in (table, *(corrected or ())) if each.position == table.position
        ):
            # The shift is from the stated coefficients, and says nothing of others.
            if corrected or len(meant) < len(after.rows):
                return replace(table, rows=tuple(replace(row, unfit=unclear) for row in table.rows))
            return after
        later = {
            row.key: row for each in corrected or () if each.position == table.position for row in each.merged_rows
        }
        rows = (
            true_row(row, *meant[row.key], later.get(row.key)) if row.key in meant else row for row in table.merged_rows
        )
        return replace(table, rows=tuple(rows))

    return [merged(*each) for each in zip(tables, stated, moved, strict=True)]


def _found_between_points(table: Table, row: CertifiedRow, found: Sequence[Table]) -> float | None:
    """A scale that was calibrated at other points this time is read between them."""
    between = []
    for other in (each for each in found if each.interpolates and same_kind(each.unit, table.unit)):
        with suppress(InputError):
            read = look_up(other, convert(row.at, table.unit, other.unit, point=True))
            between.append(replace(other, rows=(CertifiedRow(read.at, read.value, read.components),)))
    return value_as_in(table, row, between)


def _value_found(table: Table, row: CertifiedRow, found: Sequence[Table]) -> float | None:
    value = value_as_in(table, row, found)
    return _found_between_points(table, row, found) if value is None and not row.member else value


def _may_be_retitled(one: Table, other: Table) -> bool:
    """Channel 1 is not channel 2."""
    numbers = [set(re.findall(r"\d+", each.title)) for each in (one, other)]
    return are_for_the_same(one, other) and not (all(numbers) and numbers[0] != numbers[1])


def _value_under_another_title(
    table: Table, row: CertifiedRow, tables: Sequence[Table], found: Sequence[Table]
) -> float | None:
    """Providers word and split their tables differently. Tables that kept their titles have found each other."""
    kept = {each.title.casefold() for each in tables} & {each.title.casefold() for each in found}
    values = []
    for later in (each for each in found if each.title.casefold() not in kept and _may_be_retitled(table, each)):
        rivals = [each for each in tables if each is not table and each.title.casefold() not in kept]
        has_it_too = (
            value_as_in(table, row, [replace(each, title=table.title)])
            for each in rivals
            if _may_be_retitled(each, later)
        )
        if all(each is None for each in has_it_too):
            values.append(_value_found(table, row, [replace(later, title=table.title)]))
    known = [value for value in values if value is not None]
    return fmean(known) if known and max(known) - min(known) <= combined(row.components) else None


def _later_curve(table: Table, found: Sequence[Table]) -> Curve | None:
    """The coefficients that take the place of this table's: of its title if there are such, and for its range."""
    assert table.curve
    old, curves = table.curve, {}
    for each in found:
        if not (new := each.curve) or not (
            same_kind(new.unit, old.unit) and same_kind(new.reading_unit, old.reading_unit)
        ):
            continue
        low, high = (convert(end, new.unit, old.unit, point=True) for end in (new.low, new.high))
        shared = min(high, old.high) - max(low, old.low)
        if shared > 0 and _may_be_retitled(table, each):
            curves[new] = each.title.casefold() == table.title.casefold(), shared
    best = [curve for curve, rank in curves.items() if rank == max(curves.values())]
    return best[0] if len(best) == 1 else None


def as_found_later(tables: Sequence[Table], found: Sequence[Table], altered: Collection[str] = ()) -> list[Table]:
    """The worst case: the standard was all along as its next calibration found it.

    `altered` names the members that were repaired or adjusted in between, or "" for the whole.
    """

    def moved(table: Table, row: CertifiedRow) -> CertifiedRow:
        if "" in altered or row.member in altered:
            return replace(row, unfit=_("The standard was repaired or adjusted before it was measured again."))
        value = None if table.curve else _value_found(table, row, found)
        if value is None and not table.curve:
            value = _value_under_another_title(table, row, tables, found)
        if value is not None:
            return replace(row, value=value, unfit="")
        cause = _("The standard's later calibration has no as-found value at %(at)s %(unit)s.")
        return replace(row, unfit=cause % {"at": digits(row.at), "unit": table.unit})

    def as_found(table: Table) -> Table:
        # Two sets of coefficients may differ most between the rows, so the whole function is exchanged.
        if table.curve and "" not in altered and (curve := _later_curve(table, found)):
            return replace(table, curve=curve, rows=tuple(replace(row, value=0.0, unfit="") for row in table.rows))
        return replace(table, rows=tuple(moved(table, row) for row in table.merged_rows))

    return [as_found(table) for table in tables]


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
