"""A row of an outside certificate, which counts as printed."""

from dataclasses import dataclass
from decimal import Decimal

from budgets.engine.document.sizes import evaluate_size
from instruments.engine.cells import NOMINAL_NAMES, Missing, digits, read_cell, same_kind
from instruments.engine.components import Component
from instruments.engine.points import Figures
from labsite.metrology.errors import InputError, at
from labsite.metrology.quantities import parse_quantity
from labsite.metrology.sizes.meaning import Context
from labsite.metrology.sizes.points import PointContext, is_relative, size_at
from labsite.metrology.translation import _
from labsite.metrology.units import parse_unit

LARGEST_K = 20


@dataclass(frozen=True)
class PrintedTable:
    label: str
    states: str
    unit: str
    result_unit: str
    uncertainty_formula: str = ""
    k: str = ""
    correlated: bool = False
    calibration: int = 0
    position: int = 0
    # The ends of the range, and the resolution.
    scale: tuple[str, str, str] = ("", "", "")


@dataclass(frozen=True)
class PrintedRow:
    nominal: str
    value: str
    uncertainty: str = ""
    k: str = ""
    dof: str = ""
    position: int = 0


@dataclass(frozen=True)
class Printed:
    figures: Figures
    value: Decimal
    U: Decimal


def uncertainty_at(place: str, text: str, table: PrintedTable, nominal: Decimal) -> Decimal:
    """A number in the results' unit, a quantity, a budget's formula of the nominal value, or any other size."""
    if _is_plain(text, table.result_unit):
        return read_cell(place, text, table.result_unit, table.result_unit, "difference")
    units = table.unit, table.result_unit
    # Errors in % are relative to their point, but a value in % is a quantity of its own.
    is_own = table.states == "value" and is_relative(*units)
    context = Context(*units) if is_own else PointContext(*units, "", *table.scale, abs(nominal))
    with at(place):
        try:
            size = evaluate_size(text, dict.fromkeys(NOMINAL_NAMES, f"{abs(nominal)} {table.unit}"), table.result_unit)
        except InputError:
            size = float(size_at(context.uncertainty(context.parse(text)), nominal))
    return Decimal(digits(size))


def _is_plain(text: str, result_unit: str) -> bool:
    try:
        unit = parse_quantity(text).unit
    except InputError:
        return not text.strip()
    return not parse_unit(unit).is_ratio or same_kind(unit, result_unit)


def read_printed(table: PrintedTable, row: PrintedRow) -> Printed:
    nominal = read_cell("nominal", row.nominal, table.unit, table.unit, "point")
    meaning = "point" if table.states == "value" else "difference"
    value = read_cell("value", row.value, table.result_unit, table.result_unit, meaning)
    own_U, own_k = bool(row.uncertainty or not table.uncertainty_formula), bool(row.k or not table.k)
    U_place, k_place = "uncertainty" if own_U else "section.uncertainty_formula", "k" if own_k else "section.k"
    U = uncertainty_at(U_place, row.uncertainty or table.uncertainty_formula, table, nominal)
    if U <= 0:
        raise InputError(U_place, _("An uncertainty is greater than zero."))
    k = float(read_cell(k_place, row.k or table.k, "", ""))
    if not 1 <= k <= LARGEST_K:
        raise InputError(k_place, _("A coverage factor lies between 1 and %(most)d.") % {"most": LARGEST_K})
    dof = float(read_cell("dof", row.dof, "", "")) if row.dof.strip() not in ("", "∞", "inf") else None
    if dof is not None and dof < 1:
        raise InputError("dof", _("Degrees of freedom are 1 or more; leave the cell empty for infinite."))
    if not table.states:
        raise Missing("section.states", _("Choose what the certificate's figures are."))
    source = f"{table.calibration}:{table.position}:{f'all:{dof}' if table.correlated else row.position}"
    component = Component(source, table.calibration, table.label, float(U) / k, dof)
    return Printed(Figures(nominal, float(value), component.standard, k, float(U), dof, None, (component,)), value, U)
