"""Reads the text of a permissible error into terms. Nothing here knows the instrument."""

import re
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import lru_cache
from typing import NoReturn

from instruments.engine.permissible import words
from instruments.engine.permissible.weights import WEIGHT_CLASSES
from labsite.metrology.errors import InputError, excerpt
from labsite.metrology.numerals import EXACT, parse_number, split_number
from labsite.metrology.translation import _
from labsite.metrology.units import parse_unit

LENGTH = 200
_PLAIN = str.maketrans("−–—[]", "---()")
_NUMBER = r"[0-9]+(?:[.,][0-9]+)?"
_TWO_TERM = re.compile(rf"({_NUMBER}) ?/ ?({_NUMBER})")
_TWO_TERM_FORMULA = re.compile(rf"\(({_NUMBER})\+({_NUMBER})[·⋅×*]?\(\|?{words.RANGE_END}/{words.VARIABLE}\|?-1\)\)%")


@dataclass(frozen=True)
class WrittenTerm:
    """`size` × `unit` × what `of` names.

    `of` is one of the keys of `words.BASES`, or: "digits"; "number" (the point's bare number, in a formula whose unit
    stands outside its bracket); "weight" (`unit` then names the class); "ratio" (a share that does not say of what).
    """

    size: Decimal
    of: str = "absolute"
    unit: str = ""
    # For "0.5 % of 10 V", the share that is taken.
    share: Decimal = Decimal(1)


@dataclass(frozen=True)
class Limit:
    """The greatest of some sums, with a sign."""

    sums: tuple[tuple[WrittenTerm, ...], ...]
    sign: int = 1


@dataclass(frozen=True)
class Permissible:
    lower: Limit | None
    upper: Limit | None


def check_permissible(text: str) -> None:
    read_permissible(text)


@lru_cache(maxsize=1024)
def read_permissible(typed: str) -> Permissible:
    if len(typed) > LENGTH:
        raise InputError("", _("A permissible error has at most %(limit)s characters.") % {"limit": LENGTH})
    text = re.sub(r"\+ ?/? ?-", "±", " ".join(typed.translate(_PLAIN).split()))
    if not text:
        raise InputError("", _("The permissible error is missing."))
    if bound := words.AT_MOST.match(text):
        text = text[bound.end() :]
        if not text.startswith("±"):
            upper = _signed(text)
            if text[0] not in "+-" and any(term.size for terms in upper.sums for term in terms):
                _refuse_side(text)
            return Permissible(None, upper)
    elif bound := words.AT_LEAST.match(text):
        return Permissible(_signed(text[bound.end() :]), None)
    if terms := _class(text.removeprefix("±").strip()):
        return Permissible(Limit((terms,), -1), Limit((terms,)))
    if sides := _two_sides(text):
        return sides
    if text[0] in "+-":
        _refuse_side(text[1:].strip())
    limit = _limit(text)
    return Permissible(replace(limit, sign=-1), limit)


def _refuse(text: str) -> NoReturn:
    cause = _(
        "“%(text)s” cannot be read as a permissible error. Write, for example, ±0.02 mm, "
        "0.5 %% of reading + 2 digits, 0.1 %% of span, class 1.5 or −0.1 to +0.3 mm."
    )
    raise InputError("", cause % {"text": excerpt(text)})


def _refuse_side(text: str) -> NoReturn:
    cause = _("Say which sides are limited: ±%(size)s for both, ≤ +%(size)s or ≥ −%(size)s for one.")
    raise InputError("", cause % {"size": excerpt(text)})


def refuse_bare_ratio(term: WrittenTerm) -> NoReturn:
    cause = _(
        "%(share)s of what? Write “%(share)s of reading”, “%(share)s of range” or “%(share)s of span”; "
        "or “%(share)s absolute” where the results themselves are in %(unit)s."
    )
    raise InputError("", cause % {"share": f"{term.size:f} {term.unit}", "unit": term.unit})


def _class(text: str) -> tuple[WrittenTerm, ...]:
    """A class's designation: reduced, relative (on a dial, in a circle), c/d, or that of a weight."""
    name, relative = words.RELATIVE.subn("", text)
    if named := words.CLASS.match(name):
        name = name[named.end() :]
    latin = name.upper().translate(str.maketrans("ЕМ₁₂₃", "EM123")).replace(" ", "")
    if latin in WEIGHT_CLASSES:
        return (WrittenTerm(Decimal(1), "weight", latin),)
    if pair := _TWO_TERM.fullmatch(name) or _TWO_TERM_FORMULA.fullmatch(name.replace(" ", "")):
        c, d = parse_number(pair[1]), parse_number(pair[2])
        if not c >= d > 0:
            raise InputError("", _("In a class c/d, d is above zero and c is not below d."))
        # [c + d·(|Xk/x| − 1)] % of x, multiplied out so that it holds at zero too.
        return WrittenTerm(c - d, "reading", "%"), WrittenTerm(d, "range", "%")
    if not named:
        return ()
    if not re.fullmatch(rf"{_NUMBER}|\({_NUMBER}\)", name) or not (size := parse_number(name.strip("()"))):
        cause = _("“%(text)s” is not a known class. Write its limit out, such as ±(0.15 + 0.002·|t|) °C.")
        raise InputError("", cause % {"text": excerpt(text)})
    return (WrittenTerm(size, "reading" if relative or name[0] == "(" else "normalising", "%"),)


