"""Weighted quality scores with a veto, and the agreement of raters who rank the criteria (Khan, chapter 6)."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

SIGNIFICANCE = 0.05
# Far below any figure that is typed, and far above the noise of a logarithm.
PLACES = Decimal("1e-15")

# One for each rater, with a rank for each criterion.
Rankings = Sequence[Sequence[Decimal]]


@dataclass(frozen=True)
class Agreement:
    raters: int
    S: float
    W: float
    chi_square: float
    p: float

    @property
    def is_significant(self) -> bool:
        return self.p <= SIGNIFICANCE


@dataclass(frozen=True)
class Indicator:
    score: Decimal
    weight: Fraction
    # A vital criterion's lowest acceptable score.
    least: Decimal | None = None

    @property
    def vetoes(self) -> bool:
        return self.least is not None and self.score < self.least


def mid_ranks(ranking: Sequence[Decimal]) -> list[Fraction]:
    """Equal ranks share the mean of their places, so 1, 2, 2, 3 and 1, 2, 2, 4 both become 1, 2.5, 2.5, 4."""
    return [sum(other < own for other in ranking) + Fraction(ranking.count(own) + 1, 2) for own in ranking]


def rank_sums(rankings: Rankings) -> list[Fraction]:
    return [sum(ranks, Fraction(0)) for ranks in zip(*map(mid_ranks, rankings), strict=True)]


def concordance(rankings: Rankings) -> Agreement | None:
    """Kendall's W = 12·S/(n²·(m³ − m) − n·Σ(t³ − t)), over each group of t ties. None with nothing to agree on."""
    from scipy.special import chdtrc

    n, m = len(rankings), len(rankings[0]) if rankings else 0
    ties = sum(t**3 - t for ranking in rankings for t in Counter(ranking).values())
    most = n**2 * (m**3 - m) - n * ties
    if n < 2 or not most:
        return None
    S = sum((total - Fraction(n * (m + 1), 2)) ** 2 for total in rank_sums(rankings))
    W = Fraction(12 * S, most)
    chi_square = float(n * (m - 1) * W)
    return Agreement(n, float(S), float(W), chi_square, float(chdtrc(m - 1, chi_square)))


def normalised(weights: Sequence[Fraction]) -> list[Fraction]:
    return [each / sum(weights) for each in weights]


def weights_from_ranks(rankings: Rankings, *, first_is_heaviest: bool) -> list[Fraction]:
    """In proportion to the sums of ranks, counted from the least important criterion."""
    sums = rank_sums(rankings)
    return normalised([len(rankings) * (len(sums) + 1) - each for each in sums] if first_is_heaviest else sums)


def _decimal(number: Fraction) -> Decimal:
    return Decimal(number.numerator) / number.denominator


def composite(indicators: Sequence[Indicator], mean: str) -> Decimal:
    """Σg·Q, ΠQ^g or 1/Σ(g/Q), with the weights g scaled to a sum of 1; zero under a veto."""
    weights = normalised([each.weight for each in indicators])
    pairs = [(weight, each.score) for weight, each in zip(weights, indicators, strict=True) if weight]
    if any(each.vetoes for each in indicators) or (mean != "arithmetic" and not all(Q for _g, Q in pairs)):
        return Decimal(0)
    if mean == "geometric":
        total = sum((_decimal(g) * Q.ln() for g, Q in pairs), Decimal(0)).exp()
    elif mean == "harmonic":
        total = _decimal(1 / sum((g / Fraction(Q) for g, Q in pairs), Fraction(0)))
    else:
        total = _decimal(sum((g * Fraction(Q) for g, Q in pairs), Fraction(0)))
    return total.quantize(PLACES)
