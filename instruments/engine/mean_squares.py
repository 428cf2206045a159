"""What the analyses of variance share: mean squares, and variances estimated as sums of them.

Sums are exact fractions, so that leading digits cost nothing and a variance of zero is known to be so.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from labsite.metrology.figures import figure
from labsite.metrology.numerals import EXACT
from labsite.metrology.translation import _


def as_float(number: Fraction) -> float:
    """Infinite where it overflows, which `float` would raise."""
    return float(EXACT.divide(number.numerator, number.denominator))


@dataclass(frozen=True)
class GroupSummary:
    n: int
    mean: Fraction
    # Of the readings' deviations from their mean.
    squares: Fraction

    @classmethod
    def of(cls, readings: Sequence[Decimal]) -> "GroupSummary":
        values = [Fraction(reading) for reading in readings]
        mean = sum(values, Fraction(0)) / len(values)
        return cls(len(values), mean, sum((value * value for value in values), -len(values) * mean * mean))

    @classmethod
    def stated(cls, n: int, mean: Decimal, s: Decimal) -> "GroupSummary":
        return cls(n, Fraction(mean), (n - 1) * Fraction(s) ** 2)


@dataclass(frozen=True)
class SourceRow:
    """A row of the table of an analysis of variance. F and p are None where there is nothing to test against."""

    source: str
    sum_of_squares: float
    dof: int
    mean_square: float
    F: float | None
    p: float | None


@dataclass(frozen=True)
class Squares:
    total: Fraction
    dof: int

    def __add__(self, other: "Squares") -> "Squares":
        return Squares(self.total + other.total, self.dof + other.dof)

    @property
    def mean(self) -> Fraction:
        return self.total / self.dof

    def row(self, source: str, against: "Squares | None" = None) -> SourceRow:
        from scipy.special import fdtrc

        F = p = None
        if against and against.total:
            F = as_float(self.mean / against.mean)
            p = float(fdtrc(self.dof, against.dof, F))
        return SourceRow(source, as_float(self.total), self.dof, as_float(self.mean), F, p)


def within(groups: Sequence[GroupSummary]) -> Squares:
    return Squares(sum((group.squares for group in groups), Fraction(0)), sum(group.n - 1 for group in groups))


def mean_of(groups: Sequence[GroupSummary]) -> Fraction:
    return sum((group.n * group.mean for group in groups), Fraction(0)) / sum(group.n for group in groups)


def between(groups: Sequence[GroupSummary]) -> Squares:
    mean = mean_of(groups)
    return Squares(sum((group.n * (group.mean - mean) ** 2 for group in groups), Fraction(0)), len(groups) - 1)


def stands_out(suspect: Squares, whole: Squares, count: int) -> bool:
    """Whether the largest of `count` shares of a sum of squares is too large for chance, at 1 % (Cochran's test)."""
    rest = Squares(whole.total - suspect.total, whole.dof - suspect.dof)
    return rest.dof > 1 and suspect.total > 0 and count * (suspect.row("", rest).p or 0) < 0.01


def merged(groups: Sequence[GroupSummary]) -> GroupSummary:
    return GroupSummary(sum(group.n for group in groups), mean_of(groups), (within(groups) + between(groups)).total)


@dataclass(frozen=True)
class VarianceComponent:
    """A standard uncertainty for a budget, in the unit of the readings."""

    key: str
    label: str
    u: float
    dof: float


class Estimate:
    """A variance as a sum of mean squares, each with its factor."""

    def __init__(self, *terms: tuple[Fraction, Squares]) -> None:
        self.terms = terms
        self.raw = sum((factor * squares.mean for factor, squares in terms), Fraction(0))

    @classmethod
    def excess(cls, larger: Squares, smaller: Squares, readings: Fraction | int) -> "Estimate":
        return cls((1 / Fraction(readings), larger), (-1 / Fraction(readings), smaller))

    @property
    def variance(self) -> float:
        return as_float(max(self.raw, Fraction(0)))

    @property
    def s(self) -> float:
        return math.sqrt(self.variance)

    @property
    def dof(self) -> float:
        """Satterthwaite's, of a variance above zero."""
        return as_float(self.raw**2 / sum((factor * squares.mean) ** 2 / squares.dof for factor, squares in self.terms))


def negative_warnings(estimates: dict[str, Estimate]) -> list[str]:
    text = _("%(name)s: the estimated variance is negative (%(variance)s), and is taken as zero.")
    return [
        text % {"name": name, "variance": figure(as_float(estimate.raw), digits=3)}
        for name, estimate in estimates.items()
        if estimate.raw < 0
    ]


def components_of(estimates: dict[str, tuple[str, Estimate]]) -> tuple[tuple[VarianceComponent, ...], list[str]]:
    """Those above zero, from labels and estimates by key, with what must be said of them."""
    components, warnings = [], []
    for key, (label, estimate) in estimates.items():
        if estimate.raw > 0:
            components.append(VarianceComponent(key, label, estimate.s, max(estimate.dof, 1)))
            if estimate.dof < 1:
                text = _("%(name)s: the data hardly determine this. Its %(dof)s degrees of freedom are raised to 1.")
                warnings.append(text % {"name": label, "dof": figure(estimate.dof, digits=2)})
    return tuple(components), warnings


def no_scatter_warnings(repeats: Squares) -> list[str]:
    return [] if repeats.total else [_("Repeated readings do not differ. Allow for the resolution in the budget.")]
