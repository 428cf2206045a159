"""The one place that rounds, in decimal (ILAC P14; JCGM 100, 7.2.6). Ties go to the even digit."""

from decimal import ROUND_HALF_EVEN, ROUND_UP, Context, Decimal

from labsite.metrology.errors import InputError
from labsite.metrology.translation import _
from labsite.metrology.units import printable_unit

Number = float | Decimal

DIRECTIONS = {"nearest": ROUND_HALF_EVEN, "up": ROUND_UP}

_WIDE = Context(prec=1000, rounding=ROUND_HALF_EVEN)
_FLOAT_DIGITS = 15
# Arithmetic leaves noise far above a float's last digit (10000.125 − 10000). What lies this many places below
# the last digit kept is taken for noise, and can neither break a tie nor round a figure up.
_GUARD_PLACES = 7


def _decimal(number: Number) -> Decimal:
    exact = number if isinstance(number, Decimal) else Decimal(repr(float(number)))
    if not exact.is_finite():
        raise InputError("", _("Only a finite number can be rounded."))
    return exact


def _to_place(number: Number, place: int, mode: str = ROUND_HALF_EVEN) -> Decimal:
    exact = _decimal(number)
    if not isinstance(number, Decimal):
        noise = min(max(place - _GUARD_PLACES, exact.adjusted() - _FLOAT_DIGITS + 1), place - 1)
        exact = exact.quantize(Decimal((0, (1,), noise)), context=_WIDE) if noise < place - 1 else exact
    rounded = exact.quantize(Decimal((0, (1,), place)), mode, _WIDE)
    return rounded if rounded else rounded.copy_abs()


def round_significant(number: Number, digits: int, direction: str = "nearest") -> Decimal:
    """`digits` significant digits. The exponent of the result is the place of its last digit."""
    if direction not in DIRECTIONS:
        raise InputError("", _("The direction of rounding is “nearest” or “up”."))
    exact = _decimal(number)
    if not exact:
        return Decimal(0)
    rounded = _to_place(number, exact.adjusted() - digits + 1, DIRECTIONS[direction])
    return _to_place(rounded, rounded.adjusted() - digits + 1)  # 0.0996 became 0.100, which is 0.10


def round_uncertainty(U: Number, direction: str = "nearest") -> Decimal:
    """Two significant digits. 240 is Decimal("2.4E+2"), so print it with `plain`."""
    if _decimal(U) < 0:
        raise InputError("", _("An uncertainty cannot be negative."))
    return round_significant(U, 2, direction)


def round_result(value: Number, U: Number, direction: str = "nearest") -> tuple[Decimal, Decimal]:
    """The value ends at the same place as its uncertainty, and is always rounded to the nearest."""
    rounded = round_uncertainty(U, direction)
    if rounded:
        return _to_place(value, rounded.adjusted() - 1), rounded
    if isinstance(value, Decimal):
        return _decimal(value), rounded
    return round_significant(value, _FLOAT_DIGITS).normalize(_WIDE), rounded


def plain(number: Decimal) -> str:
    """With no exponent."""
    return format(number, "f")


def with_unit(text: str, unit: str) -> str:
    """A printed figure followed by its printable unit."""
    printed = printable_unit(unit)
    if printed.startswith("10"):
        return f"{text} × {printed}"
    return text + printed if printed in ("", "°", "′", "″") else f"{text} {printed}"


def statement(value: Number, U: Number, unit: str = "", direction: str = "nearest") -> str:
    """As in "(9.64 ± 0.10) mm"."""
    rounded, uncertainty = round_result(value, U, direction)
    return with_unit(f"({plain(rounded)} ± {plain(uncertainty)})", unit)


def significant(x: Number, digits: int = 3) -> str:
    """For tables: an exponent only where the figure would be mostly zeros."""
    rounded = round_significant(x, digits)
    return plain(rounded) if -6 <= rounded.adjusted() < max(digits, 9) else format(rounded, "e").replace("e+", "e")


def told_apart(first: Number, second: Number) -> tuple[str, str]:
    """Three significant digits of each, or as many more, up to eight, as it takes to show that they differ."""
    pairs = [(significant(first, digits), significant(second, digits)) for digits in range(3, 9)]
    return next((pair for pair in pairs if pair[0] != pair[1]), pairs[0])


def round_limit(value: Number, limit: Number) -> tuple[Decimal, Decimal]:
    """A limit of error keeps two digits when its first is 1 or 2, otherwise one. The value ends at the same place."""
    if _decimal(limit) <= 0:
        return round_result(value, limit)
    # The rule holds for the figure as printed: 0.296 becomes 0.3, and 0.96 becomes 1.0.
    rounded = round_significant(limit, 2)
    place = rounded.adjusted() - (rounded.as_tuple().digits[0] <= 2)
    return _to_place(value, place), _to_place(limit, place)


def limit_statement(value: Number, limit: Number, unit: str = "") -> str:
    """As in "(84.0 ± 0.8) W"."""
    rounded, bound = round_limit(value, limit)
    return with_unit(f"({plain(rounded)} ± {plain(bound)})", unit)


def exact(number: Number | None, unit: str = "") -> str:
    """With no float noise and no trailing zeros."""
    return "—" if number is None else with_unit(plain(round_significant(number, 15).normalize()), unit)


def headed(name: str, unit: str) -> str:
    return f"{name} ({printable_unit(unit)})" if printable_unit(unit) else name
