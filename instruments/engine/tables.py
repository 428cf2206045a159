"""A standard's table of results, and its value at a row, between rows or for several pieces together."""

import math
from bisect import bisect
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from statistics import fmean

from budgets.engine.document.own_labels import OwnLabel
from instruments.engine.cells import digits, read_cell, same_kind
from instruments.engine.coefficients import Curve
from instruments.engine.components import Component, Components, combined, shortfall, weighted_sum
from instruments.engine.drift import Prediction
from instruments.engine.ranges import StatedRange
from labsite.metrology.errors import InputError, excerpt
from labsite.metrology.quantities import convert
from labsite.metrology.translation import _
from labsite.metrology.units import parse_unit

RECTANGULAR = math.sqrt(3)


@dataclass(frozen=True)
class CertifiedRow:
    at: float
    value: float
    components: Components
    # The asset number of the set's member that the row describes.
    member: str = ""
    drift: Prediction | None = None
    # Why this piece may not be used on the day, if so.
    unfit: str = ""
    # In an impact assessment: how far the value now lies from the one that was used.
    moved: float = 0.0

    @property
    def key(self) -> tuple[str, str]:
        return digits(self.at), self.member


@dataclass(frozen=True)
class Table:
    """`at` is in `unit`; values and components are in `result_unit` and in the sense of `states`."""

    calibration: int
    position: int
    title: str
    states: str
    unit: str
    result_unit: str
    interpolates: bool
    # The lab's own results carry their covariance; a printed table does not.
    knows_covariance: bool
    rows: tuple[CertifiedRow, ...]
    # The stated U of a certified reference material covers its instability.
    drifts: bool = True
    # The uncertainty over the range, where the lab has chosen to use one.
    stated: StatedRange | None = None
    # What it was calibrated for, as typed; see instruments.engine.suitability.
    measurand: str = ""
    parameters: str = ""
    # Where the certificate states coefficients. The rows then hold their uncertainty, and corrections to them.
    curve: Curve | None = None
    # The day of its calibration.
    on: date | None = None

    def own_term(self, name: str, label: str, standard: float, distribution: str = "normal") -> Components:
        source = f"{self.calibration}:{self.position}:{name}"
        return (Component(source, self.calibration, label, standard, None, distribution),) if standard else ()

    @cached_property
    def merged_rows(self) -> tuple[CertifiedRow, ...]:
        """In order of `at`. Runs up and down at one point give their mean, with the spread as a term."""
        groups: dict[tuple[str, str], list[CertifiedRow]] = {}
        for row in self.rows:
            groups.setdefault(row.key, []).append(row)
        return tuple(sorted(map(self._merged, groups.values()), key=lambda row: row.at))

    def _merged(self, runs: list[CertifiedRow]) -> CertifiedRow:
        first = runs[0]
        if len(runs) == 1:
            return first
        values, name = [run.value for run in runs], ":".join(first.key)
        mean = fmean(values)
        spread = max(abs(value - mean) for value in values) / RECTANGULAR
        components = self.correlated([(1 / len(runs), run) for run in runs], f"runs:{name}")
        components += self.own_term(f"spread:{name}", OwnLabel.RUNS.value, spread, "rectangular")
        return CertifiedRow(first.at, mean, components, first.member, first.drift, first.unfit)

    def correlated(self, weighted: Sequence[tuple[float, CertifiedRow]], name: str) -> Components:
        """The rows' weighted sum, made as uncertain as if they were fully correlated: averaging them gains nothing."""
        components = weighted_sum((weight, row.components) for weight, row in weighted)
        linear = math.fsum(weight * combined(row.components) for weight, row in weighted)
        return components + self.own_term(name, OwnLabel.ROWS.value, shortfall(linear, combined(components)))

    def nominal_as_result(self, at: float) -> float:
        return convert(at, self.unit, self.result_unit, point=True)

    def deviation(self, row: CertifiedRow) -> float:
        """What is left of a row once the nominal value is taken out."""
        holds_nominal = self.states == "value" and same_kind(self.unit, self.result_unit)
        return row.value - self.nominal_as_result(row.at) if holds_nominal else row.value


@dataclass(frozen=True)
class Lookup:
    table: Table
    at: float
    value: float
    components: Components
    weighted: tuple[tuple[float, CertifiedRow], ...]
    # False under a statement for readings that are used as they are.
    corrected: bool = True


def _summed(table: Table, at: float, weighted: Sequence[tuple[float, CertifiedRow]], components: Components) -> Lookup:
    for _weight, row in weighted:
        if row.unfit:
            raise InputError("", row.unfit)
    return Lookup(table, at, math.fsum(weight * row.value for weight, row in weighted), components, tuple(weighted))


