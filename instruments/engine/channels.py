"""The error of a measuring channel: several instruments in series, each with a limit referred to the input."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from labsite.metrology.distributions import student_factor
from labsite.metrology.errors import InputError, excerpt
from labsite.metrology.rounding import limit_statement
from labsite.metrology.translation import _

STRONG_CORRELATION = Decimal("0.7")
# A limit over its standard deviation. A normal limit is taken to hold with 95 %.
DIVISORS = {"rectangular": math.sqrt(3), "triangular": math.sqrt(6), "arcsine": math.sqrt(2), "normal": 1.959964}


@dataclass(frozen=True)
class Link:
    name: str
    limit: float
    divisor: float = DIVISORS["rectangular"]
    correlated_with: str = ""
    rho: Decimal = Decimal(0)


@dataclass(frozen=True)
class LinkError:
    name: str
    limit: float
    sigma: float
    # Links with the same number are strongly correlated.
    group: int


@dataclass(frozen=True)
class ChannelError:
    unit: str
    links: tuple[LinkError, ...]
    sigma: float
    # In per cent of the measured value, unless that is zero.
    relative_sigma: float | None
    probability: float
    k: float
    # k·σ, but never more than the limits' sum, which the error cannot pass.
    delta: float
    statement: str


def channel_error(value: Decimal, links: Sequence[Link], probability: float = 0.95, unit: str = "") -> ChannelError:
    """σ = Δ/k for each link. Those with ρ ≥ 0.7 add arithmetically, and the rest in quadrature."""
    groups = _groups(links)
    errors = [LinkError(link.name, link.limit, link.limit / link.divisor, groups[link.name]) for link in links]
    sigma = math.hypot(*(sum(one.sigma for one in errors if one.group == group) for group in set(groups.values())))
    k = student_factor(probability, math.inf)
    bounded = all(link.divisor != DIVISORS["normal"] and link.divisor in DIVISORS.values() for link in links)
    delta = min(k * sigma, sum(link.limit for link in links)) if bounded else k * sigma
    relative = 100 * sigma / abs(float(value)) if value else None
    text = f"{limit_statement(value, delta, unit)}, P = {probability}"
    return ChannelError(unit, tuple(errors), sigma, relative, probability, k, delta, text)


def _groups(links: Sequence[Link]) -> dict[str, int]:
    groups: dict[str, int] = {}
    for index, link in enumerate(links):
        if groups.setdefault(link.name, index) != index:
            raise InputError(f"links.{index}.name", _("Another instrument has this name."))
    for index, link in enumerate(links):
        if abs(link.rho) > 1:
            raise InputError(f"links.{index}.rho", _("A correlation coefficient lies between −1 and 1."))
        if (link.correlated_with or link.rho) and link.correlated_with not in groups.keys() - {link.name}:
            cause = _("No other instrument is named “%(name)s”.") % {"name": excerpt(link.correlated_with)}
            raise InputError(f"links.{index}.correlated_with", cause)
        if link.rho >= STRONG_CORRELATION:
            old, new = groups[link.name], groups[link.correlated_with]
            groups = {name: new if group == old else group for name, group in groups.items()}
    order = list(dict.fromkeys(groups.values()))
    return {name: order.index(group) + 1 for name, group in groups.items()}
