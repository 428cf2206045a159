"""What a permissible error adds to a size: its sides, and the designations of classes."""

import re
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NoReturn

from instruments.engine.permissible.weights import WEIGHT_CLASSES
from labsite.metrology.errors import InputError
from labsite.metrology.numerals import parse_number, split_number
from labsite.metrology.sizes.grammar import Product, split_bracket, terms_of
from labsite.metrology.sizes.meaning import ask, refuse_bare_ratio
from labsite.metrology.sizes.points import PointContext
from labsite.metrology.sizes.quantities import is_share, is_unit, same_kind
from labsite.metrology.sizes.symbols import CUSTOMARY, stands_for_value
from labsite.metrology.sizes.words import LETTER
from labsite.metrology.translation import _
from labsite.metrology.units import parse_unit

LENGTH = 200
_PLAIN = str.maketrans("−–—[]", "---()")
_NUMBER = r"[0-9]+(?:[.,][0-9]+)?"
_VARIABLE = rf"{LETTER}(?:[xх]|изм|вим)?"
_TWO_TERM = re.compile(rf"({_NUMBER})/({_NUMBER})|\(({_NUMBER})\+({_NUMBER})[·⋅×*]?\(\|?\w[kк]/[\w|]+-1\)\)%")
_CLASS = re.compile(r"(?i)(?:accuracy |oiml (?:r ?111 )?)?(?:class|cl\.|класс?|кл\.? ?т\.?|кл\.|кт)(?: точност[иі])? ?")
_RELATIVE = re.compile(r"(?i) ?\b(?:relative|of reading|относительн\w+|відносн\w+)\b ?")
_AT_MOST = re.compile(r"(?i)(?:≤|<=?|max(?:imum)?\.?(?! ?[({])|at most|up to|не более|не більше|до) ?")
_AT_LEAST = re.compile(r"(?i)(?:≥|>=?|min(?:imum)?\.?(?! ?\()|at least|не менее|не менше) ?")
_TO = re.compile(r"(?i) ?(?:…|\.{2,3}|;) ?| (?:to|до) | ?/ ?(?=[-+]|0(?![.,0-9]))|(?<=\S) / ")


@dataclass(frozen=True)
class Side:
    size: str = ""  # in the grammar of sizes
    sign: int = 1
    weight_class: str = ""

    @cached_property
    def terms(self) -> list[Product]:
        return terms_of(AnyTolerance().parse(self.size)) if self.size else []


class Tolerance(PointContext):
    """Data sheets are free with their letters, and leave out the unit of the results."""

    def is_symbol(self, word: str, is_certain: bool = False) -> bool:
        return super().is_symbol(word) or bool(is_certain and not self.remarks and re.fullmatch(_VARIABLE, word))

    def words(self, text: str, multiplied: bool) -> Product:
        share, dot, letter = (part.strip() for part in text.rpartition("·"))
        if (dot or multiplied) and is_share(share) and re.fullmatch(_VARIABLE, letter) and not self.remarks:
            return Product(unit=share, symbol="x", letter=letter)
        return super().words(text, multiplied)

    def refuse_ratio(self, ratio: Product) -> NoReturn:
        refuse_bare_ratio(ratio)

    def unit_of_bare(self, term: Product) -> str:
        is_one_unit = parse_unit(self.unit).factor == parse_unit(self.result_unit).factor
        if term.size and not (is_one_unit and same_kind(self.unit, self.result_unit)):
            cause = _("Give %(size)s a unit: the points are in %(unit)s and the results in %(result)s.")
            ask(cause, size=term.size, unit=self.unit or "1", result=self.result_unit)
        return self.result_unit


class AnyTolerance(Tolerance):
    """Before the instrument is known, any unit and any quantity's letter will do."""

    def __init__(self) -> None:
        super().__init__("", "")

    def fits(self, unit: str) -> bool:
        return is_unit(unit)

    def is_symbol(self, word: str, is_certain: bool = False) -> bool:
        return super().is_symbol(word, is_certain) or any(stands_for_value(word, of, self.remarks) for of in CUSTOMARY)


def check_permissible(text: str) -> None:
    read_sides(text)


@lru_cache(maxsize=1024)
def read_sides(typed: str) -> tuple[Side | None, Side | None]:
    """The lower and the upper side; None for one that is open."""
    if len(typed) > LENGTH:
        ask(_("A permissible error has at most %(limit)s characters."), limit=LENGTH)
    text = re.sub(r"\+ ?/? ?-", "±", " ".join(typed.translate(_PLAIN).split()))
    if not text:
        ask(_("The permissible error is missing."))
    if bound := _AT_MOST.match(text):
        text = text[bound.end() :]
        if not text.startswith("±"):
            upper = _signed(text)
            if text[0] not in "+-" and _extent(upper):
                _refuse_side(text)
            return None, upper
    elif bound := _AT_LEAST.match(text):
        return _signed(text[bound.end() :]), None
    if not (side := _class(text.removeprefix("±").strip())):
        if sides := _two_sides(text):
            return sides
        if text[0] in "+-":
            _refuse_side(text[1:].strip())
        side = _side(text)
    return Side(side.size, -1, side.weight_class), side


