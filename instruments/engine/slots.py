"""Fills a budget's standard slot from the standard's tables."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from budgets.engine.document.own_labels import OwnLabel
from instruments.engine.bindings import BY_COEFFICIENTS, Binding, Method
from instruments.engine.cells import digits, same_kind
from instruments.engine.components import Component, Components, weighted_sum
from instruments.engine.stated_ranges import as_stated
from instruments.engine.suitability import Need, ranked, table_label
from instruments.engine.tables import Lookup, Table, combine, is_set_of_pieces, look_up, look_up_reading, same_point
from labsite.metrology.errors import InputError
from labsite.metrology.quantities import convert
from labsite.metrology.translation import _
from labsite.metrology.units import parse_unit


@dataclass(frozen=True)
class RowUsed:
    slot: str
    # The asset number of the set's member, where the row names one.
    member: str
    at: float
    unit: str
    # The first and last point of its table; None for a stack of pieces.
    span: tuple[float, float] | None = None
    # The input that the standard's coefficients converted, and the value that came of it.
    converted: tuple[str, float] | None = None
    # The position of the line that was taken from the maker's specification.
    line: int | None = None


@dataclass(frozen=True)
class Filling:
    """In the input's unit."""

    value: float
    components: Components
    covers_drift: bool
    # The standard's table, and the sources that arose in its calibration: neither above it nor by drift since.
    calibration: int
    position: int
    certified: frozenset[str]
    # The rows that the value was made from.
    rows: tuple[RowUsed, ...]
    # Of a converted value against its reading, in coherent SI units.
    slope: float = 0.0


def _only_lookup(groups: Sequence[Sequence[Table]], attempt: Callable[[Table], Lookup]) -> Lookup:
    """From the first group that has a table for the point."""
    refusals = []
    for tables in groups:
        found = []
        for table in tables:
            try:
                found.append(attempt(table))
            except InputError as error:
                refusals.append(error.cause)
        if len(found) > 1:
            cause = _(
                "Several of the standard's tables cover this point. Choose one: %(titles)s. "
                "Or state the work's parameters, if they tell the tables apart."
            )
            raise InputError("", cause % {"titles": "; ".join(table_label(each.table) for each in found)})
        if found:
            return found[0]
    raise InputError("", " ".join(dict.fromkeys(refusals)))


def _no_piece(groups: Sequence[Sequence[Table]]) -> Lookup | None:
    """Zero from a set, as with closed jaws or an empty pan, unless the standard has a value of its own there."""
    tables = [table for group in groups for table in group]
    if tables and all(is_set_of_pieces(table) and all(row.at for row in table.rows) for table in tables):
        return combine(tables[0], "0", tables[0].unit)
    return None


def _can_give(table: Table, gives: str, unit: str) -> bool:
    needs_nominal = (table.states == "value") != (gives == "value")
    return same_kind(table.result_unit, unit) and (not needs_nominal or same_kind(table.unit, table.result_unit))


def _drift(found: Lookup, mode: str) -> tuple[float, Components] | None:
    """The shift and the terms that the standard's history calls for; None where the history is too short."""
    if not found.table.drifts:
        return 0.0, ()
    shift, terms = 0.0, []
    for weight, row in found.weighted:
        if row.drift is None:
            return None
        shift += weight * row.drift.shift
        terms.append((weight * row.drift.u, row.drift.dof))
    # The rows of one standard drift together, so their terms add up.
    name = "+".join(":".join(row.key) for _weight, row in found.weighted)
    table, dof = found.table, min(dof for _u, dof in terms)
    source = f"{table.calibration}:{table.position}:drift:{name}:{dof}"
    scatter = (Component(source, table.calibration, OwnLabel.DRIFT.value, math.fsum(u for u, _dof in terms), dof),)
    if mode == "correct" and found.corrected:
        return shift, scatter
    return 0.0, scatter + table.own_term(f"uncorrected:{name}", OwnLabel.UNCORRECTED_DRIFT.value, shift)


def _converts(table: Table, gives: str, reading_unit: str, unit: str) -> bool:
    if table.curve is None or not same_kind(table.curve.reading_unit, reading_unit):
        return False
    if gives == "converted":
        return same_kind(table.unit, unit)
    own, above, below = (parse_unit(each).dimension for each in (unit, table.unit, reading_unit))
    return all(power == top - bottom for power, top, bottom in zip(own, above, below, strict=True))


