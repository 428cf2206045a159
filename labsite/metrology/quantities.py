"""Numbers with units, for the rest of the application."""

import math
from dataclasses import dataclass
from decimal import Decimal

from labsite.metrology.errors import InputError, excerpt
from labsite.metrology.numerals import EXACT, as_text, parse_number, split_number
from labsite.metrology.translation import _
from labsite.metrology.units import TEMPERATURE, ZEROS, Unit, convertible, parse_unit, printable_unit

__all__ = ["Quantity", "check_unit", "convert", "parse_number", "parse_quantity", "printable_unit"]


@dataclass(frozen=True, slots=True)
class Quantity:
    number: Decimal
    unit: str  # as typed; "" for a pure number

    def __str__(self) -> str:
        return f"{self.number:f} {self.unit}".strip()


def split_quantity(text: object) -> Quantity:
    """The number, and a unit that is still to be checked."""
    typed = as_text(text)
    number, unit = split_number(typed)
    if number is None:
        raise InputError("", _("“%(text)s” is not a number followed by its unit.") % {"text": excerpt(typed)})
    return Quantity(number, f"1{unit}" if unit.startswith("/") else unit)


def parse_quantity(text: object) -> Quantity:
    quantity = split_quantity(text)
    check_unit(quantity.unit)
    return quantity


def check_unit(text: str) -> None:
    if parse_unit(text).symbols == {"C"}:
        raise InputError("", _("“C” has more than one meaning. Write °C, or coulomb."))


def convert(value: float | Decimal, from_unit: str, to_unit: str, *, point: bool = False) -> float:
    """A temperature is converted as a difference unless `point` is set."""
    source, target = parse_unit(from_unit), parse_unit(to_unit)
    check_convertible(source, target, from_unit, to_unit)
    if not math.isfinite(value):
        raise InputError("", _("“%(text)s” is not a number.") % {"text": value})
    amount = EXACT.multiply(Decimal(str(value)), source.factor)
    if point and source.dimension == TEMPERATURE and source.scale != target.scale:
        amount = EXACT.subtract(EXACT.add(amount, ZEROS[source.scale or "K"]), ZEROS[target.scale or "K"])
        amount = amount if amount.adjusted() > -45 else Decimal(0)  # 32 °F: what is left of 5/9
    converted = float(EXACT.divide(amount, target.factor))
    if not math.isfinite(converted):
        raise InputError("", _("The converted number is too large."))
    return converted


def check_convertible(source: Unit, target: Unit, source_text: str, target_text: str) -> None:
    if not convertible(source, target):
        number = _("a pure number")
        cause = _("%(source)s cannot be converted to %(target)s.")
        raise InputError("", cause % {"source": source_text or number, "target": target_text or number})
