"""What a temperature in a formula means.

Numbers are computed as written: 20 °C is carried as 20 kelvin-sized degrees, counted from the zero of its own
scale. That is right until the zero matters, which it does where two scales meet, where a temperature divides or
meets a coefficient of another scale, and where a result is asked for on another scale. So every subformula
remembers which temperatures it holds, and at those places the zero is either certain or the formula is refused.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from decimal import Decimal
from enum import Enum, auto
from typing import NoReturn

from labsite.metrology.errors import InputError
from labsite.metrology.numerals import EXACT
from labsite.metrology.translation import _
from labsite.metrology.units import TEMPERATURE, THERMAL_AXIS, ZEROS, Unit

MARKS = ("point", "difference")
SMALL_KELVINS = 50
_LARGE_DEGREES = 10  # t + c with so large a t is no likelier a difference than t alone

Warn = Callable[[str], None]


class Meaning(Enum):
    POINT = auto()
    UNMARKED = auto()
    SMALL = auto()  # under 50 K and written in kelvins: a difference beside °C
    UNMARKABLE = auto()  # computed (e/S), or a constant in a size: a difference when added to another scale


@dataclass(frozen=True, slots=True)
class Part:
    """A temperature that may be a point, and its factor in a sum (None if that is not a plain number)."""

    name: str
    meaning: Meaning
    weight: float | None = 1.0
    is_constant: bool = False
    is_computed: bool = False  # the name is then that of a coefficient


@dataclass(frozen=True, slots=True)
class Lone:
    """A temperature that stands in a product with its zero. If that is not `firm`, a warning is enough."""

    name: str
    scale: str
    firm: bool
    may_divide: bool = False
    firm_in_sums: bool = False


Written = tuple[tuple[str, str], ...]  # scales that units are written with, each with an input that uses it


@dataclass(frozen=True, slots=True)
class Thermal:
    parts: tuple[Part, ...] | None = None  # empty for a certain difference; None if not a sum of temperatures
    scale: str | None = None  # whose zero the parts count from
    above: Written = ()
    per: Written = ()
    lone: tuple[Lone, ...] = ()
    cancelled: tuple[Lone, ...] = ()  # met their coefficient, as t in A*t, but still may not divide


NOT_THERMAL = Thermal()


def of_quantity(name: str, unit: Unit, value: Decimal, mark: str | None = None, *, constant: str = "") -> Thermal:
    """An input, or a `constant` in the "model" or in a "size". The value is in kelvin-sized degrees."""
    if not unit.scale:
        return NOT_THERMAL
    written = ((unit.scale, name),)
    if unit.dimension[THERMAL_AXIS] < 0:
        return Thermal(per=written)
    if mark == "difference" or unit.difference:
        return Thermal((), above=written)
    if unit.dimension != TEMPERATURE:
        return Thermal(above=written)
    if mark:
        meaning = Meaning.POINT
    elif unit.scale == "K" and value < SMALL_KELVINS:
        meaning = Meaning.SMALL
    else:
        meaning = Meaning.UNMARKABLE if constant == "size" else Meaning.UNMARKED
    stands = meaning is Meaning.POINT or (meaning is Meaning.UNMARKED and value)
    large = not constant and (meaning is Meaning.POINT or abs(value) >= _LARGE_DEGREES)
    lone = (Lone(name, unit.scale, not constant, bool(constant), large),) if stands else ()
    return Thermal((Part(name, meaning, 1.0, bool(constant)),), unit.scale, written, lone=lone)


def settled(thermal: Thermal, value: Decimal) -> Thermal:
    """A temperature computed from other quantities is on the scale that its coefficients are written with."""
    if thermal.parts is not None:
        return thermal
    scale, name = min(thermal.above + thermal.per, key=lambda each: each[0] == "K", default=("K", ""))
    meaning = Meaning.SMALL if scale == "K" and value < SMALL_KELVINS else Meaning.UNMARKABLE
    return Thermal((Part(name, meaning, is_computed=True),), scale, ((scale, name),), lone=thermal.lone)


def scaled(thermal: Thermal, factor: float | None) -> Thermal:
    if not thermal.parts:
        return thermal
    weights = (None if factor is None or part.weight is None else part.weight * factor for part in thermal.parts)
    parts = (replace(p, weight=w) for p, w in zip(thermal.parts, weights, strict=True))
    return replace(thermal, parts=tuple(parts))


def points_held(parts: Iterable[Part]) -> float | None:
    """How many times the zero is in the sum (1 for a point, 0 for a difference), if that is certain."""
    total = 0.0
    for part in parts:
        if part.meaning is not Meaning.POINT or part.weight is None:
            return None
        total += part.weight
    return round(total, 12)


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
    raise InputError("", cause % {"one": one, "one_scale": one_scale, "other": other, "other_scale": other_scale})


def add(left: Thermal, right: Thermal) -> tuple[Thermal, Decimal]:
    """The sum of two settled temperatures, and the offset that puts it on one scale. Scale by −1 to subtract."""
    left, right = _beside(left, right), _beside(right, left)
    if left.parts and right.parts and left.scale != right.scale:
        if right.scale == "K":
            right = _added_to(right, left)
        left = _added_to(left, right)
        right = _added_to(right, left)
    scale, offset = left.scale if left.parts else right.scale, Decimal(0)
    if left.parts and right.parts and left.scale != right.scale:
        scale, offset = _common_scale(left, right)
    parts = _merged(left.parts or (), right.parts or ())
    above = union(left.above, right.above)
    if not parts or not scale or points_held(parts) == 0:
        return Thermal((), above=above), offset
    return Thermal(parts, scale, above, lone=_lone_sum(parts, scale, left.lone + right.lone)), offset


def _beside(thermal: Thermal, other: Thermal) -> Thermal:
    """Under 50 K, added to a value in °C, is a difference."""
    if thermal.parts and any(scale != "K" for scale, _name in other.above) and other.scale != "K":
        return replace(thermal, parts=tuple(part for part in thermal.parts if part.meaning is not Meaning.SMALL))
    return thermal


def _added_to(thermal: Thermal, other: Thermal) -> Thermal:
    """Two points are never added, so what cannot be marked is then a difference (t + R_th*P)."""
    if not thermal.parts or not other.parts or (other.parts[0].weight or 1) < 0:
        return thermal
    kept = (part for part in thermal.parts if part.meaning is not Meaning.UNMARKABLE or (part.weight or 1) < 0)
    return replace(thermal, parts=tuple(kept))


def _common_scale(left: Thermal, right: Thermal) -> tuple[str, Decimal]:
    if all(part.meaning is Meaning.POINT for side in (left, right) for part in side.parts or ()):
        for moved, kept in ((right, left), (left, right)):
            if (count := points_held(moved.parts or ())) is not None and moved.scale and kept.scale:
                exact = sum(part.weight or 0 for part in moved.parts or ()) if count % 1 else count
                return kept.scale, EXACT.multiply(Decimal(repr(exact)), shift(moved.scale, kept.scale))
    refuse_two_scales(names_of(left.parts), left.scale, names_of(right.parts), right.scale)


def _merged(left: tuple[Part, ...], right: tuple[Part, ...]) -> tuple[Part, ...]:
    merged = {part.name: part for part in left}
    for part in right:
        if (twin := merged.get(part.name)) is None:
            merged[part.name] = part
        else:
            weight = None if twin.weight is None or part.weight is None else twin.weight + part.weight
            merged[part.name] = replace(part, weight=weight)
    # One coefficient may stand behind several computed temperatures (e1/S − e2/S), which do not cancel.
    return tuple(part for part in merged.values() if part.weight != 0 or part.is_computed)


def _lone_sum(parts: tuple[Part, ...], scale: str, lone: tuple[Lone, ...]) -> tuple[Lone, ...]:
    """t − t0 has lost its zero. t + c has kept it if t had one, which a small unmarked t may not."""
    if points_held(parts) == 1:
        firm = any(each.firm for each in lone) or scale != "K"
        return (Lone(parts[0].name, scale, firm, firm_in_sums=firm),)
    suspects = [each for each in lone if each.scale == scale]
    if not suspects or any(part.is_constant for part in parts) or len({(part.weight or 1) > 0 for part in parts}) > 1:
        return ()
    suspect = max(suspects, key=lambda each: each.firm_in_sums)
    return (replace(suspect, firm=suspect.firm_in_sums),)


def either(left: Thermal, right: Thermal) -> tuple[Thermal, Decimal]:
    """min or max of two settled temperatures, and the offset that puts the right one on the left one's scale."""
    if not left.parts or not right.parts:
        return add(scaled(left, None), scaled(right, None))
    if points_held(left.parts) == points_held(right.parts) == 1 and left.scale and right.scale:
        return left, shift(right.scale, left.scale)
    if left.scale != right.scale:
        refuse_two_scales(names_of(left.parts), left.scale, names_of(right.parts), right.scale)
    parts = _merged(scaled(left, None).parts or (), scaled(right, None).parts or ())
    return replace(left, parts=parts, lone=(left.lone + right.lone)[:1]), Decimal(0)


def kelvin(thermal: Thermal, name: str) -> tuple[Thermal, Decimal]:
    """The thermodynamic temperature of a settled one, and the offset to it."""
    if not thermal.parts or not thermal.scale:
        raise InputError("", _("kelvin() takes a temperature, but %(name)s is a difference.") % {"name": name})
    name = f"kelvin({name})"
    lone = (Lone(name, "K", firm=False),)
    return Thermal((Part(name, Meaning.POINT),), "K", (("K", name),), lone=lone), ZEROS[thermal.scale]
