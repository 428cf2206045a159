"""A maker's specification: limits of error by function, range, frequency and time since calibration."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from functools import lru_cache
from itertools import combinations
from statistics import NormalDist

from budgets.engine.cmc.matching import same_measurand
from budgets.engine.cmc.ranges import Range, read_ranges
from instruments.engine.cells import digits, is_temperature, read_cell, same_kind
from instruments.engine.permissible import limits_at
from instruments.engine.permissible.spelling import read_sides
from instruments.engine.standing import due_date
from instruments.engine.stated import FREQUENCY, Stated, is_electrical, stated_in
from instruments.engine.tables import RECTANGULAR
from labsite.metrology.errors import InputError, at, excerpt
from labsite.metrology.quantities import check_unit
from labsite.metrology.sizes.points import is_relative
from labsite.metrology.sizes.quantities import convert_difference, convert_value, tidy
from labsite.metrology.translation import _, gettext_noop
from labsite.metrology.units import parse_unit

# What the maker says of the limits, and a normal distribution's coverage in per cent.
CONFIDENCES = {
    "limits": gettext_noop("None: the figures are limits"),
    "95": "95 %",
    "95.45": "k = 2",
    "99": "99 %",
    "99.73": "k = 3",
}
LINE_KEYS = ("function", "low", "high", "unit", "range", "resolution", "frequency", "interval", "limit")
MOST_LINES = 2000
_LONGEST_TEXT = 200
_RANGE = re.compile(r"\b(?:range|(?:mess)?bereich|предел|диапазон|межа|діапазон)\b", re.IGNORECASE)
# By the start of their names: months and hours.
_PERIODS = (
    (r"h|hours?|hrs?|std|stunden?|ч|час\w*|годин\w*", 0, 1),
    (r"d|days?|tage?|дн\w*|день|діб|доб\w+|сут\w*", 0, 24),
    (r"mo|months?|monate?|мес\w*|міс\w*", 1, 0),
    (r"y|yrs?|years?|jahre?|года|лет|рік|рок\w+", 12, 0),
)


@dataclass(frozen=True)
class Period:
    months: int = 0
    days: int = 0

    @property
    def length(self) -> int:
        """In days, to put periods in order."""
        return self.months * 365 // 12 + self.days

    def lasts(self, start: date, day: date) -> bool:
        return day <= due_date(start, self.months) + timedelta(days=self.days)


def read_period(text: str) -> Period:
    found = re.fullmatch(r"([1-9][0-9]{0,3})[ -]?([^\W\d]+)\.?", text.strip().casefold())
    for names, months, hours in _PERIODS:
        # "год" is a year in Russian and an hour in Ukrainian, and only a year comes singly.
        if found and re.fullmatch(names, "y" if found[0] == "1 год" else found[2]):
            period = Period(int(found[1]) * months, int(found[1]) * hours // 24)
            if 0 < period.length <= 36500:
                return period
    cause = _("“%(text)s” is not an interval. Write, for example, 24 hours, 90 days, 6 months or 1 year.")
    raise InputError("", cause % {"text": excerpt(text)})


@dataclass(frozen=True)
class Line:
    """`low`, `high` and `nominal_range` are in `unit`. The texts are as typed."""

    function: str
    unit: str
    low: Decimal
    high: Decimal
    nominal_range: Decimal
    resolution: str
    band: Range | None
    interval: str
    period: Period
    limit: str

    @property
    def says(self) -> Stated:
        return Stated(stated_in(self.function).words, (self.band,) if self.band else ()).with_current(self.unit)

    @property
    def cell(self) -> tuple[object, ...]:
        """What its lines for other intervals have too."""
        return self.function.casefold(), self.unit, self.low, self.high, self.nominal_range, self.band

    def holds(self, value: float, unit: str) -> bool:
        """A span from zero or above holds both polarities, except on a scale of temperature."""
        x = convert_value(value, unit, self.unit)
        return self.low <= (x if self.low < 0 or is_temperature(self.unit) else abs(x)) <= self.high

    def span_around(self, value: float, unit: str) -> tuple[Decimal, Decimal]:
        """In `unit`, and in the polarity of a value that it holds."""
        low, high = (convert_value(end, self.unit, unit) for end in (self.low, self.high))
        return (-high, -low) if value < 0 <= low and not is_temperature(self.unit) else (low, high)

    def range_in(self, unit: str) -> Decimal:
        return convert_value(self.nominal_range, self.unit, unit)

    def ends_at(self, end: Decimal, unit: str) -> bool:
        return convert_value(end, unit, self.unit) in (self.nominal_range, self.high)

    def limits(
        self, applied: Decimal, unit: str, result_unit: str, reading: Decimal | None = None, resolution: str = ""
    ) -> tuple[Decimal, Decimal]:
        """In `result_unit`, at a value in `unit`. `reading` is what "of reading" means, if not that value."""
        x = convert_value(applied, unit, self.unit)
        lower, upper = limits_at(
            self.limit,
            applied=x,
            indicated=x if reading is None else convert_value(reading, unit, self.unit),
            unit=self.unit,
            result_unit=self.unit,
            low=f"{min(self.low, 0) if self.nominal_range != self.high else self.low:f}",
            high=f"{self.nominal_range:f}",
            resolution=self.resolution or resolution,
            basis="indicated",
        )
        if lower is None or upper is None:
            raise InputError("", _("A specification limits the error on both sides."))
        if same_kind(self.unit, result_unit):
            return convert_difference(lower, self.unit, result_unit), convert_difference(upper, self.unit, result_unit)
        if not (x and is_relative(self.unit, result_unit)):
            cause = _("“%(typed)s” cannot be converted to “%(unit)s”.")
            raise InputError("", cause % {"typed": self.limit, "unit": result_unit or "1"})
        whole = abs(x) * parse_unit(result_unit).factor
        return lower / whole, upper / whole

    def width(self, value: Decimal, unit: str) -> Decimal:
        """To compare lines, so any resolution serves where the line has none."""
        lower, upper = self.limits(value, unit, unit, resolution="1")
        return upper - lower

    def half_width(self, value: float, unit: str, result_unit: str) -> float:
        return float(max(map(abs, self.limits(Decimal(digits(value)), unit, result_unit))))


def _band(text: str) -> Range | None:
    if not text or text.casefold() == "dc":
        return None
    found = read_ranges(tidy(text))
    if len(found) > 1 or not same_kind(found[0].unit, FREQUENCY) or found[0].descends:
        raise InputError("", _("Write a frequency or a band with its unit, as in 45 Hz to 10 kHz."))
    return found[0]


def _check_units(line: Line) -> None:
    """In a data sheet a bare number is in the unit of its header, as the counts of "0.05 % + 3" are."""
    terms = (term for side in read_sides(line.limit) if side for term in side.terms)
    if not parse_unit(line.unit).is_bare and any(t.size and not (t.unit or t.mark or t.symbol) for t in terms):
        raise InputError("", _("Give every term its unit, as in 11 ppm + 2 µV or 0.05 % + 3 digits."))


@lru_cache(maxsize=2 * MOST_LINES)
def _read_line(*texts: str) -> Line:
    typed = dict(zip(LINE_KEYS, texts, strict=True))
    for key, text in typed.items():
        if len(text) > _LONGEST_TEXT:
            raise InputError(key, _("Give a text of at most %(most)d characters.") % {"most": _LONGEST_TEXT})
        if not text and key in ("function", "unit", "high", "interval", "limit"):
            raise InputError(key, _("This is still empty."))
    unit = typed["unit"]
    with at("unit"):
        check_unit(unit)
    if not typed["low"] and is_temperature(unit):
        raise InputError("low", _("This is still empty."))
    ends = {"low": typed["low"] or "0", "high": typed["high"], "range": typed["range"] or typed["high"]}
    low, high, nominal_range = (read_cell(key, text, unit, unit, "point") for key, text in ends.items())
    if low > high:
        raise InputError("low", _("The lower end lies above the upper one."))
    if typed["resolution"]:
        read_cell("resolution", typed["resolution"], unit, unit, "difference")
    with at("frequency"):
        band = _band(typed["frequency"])
    with at("interval"):
        period = read_period(typed["interval"])
    function, resolution, interval, limit = (typed[key] for key in ("function", "resolution", "interval", "limit"))
    line = Line(function, unit, low, high, nominal_range, resolution, band, interval, period, limit)
    with at("limit"):
        _check_units(line)
        # An item's digits may take their resolution from the worksheet.
        lower, upper = line.limits(high or low, unit, unit, resolution="1")
        if lower >= upper:
            raise InputError("", _("A specification limits the error on both sides."))
    return line


def read_line(typed: Mapping[str, str]) -> Line:
    """Refusals are placed at the keys."""
    return _read_line(*(typed.get(key, "") for key in LINE_KEYS))


def agree(one: Stated, other: Stated) -> list[bool]:
    """For each aspect that both speak of, such as AC or DC."""
    return [bool(words & other.words[name]) for name, words in one.words.items() if name in other.words]


@dataclass(frozen=True)
class Wanted:
    """What a piece of work says of its quantity, and the texts in which it may name a function."""

    stated: Stated
    texts: tuple[str, ...]

    def evidence_for(self, line: Line) -> tuple[int, int] | None:
        """None where the function contradicts the work. A name in an earlier text, and a longer one, counts more."""
        met = agree(self.stated, line.says)
        if not all(met):
            return None
        name = re.compile(rf"(?<!\w){re.escape(line.function)}(?!\w)", re.IGNORECASE)
        for index, text in enumerate(self.texts):
            if name.search(text):
                return (len(self.texts) - index) * _LONGEST_TEXT + len(line.function), len(met)
        return 0, len(met) + any(same_measurand(line.function, text) for text in self.texts if text)

    def is_in_band(self, line: Line) -> bool:
        frequencies = () if self.stated.is_only("dc") else self.stated.frequencies
        if line.band:
            return bool(frequencies) and all(map(line.band.covers, frequencies))
        # No limit holds at every frequency.
        return not (is_electrical(line.unit) and (frequencies or self.stated.is_only("ac") or line.says.is_only("ac")))


@dataclass(frozen=True)
class MakersSpecification:
    lines: tuple[Line, ...]
    confidence: str = "limits"

    @property
    def divisor(self) -> float:
        if self.confidence == "limits":
            return RECTANGULAR
        return {"95.45": 2.0, "99.73": 3.0}.get(self.confidence) or NormalDist().inv_cdf(
            0.5 + float(self.confidence) / 200
        )

    def of_function(self, wanted: Wanted, unit: str) -> list[Line]:
        """The lines of the one function that the work means."""
        of_kind = [line for line in self.lines if same_kind(line.unit, unit)]
        names = list(dict.fromkeys(line.function for line in of_kind))
        judged = {(line.function, line.unit, line.band): line for line in of_kind}
        evidence = {key: found for key, line in judged.items() if (found := wanted.evidence_for(line)) is not None}
        best = max(evidence.values(), default=None)
        meant = {key[0].casefold() for key, found in evidence.items() if found == best}
        if len(meant) != 1 or (best == (0, 0) and len(names) > 1):
            cause = _(
                "The work matches no single function of the specification. Name one in the table's title: %(names)s."
            )
            raise InputError("", cause % {"names": "; ".join(names or dict.fromkeys(e.function for e in self.lines))})
        return [e for e in of_kind if e.function.casefold() in meant and (e.function, e.unit, e.band) in evidence]


def lines_at(lines: Sequence[Line], wanted: Wanted, value: float, unit: str) -> list[Line]:
    """Those of a function that hold the point and the work's frequency, ends included."""
    named = {"function": lines[0].function, "value": digits(value), "unit": unit}
    if not (found := [line for line in lines if line.holds(value, unit)]):
        raise InputError("", _("%(value)s %(unit)s is outside the specification of “%(function)s”.") % named)
    if not (found := [line for line in found if wanted.is_in_band(line)]):
        cause = _(
            "The specification of “%(function)s” does not hold at %(value)s %(unit)s for the work's frequency. "
            "The table's parameters must state a frequency within one of its bands."
        )
        raise InputError("", cause % named)
    return found


