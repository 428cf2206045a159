"""Finished temperatures: a result on the scale that it is asked for on, a size, or a function's argument."""

from decimal import Decimal

from budgets.engine.equations.temperature_products import unstated_zero
from budgets.engine.equations.temperatures import (
    Meaning,
    Part,
    Thermal,
    Warn,
    has_both_signs,
    has_marked_point,
    is_scale_offset,
    names_of,
    point_on,
    points_held,
    readings,
    refuse_offset,
    shift,
)
from labsite.metrology.errors import InputError
from labsite.metrology.translation import _
from labsite.metrology.units import ZEROS, Unit

_COLDEST_LIKELY = 200  # in kelvins; a smaller number is more likely one of °C, so a warning is not enough


def check_sum(thermal: Thermal, warn: Warn, *, is_size: bool = False, may_be_point: bool = True) -> None:
    """A sum that is neither a point nor a difference, as 0.002*abs(t) is, depends on the zero of its scale."""
    parts = tuple(part for part in thermal.parts or () if part.meaning is not Meaning.SMALL)
    if not parts or not thermal.scale:
        return
    marked = [part for part in parts if part.meaning is Meaning.POINT]
    if marked:
        if all(part.is_absolute for part in marked) or readings(parts) & {0, int(may_be_point)}:
            return
    elif has_both_signs(parts) or all(part.is_constant or part.is_computed for part in parts):
        return
    name = marked[0].name if marked else names_of(part for part in parts if not part.is_constant)
    stated = [scale for scale, _name in thermal.beside if scale != "K"]
    text = unstated_zero(name, stated[0] if stated else "°C")
    if any(scale != thermal.scale for scale in stated):
        if marked or thermal.has_lost_sign or thermal.scale != "K":
            raise InputError("", text)
        warn(text)
    elif marked and not stated and thermal.scale != ("°C" if thermal.has_lost_sign else "K"):
        # In a*t + b an unmarked b ties the formula to its scale, so that no other spelling of t is accepted.
        is_tied = any(part.meaning is not Meaning.POINT and part.is_fixed and part.value for part in parts)
        if not (is_tied or (is_size and thermal.scale == "°C")):
            raise InputError("", text)
        warn(text)
    elif not marked and thermal.scale == "K" and thermal.has_lost_sign:
        warn(text)


def _check_is_point(thermal: Thermal, name: str) -> None:
    """Refuses to move a settled temperature to another scale where the formula has taken the offset already."""
    parts = thermal.parts or ()
    held = tuple(part for part in parts if part.meaning is not Meaning.SMALL)
    offsets = [part for part in held if is_scale_offset(part, thermal.scale) and abs(part.weight) == 1]
    if thermal.scale == "K" and not has_marked_point(parts):  # e/S + [273.15 K] is a point in kelvins
        offsets = [part for part in offsets if part.weight * part.value < 0]
    if offsets and len(held) > 1:
        refuse_offset(offsets[0].name)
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
    _check_is_point(thermal, name)
    return point_on("K", name, is_absolute=True), ZEROS[thermal.scale]


def offset_of_point(name: str, thermal: Thermal, target: str) -> Decimal:
    """What puts the argument of the function `name` on the scale that the function is defined on."""
    if not thermal.parts or not thermal.scale:
        raise InputError("", _("%(name)s takes a temperature, but is given a difference.") % {"name": name})
    if thermal.scale != target:
        _check_is_point(thermal, name)
    return shift(thermal.scale, target)


def implied_mark(unit: Unit) -> str | None:
    """A result asked for in mK is a difference."""
    return "difference" if unit.difference or (unit.scale == "K" and unit.factor < 1) else None


