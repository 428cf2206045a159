"""The ratio in a unit: all of mV/V, and the ppm of ppm/K."""

import re
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

from labsite.metrology.numerals import EXACT
from labsite.metrology.units import NUMBER, Unit, multiply, parse_unit

# These do not say what they are a share of, as µV/V does.
_SHARES = frozenset({"%", "percent", "‰", "ppm", "ppb", "10"})
_LEADING_SHARE = re.compile(r"(%|‰|ppm|ppb)\s*(/.+)")


@dataclass(frozen=True, slots=True)
class Coefficient:
    """A unit that is a ratio per something."""

    factor: Decimal  # of the ratio
    per: str  # such as "/K"


def is_plain_share(unit: Unit) -> bool:
    return unit.is_ratio and unit.symbols <= _SHARES


@lru_cache(maxsize=1024)
def coefficient_in(unit_text: str) -> Coefficient | None:
    if found := _LEADING_SHARE.fullmatch(unit_text):
        return Coefficient(parse_unit(found[1]).factor, found[2])
    unit = parse_unit(unit_text)
    if unit.dimension == NUMBER or unit.angle:
        return None
    for symbol in sorted(unit.symbols - _SHARES, key=unit_text.rfind, reverse=True):
        below = parse_unit(symbol)
        for power, raised in enumerate(("", "²", "³"), 1):
            if multiply(unit.dimension, below.dimension, power) == NUMBER:
                factor = EXACT.multiply(unit.factor, EXACT.power(below.factor, power))
                return Coefficient(Decimal(f"{factor:.12e}"), f"/{symbol}{raised}")
    return None


@lru_cache(maxsize=1024)
def small_ratio_in(unit_text: str) -> Decimal | None:
    """0.01 for % and for %/K. None where the unit holds no ratio that a formula could convert by mistake."""
    unit, coefficient = parse_unit(unit_text), coefficient_in(unit_text)
    factor = coefficient.factor if coefficient else unit.factor if unit.is_ratio else 1
    return Decimal(factor) if factor < 1 else None
