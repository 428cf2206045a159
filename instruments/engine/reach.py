"""How far along the points' scale a standard's tables reach."""

from collections.abc import Sequence
from dataclasses import dataclass

from instruments.engine.bindings import BY_COEFFICIENTS, Binding, Method
from instruments.engine.cells import digits, read_cell, same_kind
from instruments.engine.points import Entry
from instruments.engine.tables import Table
from labsite.metrology.sizes.quantities import convert_value

# The share of its width by which a range may be rounded outwards, as from 50.7 % to 55 %.
ROUNDED_OUT = 0.1


def is_set(table: Table) -> bool:
    return not table.interpolates or any(row.member for row in table.rows)


def adds_up(table: Table) -> bool:
    """Blocks and weights do. Fixed points and the cardinal values of a source do not."""
    return is_set(table) and any(same_kind(table.unit, unit) for unit in ("m", "kg", "rad"))


@dataclass(frozen=True)
class Reach:
    """In the unit of the points."""

    standard: str
    low: float
    high: float
    # Separate values, such as reference materials, have no calibrated range whose ends would bind.
    is_separate: bool

    def allows(self, low: float, high: float) -> bool:
        """A range may be rounded outwards past separate values, and to zero."""
        margin = ROUNDED_OUT * (high - low) * (1 + 1e-9)
        beyond = ((low, self.low - low), (high, high - self.high))
        return all(excess <= (margin if self.is_separate or not end else 0) for end, excess in beyond)


def _ends(table: Table) -> tuple[float, float]:
    places = [row.at for row in table.merged_rows]
    if adds_up(table):
        return min(0.0, *places), max(sum(places), *places)
    if table.curve:
        return table.curve.low, table.curve.high
    if table.stated:
        return max(places[0], table.stated.low), min(places[-1], table.stated.high)
    return places[0], places[-1]


def reach_of(standard: str, tables: Sequence[Table], unit: str, measured: tuple[float, float]) -> Reach:
    """It takes in the points: a standard that read 0.01 °C has served the point 0 °C."""
    ends = [float(digits(float(convert_value(end, table.unit, unit)))) for table in tables for end in _ends(table)]
    is_separate = bool(tables) and all(is_set(table) and not adds_up(table) for table in tables)
    return Reach(standard, min(*ends, *measured), max(*ends, *measured), is_separate)


def is_entered_at_the_point(method: Method, binding: Binding, entries: Sequence[Entry], unit: str) -> bool:
    """Whether the standard's table went along with the points, unlike that of a cold junction's thermometer."""
    if binding.gives in BY_COEFFICIENTS:
        names = (name for name, each in method.bindings.items() if each is binding)
        return not binding.elsewhere and all(same_kind(method.unit_of(name), unit) for name in names)
    if not binding.at or (read := method.bindings[binding.at]).source == "point":
        return True
    if binding.elsewhere or read.source != "readings" or read.cycle or not same_kind(method.unit_of(binding.at), unit):
        return False
    points = [read_cell("", entry.nominal, unit, unit, "point") for entry in entries]
    column = method.column_unit(binding.at, unit)
    readings = [read_cell("", entry.readings[binding.at][0], column, unit, "point") for entry in entries]
    near = (max(points) - min(points)) / 4
    return all(abs(reading - point) <= near for reading, point in zip(readings, points, strict=True))
