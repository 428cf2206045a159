"""Which line of the scope a calibration's work falls under. Evaluation, issue and statements over a range ask here."""

from dataclasses import replace
from typing import Any

from budgets.engine.cmc.items import Item
from budgets.scope.lookup import Match, ScopeInForce
from instruments.records.calibrations import Calibration, Section
from instruments.records.register import Instrument
from labsite.metrology.sizes.quantities import convert_value, same_kind


def item_of(instrument: Instrument) -> Item:
    return Item(instrument.description, instrument.type.name if instrument.type else "")


def work_of(calibration: Calibration, section: Section) -> dict[str, Any]:
    """What chooses among the lines, whatever the value."""
    assert section.procedure
    return {
        "method": section.procedure.code,
        "measurand": section.procedure.measurand,
        "on_site": bool(calibration.place),
        "item": item_of(calibration.instrument),
    }


def line_at(
    scope: ScopeInForce, calibration: Calibration, section: Section, at: float, *, any_item: bool = False
) -> Match | None:
    """`at` is in the section's unit, and the CMC in that of its results."""
    work = work_of(calibration, section)
    if any_item:
        work["item"] = None
    return scope.match(
        value=at, unit=section.unit, result_unit=section.result_unit, parameters=section.parameters, **work
    )


def lines_of(scope: ScopeInForce, section: Section) -> ScopeInForce:
    """The scope cut down to the section's method, for asking it many times."""
    assert section.procedure
    work = section.procedure.code, section.procedure.measurand
    lines, suspended = (tuple(line for line in each if line.is_for(*work)) for each in (scope.lines, scope.suspended))
    return replace(scope, lines=lines, suspended=suspended)


def edges_of(scope: ScopeInForce, unit: str) -> set[float]:
    """In `unit`: the values at which a line, or a cell of its matrix, begins or ends."""
    ranges = (cell.range for line in scope.lines for cell in line.claim.cells if same_kind(cell.range.unit, unit))
    return {
        float(convert_value(end, each.unit, unit))
        for each in ranges
        for part in each.intervals
        for end in (part.low, part.high)
    }
