"""What a title or a list of parameters says of a quantity, as "AC voltage, 1 kHz" does."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache

from budgets.engine.cmc.item_words import types_in
from budgets.engine.cmc.ranges import Range, by_kind, read_ranges
from labsite.metrology.decimal_marks import decimal_mark_of, without_grouping
from labsite.metrology.errors import InputError
from labsite.metrology.sizes.quantities import same_kind, tidy
from labsite.metrology.units import ELECTRIC_AXIS, parse_unit

FREQUENCY = "Hz"

_SLAVIC = r"(?:струм|напру|ток|напря)"
_ROMANCE = r"(?:courant|corr[ie]e?nte|tensi[oó]ne?|tensão|voltaje)"
_POLISH = r"(?:napięci|prąd)\w*"
# What tells apart quantities that have one unit. The words of one aspect exclude each other.
_ASPECTS = {
    "current": {
        "dc": r"(?<![a-z])[vaiu]?d\.?c[vai]?(?![a-z])|direct[- ](?:current|volt)|gleich(?:spannung|strom)|⎓"
        rf"|\bпост(?:\.|ійн\w*|оянн\w*) ?(?:\w+ \w+ )?{_SLAVIC}|{_SLAVIC}\w*[ ,(]+пост(?:\b|ійн|оянн)"
        rf"|{_ROMANCE} (?:cont[ií]nu|c\.?c\b)|{_POLISH} stał|(?<![^\W\d])[uvi] ?=(?! ?[-+]?\d)",
        "ac": r"(?<![a-z])[vaiu]?a\.?c[vai]?(?![a-z])|alternating|wechsel(?:spannung|strom)|(?<![a-z])[va]?rms\b"
        rf"|\b(?:перем\.|змін\.|змінн\w*|переменн\w*) ?(?:\w+ \w+ )?{_SLAVIC}|{_SLAVIC}\w*[ ,(]+(?:змінн|перем)"
        rf"|{_ROMANCE} (?:altern|c\.?a\b)|{_POLISH} (?:prze|z)mienn|(?<![^\W\d])[uvi] ?~(?! ?[-+]?\d)",
    },
    "waveform": {
        "sine": r"\bsin(?:e|us)|синус",
        "square": r"square[- ]?wave|rechteck|меандр|прямокутн|прямоугольн",
    },
    "pressure": {
        "gauge": r"(?:gauge|gage|relative) pressure|pressure[ ,(]+(?:gauge|gage)\)|pressure, (?:gauge|gage)\b"
        r"|überdruck|relativdruck|надлишков|избыточн|\b(?:psi|bar)g\b|pression relative",
        "absolute": r"absolute pressure|(?:pressure|bar|pa)[ ,(]+abs|absolutdruck|\b(?:psi|bar)a\b|pression absolue"
        r"|абсолютн\w* (?:тиск|давлен)|(?:тиск|давлен)\w*[ ,(]+абс",
    },
    "force": {
        "tension": r"\btensi(?:on|le)\b|zugkraft|розтяг|растяж",
        "compression": r"\bcompressi(?:on|ve)\b|druckkraft|\bстиск|\bсжати",
    },
    "torque": {
        "clockwise": r"(?<![a-z-])(?<!anti )(?<!counter )clockwise|\bcw\b|за годинников|по часовой|rechtsdreh",
        "anticlockwise": r"(?:anti|counter)[- ]?clockwise|\bccw\b|проти годинников|против часовой|linksdreh",
    },
    "wires": {
        "2": r"\b(?:2|two|zwei)[- ]?(?:wire|leiter|провід|провод)|двопровід|двухпровод",
        "4": r"\b(?:4|four|vier)[- ]?(?:wire|leiter|провід|провод)|чотирипровід|четыр[её]хпровод",
    },
}
_COUNTED = re.compile(r"\b(?:table|channel|ch|range|phase|input|output|no|таблиц\w|канал)\.? ?\d+(?= ?[,:;-])", re.I)
# Titles are careless about the case of a frequency's unit. Only mHz is left as it is.
_HERTZ = re.compile(r"(?<=\d)[ -]?(?!(?-i:mHz|мГц))([kmgкмг]?)(?:hz|гц)(?!\w)", re.IGNORECASE)
_PREFIXES = dict(zip("kmgкмг", "kMGkMG", strict=True))
_LONGEST_RANGE = 9


@dataclass(frozen=True)
class Stated:
    # By aspect.
    words: Mapping[str, frozenset[str]]
    ranges: tuple[Range, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.words or self.ranges)

    @property
    def frequencies(self) -> tuple[Range, ...]:
        return tuple(each for each in self.ranges if same_kind(each.unit, FREQUENCY))

    def over(self, other: "Stated") -> "Stated":
        """The other's statements where this one is silent. Of "AC/DC" and "DC", what both allow is left."""
        further = (each for each in other.ranges if not any(same_kind(each.unit, own.unit) for own in self.ranges))
        words = {name: (own & other.words.get(name, own)) or own for name, own in self.words.items()}
        return Stated({**other.words, **words}, (*self.ranges, *further))

    def without(self, unit: str) -> "Stated":
        """A span of the quantity itself, as in "DC voltage, 20 V", is a range of the instrument and no parameter."""
        return Stated(self.words, tuple(each for each in self.ranges if not same_kind(each.unit, unit)))

    def with_current(self, unit: str) -> "Stated":
        """An electrical quantity that has a frequency is AC, whether or not it says so."""
        if len(self.words.get("current", ())) == 1 or not self.frequencies or not is_electrical(unit):
            return self
        kinds = {"ac" for each in self.frequencies if each.high} | {"dc" for each in self.frequencies if not each.low}
        return Stated({**self.words, "current": frozenset(kinds)}, self.ranges)

    def is_only(self, current: str) -> bool:
        return self.words.get("current") == frozenset({current})


