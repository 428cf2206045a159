"""What a title or a list of parameters says of a quantity, as "AC voltage, 1 kHz" does."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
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
_AC_AND_DC = r"\b(?:(?:ac|rf) ?[-/]? ?(?:to )?dc|dc ?[-/]? ?(?:to )?ac)"
# Only an alternating signal has a shape or a peak. A sine bar has neither.
_SHAPED = (
    r"\bsine(?:\b(?! (?:bar|plate|table))|wave)|\bsinus(?:\b|o|f|sp|si)|синус(?:\b|о)"
    r"|square[- ]?wave|rechteck(?:sp|si|\b)"
    r"|меандр|triang\w+[- ]wave|sawtooth|\b(?:peak|pk)[- /]*(?:to[- ])?(?:peak|pk)\b|(?<![a-z])[vuia]?[ _]?p-?p\b(?!\.)"
    r"|(?<![a-z])[vu]_?(?:pk|peak|eff|ss)\b|\bpeak (?:volt|current)|(?:voltage|volts|current)[ ,(]+(?:peak|pk)\b"
    r"|\br\.m\.s|\btrms\b|root[- ]mean|effektivwert|spitze-spitze|scheitelwert|crête|efficace|\b[rh]f (?:volt|current)"
    r"|\bскз\b|(?:середньо|средне)квадратичн\w* знач|(?:напру|напря)\w*[ ,(]+р[оа]змах|р[оа]змах\w* (?:напру|напря)"
)
# What tells apart quantities that have one unit. The words of one aspect exclude each other.
_ASPECTS = {
    "current": {
        "dc": r"(?<![a-z])[vaiu]?d\.?c[vai]?(?![a-z])|direct[- ](?:current|volt)|gleich(?:spannung|strom)|⎓"
        rf"|\bпост(?:\.|ійн\w*|оянн\w*) ?(?:\w+ \w+ )?{_SLAVIC}|{_SLAVIC}\w*[ ,(]+пост(?:\b|ійн|оянн)"
        rf"|{_ROMANCE} (?:cont[ií]nu|c\.?c\b)|{_POLISH} stał|(?<![^\W\d])[uvi] ?=(?! ?[-+]?\d)",
        "ac": r"(?<![a-z])[vaiu]?a\.?c[vai]?(?![a-z])|alternating|wechsel(?:spannung|strom)|(?<![a-z])[va]?rms\b"
        rf"|\b(?:перем\.|змін\.|змінн\w*|переменн\w*) ?(?:\w+ \w+ )?{_SLAVIC}|{_SLAVIC}\w*[ ,(]+(?:змінн|перем)"
        rf"|{_ROMANCE} (?:altern|c\.?a\b)|{_POLISH} (?:prze|z)mienn|(?<![^\W\d])[uvi] ?[~∼∿](?! ?[-+]?\d)"
        rf"|[~∼∿] ?(?:[uvia]\b|volt|current|{_SLAVIC})|(?:voltage|volts|current|{_SLAVIC}\w*)[ ,(]*[~∼∿](?! ?[-+]?\d)"
        rf"|{_SHAPED}",
    },
    # These name both currents, but are measured with an alternating signal.
    "mixture": {
        "difference": rf"{_AC_AND_DC}[- ](?:\w+[- ])?(?:diff|transfer(?! standard))|differen\w+[ ,(]+{_AC_AND_DC}"
        r"|differen\w+ (?:between|of) ac and dc|\bac minus dc|(?:різниц|разност)\w*[ ,(]+ac ?[-/] ?dc|δ ?ac ?[-/] ?dc",
        "sum": r"(?<![a-z])[va]?(?:ac ?\+ ?dc|dc ?\+ ?ac)\b",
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
# How an input is coupled, biased or powered does not say what is measured.
_NOT_THE_SIGNAL = re.compile(
    r"\bd\.?c\.?[- ]?(?:coupl|cpl|gekoppelt|kopplung)\w*|\b(?:coupl\w+|kopplung)[ :=]+dc\b(?! (?:volt|curr))"
    r"|\b(?:with|without|no|zero|plus|incl\w*\.?) (?:an? )?dc[- ](?:offset|bias|component)"
    r"|\bac[- ](?:powered|rejection|filter)|\b(?:ripple|noise)[ :<≤=]+[\d.,]+ ?\w+ (?:rms|p-?p|peak[- ]to[- ]peak)"
)
_OFFSET = re.compile(r"\bdc[- ](?:offset|bias|component|blocked)")
_FROM_DC = re.compile(r"\bdc ?(?:to|bis|до|-|…|\.{2,3}) ?(?=[\d.,]+ ?[kmgкм]?(?:hz|гц))", re.IGNORECASE)
_NUMBER = r"[-+]?\d+(?:[.,]\d+)?"


def _figure(unit: str) -> str:
    """A value, a span, or a value with its tolerance."""
    first = rf"\(?{_NUMBER} ?(?:{unit})? ?(?:±|\+/?-|-|to|bis|до|…|\.{{2,3}}|/) ?"
    return rf"(?<![\w.])(?:{first})?{_NUMBER}\)? ?(?:{unit})(?!\w)"


def _labelled(label: str, unit: str, between: str = "") -> re.Pattern[str]:
    """A figure with the label before it, or else after it."""
    filler = rf"(?:[ :=<>≤≥(@]|\b(?:at|of{between})\b\.?)*"
    before = rf"\b(?:{label})\.?{filler}{_figure(unit)}"
    return re.compile(rf"{before}|{_figure(unit)}[ (]+(?:{label})\b(?!{filler}(?:\(?[-+]?\d|off\b))", re.IGNORECASE)


_OF_THE_EQUIPMENT = _labelled(
    r"mains|line|supply|n?plc|filter|lpf|low[- ]?pass|bandwidth|bw|sampl\w+|(?:reading|update) rate|rejection|notch"
    r"|netz\w*|bandbreite|мереж\w+|сет[иь]|ф[іи]льтр\w*|живлення|питани\w",
    "[kmgкм]?(?:hz|гц)",
    r"|frequency|freq|rate|limit|\d+ ?v(?:[,/] ?)?|\d+(?= ?[ (@])",
)
_DEGREES = "° ?[cfс]|℃|k"
_OF_THE_ROOM = (
    _labelled(
        r"ambient|t_?amb|amb|room|lab(?:oratory)?|environment\w*|umgebung\w*|raum\w*|довкілля|приміщенн\w"
        r"|навколишн\w+|окружающ\w+|помещени\w|к[іо]мнатн\w+",
        _DEGREES,
        r"|temp\w*|conditions?|air|t|середовища|среды|температура",
    ),
    _labelled(r"humidity|r\.?h|r\.?f|\w*feuchte?\w*|волог\w+|влажн\w+", "%"),
    re.compile(_figure(r"% ?r\.? ?[hf]\.?"), re.IGNORECASE),
    _labelled(
        r"ambient|atmospher\w+|barometric|luftdruck|атмосферн\w+", "[hkгк]?(?:pa|па)|mbar", r"|pressure|тиск|давление"
    ),
    _labelled(r"soak\w*|warm[- ]?up|acclimati\w+|прогр[іе]в\w*", "h|min|год|ч|хв|мин", "|time"),
)
# A percentage with no name, straight after a temperature.
_BARE_HUMIDITY = re.compile(rf"(°[CFС]\)?)[ ,;/]+(?:and )?{_figure('%')}(?= ?(?:$|[,;/)]))")
# What a room can have. A figure without a label that lies within these is taken for the room's.
_ROOMS = read_ranges("15 °C to 30 °C; 850 hPa to 1100 hPa")
_OF_A_MEDIUM = re.compile(
    r"bath|\boil|junction|\bcjc?\b|sample|liquid|inlet|\bline pressure|bad\b|vergleichsstelle|термостат|ванн|спа[йюя]"
)


@dataclass(frozen=True)
class Stated:
    # By aspect.
    words: Mapping[str, frozenset[str]]
    ranges: tuple[Range, ...] = ()
    # Those of the ranges that look like a room's conditions.
    ambient: tuple[Range, ...] = field(default=(), compare=False)

    def __bool__(self) -> bool:
        return bool(self.words or self.ranges)

    @property
    def frequencies(self) -> tuple[Range, ...]:
        return tuple(each for each in self.ranges if same_kind(each.unit, FREQUENCY))

    def over(self, other: "Stated") -> "Stated":
        """The other's statements where this one is silent. Of "AC/DC" and "DC", what both allow is left."""
        further = (each for each in other.ranges if not any(same_kind(each.unit, own.unit) for own in self.ranges))
        words = {name: (own & other.words.get(name, own)) or own for name, own in self.words.items()}
        return Stated({**other.words, **words}, (*self.ranges, *further), (*self.ambient, *other.ambient))

    def without(self, unit: str) -> "Stated":
        """A span of the quantity itself, as in "DC voltage, 20 V", is a range of the instrument and no parameter."""
        return replace(self, ranges=tuple(each for each in self.ranges if not same_kind(each.unit, unit)))

    def with_current(self, unit: str) -> "Stated":
        """An electrical quantity that has a frequency is AC, whether or not it says so."""
        if len(self.words.get("current", ())) == 1 or not self.frequencies or not is_electrical(unit):
            return self
        kinds = {"ac" for each in self.frequencies if each.high} | {"dc" for each in self.frequencies if not each.low}
        return self.of_current(*kinds)

    def of_current(self, *kinds: str) -> "Stated":
        """With none, it contradicts itself and goes with neither."""
        return replace(self, words={**self.words, "current": frozenset(kinds)})

    def is_only(self, current: str) -> bool:
        return self.words.get("current") == frozenset({current})


