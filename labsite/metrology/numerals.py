"""Numbers as people type them, read exactly."""

import re
from decimal import Context, Decimal
from math import inf
from numbers import Real

from labsite.metrology import limits
from labsite.metrology.caching import remembered
from labsite.metrology.errors import InputError, at, excerpt
from labsite.metrology.translation import _

# Values are carried at this precision until they become floats, so that 100.1 V − 100 V is 0.1 V.
EXACT = Context(prec=50, Emax=999, Emin=-999)
PI = Decimal("3.1415926535897932384626433832795028841971693993751")

SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺"
FROM_SUPERSCRIPT = str.maketrans(SUPERSCRIPTS, "0123456789-+")
TO_SUPERSCRIPT = str.maketrans("0123456789-+", SUPERSCRIPTS)

_PLAIN = str.maketrans("−–‒‑－\u00a0\u2007\u2009\u202f’", "-----    '")


def _spelling(marks: str, gaps: str) -> re.Pattern[str]:
    """Digits may be grouped in threes. A short last group is not taken from "0.000 1/K" or "1.000 10⁻⁶"."""
    return re.compile(
        rf"""(?P<sign>[-+]?)(?=[{marks}]?[0-9])
            (?P<whole>[1-9][0-9]{{0,2}}(?P<gap>[{gaps}])[0-9]{{3}}(?:(?P=gap)[0-9]{{3}})*(?![0-9])|[0-9]*)
            (?:[{marks}](?P<fraction>
                [0-9]{{3}}(?:\ [0-9]{{3}}(?![0-9]))*(?:\ [0-9]{{1,2}}(?=\ [^/]|$))?(?![0-9])|[0-9]*))?
            (?:(?P<e>[eEеЕ])(?P<exponent>[-+]?[0-9]+)
              |\ ?[·⋅×x*]\ ?10(?:\^(?P<power>[-+]?[0-9]+)(?![.^0-9])|(?P<raised>[⁻⁺]?[{SUPERSCRIPTS[:10]}]+)))?""",
        re.VERBOSE,
    )


# By the decimal mark. Where none is known, both are decimal ones and only spaces group.
_SPELLINGS = {"": _spelling(".,", " "), ".": _spelling(".", " ',"), ",": _spelling(",", " '.")}


def scan_number(text: str, mark: str = "") -> tuple[str, int]:
    """The number that the text starts with, with its digits as typed but in Python's spelling, and where it ends."""
    found = _SPELLINGS[mark].match(text if text.isascii() else text.translate(_PLAIN))
    if not found:
        return "", 0
    sign, whole, gap, fraction, e, exponent, power, raised = found.groups("")
    shift = exponent or power or raised.translate(FROM_SUPERSCRIPT)
    if shift and gap in (".", ","):  # nobody groups thousands before an exponent
        return "", 0
    digits = f"{whole.replace(gap, '') or 0}.{fraction.replace(' ', '')}".removesuffix(".")
    return sign.strip("+") + digits + (shift and ("E" if e.isupper() else "e") + shift), found.end()


def as_text(value: object) -> str:
    """A JSON number or a string, as the text to be read."""
    if isinstance(value, str):
        return value.strip()
    if type(value) is float:
        return repr(value)
    if isinstance(value, Real | Decimal) and not isinstance(value, bool):  # NumPy's numbers too
        return excerpt(value, 2 * limits.NUMBER_LENGTH)
    if value is None:
        raise InputError("", _("A number is missing."))
    if isinstance(value, list):
        raise InputError("", _("Expected a number, not a list. Text that starts with [ needs quotes."))
    raise InputError("", _("“%(text)s” is not a number.") % {"text": excerpt(value)})


@remembered
def split_number(text: str) -> tuple[Decimal | None, str]:
    """The number that the text starts with, if any, and the rest.

    A comma is a decimal sign here, as in a budget document. Other text passes `decimal_marks.unambiguous` on entry.
    """
    digits, end = scan_number(text)
    if not digits:
        return None, text
    if end > limits.NUMBER_LENGTH:
        raise InputError("", _("A number has at most %(limit)s characters.") % {"limit": limits.NUMBER_LENGTH})
    if abs(int(digits.lower().partition("e")[2] or 0)) < 1000:
        number = Decimal(digits)
        if abs(number.adjusted()) <= limits.DECIMAL_EXPONENT:
            return number, text[end:].strip()
    cause = _("“%(text)s” is out of range: numbers lie between 1e-%(limit)s and 1e%(limit)s in size.")
    raise InputError("", cause % {"text": excerpt(text[:end].translate(_PLAIN)), "limit": limits.DECIMAL_EXPONENT})


def parse_number(text: object) -> Decimal:
    """A finite number, with a decimal point or comma. Trailing zeros are kept."""
    typed = as_text(text)
    if not typed:
        raise InputError("", _("A number is missing."))
    number, rest = split_number(typed)
    if number is None or rest:
        raise InputError("", _("“%(text)s” is not a number.") % {"text": excerpt(typed)})
    return number


def read_number(value: object, place: str, least: float = -inf, most: float = inf) -> float:
    with at(place):
        number = float(parse_number(value))
    if not least <= number <= most:
        cause = _("Must be at least %(least)g.") if most == inf else _("Must lie between %(least)g and %(most)g.")
        raise InputError(place, cause % {"least": least, "most": most})
    return number


def read_whole_number(value: object, place: str, least: int, most: int) -> int:
    with at(place):
        number = parse_number(value)
    if number != number.to_integral_value() or not least <= number <= most:
        cause = _("Must be a whole number from %(least)s to %(most)s.")
        raise InputError(place, cause % {"least": least, "most": most})
    return int(number)
