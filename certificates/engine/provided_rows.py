"""One row of a provider's table, once its cells have roles, as a row of an outside calibration.

Figures keep their digits. The only arithmetic is exact: a change of unit, a difference, or a size at the point.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal

from certificates.engine.column_roles import RESULTS
from certificates.engine.provided import Cell
from instruments.engine.printed import PrintedTable, uncertainty_at
from labsite.metrology.errors import InputError, at, excerpt
from labsite.metrology.numerals import EXACT, parse_number, split_number
from labsite.metrology.quantities import check_convertible, check_unit, parse_quantity
from labsite.metrology.rounding import plain
from labsite.metrology.sizes.quantities import is_unit
from labsite.metrology.translation import _
from labsite.metrology.units import TEMPERATURE, ZEROS, convertible, parse_unit

_RELATIVE = re.compile("relativ|відносн|относит|of reading|rdg")
_DIRECTIONS = {"up": "up", "↑": "up", "down": "down", "↓": "down"}


@dataclass(frozen=True)
class Choices:
    """What the user says where the file does not."""

    k: str = ""
    # "measure" or "instrument"
    deviation_of: str = ""
    relative: bool = False


@dataclass(frozen=True)
class ProvidedRow:
    title: str
    parameters: str
    states: str
    unit: str
    result_unit: str
    nominal: str
    value: str
    U: str
    k: str
    p: str = ""
    dof: str = ""
    member: str = ""
    direction: str = ""
    stage: str = "found"
    notes: tuple[str, ...] = ()
    measurand: str = ""

    @property
    def section(self) -> tuple[str, ...]:
        return self.title, self.parameters, self.states, self.unit, self.result_unit, self.measurand


def _quantity(role: str, cell: Cell) -> tuple[Decimal, str]:
    with at(role):
        if cell.is_text:
            quantity = parse_quantity(cell.value)
            return quantity.number, quantity.unit
        if cell.unit is None:
            cause = _("The unit “%(unit)s” is not understood.") if cell.written_unit else _("The value has no unit.")
            raise InputError("", cause % {"unit": excerpt(cell.written_unit)})
        check_unit(cell.unit)
        return parse_number(cell.value), cell.unit


def _is_quantity(text: str) -> bool:
    number, unit = split_number(text.strip())
    return number is not None and is_unit(unit)


def _in_unit(number: Decimal, unit: str, wanted: str, *, on_scale: bool = False) -> Decimal:
    source, target = parse_unit(unit), parse_unit(wanted)
    check_convertible(source, target, unit, wanted)
    shift = Decimal(0)
    if on_scale and source.dimension == TEMPERATURE and source.scale != target.scale:
        shift = ZEROS[source.scale or "K"] - ZEROS[target.scale or "K"]
    if source.factor == target.factor and not shift:
        return number
    ratio = EXACT.divide(source.factor, target.factor).normalize()
    converted = EXACT.multiply(number, ratio) + (shift / target.factor if shift else 0)
    return converted if len(converted.as_tuple().digits) <= 15 else Decimal(f"{converted:.15g}")


def _is_fraction_of(unit: str, whole: str) -> bool:
    parsed = parse_unit(unit)
    return (parsed.is_bare or parsed.is_ratio) and not convertible(parsed, parse_unit(whole))


def _absolute(fraction: Decimal, unit: str, heading: str, whole: tuple[Decimal, str], choices: Choices) -> Decimal:
    """A per cent may be one of the range, so it is taken as one of the point only where someone says so."""
    says_so = choices.relative or _RELATIVE.search(heading.casefold()) or "/" in unit
    if parse_unit(whole[1]).scale in ("°C", "°F"):
        raise InputError("", _("A fraction of a temperature in degrees has no clear meaning."))
    if not says_so:
        cause = _("This is a fraction, but of what? If it is of each row's own value, choose “relative”.")
        raise InputError("", cause)
    return EXACT.multiply(EXACT.multiply(fraction, parse_unit(unit).factor), whole[0]).normalize()


def _states(role: str, choices: Choices) -> str:
    if role != "deviation":
        return "error" if role == "indication" else role
    if not choices.deviation_of:
        cause = _(
            "The sign of a deviation depends on the item. Say whether it is that of a measure (actual − nominal) "
            "or of an instrument (indication − reference)."
        )
        raise InputError(role, cause)
    return "correction" if choices.deviation_of == "measure" else "error"


def _words(cell: Cell | None) -> str:
    return f"{cell.value} {cell.unit or ''}".strip() if cell else ""


def _coverage(cells: Mapping[str, Cell], result: Cell, choices: Choices) -> str:
    if "U" not in cells and "u" in cells:
        if "k" in cells:
            raise InputError("u", _("A standard uncertainty has no k. If this column is expanded, pick it as U."))
        return "1"
    # The result's own k belongs to its own U, not to one from another column.
    k = cells["k"].value if "k" in cells else ("" if "U" in cells else result.k) or choices.k
    with at("k"):
        if k and parse_number(k) < 1:
            raise InputError("", _("The coverage factor %(text)s is below 1.") % {"text": k})
    return k


def interpret(cells: Mapping[str, Cell], headings: Mapping[str, str], choices: Choices, title: str = "") -> ProvidedRow:
    """`cells` and `headings` go by role. A refusal's place is the role."""
    role = next((role for role in RESULTS if role in cells), None)
    if role is None:
        raise InputError("", _("No error, correction, value or indication is given. Pick the column that holds it."))
    result, states, notes = cells[role], _states(role, choices), []
    value, result_unit = _quantity(role, result)
    point = _quantity("nominal", cells["nominal"]) if "nominal" in cells else None
    if point is None:
        if role != "value":
            raise InputError("nominal", _("An error or correction needs its point. Pick the column that holds it."))
        notes.append(_("No nominal value is given. Enter it in the draft."))
    U_role = next((name for name in ("U", "u") if name in cells), role)
    if U_role == role and not result.U:
        raise InputError(role, _("No uncertainty is given. Pick the column that holds it."))
    if U_role == role:
        U, U_unit = parse_number(result.U), result_unit
    elif cells[U_role].is_text and not _is_quantity(formula := cells[U_role].value):
        x, unit = point or (value, result_unit)
        U, U_unit = uncertainty_at(U_role, formula, PrintedTable("", states, unit, result_unit), x), result_unit
        notes.append(_("The uncertainty was worked out from its formula."))
    else:
        U, U_unit = _quantity(U_role, cells[U_role])
    with at(role):
        if point and role == "indication":
            value -= _in_unit(*point, result_unit, on_scale=True)
            notes.append(_("The error is the indication minus the point."))
        elif point and states != "value" and _is_fraction_of(result_unit, point[1]):
            value, result_unit = _absolute(value, result_unit, headings[role], point, choices), point[1]
            notes.append(_("Relative figures were multiplied by their row's value."))
    with at(U_role):
        if U < 0:
            raise InputError("", _("The uncertainty %(text)s is negative.") % {"text": U})
        if _is_fraction_of(U_unit, result_unit):
            whole = point if point and states != "value" else (value, result_unit)
            U, U_unit = abs(_absolute(U, U_unit, headings[U_role], whole, choices)), whole[1]
            notes.append(_("Relative figures were multiplied by their row's value."))
        U = _in_unit(U, U_unit, result_unit)
    if not (k := _coverage(cells, result, choices)):
        notes.append(_("No coverage factor is given, and none is assumed. Enter k here or in the draft."))
    return ProvidedRow(
        title=" · ".join(filter(None, [title, _words(cells.get("range"))]))[-100:],
        parameters=_words(cells.get("parameters")),
        states=states,
        unit=(point[1] if point else result_unit) or "1",
        result_unit=result_unit or "1",
        nominal=plain(point[0]) if point else "",
        value=plain(value),
        U=plain(U),
        k=k,
        p=result.p if U_role == role else "",
        dof=_words(cells.get("dof")),
        member=_words(cells.get("member")),
        direction=_DIRECTIONS.get(_words(cells.get("direction")).casefold(), ""),
        notes=tuple(notes),
    )
