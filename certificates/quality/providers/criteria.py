"""Reads a set of criteria as it was typed. Refusals have places such as criteria.2.ranks."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from django.utils.translation import gettext as _

from certificates.engine.weighted_scores import Agreement, concordance, normalised, rank_sums, weights_from_ranks
from certificates.quality.providers.models import BEST_SCORE, RatingScheme, name_key
from labsite.metrology.errors import InputError, at
from labsite.metrology.numerals import parse_number

MOST_CRITERIA, MOST_RATERS = 30, 30


@dataclass(frozen=True)
class Criterion:
    name: str
    weight: Fraction
    least: Decimal | None
    ranks: list[str]
    rank_sum: float | None

    @property
    def per_cent(self) -> float:
        return float(100 * self.weight)


@dataclass(frozen=True)
class WeightedCriteria:
    criteria: list[Criterion]
    agreement: Agreement | None


def _between(place: str, text: str, low: int, high: int) -> Decimal:
    with at(place):
        number = parse_number(text)
    if not low <= number <= high:
        raise InputError(place, _("Give a number from %(low)d to %(high)d.") % {"low": low, "high": high})
    return number


def read_score(place: str, text: str) -> Decimal:
    return _between(place, text, 0, BEST_SCORE)


def _rankings(ranks: list[list[str]]) -> list[tuple[Decimal, ...]]:
    raters, by_criterion = max(map(len, ranks)), []
    for number, typed in enumerate(ranks):
        place = f"criteria.{number}.ranks"
        if len(typed) > MOST_RATERS:
            raise InputError(place, _("There can be at most %(limit)d raters.") % {"limit": MOST_RATERS})
        if len(typed) != raters:
            raise InputError(place, _("Give a rank for each of the %(count)d raters.") % {"count": raters})
        by_criterion.append([_between(place, each, 1, len(ranks)) for each in typed])
    return list(zip(*by_criterion, strict=True))


def _weights(scheme: RatingScheme, rankings: list[tuple[Decimal, ...]]) -> list[Fraction]:
    typed = {f"criteria.{number}.weight": each.get("weight", "") for number, each in enumerate(scheme.criteria)}
    if scheme.weighting == RatingScheme.Weighting.TYPED:
        weights = [Fraction(_between(place, text, 0, 1000)) for place, text in typed.items()]
        if not any(weights):
            raise InputError("criteria.0.weight", _("At least one weight must be greater than zero."))
        return normalised(weights)
    if not rankings:
        raise InputError("criteria.0.ranks", _("Give the raters' ranks, or choose typed weights."))
    if place := next((place for place, text in typed.items() if text), None):
        raise InputError(place, _("The weights follow from the ranks. Leave this empty, or choose typed weights."))
    return weights_from_ranks(rankings, first_is_heaviest=scheme.weighting == RatingScheme.Weighting.FIRST_HEAVIEST)


def weigh(scheme: RatingScheme) -> WeightedCriteria:
    if not 1 <= len(scheme.criteria) <= MOST_CRITERIA:
        raise InputError("criteria", _("Give from 1 to %(limit)d criteria.") % {"limit": MOST_CRITERIA})
    names = [name_key(each.get("name", "")) for each in scheme.criteria]
    for number, name in enumerate(names):
        if not name or name in names[:number]:
            raise InputError(f"criteria.{number}.name", _("Each criterion needs a name of its own."))
    rankings = _rankings([each.get("ranks", []) for each in scheme.criteria])
    weights, sums = _weights(scheme, rankings), rank_sums(rankings)
    criteria = [
        Criterion(
            each["name"],
            weights[number],
            read_score(f"criteria.{number}.least", each["least"]) if each.get("least") else None,
            each.get("ranks", []),
            float(sums[number]) if sums else None,
        )
        for number, each in enumerate(scheme.criteria)
    ]
    return WeightedCriteria(criteria, concordance(rankings))
