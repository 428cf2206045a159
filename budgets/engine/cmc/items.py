"""Whether a line of the scope is for an item, as far as the words of both tell."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import lru_cache

from budgets.engine.cmc.item_words import (
    BROAD,
    DEVICES,
    KNOWN,
    WIDER,
    differ_in_mode,
    quantities_in,
    terms_of,
    types_in,
    weight_classes_in,
)

# Within each, one excludes the others; an item that names none may be any.
DISPLAYS = frozenset({"digital", "analogue", "vernier", "dial"})
SIDES = frozenset({"outside", "inside"})
# These say nothing of what is measured.
CONVERTERS = frozenset({"transmitter", "sensor"})
OF_ANY_QUANTITY = CONVERTERS | {"gauge", "meter", "indicator", "calibrator", "simulator", "tester", "analyser"}
OF_ANY_QUANTITY |= {"logger", "recorder", "controller", "readout", "switch", "comparator", "generator", "cell"}

_ALTERNATIVES = re.compile(r"[,:/&()]|\b(?:and|or|und|oder|и|или|і|й|та|або)\b", re.IGNORECASE)
# What follows these is an accessory or a purpose.
_APPENDAGE = re.compile(r"\s(?:with|for|mit|für|з|із|с|со|для)\s[^,]*", re.IGNORECASE)
_ACCESSORY = re.compile(r"\s(?:with|mit|з|із|с|со)\s[^,]*", re.IGNORECASE)
_EXCEPTION = re.compile(r"\b(?:except|excluding|other than|but not|außer|кроме|крім|окрім)\b", re.IGNORECASE)


class Fit(IntEnum):
    OTHER = 0
    # The words differ, but a published name may be meant widely: "Calipers" in some scopes takes in height gauges.
    UNLIKE = 1
    UNKNOWN = 2
    FITS = 3


@dataclass(frozen=True)
class Item:
    description: str
    type: str = ""

    def __str__(self) -> str:
        return f"{self.description} ({self.type})" if self.type not in ("", self.description) else self.description


@dataclass(frozen=True, order=True)
class Likeness:
    fit: Fit
    # How much of the item's name a fitting line shares: "Type S thermocouples" is closer than "Thermocouples".
    closeness: int = 0


@dataclass(frozen=True)
class _Name:
    terms: frozenset[str]
    types: frozenset[str]
    classes: frozenset[str]
    is_cyrillic: bool

    @classmethod
    def read(cls, *texts: str) -> "_Name":
        whole = ", ".join(texts)
        is_cyrillic = bool(re.search("[а-яіїє]{3}", whole.casefold()))
        return cls(terms_of(_APPENDAGE.sub("", whole)), types_in(whole), weight_classes_in(whole), is_cyrillic)

    def differs_in(self, group: frozenset[str], other: "_Name") -> bool:
        return bool(self.terms & group and other.terms & group and not self.terms & other.terms & group)


def contradicts(item: Item, text: str) -> bool:
    """As type K does "Type S thermocouples"."""
    return likeness(item, text).fit == Fit.OTHER


def listed_kinds(text: str) -> list[str]:
    return [kind.strip() for kind in re.split(r"[;\n]", text) if kind.strip()]


@lru_cache(maxsize=4096)
def likeness(item: Item, published: str, kinds: str = "", measurand: str = "") -> Likeness:
    """`kinds` is a closed list. The `published` text is not, so only a type that it contradicts rules an item out."""
    # Many published scopes have one column for the quantity and the item.
    text = kinds or published or (measurand if terms_of(measurand) & DEVICES - BROAD - {"weight"} else "")
    described, name = _Name.read(item.description), _Name.read(item.description, item.type)
    found = []
    for kind in listed_kinds(text):
        wanted, *excepted = _EXCEPTION.split(kind, maxsplit=1)
        one = _compare(name, wanted, measurand, is_closed=bool(kinds))
        if excepted and _compare(name, excepted[0], "").closeness:
            one = Likeness(Fit.OTHER)
        elif one.fit == Fit.FITS and item.type and _compare(described, wanted, measurand).fit < Fit.UNKNOWN:
            one = Likeness(Fit.UNKNOWN)  # the description and the type disagree
        elif one.fit == Fit.FITS and (fit := _by_quantity(item, wanted, measurand)) != Fit.FITS:
            one = Likeness(fit)
        found.append(one)
    return max(found, default=Likeness(_by_quantity(item, "", measurand)))


def _by_quantity(item: Item, kind: str, measurand: str) -> Fit:
    """For an item that has the line's noun: not every transmitter is one of gauge pressure."""
    line, texts = f"{measurand}; {kind}", [_ACCESSORY.sub("", text) for text in (item.description, item.type)]
    if any(differ_in_mode(text, line) for text in texts):
        return Fit.UNLIKE
    wanted, terms, named = quantities_in(line), terms_of(", ".join(texts)), terms_of(kind)
    if not wanted or terms & named & DEVICES - OF_ANY_QUANTITY:
        return Fit.FITS
    agrees = False
    for text in texts:
        said = quantities_in(text)
        # The output of a transmitter is electrical, whatever it measures.
        if terms & CONVERTERS and said - {"electrical"} and wanted - {"electrical"}:
            said -= {"electrical"}
        implied = {wider for term in terms_of(text) for wider in WIDER.get(term, ())}
        if wanted & (said | implied):
            agrees = True
        elif said:
            return Fit.UNLIKE
    is_another = (named & CONVERTERS or "transmitter" in terms) and terms_of(texts[0]) - named - CONVERTERS - DISPLAYS
    return Fit.UNKNOWN if is_another and not agrees else Fit.FITS