def is_electrical(unit: str) -> bool:
    return bool(parse_unit(unit).dimension[ELECTRIC_AXIS])


def has_a_frequency(*texts: str) -> bool:
    """Whether the signal itself has one, rather than a filter or the mains."""
    return any(each.low > 0 for text in texts for each in stated_in(_OF_THE_EQUIPMENT.sub(";", tidy(text))).frequencies)


def could_be_a_rooms(figure: Range) -> bool:
    return any(each.covers(figure) for each in _ROOMS)


def _parameters_in(text: str) -> list[Range]:
    text = _BARE_HUMIDITY.sub(r"\1", text)
    for pattern in _OF_THE_ROOM:
        text = pattern.sub(" ; ", text)
    # On its own, the frequency of the mains may be the signal's.
    if _OF_THE_EQUIPMENT.search(text) and has_a_frequency(text):
        text = _OF_THE_EQUIPMENT.sub(" ; ", text)
    return by_kind(list(_ranges_in(text)))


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
    text = _FROM_DC.sub("AC/DC, 0 Hz to ", tidy(texts[0]))
    folded = _NOT_THE_SIGNAL.sub(" ", text.casefold())
    if re.search(_ASPECTS["current"]["ac"], folded):
        folded = _OFFSET.sub(" ", folded)
    words = {
        aspect: frozenset(name for name, pattern in patterns.items() if re.search(pattern, folded))
        for aspect, patterns in _ASPECTS.items()
    } | {"thermocouple": types_in(texts[0])}
    ranges = tuple(_parameters_in(text))
    ambient = () if _OF_A_MEDIUM.search(folded) else tuple(filter(could_be_a_rooms, ranges))
    return Stated({aspect: found for aspect, found in words.items() if found}, ranges, ambient)
