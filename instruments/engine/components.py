"""What the chain hands down: independent terms, each under the identity of its original source."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

# A bare standard uncertainty cannot describe the others, so they are handed down as normal.
PLAIN_DISTRIBUTIONS = ("rectangular", "triangular", "arcsine")


@dataclass(frozen=True)
class Component:
    # Starts with the number of its calibration and a colon.
    source: str
    # The calibration in which it arose; for a corrected one, the first of its line.
    calibration: int
    label: str
    # Signed, so that terms from one source add and cancel as they should.
    standard: float
    dof: float | None = None
    distribution: str = "normal"

    def sized(self, standard: float) -> "Component":
        return Component(self.source, self.calibration, self.label, standard, self.dof, self.distribution)


Components = tuple[Component, ...]


def shared_source(calibration: int, position: int, name: str) -> str:
    """The identity of a budget's named source, which is one variable for a whole table."""
    return f"{calibration}:{position}:shared:{name}"


def components_from(stored: Iterable[Mapping[str, Any]]) -> Components:
    return tuple(Component(**each) for each in stored)


def combined(components: Iterable[Component]) -> float:
    return math.hypot(*(each.standard for each in components))


def weighted_sum(terms: Iterable[tuple[float, Components]]) -> Components:
    by_source: dict[str, Component] = {}
    for weight, components in terms:
        for each in components:
            earlier = by_source.get(each.source)
            by_source[each.source] = each.sized(weight * each.standard + (earlier.standard if earlier else 0.0))
    return tuple(each for each in by_source.values() if each.standard)


def shortfall(wanted: float, present: float) -> float:
    """The independent term that brings `present` up to `wanted`; none where they differ by float noise."""
    return math.sqrt(wanted**2 - present**2) if wanted > present * (1 + 1e-12) else 0.0


def shares_by_calibration(components: Iterable[Component]) -> dict[int, float]:
    """Each link's own part of u²."""
    variances: dict[int, float] = {}
    for each in components:
        variances[each.calibration] = variances.get(each.calibration, 0.0) + each.standard**2
    total = math.fsum(variances.values())
    return {calibration: variance / total for calibration, variance in variances.items()} if total else {}
