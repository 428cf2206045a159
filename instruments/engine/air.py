"""The density of air: by the short formula of OIML R 111-1 (E.3), by CIPM-2007, or not measured (C.6.3.4)."""

import math
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from budgets.engine.calculation import calculate
from budgets.starters.reading import air_template
from labsite.metrology.errors import InputError
from labsite.metrology.translation import _

CONVENTIONAL = 1.2
# Of the conventional density: how far air that is not measured may lie from it.
ASSUMED_WITHIN = 0.1
# In metres: p/(ρ·g) of air at sea level.
SCALE_HEIGHT = 101_325 / (CONVENTIONAL * 9.81)
# By condition: its input, its unit, and the values that a laboratory can have.
CONDITIONS = {
    "pressure": ("p", "hPa", 300, 2000),
    "temperature": ("t", "°C", -40, 60),
    "humidity": ("h", "%", 0, 100),
    "carbon_dioxide": ("x_CO2", "ppm", 100, 10_000),
}
RANGES = {
    "short": {"pressure": (900, 1100), "temperature": (10, 30), "humidity": (0, 80)},
    "cipm": {"pressure": (600, 1100), "temperature": (15, 27)},
}


@dataclass(frozen=True)
class Condition:
    value: Decimal
    half_width: Decimal


@dataclass(frozen=True)
class Air:
    formula: str
    # By the keys of CONDITIONS, in their units.
    conditions: dict[str, Condition]
    altitude: Decimal | None = None


@dataclass(frozen=True)
class AirDensity:
    """In kg/m³."""

    value: float
    u: float
    # By input of the formula: |c·u|.
    contributions: dict[str, float]
    warnings: tuple[str, ...]


def with_conditions(document: dict[str, Any], air: Air) -> dict[str, Any]:
    inputs = dict(document["inputs"])
    for key, (name, unit, least, most) in CONDITIONS.items():
        if name not in inputs:
            continue
        if (given := air.conditions.get(key)) is None:
            raise InputError(key, _("The formula needs this."))
        if not least <= given.value <= most:
            cause = _("%(value)s %(unit)s cannot be right. Is it in another unit?")
            raise InputError(key, cause % {"value": given.value, "unit": unit})
        component = inputs[name]["uncertainty"][0] | {"half_width": f"{given.half_width} {unit}"}
        inputs[name] = inputs[name] | {"value": f"{given.value} {unit}", "uncertainty": [component]}
    return document | {"inputs": inputs}


def _outside_the_range(air: Air) -> tuple[str, ...]:
    text = _("%(value)s %(unit)s is outside the formula's range, %(low)s to %(high)s %(unit)s, where its u is known.")
    return tuple(
        text % {"value": air.conditions[key].value, "unit": CONDITIONS[key][1], "low": low, "high": high}
        for key, (low, high) in RANGES[air.formula].items()
        if not low <= air.conditions[key].value <= high
    )


def _check_assumption(air: Air) -> tuple[str, ...]:
    """By whatever is known of the place."""
    expected = {}
    if air.altitude is not None:
        expected["altitude"] = CONVENTIONAL * math.exp(-float(air.altitude) / SCALE_HEIGHT)
    if air.conditions.keys() >= RANGES["short"].keys():
        expected["pressure"] = air_density(Air("short", air.conditions)).value
    for place, density in expected.items():
        if abs(density / CONVENTIONAL - 1) > ASSUMED_WITHIN:
            cause = _("The air is about %(density).3g kg/m³ there, not within a tenth of 1.2 kg/m³. Measure it.")
            raise InputError(place, cause % {"density": density})
    return (_("This holds only where the air stays within a tenth of 1.2 kg/m³, which it does not at altitude."),)


def air_density(air: Air) -> AirDensity:
    (found,) = calculate(with_conditions(air_template(air.formula), air), monte_carlo=False)["results"].values()
    warnings = _outside_the_range(air) if air.formula in RANGES else _check_assumption(air)
    contributions = {row["input"]: row["contribution"] for row in found["contributions"]}
    return AirDensity(found["value"], found["u"], contributions, warnings)