def offset_to(name: str, thermal: Thermal, unit: Unit, mark: str | None, warn: Warn) -> Decimal:
    """What to add to a settled temperature, in kelvins, to put it on the scale of `unit`."""
    target = unit.scale or "K"
    if not thermal.parts or not thermal.scale:
        if mark == "point" and any(scale != target for scale, _name in thermal.above):
            cause = _("%(name)s is marked “temperature: point”, but is computed from differences only (%(inputs)s).")
            raise InputError("", cause % {"name": name, "inputs": ", ".join(each for _scale, each in thermal.above)})
        return Decimal(0)
    details = {"name": name, "inputs": names_of(thermal.parts), "source": thermal.scale, "target": target}
    if thermal.scale != target:
        mark = mark or implied_mark(unit) or _certain_mark(thermal.parts)
    if mark == "difference" and points_held(thermal.parts) == 1:
        cause = _(
            "%(name)s is asked for as a difference, but %(inputs)s makes it a point. "
            "Mark it “temperature: point”, or subtract another temperature."
        )
        raise InputError("", cause % details)
    if thermal.scale == target:
        if mark == "point" and target == "K" and _is_suspiciously_cold(thermal.parts):
            warn(_counts_from_absolute_zero(details | {"target": "°C"}))
        return Decimal(0)
    if mark != "difference":
        _check_is_point(thermal, name)
        if thermal.scale == "K" and all(part.is_computed for part in thermal.parts):
            return _computed_in_kelvins(thermal.parts, mark, details, warn)
    if mark == "point":
        return shift(thermal.scale, target)
    if mark is None and all(part.meaning is Meaning.SMALL for part in thermal.parts):
        text = _(
            "%(name)s is taken as a difference, since %(inputs)s is under 50 K. "
            "Mark it “temperature: point” if it is a temperature."
        )
        warn(text % details)
    elif mark is None:
        cause = _(
            "%(name)s is asked for in %(target)s but comes from %(inputs)s in %(source)s, and a point changes scale "
            "with an offset while a difference does not. Mark the result with “temperature: point” or "
            "“temperature: difference”, ask for it in %(source)s, or use kelvin()."
        )
        raise InputError("", cause % details)
    return Decimal(0)


def _is_suspiciously_cold(parts: tuple[Part, ...]) -> bool:
    is_computed = all(part.is_computed and not part.is_absolute for part in parts)
    return is_computed and sum(part.weight * part.value for part in parts) < _COLDEST_LIKELY


def _counts_from_absolute_zero(details: dict[str, str]) -> str:
    text = _(
        "%(name)s counts from absolute zero, since %(inputs)s is written with K. "
        "If the formula gives degrees from 0 %(target)s, write %(inputs)s with %(target)s."
    )
    return text % details


def _computed_in_kelvins(parts: tuple[Part, ...], mark: str | None, details: dict[str, str], warn: Warn) -> Decimal:
    """p*V/(n*R) counts from absolute zero, (R/R0 − 1)/A from 0 °C, and both may be written per K."""
    if mark == "point":
        if _is_suspiciously_cold(parts):
            remedy = _("If it is so cold, write kelvin() around the formula.")
            raise InputError("", f"{_counts_from_absolute_zero(details)} {remedy}")
        if not any(part.is_absolute for part in parts):
            warn(_counts_from_absolute_zero(details))
        return shift("K", details["target"])
    text = _(
        "%(name)s is asked for in %(target)s, but %(inputs)s is written with K. Write it with %(target)s, or mark the "
        "result: “temperature: point” if it counts from absolute zero, as kelvin() does, or “temperature: difference”."
    )
    if any(part.meaning is not Meaning.SMALL for part in parts):
        raise InputError("", text % details)
    warn(text % details)
    return Decimal(0)


def _certain_mark(parts: tuple[Part, ...]) -> str | None:
    """A marked point plus an unmarked value is a point, since the sum of two points means nothing."""
    sensible = readings(parts) if has_marked_point(parts) else set()
    return "point" if sensible == {1} else "difference" if sensible == {0} else None


def as_marked(name: str, thermal: Thermal, unit: Unit, mark: str | None) -> Thermal:
    """How later equations see a result that the document marks."""
    if mark == "point":
        is_absolute = any(part.is_absolute for part in thermal.parts or ()) and thermal.scale == "K"
        return point_on(thermal.scale or unit.scale or "K", name, is_absolute=is_absolute)
    if mark == "difference" or (implied_mark(unit) and thermal.scale != "K"):
        return Thermal((), above=thermal.above)
    return thermal