def same_point(one: float, other: float) -> bool:
    return math.isclose(one, other, rel_tol=1e-12, abs_tol=0.0)


def _row_at(table: Table, at: float) -> CertifiedRow | None:
    found = [row for row in table.merged_rows if same_point(row.at, at)]
    if len(found) > 1:
        cause = _("Several pieces have this nominal value. Name one: %(members)s.")
        raise InputError("", cause % {"members": ", ".join(row.member or "—" for row in found)})
    return found[0] if found else None


def _departure(table: Table, upper: int, at: float) -> float:
    """How far the truth may lie from the chord: by the neighbours' curvature, or else by the change itself."""
    x = [row.at for row in table.merged_rows]
    y = [table.deviation(row) for row in table.merged_rows]
    below, above = at - x[upper - 1], x[upper] - at

    def slope(start: int) -> float:
        return (y[start + 1] - y[start]) / (x[start + 1] - x[start])

    starts = [start for start in (upper - 2, upper - 1) if 0 <= start < len(x) - 2]
    if not starts:
        return abs(slope(upper - 1)) * min(below, above)
    return max(abs(slope(start + 1) - slope(start)) / (x[start + 2] - x[start]) for start in starts) * below * above


def look_up(table: Table, at: float) -> Lookup:
    if row := _row_at(table, at):
        return _summed(table, row.at, [(1.0, row)], row.components)
    rows, shown = table.merged_rows, {"at": digits(at), "unit": table.unit}
    if not table.interpolates or any(row.member for row in rows):
        cause = _("The standard has no value at %(at)s %(unit)s. Name the pieces, as in 70 + 1.5, or 0 for none.")
        raise InputError("", cause % shown)
    if not rows[0].at < at < rows[-1].at:
        cause = _("%(at)s %(unit)s is outside the standard's calibrated range, %(low)s to %(high)s %(unit)s.")
        raise InputError("", cause % (shown | {"low": digits(rows[0].at), "high": digits(rows[-1].at)}))
    upper = bisect([row.at for row in rows], at)
    fraction = (at - rows[upper - 1].at) / (rows[upper].at - rows[upper - 1].at)
    weighted = [(1 - fraction, rows[upper - 1]), (fraction, rows[upper])]
    departure = _departure(table, upper, at) / RECTANGULAR
    components = table.correlated(weighted, f"between:{digits(at)}")
    components += table.own_term(f"interpolation:{digits(at)}", OwnLabel.INTERPOLATION.value, departure, "rectangular")
    return _summed(table, at, weighted, components)


def look_up_reading(table: Table, reading: float, unit: str) -> Lookup:
    """At the value that the table's coefficients make of the reading."""
    assert table.curve
    curve, rows = table.curve, table.merged_rows
    value = curve.value_at(convert(reading, unit, curve.reading_unit, point=True))
    at = convert(value, curve.unit, table.unit, point=True)
    return replace(look_up(table, min(max(at, rows[0].at), rows[-1].at)), at=at)


def _piece(table: Table, name: str, unit: str) -> CertifiedRow:
    for row in table.merged_rows:
        if row.member and row.member.casefold() == name.casefold():
            return row
    absent = InputError("", _("The standard has no piece “%(piece)s”.") % {"piece": excerpt(name)})
    try:
        at = float(read_cell("", name, unit, table.unit, "point"))
    except InputError:
        raise absent from None
    if found := _row_at(table, at):
        return found
    if at == 0 and not parse_unit(table.unit).scale:
        # No piece at all, as with a caliper's jaws closed.
        return CertifiedRow(0.0, 0.0, (), drift=Prediction(0.0, 0.0, 0.0, 0.0, 1))
    raise absent


def is_set_of_pieces(table: Table) -> bool:
    """Whether using nothing of it realises zero. A source's zero or a blank material has a value of its own."""
    if parse_unit(table.unit).scale or not table.drifts or not same_kind(table.unit, table.result_unit):
        return False
    is_measure = not table.interpolates and any(same_kind(table.unit, each) for each in ("m", "kg"))
    return is_measure or any(row.member for row in table.rows)


def combine(table: Table, pieces: str, unit: str) -> Lookup:
    """Pieces such as "70 + 1.5", each a nominal value (in `unit` unless it says otherwise) or a member's number."""
    rows = [_piece(table, name.strip(), unit) for name in pieces.split("+")]
    if len({row.key for row in rows}) < len(rows):
        raise InputError("", _("One piece cannot be used twice at once."))
    weighted = [(1.0, row) for row in rows]
    if table.knows_covariance:
        components = weighted_sum((1.0, row.components) for row in rows)
    else:
        components = table.correlated(weighted, "stack:" + "+".join(sorted(":".join(row.key) for row in rows)))
    return _summed(table, math.fsum(row.at for row in rows), weighted, components)