def _two_sides(text: str) -> Permissible | None:
    """ "−0.1 to +0.3 mm" or "+0.3/−0.1 mm". A bare number takes the unit that follows the pair."""
    if start := words.FROM.match(text):
        text = text[start.end() :]
    shared = ""
    if (bracket := _bracketed(text)) and len(words.TO.split(bracket[0])) == 2:
        text, shared = bracket
    parts = [part.strip() for part in words.TO.split(text)]
    if len(parts) != 2 or not all(part[:1] in tuple("+-(0123456789") for part in parts):
        return None
    if not any(part[0] in "+-" or split_number(part)[0] == 0 for part in parts):
        _refuse(text)  # "0.1 to 0.3 mm" is more likely a limit that grows over the range
    parts[1] = f"{parts[1]} {shared}".strip()
    if not split_number(parts[0])[1]:
        parts[0] = f"{parts[0]} {split_number(parts[1])[1]}".strip()
    first, second = sorted(map(_signed, parts), key=lambda side: side.sign * sum(term.size for term in side.sums[0]))
    return Permissible(first, second)


def _signed(text: str) -> Limit:
    if not text or "±" in text:
        _refuse(text)
    limit = _limit(text[1:] if text[0] in "+-" else text)
    if text[0] == "-" and len(_addends(text[1:])) > 1:
        raise InputError("", _("Put a negative sum in brackets, as in −(0.1 % of reading + 2 mV)."))
    return replace(limit, sign=-1 if text[0] == "-" else 1)


def _limit(text: str) -> Limit:
    text = text.strip().removeprefix("±").strip()
    bracket = _bracketed(text)
    either = words.GREATER.fullmatch(bracket[0] if bracket and not bracket[1] else text)
    choices = [part for part in either.groups() if part] if either else [text]
    sums = tuple(_sum(choice) for choice in choices)
    terms = [term for one in sums for term in one]
    # Beside a floor ("1 % + 0.1 V") a bare share is of the reading, as every data sheet means it.
    for term in terms:
        others = [other.of for other in terms if other is not term]
        if term.of == "ratio" and ((term.unit == "%" and not others) or {"ratio", "reading"} & set(others)):
            refuse_bare_ratio(term)
    return Limit(sums)


def _bracketed(text: str) -> tuple[str, str] | None:
    """What stands in a leading bracket, and what follows it."""
    depth = 0
    for place, sign in enumerate(text if text.startswith("(") else ""):
        depth += (sign == "(") - (sign == ")")
        if not depth:
            return text[1:place].strip(), text[place + 1 :].strip(" ,")
    return None


def _addends(text: str) -> list[str]:
    parts, depth, start = [], 0, 0
    for place, sign in enumerate(text):
        depth += (sign == "(") - (sign == ")")
        if sign in "+±" and not depth and not re.search(r"[0-9][eE]$|\^$", text[:place]):
            parts.append(text[start:place].strip())
            start = place + 1
    return [*parts, text[start:].strip()]


def _sum(text: str, outer: str = "") -> tuple[WrittenTerm, ...]:
    terms: list[WrittenTerm] = []
    for part in _addends(text.strip().removeprefix("±").strip()):
        if (bracket := _bracketed(part)) and not (outer and bracket[1]):
            terms += _sum(bracket[0], bracket[1] or outer)
        else:
            terms.append(_term_of_formula(part, outer) if outer else _term(part))
    return tuple(terms)


def _size(text: str) -> tuple[Decimal, str]:
    size, rest = split_number(text)
    if size is None or size < 0:
        _refuse(text)
    return size, rest


def _term_of_formula(text: str, outer: str) -> WrittenTerm:
    """Inside "(10 + 0.05·L) µm", L is the point's number in the point's unit."""
    if not (found := re.fullmatch(rf"(.*?) ?[·⋅×*]? ?{words.VARIABLE}(?: ?/ ?({_NUMBER}))?", text)):
        size, rest = _size(text)
        return _refuse(text) if rest else _term(f"{size:e} {outer}")
    size, rest = _size(found[1] or "1")
    divisor = parse_number(found[2] or "1")
    if rest or not divisor or parse_unit(outer).is_ratio:
        _refuse(f"({text}) {outer}")
    return WrittenTerm(EXACT.divide(size, divisor), "number", outer)


def _term(text: str) -> WrittenTerm:
    size, rest = _size(text)
    if words.DIGITS.fullmatch(rest):
        return WrittenTerm(size, "digits")
    if found := re.fullmatch(rf"(.*?) ?(?:[·⋅×*] ?{words.VARIABLE}|\|\w\||(?<!\w)[xXхХ])", rest):
        if _is_share(found[1]):
            return WrittenTerm(size, "reading", found[1])
    elif (found := re.fullmatch(rf"(.*?) ?[·⋅×*]? ?{words.RANGE_END}", rest)) and _is_share(found[1]):
        return WrittenTerm(size, "range", found[1])
    for of, ending in words.BASES.items():
        # A word with nothing before it may be a unit: mV is no "measured value", nor fs "full scale".
        if (found := ending.search(rest)) and (found.start() or " " in rest or of == "absolute"):
            unit = rest[: found.start()].strip()
            if of != "absolute" and not _is_share(unit):
                _refuse(text)
            parse_unit(unit)
            return WrittenTerm(size, of, unit)
    if (found := re.fullmatch(r"(.+?) (?:of|от|від) ([0-9].*)", rest)) and _is_share(found[1]):
        whole, unit = _size(found[2])
        parse_unit(unit)
        return WrittenTerm(whole, "absolute", unit, EXACT.multiply(size, parse_unit(found[1]).factor))
    try:
        is_ratio = parse_unit(rest).is_ratio and "rh" not in rest.lower()
    except InputError:
        if " " not in rest:
            raise
        _refuse(text)
    return WrittenTerm(size, "ratio" if is_ratio else "absolute", rest)


def _is_share(unit: str) -> bool:
    try:
        return not unit or parse_unit(unit).is_ratio
    except InputError:
        return False
