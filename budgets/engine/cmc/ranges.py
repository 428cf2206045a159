"""Ranges and further parameters, in English, German, Russian and Ukrainian."""

import re
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import NoReturn

from labsite.metrology.errors import InputError, excerpt
from labsite.metrology.sizes.quantities import Quantity, convert_value, is_unit, read_quantity, same_kind, zero_of
from labsite.metrology.translation import _

ENDLESS = Decimal("Infinity")

# Each wording becomes a sign, in this order: ~ stands between the ends, > and < exclude one, ! excludes the last.
_WORDINGS = [
    (re.compile(pattern, re.IGNORECASE), sign)
    for pattern, sign in (
        (r"\b(?:minus|минус|мінус) ?", "-"),
        (r"\b(?:plus|плюс) ?", "+"),
        (r",? ?\b(?:but )?(?:not including|excluding)\b(?= ?[-+]?\d)", "<"),
        (
            r",? ?\(?\b(?:excl(?:usive|uded)?|ausschließlich|исключ(?:ительно)?|виключно|не включ(?:ая|но)?)\b\.?\)?",
            "!",
        ),
        (r"\(?\b(?:and including|incl(?:usive|uded)?|einschl(?:ießlich)?|inkl|вкл(?:юч(?:ительно|но)?)?)\b\.?\)?", ""),
        (
            r"\b(?:(?:more|greater) than|over|above|über|größer(?: als)?|свыше|св|более|выше|понад|більше|вище)\b\.?",
            ">",
        ),
        (r"\b(?:less than|below|under|unter|kleiner(?: als)?|менее|ниже|менше|нижче)\b", "<"),
        (r"\b(?:from|von|ab|от|від)\b|≥", ""),
        (r"\b(?:up to|to|through|thru|bis zu|bis|до|по)\b|…|\.{2,3}|÷", "~"),
        (r"(?<=[^\s~<>≤(\[;,±eEеЕ^]) ?- ?(?=[-+<≤]? ?[.\d])(?<!, -)(?<!; -)", "~"),
    )
]
_INEQUALITY = re.compile(r"(.+?) ?([<≤]) ?[^\W\d]\w{0,4} ?([<≤]) ?(.+)")
_BRACKETED = re.compile(r"(±?) ?([(\[\]])([^()\[\]]+)([)\]\[]) ?([^\d\s].*|1/.*)?")
_LIST = re.compile(r" ?(?:[;\n@]|,(?!\d)|(?<!\d),|\b(?:at|bei|при|and(?! including)|und|и|та)\b) ?")
_BETWEEN = re.compile(r"\b(?:between|zwischen|между|між) (.+?) (?:and|und|и|і|та) ", re.IGNORECASE)
_LABEL = re.compile(r"^[^\d<>≤≥]*[:=] ?")


@dataclass(frozen=True)
class Interval:
    low: Decimal
    high: Decimal
    low_open: bool = False
    high_open: bool = False

    def __contains__(self, x: Decimal) -> bool:
        return (
            self.low < x < self.high or (x == self.low and not self.low_open) or (x == self.high and not self.high_open)
        )

    def shared_with(self, other: "Interval") -> "Interval | None":
        low, high = max(self.low, other.low), min(self.high, other.high)
        ends_open = [not (end in self and end in other) for end in (low, high)]
        return Interval(low, high, *ends_open) if low < high or (low == high and not ends_open[0]) else None

    def converted(self, unit: str, target: str) -> "Interval":
        low, high = (convert_value(end, unit, target) for end in (self.low, self.high))
        return replace(self, low=low, high=high)


