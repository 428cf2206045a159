"""What a temperature in a formula means, and how temperatures add.

Numbers are computed as written: 20 °C is carried as 20 kelvin-sized degrees, counted from the zero of its own
scale. Every subformula remembers the temperatures in it: whether each is a point or a difference, on which scale,
and with what weight. The weights of the points say how many times the scale's zero is in the value.

An answer that depends on a zero is given only where something other than a marked input states that zero. So writing
a marked input on another scale either gives the same answer or is refused. This module applies that to sums,
`temperature_products` to products and powers, and `temperature_results` to whatever takes a finished temperature.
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


def refuse_two_scales(one: str, one_scale: object, other: str, other_scale: object) -> NoReturn:
    cause = _(
        "%(one)s (%(one_scale)s) and %(other)s (%(other_scale)s) are on two temperature scales, and it is not certain "
        "which are points and which differences. Mark the inputs with “temperature: point” or "
        "“temperature: difference”, or use kelvin()."
    )
    if "[" in one + other:
        cause += " " + _("A constant is marked in its brackets: [20 °C point], [2 K difference].")
    raise InputError("", cause % {"one": one, "one_scale": one_scale, "other": other, "other_scale": other_scale})


def add(left: Thermal, right: Thermal) -> tuple[Thermal, Decimal]:
    """The sum of two settled temperatures, and the offset that puts it on one scale. Scale by −1 to subtract."""
    left, right = _beside(left, right), _beside(right, left)
    if left.parts and right.parts and left.scale != right.scale and not _mover(left, right):
        right = _added_to(right, left)
        left = _added_to(left, right)
    scale, offset = left.scale if left.parts else right.scale, Decimal(0)
    if left.parts and right.parts and left.scale != right.scale:
        scale, offset = _common_scale(left, right)
    parts = _merged(left.parts or (), right.parts or ())
    above, beside = union(left.above, right.above), union(left.beside, right.beside)
    if not parts or not scale or points_held(parts) == 0:
        return Thermal((), above=above, beside=beside), offset
    has_lost_sign = left.has_lost_sign or right.has_lost_sign
    return Thermal(parts, scale, above, beside=beside, is_sum=True, has_lost_sign=has_lost_sign), offset


def _beside(thermal: Thermal, other: Thermal) -> Thermal:
    """Under 50 K, added to a value in °C, is a difference."""
    if thermal.parts and thermal.scale == "K" and other.scale != "K" and any(each[0] != "K" for each in other.above):
        return replace(thermal, parts=tuple(part for part in thermal.parts if part.meaning is not Meaning.SMALL))
    return thermal


def _added_to(thermal: Thermal, other: Thermal) -> Thermal:
    """Two points are never added, so what cannot be marked is a difference beside a point, as is a size's constant."""
    if not thermal.parts or not other.parts:
        return thermal
    beside_point = readings(other.parts, is_no_correction) == {1}

    def is_difference(part: Part) -> bool:
        if part.meaning is not Meaning.UNMARKABLE or part.is_absolute or part.weight < 0:
            return False
        return beside_point or (part.is_constant and bool(thermal.beside))

    return replace(thermal, parts=tuple(part for part in thermal.parts if not is_difference(part)))


def _mover(left: Thermal, right: Thermal) -> tuple[Thermal, Thermal] | None:
    """The side that can change its scale, and the other. Marked points can, as if they had been written so."""
    for moved, kept in ((right, left), (left, right)):
        parts, others = moved.parts or (), kept.parts or ()
        if points_held(parts) is None or not all(part.is_fixed for part in parts):
            continue
        # e/S with S per K may count from 0 °C all the same, so no point is subtracted from it or it from a point.
        is_computed = all(part.is_computed and not part.is_absolute for part in others)
        is_computed &= kept.scale != "K" or not has_both_signs(parts + others)
        if has_marked_point(others) or (is_computed and not any(part.is_absolute for part in parts)):
            return moved, kept
    return None


def _common_scale(left: Thermal, right: Thermal) -> tuple[str, Decimal]:
    if sides := _mover(left, right):
        moved, kept = sides
        assert moved.scale
        assert kept.scale
        return kept.scale, EXACT.multiply(Decimal(repr(points_held(moved.parts or ()))), shift(moved.scale, kept.scale))
    refuse_two_scales(names_of(left.parts), left.scale, names_of(right.parts), right.scale)


