"""The limits that a permissible error sets at one point, exact in decimal."""

from decimal import Decimal
from functools import lru_cache
from typing import Any

from instruments.engine.permissible.spelling import Side, Tolerance, read_sides
from instruments.engine.permissible.weights import weight_limit
from labsite.metrology.errors import InputError
from labsite.metrology.sizes.functions import Function
from labsite.metrology.sizes.points import is_relative, size_at
from labsite.metrology.sizes.quantities import convert_difference, same_kind
from labsite.metrology.translation import _


def limits_at(
    text: str,
    *,
    applied: Decimal,
    indicated: Decimal,
    unit: str,
    result_unit: str,
    low: str = "",
    high: str = "",
    resolution: str = "",
    basis: str = "applied",
) -> tuple[Decimal | None, Decimal | None]:
    """The lower and upper limit of the error in `result_unit`; None for an open side.

    `basis` says which value "of reading" means. Results in % or ppm of a dimensioned point are relative errors.
    """
    sides, result_unit = read_sides(text), result_unit or unit
    reading = indicated if basis == "indicated" else applied
    point = (abs(applied), abs(reading) != abs(applied)) if is_relative(unit, result_unit) else ()

    def limit(side: Side) -> Decimal:
        written = _of_a_weight(side.weight_class, applied, unit) if side.weight_class else side.size
        size = size_at(_function(written, unit, result_unit, "", low, high, resolution, *point), reading)
        return size.copy_sign(side.sign) if size else size

    lower, upper = (limit(side) if side else None for side in sides)
    if lower is not None and upper is not None and lower > upper:
        lower, upper = upper, lower
    return lower, upper


@lru_cache(maxsize=1024)
def _function(text: str, *context: Any) -> Function:
    return Tolerance(*context).read(text)


def _of_a_weight(weight_class: str, mass: Decimal, unit: str) -> str:
    if not same_kind(unit, "kg"):
        raise InputError("", _("Class %(name)s is a class of weights.") % {"name": weight_class})
    return f"{weight_limit(weight_class, convert_difference(abs(mass), unit, 'kg'))} mg"
