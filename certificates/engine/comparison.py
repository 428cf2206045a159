"""Scores of a result against a comparison's assigned value (ISO 13528:2022, 9.4, 9.6 and 9.7).

Everything up to the square root is exact, so that a score of exactly 1 is known to be so.
"""

import math
from collections.abc import Collection
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from instruments.engine.components import Components
from labsite.metrology.errors import InputError
from labsite.metrology.translation import _

# Besides its rows, what stands for a certificate's own uncertainty: not the drift or interpolation that the lab adds.
OF_THE_CERTIFICATE = ("all", "shared", "between", "stack", "runs")


@dataclass(frozen=True)
class Stated:
    value: Decimal
    U: Decimal | None = None
    k: Decimal = Decimal(2)

    @property
    def u(self) -> Fraction:
        return Fraction(self.U or 0) / Fraction(self.k)


@dataclass(frozen=True)
class Score:
    difference: Fraction
    squared_scale: Fraction

    @property
    def square(self) -> Fraction:
        return self.difference**2 / self.squared_scale

    @property
    def value(self) -> float:
        size = float((Decimal(self.square.numerator) / self.square.denominator).sqrt())
        return -size if self.difference < 0 else size

    @property
    def signal(self) -> str:
        """For z and ζ: none up to 2, a warning below 3, and an action signal from there."""
        return "" if self.square <= 4 else "warning" if self.square < 9 else "action"


@dataclass(frozen=True)
class Scores:
    difference: Decimal
    # Both need the result's uncertainty.
    En: Score | None
    zeta: Score | None
    z: Score | None

    def passes(self, at_the_limit: bool) -> bool | None:
        return None if self.En is None else self.En.square < 1 or (self.En.square == 1 and at_the_limit)


def score(result: Stated, assigned: Stated, sigma: Decimal | None = None, shared: Decimal = Decimal(0)) -> Scores:
    """`shared` is a standard uncertainty that moves both results alike, so their covariance is its square."""
    difference = Fraction(result.value) - Fraction(assigned.value)
    z = Score(difference, Fraction(sigma) ** 2) if sigma else None
    if result.U is None:
        return Scores(result.value - assigned.value, None, None, z)
    if Fraction(shared) > min(result.u, assigned.u):
        raise InputError("", _("The shared part cannot be larger than the standard uncertainty of either result."))
    variance = result.u**2 + assigned.u**2 - 2 * Fraction(shared) ** 2
    if not variance:
        raise InputError("", _("With all of both uncertainties shared, none is left to judge the difference by."))
    expanded = 4 * variance if shared else Fraction(result.U) ** 2 + Fraction(assigned.U or 0) ** 2
    return Scores(result.value - assigned.value, Score(difference, expanded), Score(difference, variance), z)


def score_against_consensus(difference: Decimal, U_d: Decimal | None, sigma: Decimal | None = None) -> Scores:
    """`U_d` is the difference's own, for k = 2, since a result is not independent of a consensus that holds it."""
    exact = Fraction(difference)
    z = Score(exact, Fraction(sigma) ** 2) if sigma else None
    if U_d is None:
        return Scores(difference, None, None, z)
    return Scores(difference, Score(exact, Fraction(U_d) ** 2), Score(exact, Fraction(U_d) ** 2 / 4), z)


def inherited(components: Components, certificates: Collection[int]) -> dict[int, float]:
    """By outside certificate: the standard uncertainty that a result has from it, through any number of links."""
    sizes: dict[int, list[float]] = {}
    for each in components:
        kind = each.source.split(":")[2]
        if each.calibration in certificates and (kind.isdecimal() or kind in OF_THE_CERTIFICATE):
            sizes.setdefault(each.calibration, []).append(each.standard)
    return {certificate: math.hypot(*parts) for certificate, parts in sizes.items()}
