"""Temperatures in products, quotients and powers, where a zero that is not absolute gives a wrong number."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from math import log10
from typing import TypeVar

from budgets.engine.equations.temperature_coefficients import Coefficient, Demand
from budgets.engine.equations.temperatures import (
    NOT_THERMAL,
    SMALL_KELVINS,
    Doubt,
    Meaning,
    Part,
    Thermal,
    Warn,
    Zero,
    has_both_signs,
    has_marked_point,
    is_no_correction,
    is_scale_offset,
    names_of,
    points_held,
    readings,
    union,
)
from labsite.metrology.errors import InputError
from labsite.metrology.translation import _

Factor = TypeVar("Factor", Zero, Coefficient)

# A zero that meets another scale is refused from this demand up. Below it there is a warning, or nothing.
_REFUSED_FROM = {
    Doubt.MARKED: Demand.PLAIN,
    Doubt.ALONE: Demand.PLAIN,
    Doubt.ABSOLUTE: Demand.ABSOLUTE,
    Doubt.SUM: Demand.ENERGY,
    Doubt.CONSTANT: Demand.ENERGY,
    Doubt.COMPUTED: Demand.ENERGY,
    Doubt.MIXED: Demand.ABSOLUTE,
    Doubt.NIL: Demand.ABSOLUTE,
    Doubt.CANCELLED: Demand.ABSOLUTE,
}
_WARNED = (Doubt.ABSOLUTE, Doubt.SUM, Doubt.CONSTANT)
_PROBABLY_ABSENT = (Doubt.NIL, Doubt.MIXED, Doubt.CANCELLED)


def as_factor(thermal: Thermal) -> Thermal:
    """A sum of temperatures as it enters a product: only the zero that it may hold still counts."""
    parts, scale = thermal.parts, thermal.scale
    if not parts or not scale:
        return thermal
    if points_held(parts) == 0:
        return Thermal((), above=thermal.above)
    bare = Thermal(above=thermal.above, beside=thermal.beside, vanishing=thermal.vanishing)
    if origin := _origin(parts, scale):
        is_absolute = is_scale_offset(origin, scale)
        return bare if is_absolute else replace(bare, per=(Coefficient(origin.name, scale, 1.0),))
    doubt = _doubt(parts, thermal)
    marked = [part.name for part in parts if part.meaning is Meaning.POINT]
    name = marked[0] if marked else names_of(parts)
    degrees = abs(parts[0].value) * (1.8 if scale == "°F" else 1) if doubt is Doubt.CONSTANT else 0
    decades = round(log10(degrees), 9) if degrees else 0.5
    if decades == 0 and len(parts) == 1:  # [1 °C] is only a unit
        return replace(bare, per=(Coefficient(name, scale, 1.0),))
    is_round = decades.is_integer() or round(degrees, 6) % 50 == 0 or is_scale_offset(parts[0], scale)
    return replace(bare, lone=(Zero(name, scale, doubt, is_round=is_round),))


def _origin(parts: tuple[Part, ...], scale: str) -> Part | None:
    """t + [243.12 °C] counts from where its constant says."""
    if scale == "K" or len(parts) == 1 or has_both_signs(parts):
        return None
    is_large = (part for part in parts if part.value >= SMALL_KELVINS and part.meaning is not Meaning.POINT)
    return next((part for part in is_large if part.is_constant or is_scale_offset(part, scale)), None)


def _doubt(parts: tuple[Part, ...], thermal: Thermal) -> Doubt:
    held = tuple(part for part in parts if part.meaning is not Meaning.SMALL)
    if has_marked_point(held):
        if 0 not in readings(held):
            is_absolute = all(part.is_absolute for part in held if part.meaning is Meaning.POINT)
            return Doubt.ABSOLUTE if is_absolute else Doubt.MARKED
        unmarked = [part for part in held if part.meaning is Meaning.UNMARKED and not part.is_constant]
        if not unmarked or points_held(part for part in held if part.meaning is Meaning.POINT) == 0:
            return Doubt.CANCELLED
        return Doubt.MIXED if any(is_no_correction(part) and part.weight < 0 for part in unmarked) else Doubt.SUM
    if not held or has_both_signs(held):
        return Doubt.CANCELLED
    if any(part.is_absolute for part in held):
        return Doubt.ABSOLUTE
    if any(part.is_computed for part in held):
        return Doubt.COMPUTED
    if not any(part.value for part in held):
        return Doubt.NIL
    if all(part.is_constant for part in held):
        return Doubt.CANCELLED if thermal.beside else Doubt.CONSTANT
    return Doubt.SUM if thermal.is_sum and not any(map(is_no_correction, held)) else Doubt.ALONE


def multiply(left: Thermal, right: Thermal, warn: Warn) -> Thermal:
    """Of two factors that both hold a temperature unit."""
    left, right = as_factor(left), as_factor(right)
    for one, other in product(left.per + right.per, repeat=2):  # n*R*(W − 1)/A
        if one.demand is Demand.ABSOLUTE and other.scale != "K" and one.power * other.power < 0:
            _on_other_scale(Zero(other.name, other.scale, Doubt.COMPUTED), one, warn)
    met = [_meet(left, right, warn), _meet(right, left, warn)]
    return combine(*met)


def _meet(thermal: Thermal, other: Thermal, warn: Warn) -> Thermal:
    if not thermal.lone:
        return thermal
    zeros, vanishing = [], thermal.vanishing
    for zero in thermal.lone:
        is_stated = zero.is_stated
        for factor in _factors_met(zero, other):
            if factor.scale == zero.scale:
                if factor.is_relative and zero.scale == "K" and zero.doubt in (Doubt.MARKED, Doubt.ALONE):
                    warn(_from_absolute_zero(zero.name, factor.name))
                is_stated |= factor.demand is not Demand.POINT
            elif not zero.is_stated or factor.demand is Demand.ABSOLUTE:
                vanishing = _on_other_scale(zero, factor, warn) or vanishing
        zeros.append(zero if is_stated == zero.is_stated else replace(zero, is_stated=is_stated))
        _ask_about_ratio(zero, other, warn)
    is_same = tuple(zeros) == thermal.lone and vanishing == thermal.vanishing
    return thermal if is_same else replace(thermal, lone=tuple(zeros), vanishing=vanishing)


def _from_absolute_zero(name: str, coefficient: str) -> str:
    text = _(
        "%(name)s counts from absolute zero where it is multiplied by %(coefficient)s. Write kelvin() around it if "
        "that is meant. Otherwise subtract the reference, such as [0 °C point], or mark it as a difference."
    )
    return text % {"name": name, "coefficient": coefficient}


def _factors_met(zero: Zero, other: Thermal) -> Iterator[Coefficient]:
    """What in the other factor says from where a temperature is counted."""
    yield from (each for each in other.per if each.power * zero.power < 0 or each.demand is Demand.ABSOLUTE)
    for each in other.lone:
        is_step = each.power < 0 < zero.power and each.doubt in (*_PROBABLY_ABSENT, Doubt.CONSTANT)
        is_point = each.doubt in (Doubt.MARKED, Doubt.ABSOLUTE, Doubt.ALONE, Doubt.CONSTANT)
        if is_point and not each.is_stated and each.scale != zero.scale and (each.scale == "K" or not is_step):
            yield Coefficient(each.name, each.scale, each.power, Demand.POINT)
        elif is_step:
            yield Coefficient(each.name, each.scale, each.power)


def _on_other_scale(zero: Zero, factor: Coefficient, warn: Warn) -> str:
    """Refuses or warns. Gives the message where that depends on what becomes of the product."""
    details = {"name": zero.name, "scale": zero.scale, "coefficient": factor.name, "other": factor.scale}
    if zero.scale == "K" and factor.demand is Demand.POINT:
        return ""  # the other of the two is the one to name
    cause = _(
        "%(name)s is in %(scale)s, but %(coefficient)s goes with %(other)s, and the answer depends on the zero. "
        "Write kelvin() around a thermodynamic temperature, or write both on one scale if the formula counts from "
        "that scale's zero. Mark a difference with “temperature: difference”, and both sides of one as points."
    )
    if factor.demand >= _REFUSED_FROM[zero.doubt] or (zero.doubt is Doubt.SUM and factor.scale != "K"):
        raise InputError("", cause % details)
    if zero.doubt in _WARNED or (zero.doubt is Doubt.MIXED and factor.demand > Demand.PLAIN):
        text = _(
            "%(name)s, in %(scale)s, is multiplied as written by %(coefficient)s, which is per %(per)s. That is right "
            "for a difference (“temperature: difference”); a thermodynamic temperature needs kelvin()."
        )
        warn(text % (details | {"per": factor.scale}))
    return cause % details if zero.doubt is Doubt.NIL and factor.demand > Demand.PLAIN else ""


def _ask_about_ratio(zero: Zero, other: Thermal, warn: Warn) -> None:
    """t/[100 °C] counts steps of a hundred degrees, but t/[20 °C] is more likely a ratio of temperatures."""
    if zero.scale == "K" or zero.power < 0 or zero.doubt not in (Doubt.MARKED, Doubt.ALONE, Doubt.SUM):
        return
    for each in other.lone:
        if each.doubt is Doubt.CONSTANT and each.power < 0 and not each.is_round:
            warn(_in_divisor(each))


def combine(left: Thermal, right: Thermal) -> Thermal:
    """Factors, or terms that are not plain temperatures (t1^4 − t2^4): their zeros stay in."""
    left, right = as_factor(left), as_factor(right)
    return Thermal(
        () if left.parts == right.parts == () else None,
        above=union(left.above, right.above),
        per=_distinct(left.per + right.per),
        lone=_distinct(left.lone + right.lone),
        cancelled=_distinct(left.cancelled + right.cancelled),
        vanishing=left.vanishing or right.vanishing,
    )


def add_terms(left: Thermal, right: Thermal) -> Thermal:
    """Of two terms such as 1/T0 and ln(r)/B, whose zeros must be one."""
    left, right = as_factor(left), as_factor(right)
    for one, other in ((left, right), (right, left)):
        for zero in one.lone:
            if zero.is_stated or zero.scale == "K" or zero.doubt in _PROBABLY_ABSENT:
                continue
            rivals: list[Zero | Coefficient] = [each for each in other.lone if each.doubt not in _PROBABLY_ABSENT]
            for rival in [*rivals, *other.per] if zero.power < 0 else rivals:
                if rival.scale != zero.scale:
                    _on_other_scale(zero, Coefficient(rival.name, rival.scale, 0, Demand.ABSOLUTE), lambda text: None)
    total = combine(left, right)
    beside = union(left.beside, right.beside)
    stated = [scale for scale, _name in beside if scale != "K"]
    for zero in total.lone:
        if stated and zero.scale not in stated and not zero.is_stated and zero.doubt in (Doubt.MARKED, Doubt.ALONE):
            raise InputError("", unstated_zero(zero.name, stated[0]))
    # A + B*t may divide: its zero is stated, and t is only a part of it.
    zeros = tuple(each for each in total.lone if not each.is_stated and each.scale not in stated)
    return replace(total, lone=zeros, cancelled=(), beside=beside)


def _distinct(factors: tuple[Factor, ...]) -> tuple[Factor, ...]:
    """The first of each kind, so that a long product takes no more than linear time."""
    if len(factors) < 4:
        return factors
    return tuple({replace(each, name=""): each for each in reversed(factors)}.values())


def _in_divisor(zero: Zero) -> str:
    text = _(
        "%(name)s is in %(scale)s and stands in a divisor. Write kelvin() around a thermodynamic temperature, "
        "or mark a difference with “temperature: difference”."
    )
    return text % {"name": zero.name, "scale": zero.scale}


def reciprocal(thermal: Thermal, warn: Warn) -> Thermal:
    return power(thermal, -1, warn)


def power(thermal: Thermal, exponent: float, warn: Warn) -> Thermal:
    if thermal is NOT_THERMAL or exponent == 1:
        return thermal
    thermal = as_factor(thermal)
    for zero in thermal.lone + thermal.cancelled:
        if zero.scale != "K" and exponent < 0 < zero.power:
            if zero.doubt in (Doubt.MARKED, Doubt.ALONE, Doubt.SUM):
                raise InputError("", _in_divisor(zero))
            if zero.doubt in (Doubt.COMPUTED, Doubt.MIXED):
                warn(_in_divisor(zero))
    return replace(
        thermal,
        per=tuple(each.raised(exponent) for each in thermal.per),
        lone=tuple(_raised(each, exponent) for each in thermal.lone),
    )


def _raised(zero: Zero, exponent: float) -> Zero:
    return replace(zero, power=zero.power * exponent, highest=max(zero.highest, abs(zero.power * exponent)))


def check_stated(thermal: Thermal, warn: Warn, *, is_size: bool = False) -> None:
    """Of a finished product. Absolute zero needs no stating; 0 °C needs a coefficient that is written with °C."""
    for zero in thermal.lone:
        if zero.is_stated or zero.scale == "K" or zero.doubt is Doubt.CANCELLED:
            continue
        # Differences are squared, to be summed or averaged, but hardly raised any higher.
        if zero.highest > 2 or (zero.doubt is Doubt.MARKED and not (is_size and zero.scale == "°C")):
            raise InputError("", unstated_zero(zero.name, zero.scale))
        if zero.doubt is Doubt.MARKED or (zero.highest == 2 and zero.doubt in (Doubt.ALONE, Doubt.SUM)):
            warn(unstated_zero(zero.name, zero.scale))


def unstated_zero(name: str, scale: str) -> str:
    text = _(
        "The answer depends on where %(name)s is counted from, and nothing states that. Write kelvin(%(name)s) to "
        "count from absolute zero or (%(name)s - [0 %(scale)s point]) to count from 0 %(scale)s, or mark a "
        "difference with “temperature: difference”."
    )
    return text % {"name": name.partition(", ")[0], "scale": "°C" if scale == "K" else scale}


def cancelled(thermal: Thermal) -> Thermal:
    """What is left of a product whose temperature units have cancelled."""
    zeros = tuple(each for each in thermal.lone + thermal.cancelled if each.doubt not in _PROBABLY_ABSENT)
    return (
        Thermal(cancelled=_distinct(zeros), vanishing=thermal.vanishing) if zeros or thermal.vanishing else NOT_THERMAL
    )


def is_plain(thermal: Thermal) -> bool:
    """Whether it holds no temperature unit, or only those that have cancelled."""
    return thermal.parts is None and not (thermal.above or thermal.per or thermal.lone)


def carrying(thermal: Thermal, plain: Thermal) -> Thermal:
    """With what a plain factor still remembers."""
    if not (plain.cancelled or plain.vanishing):
        return thermal
    zeros = _distinct(thermal.cancelled + plain.cancelled)
    return replace(thermal, cancelled=zeros, vanishing=thermal.vanishing or plain.vanishing)