@dataclass(frozen=True)
class Range:
    """Values of one quantity, in the last unit that was written."""

    unit: str
    intervals: tuple[Interval, ...]
    mixes_units: bool = False
    descends: bool = False

    def __contains__(self, x: Decimal) -> bool:
        return any(x in interval for interval in self.intervals)

    @property
    def low(self) -> Decimal:
        return min(interval.low for interval in self.intervals)

    @property
    def high(self) -> Decimal:
        return max(interval.high for interval in self.intervals)

    def converted(self, target: str) -> "Range":
        return replace(self, unit=target, intervals=tuple(part.converted(self.unit, target) for part in self.intervals))

    def covers(self, other: "Range") -> bool:
        if not same_kind(self.unit, other.unit):
            return False
        parts = other.converted(self.unit).intervals
        return all(any(own.shared_with(part) == part for own in self.intervals) for part in parts)

    def shared_with(self, other: "Range") -> tuple[Interval, ...]:
        shared = (own.shared_with(part) for own in self.intervals for part in other.converted(self.unit).intervals)
        return tuple(filter(None, shared))


@dataclass(frozen=True)
class Parameters:
    """What else a line holds for: ranges of other quantities, which bind, and words, which only tell lines apart."""

    ranges: tuple[Range, ...] = ()
    words: frozenset[str] = frozenset()


def read_ranges(text: str) -> list[Range]:
    """One range for each kind of quantity in the tidied text, as in "1 V to 10 V at 1 kHz"."""
    parts = _split(_BETWEEN.sub(r"\1 to ", text))
    if not parts:
        raise InputError("", _("The range is missing."))
    found: list[Range] = []
    unit = ""
    for part in reversed(parts):  # in "1, 2, 5 g" the unit comes last
        found.insert(0, _read_part(part, unit))
        unit = found[0].unit
    return by_kind(found)


def read_parameters(text: str) -> Parameters:
    ranges: list[Range] = []
    words = set()
    for part in reversed(_split(text)):
        # A name in front is dropped, as in "f = 1 kHz" and "frequency 1 kHz".
        spellings = (_LABEL.sub("", part), re.sub(r"^[^\W\d]+ ?", "", part))
        unit = ranges[0].unit if ranges and re.fullmatch(r"[\d.,]+", part) else ""
        if found := next(filter(None, (_attempt(spelling, unit) for spelling in spellings)), None):
            ranges.insert(0, found)
        elif any(is_unit(word) for word in re.findall(r"(?<!\w)\d[\d.,]*\)? ([^\s\d,;()]+)", part)):
            _refuse(part)
        else:
            words.add(" ".join(part.casefold().split()))
    return Parameters(tuple(by_kind(ranges)), frozenset(words))


def _attempt(text: str, unit: str) -> Range | None:
    try:
        found = _read_part(text, unit)
    except InputError:
        return None
    return found if found.unit else None


def _split(text: str) -> list[str]:
    """At the separators outside brackets."""
    masked = re.sub(r"[(\[][^()\[\]]*[)\]\[]|^\][^()\[\]]*[\]\[]", lambda found: "#" * len(found[0]), text)
    masked = re.sub(r",(?= but\b)", "#", masked)
    cuts = [0, *(edge for found in _LIST.finditer(masked) for edge in found.span()), len(text)]
    return [part for start, end in zip(cuts[::2], cuts[1::2], strict=True) if (part := text[start:end].strip())]


def by_kind(ranges: list[Range]) -> list[Range]:
    """Those of one kind of quantity are joined."""
    kinds: list[Range] = []
    for found in ranges:
        index = next((i for i, kind in enumerate(kinds) if same_kind(kind.unit, found.unit)), None)
        if index is None:
            kinds.append(found)
            continue
        kind = kinds[index]
        mixed = kind.mixes_units or found.mixes_units or kind.unit != found.unit
        kinds[index] = Range(found.unit, kind.converted(found.unit).intervals + found.intervals, mixed)
    return kinds


def _refuse(text: str) -> NoReturn:
    cause = _("“%(text)s” cannot be read as a range. Write it like 2 V to 20 V, (>4 to 48) in or 1 kg.")
    raise InputError("", cause % {"text": excerpt(text)})


