"""Numbers and units in running text, and exact conversions between the units."""

import re
from dataclasses import dataclass
from decimal import Context, Decimal

from labsite.metrology.errors import InputError, excerpt
from labsite.metrology.numerals import EXACT, FROM_SUPERSCRIPT, split_number
from labsite.metrology.translation import _
from labsite.metrology.units import TEMPERATURE, ZEROS, convertible, parse_unit

TEXT_LENGTH = 2000

# A float's last digits must not push a point over the end of a range.
_COMPARED = Context(prec=14)
_SIGNS = str.maketrans(
    dict.fromkeys("\u00a0\u2007\u2009\u202f\t\r", " ")
    | dict.fromkeys("−‐‑‒–—", "-")
    | dict.fromkeys("⋅∙•×*", "·")
    | {"\u03bc": "µ", "\u2126": "Ω", "⩽": "≤", "⩾": "≥", "\u200b": "", "\ufeff": ""}
)
_POWER = r"10 ?(?:\^ ?\(([-+]?\d+)\)|\^ ?([-+]?\d+)|([⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+))"


@dataclass(frozen=True)
class Quantity:
    number: Decimal
    unit: str


def tidy(text: str) -> str:
    """One spelling for each sign and for powers of ten. Only the reader sees this; the typed text is what is kept."""
    if len(text) > TEXT_LENGTH:
        raise InputError("", _("The text has at most %(limit)s characters.") % {"limit": TEXT_LENGTH})
    text = re.sub(" +", " ", text.translate(_SIGNS)).replace("<=", "≤").replace(">=", "≥").replace("+/-", "±")
    text = re.sub(r"(?<=\d) ?[·xх] ?10 ?(-\d{1,2})(?![\d.,])", r"e\1", text)  # a spreadsheet dropped the superscript
    text = re.sub(rf"(?<=\d)(?: ?[·xх] ?| ){_POWER}", _exponent, text)
    text = re.sub(rf"(?<![\d.,])(?!10 ?(?:\^ ?2(?!\d)|²)){_POWER}", lambda found: "1" + _exponent(found), text)
    text = re.sub(r"\b(min|s|мин|хв|с)-1(?![\d.,])(?! ?(?:min|s|h|мин|хв|с|ч)\b)", r"\1⁻¹", text)
    return re.sub(r"% ?(?:RH|rh|r\. ?[FHh]\.?|r[FH])(?!\w)", "%RH", text).strip()


def _exponent(found: re.Match[str]) -> str:
    return "e" + next(filter(None, found.groups())).translate(FROM_SUPERSCRIPT)


def take_number(text: str) -> tuple[Decimal | None, str]:
    """Like `split_number`, but a comma that no digit follows is left for the list that it belongs to."""
    if whole := re.match(r"([-+]?\d+)(,(?!\d).*)", text, re.DOTALL):
        return split_number(whole[1])[0], whole[2]
    return (None, text) if text.startswith(",") else split_number(text)


def read_quantity(text: str) -> Quantity:
    number, unit = take_number(re.sub(r"^([-+]) ", r"\1", tidy(text)))
    if number is None:
        raise InputError("", _("“%(text)s” is not a number with its unit.") % {"text": excerpt(text)})
    parse_unit(unit)
    return Quantity(number, unit)


def is_unit(text: str) -> bool:
    try:
        parse_unit(text)
    except InputError:
        return False
    return True


def is_share(text: str) -> bool:
    return not text or (is_unit(text) and parse_unit(text).is_ratio)


def same_kind(one: str, other: str) -> bool:
    return convertible(parse_unit(one), parse_unit(other))


def zero_of(unit: str) -> Decimal:
    """Where the unit's zero lies, in coherent SI. Only °C and °F have one of their own."""
    parsed = parse_unit(unit)
    on_scale = parsed.dimension == TEMPERATURE and not parsed.difference
    return ZEROS[parsed.scale] if on_scale and parsed.scale else Decimal(0)


def convert_difference(number: Decimal, unit: str, target: str) -> Decimal:
    return EXACT.divide(EXACT.multiply(number, parse_unit(unit).factor), parse_unit(target).factor)


def convert_value(number: Decimal | float, unit: str, target: str) -> Decimal:
    """A point on a scale: 32 °F is 0 °C."""
    exact = number if isinstance(number, Decimal) else Decimal(repr(float(number)))
    converted = convert_difference(exact, unit, target)
    if shift := EXACT.subtract(zero_of(unit), zero_of(target)):
        converted = EXACT.add(converted, EXACT.divide(shift, parse_unit(target).factor))
        converted = converted if converted.adjusted() > -12 else Decimal(0)
    return _COMPARED.plus(converted)


def handy_unit(size: Decimal, unit: str) -> str:
    """The unit with the prefix that suits the size: µHz for 1.1e-11 MHz. Other than plain SI units stay."""
    found = re.fullmatch("[pnµumkMG]?(m|g|s|A|K|Hz|N|Pa|W|V|F|Ω|H|L|l|bar)", unit)
    if not found or size >= Decimal("0.1"):
        return unit
    smaller = (prefix + found[1] for prefix in ("M", "k", "", "m", "µ", "n"))
    return next((each for each in smaller if convert_difference(size, unit, each) >= Decimal("0.1")), f"p{found[1]}")