def among(found: Sequence[Likeness]) -> list[Likeness]:
    """For the lines of one method. Where one names the item, the scope itself tells it from the unlike kinds."""
    unlike = Fit.OTHER if any(each.closeness for each in found) else Fit.UNKNOWN
    return [replace(each, fit=unlike) if each.fit == Fit.UNLIKE else each for each in found]


def _compare(item: _Name, text: str, measurand: str, *, is_closed: bool = False) -> Likeness:
    line = _Name.read(text)
    if not line.types and not line.terms & DEVICES and line.terms - DISPLAYS <= terms_of(measurand):
        return Likeness(Fit.FITS)  # as "Length measuring instruments"
    phrases = [terms for part in _ALTERNATIVES.split(_APPENDAGE.sub("", text)) if (terms := terms_of(part) - DISPLAYS)]
    is_typed = bool(line.types) and ("thermocouple" in item.terms or not item.terms & line.terms & DEVICES - BROAD)
    if is_typed and item.types and not item.types & line.types:
        return Likeness(Fit.OTHER)
    shared = [phrase for phrase in phrases or [frozenset()] if _is_called(item, phrase, line)]
    if line.differs_in(SIDES, item):
        return Likeness(Fit.OTHER if is_closed else Fit.UNLIKE)
    if not shared:
        return Likeness(_without_a_name(item, line, phrases, is_closed))
    if line.differs_in(DISPLAYS, item):
        return Likeness(Fit.UNLIKE)
    needs_type = line.types and ("thermocouple" not in line.terms or all("thermocouple" in each for each in shared))
    is_finer = item.classes and line.classes and min(item.classes) < min(line.classes)
    if (needs_type and not (item.types and item.types <= line.types)) or is_finer:
        return Likeness(Fit.UNKNOWN)
    marks = (line.terms & item.terms & DISPLAYS, line.types & item.types, line.classes & item.classes)
    return Likeness(Fit.FITS, 1 + max(len(phrase & item.terms) for phrase in shared) + sum(map(bool, marks)))


def _is_called(item: _Name, phrase: frozenset[str], line: _Name) -> bool:
    """A caliper checker is no caliper, and "Calipers, depth" names no depth gauge."""
    foreign = item.terms & DEVICES - line.terms
    wider = item.terms.union(*(WIDER.get(term, ()) for term in item.terms))
    if not phrase & DEVICES:
        return phrase <= wider and not (foreign and line.terms & DEVICES)
    explained = {term for term in foreign if phrase & DEVICES & WIDER.get(term, set())}
    return phrase <= wider and not foreign - BROAD - explained


def _without_a_name(item: _Name, line: _Name, phrases: Sequence[frozenset[str]], is_closed: bool) -> Fit:
    """For an item that the line does not name."""
    known = item.terms & KNOWN - DISPLAYS
    devices = known & DEVICES
    # "Thermometer" may be a resistance thermometer, and "platinum sensor" too.
    is_vaguer = any(known - {"sensor", "meter"} <= phrase for phrase in phrases) or (
        devices and devices <= line.terms - BROAD
    )
    if not (item.terms - DISPLAYS) or (known and is_vaguer):
        return Fit.UNKNOWN
    if devices and line.terms & DEVICES:
        return Fit.OTHER if is_closed else Fit.UNLIKE
    # Words that the vocabulary lacks can be told apart only within one alphabet.
    return Fit.OTHER if is_closed and item.is_cyrillic == line.is_cyrillic else Fit.UNKNOWN
