"""Figures inside a line of text, in a language's decimal sign and unit symbols. No digit is added or dropped."""

import re
from collections.abc import Collection

from labsite.metrology.errors import InputError
from labsite.metrology.notation import CYRILLIC_LANGUAGES, local_unit

# In a formula these are more often a length, a temperature, a digit and a word than a litre, tonne, day and inch.
AMBIGUOUS = ("L", "t", "d", "in")

_UNIT = r"(?:1/)?[^\W\d](?:[^\s,;:()\[\]]|(?<=/)\([^\s()]*\))*(?<!\.)"
_UNIT_OF_FIGURE = re.compile(rf"((?<![\w.,])\d[\d.,]*(?:e[-−+]?\d+)?[⁰¹²³⁴⁵⁶⁷⁸⁹⁻]*[ \u00a0]?|[)\]] )({_UNIT})")
_UNIT_OF_HEADING = re.compile(rf"(, | \()({_UNIT})(?=\)?$)")
# Not a part of a date, a version or a code such as P-1.2.
_POINT = re.compile(r"(?<![\w.,])(?<![^\W\d]-)(\d+)\.(\d+)(?![.,]?\d)")
_LIST_COMMA = re.compile(r"(?<=\d), (?=[-−+]?\d)|, (?=[^\[\]]*\])")
_CYRILLIC = re.compile("[а-яА-Я]")


def local_symbol(unit: str, language: str) -> str:
    """A unit that has no Cyrillic form, and a word that is no unit, stay as they are."""
    try:
        local = local_unit(unit, language) if language in CYRILLIC_LANGUAGES else unit
    except InputError:
        return unit
    return local if _CYRILLIC.search(local) and not _CYRILLIC.search(unit) else unit


def local_figures(text: str, language: str, symbols: Collection[str] = AMBIGUOUS) -> str:
    """`symbols` are not units here. A comma between two figures becomes a semicolon."""
    if language not in CYRILLIC_LANGUAGES:
        return text

    def with_local_unit(found: re.Match[str]) -> str:
        return found[0] if found[2] in symbols else found[1] + local_symbol(found[2], language)

    return _POINT.sub(r"\1,\2", _LIST_COMMA.sub("; ", _UNIT_OF_FIGURE.sub(with_local_unit, text)))


def local_heading(text: str, language: str) -> str:
    """A column's heading that ends in its unit, as in "Error, mm" or "Error (mm)"."""
    return _UNIT_OF_HEADING.sub(lambda found: found[1] + local_symbol(found[2], language), text)