def is_electrical(unit: str) -> bool:
    return bool(parse_unit(unit).dimension[ELECTRIC_AXIS])


def _spelled_out(text: str) -> str:
    text = _COUNTED.sub(" ", tidy(text).replace("_", " "))
    text = _HERTZ.sub(lambda found: f" {_PREFIXES.get(found[1].casefold(), '')}Hz", text)
    text = re.sub(r"(?<=[^\W\d])-(?=[\d.,]+ [kMG]?Hz)", " - ", text)
    return re.sub(r"(?<=\w)/(?=\d)", ", ", text)


def _ranges_in(text: str) -> Iterator[Range]:
    """Each longest run of words that reads as a value or a span with its unit."""
    text = _spelled_out(text)
    mark = decimal_mark_of(text) or "."
    words, start = re.sub(r"(?<=[^\W\d])(?=[(\[])|[=:@;]|(?<=[^\W\d]),(?=\d)", " ", text).split(), 0
    while start < len(words):
        # A dash between words is no minus sign.
        for end in range(min(len(words), start + _LONGEST_RANGE), start, -1) if words[start] != "-" else ():
            if found := _read(" ".join(words[start:end]), mark):
                yield from found
                start = end - 1
                break
        start += 1


def _read(text: str, mark: str) -> list[Range]:
    for spelling in dict.fromkeys((text.strip(",."), text.strip(",.()[]"))) if re.search(r"\d", text) else ():
        try:
            found = read_ranges(without_grouping(spelling, mark, stated=mark == "."))
        except InputError:
            continue
        if all(each.unit and not each.unit[0].isdigit() for each in found):
            return found
    return []


def telling(known: str, *texts: str) -> str:
    """The first text that tells a kind or a frequency which the `known` one does not."""
    before = stated_in(known)
    for text in texts:
        after = stated_in(known, text)
        if (after.words, after.frequencies) != (before.words, before.frequencies):
            return text
    return ""


@lru_cache(maxsize=4096)
def stated_in(*texts: str) -> Stated:
    """Where two texts speak of the same, the earlier counts."""
    if len(texts) > 1:
        return stated_in(texts[0]).over(stated_in(*texts[1:]))
    folded = tidy(texts[0]).casefold()
    words = {
        aspect: frozenset(name for name, pattern in patterns.items() if re.search(pattern, folded))
        for aspect, patterns in _ASPECTS.items()
    } | {"thermocouple": types_in(texts[0])}
    ranges = by_kind(list(_ranges_in(texts[0])))
    return Stated({aspect: found for aspect, found in words.items() if found}, tuple(ranges))
