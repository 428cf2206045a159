"""Fills a budget's standard slot from a standard that is used to its maker's specification."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date

from budgets.engine.document.own_labels import OwnLabel
from instruments.engine.bindings import Binding
from instruments.engine.cells import same_kind
from instruments.engine.components import Components, combined, weighted_sum
from instruments.engine.history import value_as_in
from instruments.engine.slots import Filling, RowUsed, fill_slot, fitting_tables
from instruments.engine.specifications import (
    Line,
    MakersSpecification,
    Wanted,
    agree,
    check_one_range,
    lines_at,
    longest_interval,
    widest,
)
from instruments.engine.stated import has_a_frequency, is_electrical, stated_in
from instruments.engine.suitability import MeasuredSubject, Need, offered_by, stated_by
from instruments.engine.tables import CertifiedRow, Table, same_point
from labsite.metrology.errors import InputError
from labsite.metrology.quantities import convert
from labsite.metrology.rounding import significant, with_unit
from labsite.metrology.translation import _

Rows = list[tuple[Table, CertifiedRow]]


@dataclass(frozen=True)
class SpecifiedUse:
    specification: MakersSpecification
    day: date
    work: MeasuredSubject
    # The standard's tables as they were certified, where it is now taken to have had other values.
    certified: Sequence[Table] | None = None


def _check_labels(title: str, parameters: str, unit: str, place: str = "") -> None:
    """Either would choose another line."""
    one, other = (stated_in(text).without(unit) for text in (title, parameters))
    met = agree(one, other)
    if has_a_frequency(title) and has_a_frequency(parameters):
        met += [bool(own.shared_with(each)) for own in one.frequencies for each in other.frequencies]
    if not all(met):
        cause = _("The title “%(title)s” and the parameters “%(parameters)s” contradict each other.")
        raise InputError(place, cause % {"title": title, "parameters": parameters})


def wanted_by(work: MeasuredSubject, unit: str, binding: Binding | None = None) -> Wanted:
    """Without a binding, of the item itself."""
    _check_labels(work.title, work.parameters, work.unit, "section.parameters")
    own = (binding.measurand, binding.parameters) if binding else ()
    texts = *own, work.title, work.parameters, work.measurand, binding.slot if binding else "", work.procedure
    return Wanted(stated_by(work, unit, binding), texts)


def _line(use: SpecifiedUse, wanted: Wanted, at: float, unit: str, calibrated_on: date) -> Line:
    found = lines_at(use.specification.of_function(wanted, unit), wanted, at, unit)
    check_one_range(found, at, unit)
    if not (lasting := [line for line in found if line.period.lasts(calibrated_on, use.day)]):
        cause = _("The standard's specification holds for %(interval)s here, and it was calibrated on %(day)s.")
        raise InputError("", cause % {"interval": longest_interval(found), "day": calibrated_on})
    return widest(lasting, at, unit)


def _bears_on(table: Table, line: Line, wanted: Wanted) -> bool:
    """Any frequency of the line's band vouches for the whole band."""
    offered = offered_by(table)
    if not all(agree(offered, line.says) + agree(offered, wanted.stated)):
        return False
    if line.band:
        return all(map(line.band.shared_with, offered.frequencies))
    return not (offered.is_only("ac") and is_electrical(line.unit))


def _rows_in(use: SpecifiedUse, tables: Sequence[Table], line: Line, wanted: Wanted, at: float, unit: str) -> Rows:
    """A row that a lower range holds too may have been measured there, so it vouches only for its own point."""
    alike = (each for each in tables if each.states != "value" or same_kind(each.unit, each.result_unit))
    bearing = [table for table in alike if _bears_on(table, line, wanted)]
    rows = [(table, row) for table in bearing for row in table.merged_rows if line.holds(row.at, table.unit)]
    for table in {table.position: table for table, _row in rows}.values():
        _check_labels(table.title, table.parameters, table.unit)
    of_function = use.specification.of_function(wanted, unit)
    lower = [each for each in of_function if each.range_in(unit) < line.range_in(unit) and wanted.is_in_band(each)]
    places = (convert(row.at, table.unit, unit, point=True) for table, row in rows)
    if not any(same_point(place, at) or not any(each.holds(place, unit) for each in lower) for place in places):
        cause = _("The standard's calibration has no point in this range of “%(function)s”, so nothing vouches for it.")
        raise InputError("", cause % {"function": line.function})
    return rows