def _refuse(text: str) -> NoReturn:
    cause = _(
        "“%(text)s” cannot be read as a permissible error. Write, for example, ±0.02 mm, "
        "0.5 %% of reading + 2 digits, 0.1 %% of span, class 1.5 or −0.1 to +0.3 mm."
    )
    ask(cause, text=text)


def _refuse_side(text: str) -> NoReturn:
    ask(_("Say which sides are limited: ±%(size)s for both, ≤ +%(size)s or ≥ −%(size)s for one."), size=text)


def _class(text: str) -> Side | None:
    """A class's designation: reduced, relative (on a dial, in a circle), c/d, or that of a weight."""
    name, relative = _RELATIVE.subn("", text)
    if named := _CLASS.match(name):
        name = name[named.end() :]
    latin = name.upper().translate(str.maketrans("ЕМ₁₂₃", "EM123")).replace(" ", "")
    if latin in WEIGHT_CLASSES:
        return Side(weight_class=latin)
    if pair := _TWO_TERM.fullmatch(re.sub(r"(?<!\d) | (?!\d)", "", name)):
        c, d = map(parse_number, filter(None, pair.groups()))
        if not c >= d > 0:
            ask(_("In a class c/d, d is above zero and c is not below d."))
        # [c + d·(|Xk/x| − 1)] % of x, multiplied out so that it holds at zero too.
        return Side(f"{c - d:f} % of reading + {d:f} % of range")
    if not named:
        return None
    if not re.fullmatch(rf"{_NUMBER}|\({_NUMBER}\)", name) or not (size := parse_number(name.strip("()"))):
        ask(_("“%(text)s” is not a known class. Write its limit out, such as ±(0.15 + 0.002·|t|) °C."), text=text)
    return Side(f"{size:f} % {'of reading' if relative or name[0] == '(' else 'reduced'}")


def _two_sides(text: str) -> tuple[Side, Side] | None:
    """ "−0.1 to +0.3 mm" or "+0.3/−0.1 mm". A bare number takes the unit that follows the pair."""
    text, shared = re.sub(r"(?i)^(?:from|от|від) ", "", text), ""
    if len(_TO.split(split_bracket(text)[0])) == 2:
        text, shared = split_bracket(text)
    parts = [part.strip() for part in _TO.split(text)]
    if len(parts) != 2 or not all(part[:1] in tuple("+-(0123456789") for part in parts):
        return None
    if not any(part[0] in "+-" or split_number(part)[0] == 0 for part in parts):
        _refuse(text)  # "0.1 to 0.3 mm" is more likely a limit that grows over the range
    parts[1] = f"{parts[1]} {shared}".strip()
    if not split_number(parts[0])[1]:
        parts[0] = f"{parts[0]} {split_number(parts[1])[1]}".strip()
    lower, upper = sorted(map(_signed, parts), key=_extent)
    return lower, upper


def _extent(side: Side) -> float:
    return side.sign * float(sum(term.size for term in side.terms))


def _signed(text: str) -> Side:
    if not text or "±" in text:
        _refuse(text)
    size = text[1:].strip() if text[0] in "+-" else text
    inside, behind = split_bracket(size)
    if text[0] == "-" and re.search(r"(?<![eE^])\+", behind if inside else size):
        raise InputError("", _("Put a negative sum in brackets, as in −(0.1 % of reading + 2 mV)."))
    return _side(size, -1 if text[0] == "-" else 1)


def _is_value_with_limit(text: str) -> bool:
    """As "10 V ± 0.1 V" and "10 V ± 1 %" are. A data sheet's "0.5 % ± 1 mV" and "2 mV ± 1 digit" are sums."""
    (value, unit), (_limit, of_limit) = (split_number(part.strip()) for part in text.partition("±")[::2])
    is_absolute = value is not None and (not unit or (is_unit(unit) and not is_share(unit)))
    return "±" in text and is_absolute and (not of_limit or "%" in of_limit or is_unit(of_limit))


def _side(text: str, sign: int = 1) -> Side:
    if not re.search(r"\d", text):
        _refuse(text)
    if _is_value_with_limit(text):
        cause = _("“%(text)s” looks like a value with its limit. Give the limit alone, as in ±%(limit)s.")
        ask(cause, text=text, limit=text.partition("±")[2].strip())
    # Within a limit, ± adds; and what stands between bars is the measured value.
    size = re.sub(r"\|\w\|(?!.*[,;] ?\w )", "|x|", f"±{text}" if "±" in text[1:] and text[0] != "±" else text)
    AnyTolerance().parse(size)
    return Side(size, sign)