def _read_part(typed: str, unit: str) -> Range:
    text = re.sub(r"(?<=[^\W\d])-([1-4])$", r"^-\1", typed) if len(re.findall(r"\d[\d.,]*", typed)) > 2 else typed
    for pattern, sign in _WORDINGS:
        text = pattern.sub(sign, text).strip()
    if found := _INEQUALITY.fullmatch(text):
        text = f"{'>' * (found[2] == '<')}{found[1]}~{'<' * (found[3] == '<')}{found[4]}"
    text = re.sub(r"^([>~]) ?\(", r"(\1", text)
    if not (found := _BRACKETED.fullmatch(text)):
        return _read_interval(text, unit, typed)
    both_signs, opening, inside, closing, own_unit = found.groups()
    parts = _split(inside)
    if opening + closing != "()":
        if len(parts) != 2 - ("~" in inside):
            _refuse(typed)
        parts = [f"{'>' * (opening != '[')}{'~'.join(parts)}{'!' * (closing != ']')}"]
    read = by_kind([_read_interval(part, own_unit or unit, typed) for part in parts])
    if len(read) != 1:
        _refuse(typed)
    if not both_signs:
        return read[0]
    mirrored = tuple(Interval(-part.high, -part.low, part.high_open, part.low_open) for part in read[0].intervals)
    return replace(read[0], intervals=mirrored + read[0].intervals)


def _read_interval(text: str, unit: str, typed: str) -> Range:
    if "±" in text:
        return _read_around(text, unit, typed)
    found = re.fullmatch(r"(>?) ?([^~<>≤!]*?) ?(!?) ?(~?) ?([<≤]?) ?([^~<>≤!]*?) ?(!?)", text)
    if not found or not re.search(r"\d", text):
        _refuse(typed)
    above, first, first_excluded, between, below, last, last_excluded = found.groups()
    if not (between or below):
        point = _quantity(re.sub(r"^> ?", "", text), unit)
        return Range(point.unit, (Interval(point.number, ENDLESS if above else point.number, bool(above)),))
    if not last or (above and not first):
        _refuse(typed)
    high = _quantity(last, unit)
    if not first and (zero_of(high.unit) or high.number <= 0):
        raise InputError("", _("Where does “%(text)s” begin? Give both ends.") % {"text": excerpt(typed)})
    start = _quantity(first or "0", high.unit)
    if not high.unit:
        high = replace(high, unit=start.unit)
    if not same_kind(start.unit, high.unit):
        raise InputError("", _("The ends of “%(text)s” are different quantities.") % {"text": excerpt(typed)})
    ends = [
        (convert_value(start.number, start.unit, high.unit), bool(above or first_excluded)),
        (convert_value(high.number, high.unit, high.unit), below == "<" or bool(last_excluded)),
    ]
    descends = ends[0][0] >= ends[1][0]
    if descends and (high.number >= 0 or ends[0][0] == ends[1][0]):  # "0 to -1 bar" is how vacuum is written
        raise InputError("", _("“%(text)s” does not end above where it begins.") % {"text": excerpt(typed)})
    (low, low_open), (top, high_open) = sorted(ends)
    return Range(high.unit, (Interval(low, top, low_open, high_open),), start.unit != high.unit, descends)


def _read_around(text: str, unit: str, typed: str) -> Range:
    """ "±10 V", "0 to ±10 V" and "20 ± 2 °C"."""
    centre, _sign, rest = (part.strip() for part in text.partition("±"))
    width = _quantity(rest, unit)
    middle = _quantity("0" if re.fullmatch(r"(?:0[^\d~]*)?~|", centre) else centre, width.unit)
    if width.number <= 0 or middle.unit != width.unit:
        _refuse(typed)
    return Range(width.unit, (Interval(middle.number - width.number, middle.number + width.number),))


def _quantity(text: str, unit: str) -> Quantity:
    found = read_quantity(text)
    if not is_unit(unit):
        read_quantity(f"1 {unit}")  # for its message
    return found if found.unit else Quantity(found.number, unit)
