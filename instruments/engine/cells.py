"""Reading what was typed into a cell of a worksheet."""

from decimal import Decimal

from labsite.metrology.errors import InputError, at
from labsite.metrology.quantities import convert, parse_quantity
from labsite.metrology.translation import _
from labsite.metrology.units import TEMPERATURE, convertible, parse_unit

# The names by which a formula calls the nominal value.
NOMINAL_NAMES = ("x", "L")


class Missing(InputError):
    """Something that is still to be typed, as opposed to something wrong."""


def same_kind(one: str, other: str) -> bool:
    return convertible(parse_unit(one), parse_unit(other))


def is_temperature(unit: str) -> bool:
    parsed = parse_unit(unit)
    return parsed.dimension == TEMPERATURE and not parsed.difference


def shifts_zero(one: str, other: str) -> bool:
    """Whether a temperature and a temperature difference convert differently between these units."""
    return convert(0.0, one, other, point=True) != 0.0


def digits(number: float) -> str:
    """Fifteen digits, which drops the noise of a conversion."""
    return f"{number + 0.0:.15g}"


def read_cell(place: str, text: str, column_unit: str, unit: str, temperature: str | None = None) -> Decimal:
    """The cell's number in `unit`. It is in the column's unit unless it names its own.

    `temperature` says whether it is a point or a difference; a change of scale is refused without it.
    """
    if not text.strip():
        raise Missing(place, _("This is still empty."))
    with at(place):
        quantity = parse_quantity(text)
        typed_unit = quantity.unit or column_unit
        if typed_unit == unit:
            return quantity.number
        if not same_kind(typed_unit, unit):
            cause = _("“%(typed)s” cannot be converted to “%(unit)s”.")
            raise InputError("", cause % {"typed": typed_unit or "1", "unit": unit or "1"})
        if temperature is None and shifts_zero(typed_unit, unit):
            cause = _("This could be a temperature or a difference of two. Write it in %(unit)s.")
            raise InputError("", cause % {"unit": unit})
        return Decimal(digits(convert(float(quantity.number), typed_unit, unit, point=temperature == "point")))