def _ranges_of(lines: Sequence[Line], unit: str) -> str:
    return "; ".join(f"{digits(float(each))} {unit}" for each in sorted({line.range_in(unit) for line in lines}))


def check_one_range(found: Sequence[Line], value: float, unit: str) -> None:
    """Nothing records which range a standard was set to, so the ranges that hold a point may only touch."""
    spans = {(line.range_in(unit), *line.span_around(value, unit)) for line in found}
    for (one, low, high), (other, other_low, other_high) in combinations(spans, 2):
        if one != other and max(low, other_low) < min(high, other_high):
            cause = _(
                "Several ranges of the standard's specification hold this point: %(ranges)s. "
                "Import an edition whose “From” says where the use of each range begins."
            )
            raise InputError("", cause % {"ranges": _ranges_of(found, unit)})


def widest(lines: Sequence[Line], value: float, unit: str) -> Line:
    """Of each cell the shortest interval counts, and on a border between cells the larger limit."""
    shortest: dict[object, Line] = {}
    for line in sorted(lines, key=lambda line: line.period.length):
        shortest.setdefault(line.cell, line)
    if len(shortest) == 1:
        return next(iter(shortest.values()))
    return max(shortest.values(), key=lambda line: line.width(Decimal(digits(value)), unit))


def longest_interval(lines: Sequence[Line]) -> str:
    return max(lines, key=lambda line: line.period.length).interval


