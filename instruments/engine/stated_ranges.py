"""A chosen form as a standard's uncertainty, and a table of results as the points to choose one from."""

from dataclasses import replace
from decimal import Decimal

from budgets.engine.document.own_labels import OwnLabel
from instruments.engine.cells import digits, same_kind
from instruments.engine.components import combined, shortfall
from instruments.engine.ranges import RangePoint
from instruments.engine.tables import Lookup, Table, same_point
from labsite.metrology.errors import InputError
from labsite.metrology.quantities import convert
from labsite.metrology.translation import _


def range_points(table: Table) -> list[RangePoint]:
    """All in the unit of the points. A measure indicates its nominal value; an instrument, the point plus its error."""
    if table.curve:
        raise InputError("", _("Coefficients state their range and uncertainty themselves."))
    if not table.interpolates or any(row.member for row in table.rows):
        raise InputError("", _("These results hold only at their points, so they make no range."))
    if not same_kind(table.unit, table.result_unit):
        raise InputError("", _("The results are another kind of quantity than the points, so they give no errors."))
    scale, points = convert(1.0, table.result_unit, table.unit), []
    for row in table.merged_rows:
        at, deviation = Decimal(digits(row.at)), Decimal(digits(table.deviation(row) * scale))
        pairs = {"error": (at + deviation, at), "correction": (at - deviation, at), "value": (at, at + deviation)}
        points.append(RangePoint(*pairs[table.states], combined(row.components) * scale, f"{at} {table.unit}".strip()))
    return points


def as_stated(found: Lookup) -> Lookup:
    """The table's own components stay, so that correlation and the chain's shares survive; one more independent
    component brings them up to the form's U. Where they are larger already, they count."""
    table, stated = found.table, found.table.stated
    if stated is None:
        return found
    if not (stated.low <= found.at <= stated.high or any(same_point(found.at, e) for e in (stated.low, stated.high))):
        cause = _("%(at)s %(unit)s is outside the standard's stated range, %(low)s to %(high)s %(unit)s.")
        shown = {"at": digits(found.at), "low": digits(stated.low), "high": digits(stated.high), "unit": table.unit}
        raise InputError("", cause % shown)
    u = convert(stated.U_at(found.at), table.unit, table.result_unit) / stated.k
    label = OwnLabel.RANGE.value if stated.corrects else OwnLabel.UNCORRECTED_ERROR.value
    added = table.own_term(f"range:{digits(found.at)}", label, shortfall(u, combined(found.components)))
    nominal = table.nominal_as_result(found.at) if table.states == "value" else 0.0
    value = found.value if stated.corrects else nominal + sum(weight * row.moved for weight, row in found.weighted)
    return replace(found, value=value, components=found.components + added, corrected=stated.corrects)