def _is_beyond(table: Table, row: CertifiedRow, line: Line) -> bool:
    limit = line.half_width(row.at, table.unit, table.result_unit)
    return abs(table.deviation(row)) > limit and not math.isclose(abs(table.deviation(row)), limit)


def _check_within(rows: Rows, line: Line) -> None:
    for table, row in rows:
        if _is_beyond(table, row, line):
            cause = _("The standard's calibration shows it %(off)s off at %(at)s, which is outside its specification.")
            off = with_unit(significant(abs(table.deviation(row))), table.result_unit)
            raise InputError("", cause % {"off": off, "at": with_unit(row.key[0], table.unit)})


def _moved(table: Table, row: CertifiedRow, line: Line, certified: Sequence[Table]) -> float:
    """In hindsight: by how much the row has changed, or its whole deviation once that leaves the specification."""
    if _is_beyond(table, row, line):
        return table.deviation(row)
    before = value_as_in(table, row, certified)
    return 0.0 if before is None else row.value - before


def _term(use: SpecifiedUse, line: Line, table: Table, half_width: float) -> Components:
    """One variable for all points of a line."""
    specification = use.specification
    name, shape = f"specification:{specification.lines.index(line)}", specification.confidence == "limits"
    label, standard = OwnLabel.SPECIFICATION.value, half_width / specification.divisor
    return table.own_term(name, label, standard, "rectangular" if shape else "normal")


def _as_it_reads(
    use: SpecifiedUse, rows: Rows, line: Line, binding: Binding, at: float, at_unit: str, input_unit: str
) -> Filling:
    """No correction is applied. The certificate's U is that at the point, or else the largest in the range."""
    here = [(t, row) for t, row in rows if same_point(convert(row.at, t.unit, at_unit, point=True), at)] or rows
    if unfit := next((row.unfit for _table, row in here if row.unfit), ""):
        raise InputError("", unfit)

    def factor(table: Table) -> float:
        return (-1.0 if table.states == "error" else 1.0) * convert(1.0, table.result_unit, input_unit)

    if use.certified is None:
        _check_within(rows, line)
        correction = 0.0
    else:
        correction = max((factor(table) * _moved(table, row, line, use.certified) for table, row in here), key=abs)
    table, row = max(here, key=lambda each: abs(factor(each[0])) * combined(each[1].components))
    return Filling(
        correction + (convert(at, at_unit, input_unit, point=True) if binding.gives == "value" else 0.0),
        weighted_sum([(factor(table), row.components)]),
        covers_drift=False,
        calibration=table.calibration,
        position=table.position,
        certified=frozenset(each.source for each in row.components if each.calibration == table.calibration),
        rows=(RowUsed(binding.slot, row.member, row.at, table.unit),),
    )


def fill_specified(
    use: SpecifiedUse | None,
    tables: Sequence[Table],
    binding: Binding,
    at: float,
    at_unit: str,
    pieces: str,
    input_unit: str,
    need: Need | None = None,
) -> Filling:
    """Takes what `fill_slot` takes."""
    if use is None:
        cause = _("The procedure uses this standard to its maker's specification, and its type has none.")
        raise InputError(f"section.standards.{binding.slot}", cause)
    if pieces:
        raise InputError("", _("A specification holds for one instrument, not for pieces put together."))
    wanted = wanted_by(use.work, at_unit, binding)
    line = _line(use, wanted, at, at_unit, min((table.on for table in tables if table.on), default=use.day))
    if binding.specification == "alone":
        rows = _rows_in(use, fitting_tables(tables, binding, at_unit, input_unit), line, wanted, at, at_unit)
        filling = _as_it_reads(use, rows, line, binding, at, at_unit, input_unit)
    else:
        filling = fill_slot(tables, binding, at, at_unit, pieces, input_unit, need)
    table = next(each for each in tables if each.position == filling.position)
    term = _term(use, line, table, line.half_width(at, at_unit, input_unit))
    rows_used = tuple(replace(row, line=use.specification.lines.index(line)) for row in filling.rows)
    return replace(filling, components=filling.components + term, rows=rows_used)
