"""From a computed temperature to the scale that a result is asked for on."""

from decimal import Decimal

from budgets.engine.equations.temperatures import Lone, Meaning, Part, Thermal, Warn, names_of, points_held, shift
from labsite.metrology.errors import InputError
from labsite.metrology.translation import _
from labsite.metrology.units import Unit

_MOST_READINGS = 256  # of a sum with unmarked parts; with more it is not certain anyway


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
    if thermal.scale == target:
        return Decimal(0)
    details = {"name": name, "inputs": names_of(thermal.parts), "source": thermal.scale, "target": target}
    mark = mark or implied_mark(unit) or _certain_mark(thermal.parts)
    if mark != "difference" and thermal.scale == "K" and all(part.is_computed for part in thermal.parts):
        return _computed_in_kelvins(thermal.parts, mark, details, warn)
    if mark == "point":
        return shift(thermal.scale, target)
    if mark == "difference" and points_held(thermal.parts) == 1:
        cause = _(
            "%(name)s is asked for as a difference, but %(inputs)s makes it a point. "
            "Mark it “temperature: point”, or subtract another temperature."
        )
        raise InputError("", cause % details)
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


def _computed_in_kelvins(parts: tuple[Part, ...], mark: str | None, details: dict[str, str], warn: Warn) -> Decimal:
    """p*V/(n*R) counts from absolute zero, (R/R0 − 1)/A from 0 °C, and both may be written per K."""
    if mark == "point":
        text = _(
            "%(name)s counts from absolute zero, since %(inputs)s is written with K. "
            "If the formula gives degrees from 0 %(target)s, write %(inputs)s with %(target)s."
        )
        warn(text % details)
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
    if not any(part.meaning is Meaning.POINT for part in parts):
        return None
    counts = {0.0}
    for part in parts:
        if part.weight is None or len(counts) > _MOST_READINGS:
            return None
        as_point = {round(count + part.weight, 12) for count in counts}
        counts = as_point if part.meaning is Meaning.POINT else counts | as_point
    sensible = {round(count, 9) for count in counts} & {0, 1}
    return "point" if sensible == {1} else "difference" if sensible == {0} else None


def as_marked(name: str, thermal: Thermal, unit: Unit, mark: str | None) -> Thermal:
    """How later equations see a result that the document marks."""
    if mark == "point":
        scale = thermal.scale or unit.scale or "K"
        return Thermal(
            (Part(name, Meaning.POINT),), scale, ((scale, name),), lone=(Lone(name, scale, True, firm_in_sums=True),)
        )
    if mark == "difference" or (implied_mark(unit) and thermal.scale != "K"):
        return Thermal((), above=thermal.above)
    return thermal
