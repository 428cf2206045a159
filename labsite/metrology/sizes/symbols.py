"""What a letter in a size stands for, and in which unit."""

import re

from labsite.metrology.errors import InputError
from labsite.metrology.sizes.quantities import is_unit, same_kind
from labsite.metrology.translation import _

# The letters that mean the measured value without a remark. R beside a length is not among them: many scopes use it
# for the resolution. The first of each is the one that proposals are written with.
CUSTOMARY = {
    "m": "L l D d h Ra Rz Rp Rt Rq Rv Rmax Pt",
    "kg": "m M W",
    "Pa": "p P pe pₑ pabs p_e p_abs р Р",
    "K": "t T θ ϑ Т",
    "V": "U",
    "A": "I",
    "Ω": "R",
    "F": "C С",
    "H": "L",
    "Hz": "f F ν n",
    "s": "t T τ",
    "N": "F",
    "N·m": "M T М",
    "W": "P",
    "m^3": "V",
    "m^3/s": "Q q",
    "kg/s": "Q q",
    "kg/m^3": "ρ",
    "m/s": "v",
    "rad": "α φ θ",
}
ANY_QUANTITY = ("x", "X", "х", "Х")

_UNIT_NAMES = (
    (r"mi[ck]romet(?:er|re)[ns]?|м[иі]крометр\w*", "µm"),
    (r"millimet(?:er|re)[ns]?|(?:милли|мілі)метр\w*", "mm"),
    (r"[cz]entimet(?:er|re)[ns]?|сантиметр\w*", "cm"),
    (r"met(?:er|re)[ns]?|метр\w*", "m"),
    (r"zoll|дюйм\w*", "in"),
    (r"kilogramm?s?|(?:килограмм|кілограм)\w*", "kg"),
    (r"gramm?s?|грамм?(?:ах|ы|и)?", "g"),
    (r"kelvins?|кельв[иі]н\w*", "K"),
)
# An explanation behind the formula, as in "(0.5 + 2L) µm, L in m".
_NOTE = re.compile(
    r"(?:[,;\n] ?| (?=\(|where|wobei|mit|где|де ))\(?(?:(?:where|with|wobei|mit|где|де) )?"
    r"(?=[^\W\d]\w{0,3}(?: (?:in|is|ist|в|у) | ?[-=:] ?[^\W\d]))"
)
_PREPOSITION = re.compile(r"(?<!\w)(?:in|в|у)(?= (?:units of )?([^\s,;()]+))")
_SOMETHING_ELSE = re.compile(r"resolution|auflösung|разреш|дискретн|роздільн|цена деления|ціна поділки", re.IGNORECASE)
_THE_VALUE = re.compile(r"measured|reading|messwert|измер|вимір|показ", re.IGNORECASE)


def split_note(text: str, remarks: str = "") -> tuple[str, str]:
    """The formula, and the remarks with what was written behind it."""
    text, *notes = _NOTE.split(text, maxsplit=1)
    return text, "; ".join(filter(None, [*(note.removesuffix(")") for note in notes), remarks]))


def customary_symbol(unit: str) -> str:
    return next((symbols.split()[0] for kind, symbols in CUSTOMARY.items() if same_kind(kind, unit)), "x")


def stands_for_value(symbol: str, unit: str, remarks: str) -> bool:
    """Whether the symbol is surely the value that the range is of."""
    if not re.fullmatch(r"[^\W\d]\w{0,4}", symbol):
        return False
    remark = remark_on(symbol, remarks)
    if _SOMETHING_ELSE.search(remark):
        return False
    letter = re.sub("(?<=^[^l])[xх]$|(?<=^.)(?:изм|вим)$", "", symbol)  # Ux is a U, but lx is the lux
    customary = any(letter in symbols.split() and same_kind(kind, unit) for kind, symbols in CUSTOMARY.items())
    return customary or symbol in ANY_QUANTITY or bool(_THE_VALUE.search(remark) or _units_in(remark, unit))


def stated_unit(symbol: str, unit: str, remarks: str) -> str | None:
    """The unit that a remark gives the symbol, as in "L in m" or "где L – длина, мм"."""
    remark = remark_on(symbol, remarks)
    units = _units_in(remark, unit)
    if len(units) > 1 or (not units and _PREPOSITION.search(remark)):
        cause = _("The unit of %(symbol)s cannot be read from the remark. Write it like “%(symbol)s in %(unit)s”.")
        raise InputError("", cause % {"symbol": symbol, "unit": unit})
    return units.pop() if units else None


def remark_on(symbol: str, remarks: str) -> str:
    """What follows the symbol, to the end of its sentence or the next symbol's explanation."""
    found = re.findall(rf"(?<![\w/-])(?<!\d ){re.escape(symbol)}(?!\w|-\d)(.*?)(?:[;\n]|\. |, \w [-=:i]|$)", remarks)
    return " ; ".join(found)


def _units_in(remark: str, unit: str) -> set[str]:
    words = _PREPOSITION.findall(remark) + re.findall(r"[,/(\[=:] ?([^\s,;()\[\]]+)[)\]]?\.?(?= ;|$)", remark)
    spelled = {_unit_named(word.rstrip(".")) for word in words}
    return {word for word in spelled if word and is_unit(word) and same_kind(word, unit)}


def _unit_named(word: str) -> str:
    return next((unit for pattern, unit in _UNIT_NAMES if re.fullmatch(pattern, word, re.IGNORECASE)), word)
