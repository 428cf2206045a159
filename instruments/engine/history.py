"""Follows one row of a standard through its earlier calibrations, which may use other units and another sense."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date

from instruments.engine.cells import same_kind
from instruments.engine.drift import Observation
from instruments.engine.suitability import are_for_the_same
from instruments.engine.tables import CertifiedRow, Table, look_up_reading, same_point
from labsite.metrology.errors import InputError
from labsite.metrology.quantities import convert

# Of the range of a set of coefficients.
_DRIFT_BEYOND = 0.01


@dataclass(frozen=True)
class Visit:
    on: date
    found: Sequence[Table]
    left: Sequence[Table]


def _comparable(table: Table, model: Table) -> bool:
    if not (same_kind(table.unit, model.unit) and same_kind(table.result_unit, model.result_unit)):
        return False
    if (table.curve is None) != (model.curve is None):
        return False
    if table.curve and model.curve and not same_kind(table.curve.reading_unit, model.curve.reading_unit):
        return False
    translatable = same_kind(model.unit, model.result_unit) or (table.states == "value") == (model.states == "value")
    return translatable and table.title.casefold() == model.title.casefold() and are_for_the_same(table, model)


def _corrections_by(model: Table, row: CertifiedRow, tables: Sequence[Table]) -> list[float]:
    """How much more the other coefficients make of the reading that stands for this row."""
    assert model.curve
    reading, found = model.curve.reading_at(convert(row.at, model.unit, model.curve.unit, point=True)), []
    for table in (table for table in tables if _comparable(table, model)):
        # At the end of a range, a drift of any size leads out of it.
        assert table.curve
        margin = _DRIFT_BEYOND * (table.curve.high - table.curve.low)
        wider = replace(table.curve, low=table.curve.low - margin, high=table.curve.high + margin)
        with suppress(InputError):
            other = look_up_reading(replace(table, curve=wider), reading, model.curve.reading_unit)
            apart = convert(other.at, table.unit, model.unit, point=True) - row.at
            found.append(
                convert(apart, model.unit, model.result_unit)
                + convert(other.value, table.result_unit, model.result_unit)
            )
    return found


def value_as_in(model: Table, row: CertifiedRow, tables: Sequence[Table]) -> float | None:
    """The same row in other tables, in the model's unit and sense."""
    if model.curve:
        found = _corrections_by(model, row, tables)
        return found[0] if len(found) == 1 else None
    values, alike = [], []
    for table in (table for table in tables if _comparable(table, model)):
        sign = -1 if (table.states == "error") != (model.states == "error") else 1
        is_whole_value = model.states == "value" and not same_kind(model.unit, model.result_unit)
        for other in table.merged_rows:
            if other.member == row.member and same_point(convert(other.at, table.unit, model.unit, point=True), row.at):
                deviation = convert(table.deviation(other), table.result_unit, model.result_unit, point=is_whole_value)
                values.append(row.value - model.deviation(row) + sign * deviation)
                if table.parameters == model.parameters:
                    alike.append(values[-1])
    # One certificate may give a row at two temperatures.
    values = alike or values
    return values[0] if len(values) == 1 else None


def observations(model: Table, row: CertifiedRow, visits: Sequence[Visit]) -> list[Observation]:
    """Latest first, back to where a value before or after an adjustment is unknown and the history cannot be joined."""
    seen = []
    for visit in sorted(visits, key=lambda each: each.on, reverse=True):
        found, left = value_as_in(model, row, visit.found), value_as_in(model, row, visit.left)
        if left is not None:
            seen.append(Observation(visit.on, left if found is None else found, left))
        if (found is None) != (left is None):
            break
    return seen
