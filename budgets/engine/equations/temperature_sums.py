"""Sums and comparisons of temperatures, where two scales may meet."""

from dataclasses import replace
from decimal import Decimal
from typing import NoReturn

from budgets.engine.equations.temperatures import (
    SMALL_KELVINS,
    Meaning,
    Part,
    Thermal,
    has_both_signs,
    has_marked_point,
    is_no_correction,
    is_scale_offset,
    names_of,
    points_held,
    readings,
    refuse_offset,
    scaled,
    shift,
    union,
)
from labsite.metrology.errors import InputError
from labsite.metrology.numerals import EXACT
from labsite.metrology.translation import _
from labsite.metrology.units import ZEROS


def refuse_two_scales(one: str, one_scale: object, other: str, other_scale: object) -> NoReturn:
    cause = _(
        "%(one)s (%(one_scale)s) and %(other)s (%(other_scale)s) are on two temperature scales, and it is not certain "
        "which are points and which differences. Mark the inputs with “temperature: point” or "
        "“temperature: difference”, or use kelvin()."
    )
    if "[" in one + other:
        cause += " " + _("A constant is marked in its brackets: [20 °C point], [2 K difference].")
    raise InputError("", cause % {"one": one, "one_scale": one_scale, "other": other, "other_scale": other_scale})


def check_small_beside(thermal: Thermal, value: Decimal, other: Thermal) -> None:
    """Some kelvins may be a point all the same: beside −250 °C, or if computed, beside a mere correction in °F."""
    parts, small = thermal.parts or (), other.parts or ()
    if not parts or thermal.scale in (None, "K") or has_both_signs(parts) or value.is_nan():
        return
    if all(part.meaning is Meaning.SMALL for part in small) and any(part.value >= 1 for part in small):
        is_cold = value + ZEROS[thermal.scale or "K"] < SMALL_KELVINS
        is_correction = not has_marked_point(parts) and not any(map(is_no_correction, parts))
        if is_cold or (thermal.scale == "°F" and is_correction and any(part.is_computed for part in small)):
            refuse_two_scales(names_of(parts), thermal.scale, names_of(small), other.scale)


def _check_offsets(left: Thermal, right: Thermal) -> None:
    """t + [273.15 K] is a conversion by hand, and kelvin(t) + [273.15 K] one too many."""
    for one, other in ((left, right), (right, left)):
        if one.scale == "K" and one.parts and len(one.parts) == 1 and other.parts:
            part = one.parts[0]
            if part.weight == 1 and is_scale_offset(part, "K") and all(each.weight > 0 for each in other.parts):
                is_converted = any(each.is_absolute for each in other.parts)
                if is_converted or (other.scale == "°C" and not all(each.is_computed for each in other.parts)):
                    refuse_offset(f"{names_of(other.parts)} + {part.name}")


def add(left: Thermal, right: Thermal) -> tuple[Thermal, Decimal]:
    """The sum of two settled temperatures, and the offset that puts it on one scale. Scale by −1 to subtract."""
    _check_offsets(left, right)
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