def _slope(found: Lookup) -> float:
    if (curve := found.table.curve) is None:
        return 0.0
    slope = curve.slope_at(convert(found.at, found.table.unit, curve.unit, point=True))
    return slope * float(parse_unit(curve.unit).factor / parse_unit(curve.reading_unit).factor)


def _no_table(tables: Sequence[Table], binding: Binding, at_unit: str, input_unit: str) -> InputError:
    if binding.gives in BY_COEFFICIENTS:
        cause = _("The standard's calibration has no coefficients that give “%(unit)s” from “%(at_unit)s”.")
    elif tables and all(table.curve for table in tables):
        cause = _("The standard's calibration states coefficients. Use a procedure that converts its reading by them.")
    else:
        cause = _("The standard's calibration has no table that gives “%(unit)s” at points in “%(at_unit)s”.")
    return InputError("", cause % {"unit": input_unit or "1", "at_unit": at_unit or "1"})


def fitting_tables(tables: Sequence[Table], binding: Binding, at_unit: str, input_unit: str) -> list[Table]:
    """By their units alone."""
    if binding.gives in BY_COEFFICIENTS:
        return [table for table in tables if _converts(table, binding.gives, at_unit, input_unit)]
    return [t for t in tables if not t.curve and same_kind(t.unit, at_unit) and _can_give(t, binding.gives, input_unit)]


def tables_for(tables: Sequence[Table], method: Method, name: str, unit: str) -> list[Table]:
    """Those that fit an input by their units. `unit` is that of the points."""
    binding = method.bindings[name]
    return fitting_tables(tables, binding, method.unit_of(binding.at) if binding.at else unit, method.unit_of(name))


def fill_slot(
    tables: Sequence[Table],
    binding: Binding,
    at: float,
    at_unit: str,
    pieces: str,
    input_unit: str,
    need: Need | None = None,
) -> Filling:
    fitting = fitting_tables(tables, binding, at_unit, input_unit)
    if not fitting:
        raise _no_table(tables, binding, at_unit, input_unit)

    def attempt(table: Table) -> Lookup:
        if table.curve:
            return look_up_reading(table, at, at_unit)
        # Rounded, so that 273.15 K finds the row at 0 °C.
        wanted = convert(at, at_unit, table.unit, point=True)
        wanted = round(wanted, 11) if convert(0.0, at_unit, table.unit, point=True) else wanted
        if not pieces:
            return as_stated(look_up(table, wanted))
        found = combine(table, pieces, at_unit)
        if not same_point(found.at, wanted):
            cause = _("The pieces add up to %(sum)s %(unit)s, not to the point's %(at)s %(unit)s.")
            raise InputError("", cause % {"sum": digits(found.at), "at": digits(wanted), "unit": table.unit})
        return found

    groups = ranked(fitting, need) if need else [fitting]
    found = (at == 0 and not pieces and _no_piece(groups)) or _only_lookup(groups, attempt)
    if binding.gives == "slope":
        slope = _slope(found) / float(parse_unit(input_unit).factor)
        return Filling(slope, (), False, found.table.calibration, found.table.position, frozenset(), ())
    drift = _drift(found, binding.drift) if binding.drift else None
    if binding.drift and drift is None and not binding.drift_replaces:
        raise InputError(
            "", _("The procedure takes the standard's drift from its history, which needs three calibrations.")
        )
    shift, drift_terms = drift or (0.0, ())

    table, gives = found.table, "value" if binding.gives == "converted" else binding.gives
    sign = -1.0 if table.states == "error" else 1.0
    value = sign * (found.value + shift)
    if table.states == "value" and gives == "correction":
        value -= table.nominal_as_result(found.at)
    elif table.states != "value" and gives == "value":
        value = found.at + convert(value, table.result_unit, table.unit)
    value_unit = table.unit if table.states != "value" and gives == "value" else table.result_unit
    span = None if pieces else (table.merged_rows[0].at, table.merged_rows[-1].at)
    converted = (binding.at, value) if table.curve and not binding.elsewhere else None
    return Filling(
        convert(value, value_unit, input_unit, point=gives == "value"),
        weighted_sum([(sign * convert(1.0, table.result_unit, input_unit), found.components + drift_terms)]),
        covers_drift=drift is not None,
        calibration=table.calibration,
        position=table.position,
        certified=frozenset(each.source for each in found.components if each.calibration == table.calibration),
        rows=tuple(
            RowUsed(binding.slot, row.member, row.at, table.unit, span, converted) for _weight, row in found.weighted
        ),
        slope=_slope(found),
    )