def _ranges_named(labels: Sequence[str], unit: str) -> list[Decimal]:
    """As in "DC voltage, 10 V range"."""
    texts = filter(_RANGE.search, labels)
    figures = (each for text in texts for each in stated_in(text).ranges if same_kind(each.unit, unit))
    return [convert_value(each.high, each.unit, unit) for each in figures if each.low == each.high]


def line_for_item(
    specification: MakersSpecification,
    wanted: Wanted,
    value: float,
    unit: str,
    range_end: str,
    period: Period,
    labels: Sequence[str] = (),
) -> Line:
    """`range_end` is the table's own, which tells apart ranges that hold the same point. So may its `labels`."""
    lines = specification.of_function(wanted, unit)
    ends = [read_cell("section.high", range_end, unit, unit, "point")] if range_end else []
    for end in (*ends, *_ranges_named(labels, unit)):
        if not (of_range := [line for line in lines if line.ends_at(end, unit)]):
            cause = _(
                "The table is for the range to %(end)s %(unit)s, which matches no line of the specification. "
                "Check its title and its “Range to” against these ranges: %(ranges)s."
            )
            raise InputError("", cause % {"end": digits(float(end)), "unit": unit, "ranges": _ranges_of(lines, unit)})
        lines = of_range
    found = lines_at(lines, wanted, value, unit)
    if len({line.range_in(unit) for line in found}) > 1:
        cause = _(
            "Several ranges of the specification hold this point. Give one as the table's “Range to”: %(ranges)s."
        )
        raise InputError("", cause % {"ranges": _ranges_of(found, unit)})
    if not (lasting := [line for line in found if line.period.length >= period.length]):
        raise InputError(
            "", _("The specification holds for at most %(interval)s here.") % {"interval": longest_interval(found)}
        )
    return widest(lasting, value, unit)