def _merged(left: tuple[Part, ...], right: tuple[Part, ...]) -> tuple[Part, ...]:
    # One coefficient may stand behind several computed temperatures (e1/S − e2/S), which do not cancel.
    merged = {(part.name, part.is_computed and part.value): part for part in left}
    for part in right:
        key = (part.name, part.is_computed and part.value)
        if twin := merged.get(key):
            part = replace(part, weight=twin.weight + part.weight, is_fixed=twin.is_fixed and part.is_fixed)
        merged[key] = part
    return tuple(part for part in merged.values() if part.weight != 0)


def either(left: Thermal, right: Thermal) -> tuple[Thermal, Decimal]:
    """One of two settled temperatures that are compared, and the offset that puts the right on the left's scale."""
    if left.parts and right.parts and left.scale and right.scale and left.scale != right.scale:
        if _are_both_points(left.parts, right.parts):
            offset = shift(right.scale, left.scale)
            return replace(left, parts=(Part(names_of(left.parts), Meaning.POINT),)), offset
        for one, other in ((left.parts, right.parts), (right.parts, left.parts)):
            is_point = not has_both_signs(other) and all(part.is_fixed for part in other)
            if is_point and not left.beside + right.beside and any(part.meaning is Meaning.SMALL for part in one):
                refuse_two_scales(names_of(left.parts), left.scale, names_of(right.parts), right.scale)
    # Two of a kind hold the zero as often as their mean does. Between others, the choice itself depends on the zero.
    sides = left.parts or (), right.parts or ()
    are_alike = not has_marked_point(sides[0] + sides[1]) or readings(sides[0]) & readings(sides[1])
    halves = (
        (scaled(left, 0.5), scaled(right, 0.5))
        if are_alike
        else (scaled(scaled(left, None), None), scaled(right, None))
    )
    mean, offset = add(*halves)
    if offset:
        refuse_two_scales(names_of(left.parts), left.scale, names_of(right.parts), right.scale)
    return mean, offset


def _are_both_points(left: tuple[Part, ...], right: tuple[Part, ...]) -> bool:
    """A constant that is compared with a point is a point."""

    def is_limit(parts: tuple[Part, ...]) -> bool:
        return len(parts) == 1 and parts[0].is_constant and parts[0].meaning is Meaning.UNMARKED

    certain = [has_marked_point(parts) and readings(parts) == {1} for parts in (left, right)]
    return all(certain) or (certain[0] and is_limit(right)) or (certain[1] and is_limit(left))


def check_is_point(thermal: Thermal, name: str) -> None:
    """Refuses to move a settled temperature to another scale where the formula has taken the offset already."""
    parts = thermal.parts or ()
    held = tuple(part for part in parts if part.meaning is not Meaning.SMALL)
    offsets = [part for part in held if is_scale_offset(part, thermal.scale) and abs(part.weight) == 1]
    if thermal.scale == "K" and not has_marked_point(parts):  # e/S + [273.15 K] is a point in kelvins
        offsets = [part for part in offsets if part.weight * part.value < 0]
    if offsets and len(held) > 1:
        cause = _(
            "%(name)s changes its scale by itself, so %(offset)s would take the offset a second time. Leave it out, "
            "or mark it with “temperature: difference” if it is no such offset."
        )
        raise InputError("", cause % {"name": name, "offset": offsets[0].name})
    if thermal.scale == "K":
        is_no_point = readings(parts, lambda part: part in held) == {0}
    else:  # (t − [32 °F])/1.8
        is_no_point = all(part.is_fixed for part in parts) and 1 not in readings(parts)
    if is_no_point:
        cause = _(
            "%(name)s is taken as a point, but %(inputs)s may make it a difference. "
            "Mark the inputs with “temperature: point” or “temperature: difference”."
        )
        raise InputError("", cause % {"name": name, "inputs": names_of(parts)})


def kelvin(thermal: Thermal, name: str) -> tuple[Thermal, Decimal]:
    """The thermodynamic temperature of a settled one, and the offset to it."""
    if not thermal.parts or not thermal.scale:
        raise InputError("", _("kelvin() takes a temperature, but %(name)s is a difference.") % {"name": name})
    name = f"kelvin({name})"
    check_is_point(thermal, name)
    return point_on("K", name, is_absolute=True), ZEROS[thermal.scale]
