"""Temperatures in products, quotients and powers, where a zero that is not absolute gives a wrong number."""

from dataclasses import replace

from budgets.engine.equations.temperatures import NOT_THERMAL, Lone, Thermal, Warn, refuse_two_scales, union
from labsite.metrology.errors import InputError
from labsite.metrology.translation import _


def multiply(left: Thermal, right: Thermal, warn: Warn) -> Thermal:
    """Of two factors that both hold a temperature unit."""
    for one, other in ((left, right), (right, left)):
        for lone in one.lone:
            for scale, coefficient in other.per:
                if scale != lone.scale:
                    _meets_coefficient(lone, coefficient, scale, warn)
    return combine(left, right)


def combine(left: Thermal, right: Thermal) -> Thermal:
    """Factors, or terms that are not plain temperatures (t1^4 − t2^4): their zeros stay in."""
    lone = _distinct(left.lone + right.lone)
    firm = [each for each in lone if each.firm]
    if len(firm) > 1:
        refuse_two_scales(firm[0].name, firm[0].scale, firm[1].name, firm[1].scale)
    parts = () if left.parts == right.parts == () else None
    above, per = union(left.above, right.above), union(left.per, right.per)
    return Thermal(parts, None, above, per, lone, _distinct(left.cancelled + right.cancelled))


def _distinct(lones: tuple[Lone, ...]) -> tuple[Lone, ...]:
    return tuple({(each.scale, each.firm, each.may_divide): each for each in reversed(lones)}.values())


def _meets_coefficient(lone: Lone, coefficient: str, scale: str, warn: Warn) -> None:
    details = {"name": lone.name, "scale": lone.scale, "coefficient": coefficient, "per": scale}
    if not lone.firm:
        text = _(
            "%(name)s, in %(scale)s, is multiplied as written by %(coefficient)s, which is per %(per)s. That is right "
            "for a difference (“temperature: difference”); a thermodynamic temperature needs kelvin()."
        )
        warn(text % details)
        return
    cause = _(
        "%(name)s is in %(scale)s but is multiplied by %(coefficient)s, which is per %(per)s. Write kelvin(%(name)s) "
        "for the thermodynamic temperature, mark a difference with “temperature: difference”, or write both on "
        "one scale."
    )
    raise InputError("", cause % details)


def reciprocal(thermal: Thermal, warn: Warn) -> Thermal:
    if thermal is NOT_THERMAL:
        return thermal
    for lone in thermal.lone + thermal.cancelled:
        if lone.scale == "K" or lone.may_divide:
            continue
        text = _(
            "%(name)s is in %(scale)s and stands in a divisor. Write kelvin(%(name)s) for the thermodynamic "
            "temperature, or mark a difference with “temperature: difference”."
        ) % {"name": lone.name, "scale": lone.scale}
        if lone.firm:
            raise InputError("", text)
        warn(text)
    return Thermal(above=thermal.per, per=thermal.above)


def power(thermal: Thermal, exponent: float, warn: Warn) -> Thermal:
    if thermal is NOT_THERMAL or exponent == 1:
        return thermal
    if exponent < 0:
        return reciprocal(thermal, warn)
    return replace(thermal, parts=None if thermal.parts else thermal.parts, scale=None)


def cancelled(thermal: Thermal) -> Thermal:
    """What is left of a product whose temperature units have cancelled."""
    lone = thermal.lone + thermal.cancelled
    return Thermal(cancelled=_distinct(lone)) if lone else NOT_THERMAL
