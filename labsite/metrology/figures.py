"""A number as a figure for people to read, in their language's decimal sign and unit symbols.

`language` is the active one unless it is given. PLAIN is for text that is stored or that a program may read.
"""

from decimal import Decimal

from labsite.metrology.local_text import local_symbol
from labsite.metrology.notation import local_number
from labsite.metrology.rounding import Number, exact, plain, round_result, significant, with_unit
from labsite.metrology.translation import active_language
from labsite.metrology.units import printable_unit

PLAIN = ""
NO_FIGURE = "—"
_STATED_DIGITS = 8  # a share with more was computed


def written(digits: str, unit: str = "", language: str | None = None) -> str:
    """Digits that are rounded already, with their unit."""
    language = active_language() if language is None else language
    if language == PLAIN:
        return with_unit(digits, unit)
    symbol = printable_unit(unit)
    return with_unit(local_number(digits, language), unit).removesuffix(symbol) + local_symbol(symbol, language)


def figure(number: Number | None, unit: str = "", digits: int = 4, language: str | None = None) -> str:
    return NO_FIGURE if number is None else written(significant(number, digits), unit, language)


def in_full(number: Number | None, unit: str = "") -> str:
    return NO_FIGURE if number is None else written(exact(number), unit)


def to_uncertainty(number: Number, u: Number, unit: str = "", language: str | None = None) -> str:
    """To the second significant digit of `u`."""
    return written(plain(round_result(number, u)[0]), unit, language)


def per_cent(share: Number, unit: str = "%", language: str | None = None) -> str:
    """A stated probability keeps its digits. A computed one is rounded, but never to 0 or 100."""
    typed = Decimal(str(share))
    if isinstance(share, Decimal) or (1e-5 <= share < 1 and len(typed.as_tuple().digits) <= _STATED_DIGITS):
        return written(plain((100 * typed).normalize()), unit, language)
    if 1e-5 <= share <= 0.9999:
        return figure(100 * share, unit, 4 if share > 0.1 else 3, language)
    return written("< 0.001" if share < 1e-5 else "> 99.99", unit, language)
