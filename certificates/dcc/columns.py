"""The columns of a provider's table, and its rows as cells by role, from a spreadsheet or from a DCC."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from certificates.engine import provided
from certificates.engine.column_roles import RESULTS, guess_roles
from certificates.engine.provided import Cell
from labsite.core.files.grid import GridRow
from labsite.core.files.headers import folded
from labsite.core.files.refusals import shown
from labsite.core.files.tables import Column, Table, TableError, is_number
from labsite.metrology.errors import InputError
from labsite.metrology.units import parse_unit

COLUMNS = (
    Column(
        "nominal",
        _("nominal value"),
        "nominal|point|reference|reference value|applied|nominal length|nominal mass|номінал|номінальне значення|"
        "точка|номинал|номинальное значение|еталон|эталон",
        "quantity",
    ),
    Column("error", _("error"), "error of indication|measurement error|похибка|погрешность", "quantity"),
    Column("correction", _("correction"), "поправка", "quantity"),
    Column("deviation", _("deviation"), "deviation from nominal|відхилення|отклонение", "quantity"),
    Column("indication", _("indication"), "indicated|reading|показ|покази|показание|показания", "quantity"),
    Column(
        "value",
        _("measured value"),
        "value|actual value|actual|measured|conventional mass|"
        "дійсне значення|значення|действительное значение|значение",
        "quantity",
    ),
    Column(
        "U",
        _("expanded uncertainty"),
        "uncertainty|expanded uncertainty U|U95|розширена невизначеність|невизначеність|"
        "расширенная неопределенность|неопределенность",
        "size",
    ),
    Column("u", _("standard uncertainty"), "стандартна невизначеність|стандартная неопределенность", "size"),
    Column("k", "k", "coverage factor|coverage factor k|коефіцієнт охоплення|коэффициент охвата", "number"),
    Column("dof", _("degrees of freedom"), "veff|νeff|число ступенів свободи|число степеней свободы"),
    Column("unit", _("unit"), "units|одиниця|единица"),
    Column("member", _("member of the set"), "member|piece|елемент|элемент"),
    Column("direction", _("run"), "хід|ход"),
    Column("range", _("range or function"), "function|діапазон|диапазон"),
    Column("measurand", _("measurand"), "measured quantity|вимірювана величина|измеряемая величина"),
    Column("parameters", _("further parameters"), "frequency|частота"),
)
FIGURES = ("nominal", *RESULTS, "U", "u")


def _known(unit: str) -> str | None:
    try:
        parse_unit(unit)
    except InputError:
        return None
    return unit or None


def with_units_row(table: Table) -> Table:
    """Printed tables often give the units in a row of their own, under the header."""
    units = {
        at: table.rows[0].cell(at).strip("[]()") for key, at in table.positions.items() if key in FIGURES and table.rows
    }
    if not units or not all(_known(unit) and not is_number(unit) for unit in units.values()):
        return table
    keys = {at: key for key, at in table.positions.items()}
    if any(table.note(keys[at]) not in ("", unit) for at, unit in units.items()):
        return table
    headers = [
        f"{header} [{units[at]}]" if at in units and not table.note(keys[at]) else header
        for at, header in enumerate(table.header.cells)
    ]
    return replace(table, header=GridRow(table.header.number, headers), rows=table.rows[1:])


def sheet_cells(table: Table, values: Mapping[str, str], options: Mapping[str, Any], k: str) -> dict[str, Cell]:
    """A figure's unit is its own, else its header's, else the one given beside the file, else the unit column's."""
    cells = {key: Cell(text) for key, text in values.items() if text and key != "unit"}
    if k and "k" not in cells and "U" in cells:
        cells["k"] = Cell(k)
    for key in (key for key in FIGURES if key in cells):
        number, _space, own = values[key].partition(" ")
        if key in ("U", "u") and not (is_number(number) and (not own or _known(own))):
            cells[key] = Cell(values[key], is_text=True)
            continue
        given = options.get("unit" if key == "nominal" else "result_unit")
        unit = own or table.note(key) or given or values["unit"]
        if not unit and key in ("U", "u"):
            unit = next((cells[role].written_unit for role in RESULTS if role in cells), "")
        if not unit:
            cause = gettext(
                "The unit is missing. Write it in the header, as in “Error (µm)”, or give it beside the file."
            )
            raise InputError(key, cause)
        cells[key] = Cell(number, unit, _known(unit))
    if "parameters" in cells and (unit := _known(table.note("parameters"))):
        cells["parameters"] = replace(cells["parameters"], unit=unit)
    return cells


def headers_of(table: provided.ProviderTable) -> list[str]:
    def header(number: int, column: provided.ProviderColumn) -> str:
        name = column.name or gettext("Column %(number)d") % {"number": number}
        units = ", ".join(filter(None, column.units))
        return f"{name} ({units})" if units else name

    return [header(number, column) for number, column in enumerate(table.columns, 1)]


def roles_of(table: provided.ProviderTable, mapping: Mapping[str, str]) -> dict[str, int]:
    """The guess, overruled by the user's positions or headers. A named result displaces the guessed one."""
    roles, headers = guess_roles(table), headers_of(table)
    if any(mapping.get(role) for role in RESULTS):
        roles = {role: at for role, at in roles.items() if role not in RESULTS}
    for role, wanted in mapping.items():
        if role not in (keys := [column.key for column in COLUMNS]):
            message = gettext("There is no column “%(key)s” to fill. Choose from: %(keys)s.")
            raise TableError(message % {"key": shown(role), "keys": ", ".join(keys)})
        roles.pop(role, None)
        if not wanted:
            continue
        names = [{str(at + 1), folded(headers[at]), folded(each.name)} for at, each in enumerate(table.columns)]
        if (position := next((at for at, known in enumerate(names) if folded(wanted) in known), None)) is None:
            message = gettext("No column is headed “%(name)s”. The headers are: %(headers)s.")
            raise TableError(message % {"name": shown(wanted), "headers": shown(", ".join(headers), 300)})
        roles[role] = position
    return roles


def dcc_cells(table: provided.ProviderTable, roles: Mapping[str, int]) -> Iterator[dict[str, Cell]]:
    for row in range(table.length):
        yield {role: cell for role, at in roles.items() if (cell := table.columns[at].cells[row]).value}


def for_mapping(table: provided.ProviderTable, roles: Mapping[str, int]) -> Table:
    """The headers in the form that the import page's column picker takes."""
    offered = [column for column in COLUMNS if column.key != "unit"]
    return Table(offered, roles, [], GridRow(0, headers_of(table)), [], "", {})
