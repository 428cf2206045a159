"""What a temperature in a formula means.

Numbers are computed as written: 20 °C is carried as 20 kelvin-sized degrees, counted from the zero of its own
scale. Every subformula remembers the temperatures in it: whether each is a point or a difference, on which scale,
and with what weight. The weights of the points say how many times the scale's zero is in the value.

An answer that depends on a zero is given only where something other than a marked input states that zero. So writing
a marked input on another scale either gives the same answer or is refused. `temperature_sums` applies that to sums,
`temperature_products` to products, and `temperature_results` to whatever takes a finished temperature.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from decimal import Decimal
from enum import Enum, auto
from typing import NoReturn

from budgets.engine.equations.temperature_coefficients import Coefficient, Demand, coefficient_of
from labsite.metrology.errors import InputError
from labsite.metrology.numerals import EXACT
from labsite.metrology.translation import _
from labsite.metrology.units import TEMPERATURE, THERMAL_AXIS, ZEROS, Unit

MARKS = ("point", "difference")
SMALL_KELVINS = 50  # the format's own rule for unmarked values
_LARGEST_CORRECTION = 10  # in kelvins; lets an unmarked t + e/S pass, and never makes a value a difference
ANY_FACTOR = 0.7390851332  # stands for a factor that is not known; no sum of its multiples is whole
_MOST_READINGS = 256  # of a sum with unmarked parts; with more it is not certain anyway

Warn = Callable[[str], None]


class Meaning(Enum):
    POINT = auto()
    UNMARKED = auto()
    SMALL = auto()  # under 50 K and written in kelvins: a difference beside °C
    UNMARKABLE = auto()  # computed (e/S), or a constant in a size


@dataclass(frozen=True, slots=True)
class Part:
    """A temperature that may be a point, and its weight in a sum."""

    name: str
    meaning: Meaning
    weight: float = 1.0
    is_constant: bool = False
    is_computed: bool = False  # the name is then that of a coefficient
    value: float = 0.0  # as written, in kelvin-sized degrees
    is_absolute: bool = False  # the formula itself counts it from absolute zero, as kelvin() does
    is_fixed: bool = True  # its weight is a plain number, not a sample of a factor that varies

    def times(self, factor: float, is_fixed: bool) -> "Part":
        kind = self.is_constant, self.is_computed, self.value, self.is_absolute
        return Part(self.name, self.meaning, self.weight * factor, *kind, self.is_fixed and is_fixed)


class Doubt(Enum):
    """How likely a factor is to hold the zero of its scale."""

    MARKED = auto()  # certain
    ABSOLUTE = auto()  # certain, and the formula says that it is absolute zero
    ALONE = auto()  # one unmarked input
    SUM = auto()  # unmarked values that may all be corrections, or a marked point less one of them
    CONSTANT = auto()
    COMPUTED = auto()
    NIL = auto()  # unmarked values that are all zero, as most corrections are
    MIXED = auto()  # a marked point less an unmarked input that is too large for a correction
    CANCELLED = auto()  # t − t0


@dataclass(frozen=True, slots=True)
class Zero:
    """The zero of a scale, which a temperature may have brought into a product."""

    name: str
    scale: str
    doubt: Doubt
    power: float = 1.0
    highest: float = 1.0  # of the powers that it has had
    is_stated: bool = False  # it has met a coefficient of its own scale
    is_round: bool = False  # a constant such as [100 °C]


Written = tuple[tuple[str, str], ...]  # scales that units are written with, each with an input that uses it


@dataclass(frozen=True, slots=True)
class Thermal:
    parts: tuple[Part, ...] | None = None  # empty for a certain difference; None if not a sum of temperatures
    scale: str | None = None  # whose zero the parts count from
    above: Written = ()
    per: tuple[Coefficient, ...] = ()
    lone: tuple[Zero, ...] = ()
    cancelled: tuple[Zero, ...] = ()  # met their coefficient, as t in A*t, but still may not divide
    beside: Written = ()  # the constants of a size, which state the scale that it is written for
    is_sum: bool = False
    has_lost_sign: bool = False  # abs() shows that negative values are expected, which kelvins never have
    vanishing: str = ""  # a doubt about a factor of 0 °C: a refusal, unless the product is only a correction


NOT_THERMAL = Thermal()


def of_quantity(name: str, unit: Unit, value: Decimal, mark: str | None = None, *, constant: str = "") -> Thermal:
    """An input, or a `constant` in the "model" or in a "size". The value is in kelvin-sized degrees."""
    if not unit.scale:
        return NOT_THERMAL
    written = ((unit.scale, name),)
    if unit.dimension[THERMAL_AXIS] > 0 and (mark == "difference" or unit.difference):
        if constant and unit.dimension == TEMPERATURE and abs(value) == ZEROS["°C"]:
            refuse_offset(name)
        return Thermal((), above=written)
    if unit.dimension != TEMPERATURE:
        return Thermal(per=(coefficient_of(name, unit, float(value)),))
    if mark:
        meaning = Meaning.POINT
    elif unit.scale == "K" and value < SMALL_KELVINS:
        meaning = Meaning.SMALL
    else:
        meaning = Meaning.UNMARKABLE if constant == "size" else Meaning.UNMARKED
    part = Part(name, meaning, 1.0, bool(constant), value=float(value))
    return Thermal((part,), unit.scale, written, beside=written if constant == "size" and not mark else ())


def check_mark(mark: str, unit: Unit) -> None:
    is_point = unit.dimension == TEMPERATURE and not unit.difference
    if not (is_point if mark == "point" else unit.dimension[THERMAL_AXIS] > 0):
        cause = _("The unit is not that of a temperature %(mark)s. Degrees Celsius are written °C.")
        raise InputError("", cause % {"mark": mark})


def point_on(scale: str, name: str, *, is_absolute: bool = False) -> Thermal:
    return Thermal((Part(name, Meaning.POINT, is_absolute=is_absolute),), scale, ((scale, name),))


def settled(thermal: Thermal, value: Decimal) -> Thermal:
    """Any value in degrees, as a sum of temperatures. A computed one is on the scale of what it is computed from."""
    parts = thermal.parts
    if parts is None:
        return _computed(thermal, float(value))
    if not parts:
        return thermal
    if (count := points_held(parts)) == 0:
        return Thermal((), above=thermal.above, beside=thermal.beside)
    if count == 1 and not all(part.is_fixed for part in parts):  # a weighted mean
        return replace(thermal, parts=(replace(parts[0], weight=1.0, is_fixed=True),))
    if any(abs(part.weight) != 1 for part in parts) and _only_lends_a_unit(parts, value):  # x*[1 K]
        is_small = thermal.scale == "K" and value < SMALL_KELVINS
        meaning = Meaning.SMALL if is_small else Meaning.UNMARKABLE
        return replace(thermal, parts=(Part(parts[0].name, meaning, 1.0, parts[0].is_constant, True, float(value)),))
    return thermal


def _only_lends_a_unit(parts: tuple[Part, ...], value: Decimal) -> bool:
    if all(part.meaning is Meaning.SMALL for part in parts) and value >= SMALL_KELVINS:
        return True
    return all(part.is_constant and part.meaning is not Meaning.POINT for part in parts)


def _computed(thermal: Thermal, value: float) -> Thermal:
    zeros = [each for each in thermal.lone if each.doubt not in (Doubt.CANCELLED, Doubt.NIL, Doubt.MIXED)]
    absolute = [each.name for each in thermal.per if each.demand is Demand.ABSOLUTE]
    absolute += [each.name for each in zeros if each.doubt in (Doubt.MARKED, Doubt.ABSOLUTE) and each.scale == "K"]
    sources: list[Zero | Coefficient] = [*(zeros or thermal.per or thermal.lone)]
    if not sources or (not zeros and all(each.gives_difference for each in thermal.per) and thermal.per):
        return Thermal((), above=thermal.above + tuple((each.scale, each.name) for each in thermal.per))
    source = min(sources, key=lambda each: each.scale == "K")
    meaning = Meaning.SMALL if source.scale == "K" and value < SMALL_KELVINS else Meaning.UNMARKABLE
    part = Part(source.name, meaning, is_computed=True, value=value, is_absolute=bool(absolute) and source.scale == "K")
    return Thermal((part,), source.scale, ((source.scale, source.name),), vanishing=thermal.vanishing)


def scaled(thermal: Thermal, factor: float | None, *, is_fixed: bool = True) -> Thermal:
    if not thermal.parts or (factor == 1 and is_fixed):
        return thermal
    by, is_fixed = (ANY_FACTOR, False) if factor is None else (factor, is_fixed)
    return replace(thermal, parts=tuple(part.times(by, is_fixed) for part in thermal.parts))


def _whole_if_near(count: float, parts: Iterable[Part]) -> float:
    largest = max((abs(part.weight) for part in parts), default=0.0)
    return float(round(count)) if abs(count - round(count)) <= 1e-12 * largest else count


def points_held(parts: Iterable[Part]) -> float | None:
    """How many times the zero is in the sum (1 for a point, 0 for a difference), if that is certain."""
    listed = list(parts)
    if any(part.meaning is not Meaning.POINT for part in listed):
        return None
    return _whole_if_near(sum(part.weight for part in listed), listed)


def readings(parts: tuple[Part, ...], is_point: Callable[[Part], bool] = lambda part: False) -> set[float]:
    """What the sum can be, 1 for a point and 0 for a difference, as each unmarked part is taken for either."""
    counts = {0.0}
    for part in parts:
        if len(counts) > _MOST_READINGS:
            return {0, 1}
        as_point = {count + part.weight for count in counts}
        counts = as_point if part.meaning is Meaning.POINT or is_point(part) else counts | as_point
    largest = [max(parts, key=lambda part: abs(part.weight))] if parts else []
    return {_whole_if_near(count, largest) for count in counts} & {0, 1}


def has_marked_point(parts: Iterable[Part]) -> bool:
    return any(part.meaning is Meaning.POINT for part in parts)


def has_both_signs(parts: Iterable[Part]) -> bool:
    return len({part.weight > 0 for part in parts}) > 1


def is_scale_offset(part: Part, scale: str | None) -> bool:
    """273.15, or 459.67 °F, with which people convert by hand."""
    gap = abs(abs(part.value) - float(ZEROS["°F" if scale == "°F" else "°C"]))
    return part.meaning is not Meaning.POINT and not part.is_computed and gap < (0.2 if part.is_constant else 1e-9)


def is_no_correction(part: Part) -> bool:
    return part.meaning is Meaning.UNMARKED and abs(part.value) >= _LARGEST_CORRECTION


def names_of(parts: Iterable[Part] | None) -> str:
    """The parts that want a mark, for a message."""
    listed = list(parts or ())
    return ", ".join([part.name for part in listed if part.meaning is not Meaning.POINT][:10] or [listed[0].name])


def shift(source: str, target: str) -> Decimal:
    return EXACT.subtract(ZEROS[source], ZEROS[target])


def union(left: Written, right: Written) -> Written:
    return tuple(dict(right + left).items()) if left and right else left or right


def refuse_offset(name: str) -> NoReturn:
    cause = _(
        "%(offset)s holds the offset between two scales, which Calchain takes by itself. Leave it out: kelvin(t) "
        "alone is the thermodynamic temperature, and a result that is marked “temperature: point” changes its scale."
    )
    raise InputError("", cause % {"offset": name})
