"""The coverage factor from the shape of the result's distribution: by EA-4/02 (S9, S10), or else by convolution."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from heapq import nlargest
from math import inf, sqrt

import numpy as np

from budgets.engine.document.budget import Budget
from budgets.engine.gum.convolution import Sum, Term, convolve
from budgets.engine.gum.first_order import FirstOrder, IndependentPart
from budgets.engine.gum.propagation import Signed, signed_sum, variance_of
from labsite.metrology.arrays import Array
from labsite.metrology.distributions import SKEWED, limited_factor, student_factor

_REST = 0.3  # the other terms together, over the dominant ones
_GUIDE_PROBABILITIES = (0.95, 0.955)  # the guide's "approximately 95 %"
_GUIDE_SHORTFALL = 0.03  # of probability: a little more than its rule loses to a normal rest of 0.3
_AGREEMENT = 0.01  # of k
_EXCESS = 1.05  # of the probability outside the interval
_MARKED_SKEW = 0.1  # u over the value; below it a lognormal or gamma distribution is nearly normal
MIXED = "mixed"


@dataclass(frozen=True, slots=True)
class Dominance:
    terms: tuple[IndependentPart, ...]  # none where no term dominates
    distribution: str
    shape: float
    k: float
    convolved: bool = False  # or k is that of `distribution` alone

    def as_json(self) -> dict[str, object]:
        found = {"distribution": self.distribution, "k": self.k, "components": [term.key for term in self.terms]}
        return found | {"convolved": True} if self.convolved else found


def dominance(found: FirstOrder, probability: float) -> Dominance | None:
    """None unless one term that is not normal, or two rectangles, dominate."""
    return _dominance(found.terms, found.u, probability)


def shaped_factor(terms: Sequence[IndependentPart], u: float, usual_k: float, probability: float) -> Dominance | None:
    """What “method: dominant” reports. None where the convolution confirms the usual k, from Student's t."""
    if not u:
        return None
    if dominant := _dominance(terms, u, probability):
        return dominant
    total, k = _convolved(terms, u, probability)
    return None if _confirms(total, k, usual_k, probability) else Dominance((), MIXED, 0.0, k, convolved=True)


def shaped_factors(budget: Budget, signed: Signed, u: Array, usual_k: Array) -> Array:
    """The same k at every point, for a budget that `has_fixed_shapes`. `u` is in the units of `signed`."""
    terms, standards = [], np.empty((len(u), len(budget.variables)))
    for column, variable in enumerate(budget.variables):
        first, is_one = variable.members[0], variable.matrix is None
        standards[:, column] = signed_sum(variable, signed) if is_one else np.sqrt(variance_of(variable, signed))
        terms.append(IndependentPart(variable.key, "", "", first.type, 0.0, first.dof, first.distribution, first.shape))
    usable = np.isfinite(u) & (u > 0)
    # Only the proportions count, and many points share them.
    cases = np.column_stack([standards[usable] / u[usable, None], usual_k[usable]])
    distinct, places = np.unique(cases.round(12), axis=0, return_inverse=True)
    found = []
    for *sizes, k in distinct.tolist():
        sized = [replace(term, standard=size) for term, size in zip(terms, sizes, strict=True)]
        shaped = shaped_factor(sized, 1.0, k, budget.coverage.probability)
        found.append(shaped.k if shaped else k)
    factors = usual_k.copy()
    factors[usable] = np.array(found)[places.reshape(-1)]
    return factors


def has_fixed_shapes(budget: Budget) -> bool:
    """Whether its terms are its variables, each with one shape at any values."""
    changing = (each.d is not None or each.distribution in SKEWED for each in budget.components if each.follows_inputs)
    return budget.correlations is None and not any(changing)


def covered_by(k: float, found: FirstOrder, probability: float) -> float:
    """The probability that ± k·u holds, for a k near that of `probability`."""
    return _convolved(found.terms, found.u, probability)[0].covers(k)


def _dominance(terms: Sequence[IndependentPart], u: float, probability: float) -> Dominance | None:
    if not (alone := _dominant_alone(terms, u, probability)):
        return None
    by_guide = _GUIDE_PROBABILITIES[0] <= probability <= _GUIDE_PROBABILITIES[1] and all(
        term.distribution == "rectangular" for term in alone.terms
    )
    if by_guide and _has_light_rest(terms, alone.terms, probability):
        return alone
    total, k = _convolved(terms, u, probability)
    if by_guide and total.covers(alone.k) >= probability - _GUIDE_SHORTFALL:
        return alone
    return alone if _confirms(total, k, alone.k, probability) else replace(alone, k=k, convolved=True)


def _dominant_alone(terms: Sequence[IndependentPart], u: float, probability: float) -> Dominance | None:
    """With the k that the dominant terms would have without the rest; 0 where no formula gives it."""
    largest = nlargest(2, terms, key=lambda term: abs(term.standard))
    if not u or not largest or largest[0].distribution == "normal":
        return None
    first = largest[0]
    if _dominate(u, largest[:1]):
        distribution, shape = first.distribution, first.shape
        if distribution in SKEWED:
            return Dominance((first,), distribution, shape, 0.0) if shape >= _MARKED_SKEW else None
        if distribution == "curvilinear":  # close to the trapezoid with the same top and base
            distribution, shape = "trapezoidal", (1 - shape) / (1 + shape)
        return Dominance((first,), distribution, shape, limited_factor(distribution, shape, probability))
    if all(term.distribution == "rectangular" for term in largest) and _dominate(u, largest):
        wide, narrow = (abs(term.standard) for term in largest)
        beta = (wide - narrow) / (wide + narrow)
        return Dominance(tuple(largest), "trapezoidal", beta, limited_factor("trapezoidal", beta, probability))
    return None


def _dominate(u: float, terms: list[IndependentPart]) -> bool:
    share = sum((term.standard / u) ** 2 for term in terms)
    return sqrt(max(1 - share, 0)) <= _REST * sqrt(share) * (1 + 1e-9)


def _has_light_rest(terms: Sequence[IndependentPart], dominant: Sequence[IndependentPart], probability: float) -> bool:
    """Whether the rest is within the guide's limit even with each t distribution at its full width."""
    heavy = [term for term in terms if term.distribution == "normal" and term.dof < inf]
    if not heavy:
        return True
    normal, main = student_factor(probability, inf), sum(term.standard**2 for term in dominant)
    added = sum(term.standard**2 * ((student_factor(probability, term.dof) / normal) ** 2 - 1) for term in heavy)
    return sum(term.standard**2 for term in terms) + added <= (1 + _REST**2) * main


def _confirms(total: Sum, k: float, simpler_k: float, probability: float) -> bool:
    """A k that anyone can look up is better than a computed one, as long as it is right."""
    return abs(simpler_k - k) <= _AGREEMENT * k and 1 - total.covers(simpler_k) <= _EXCESS * (1 - probability)


def _convolved(terms: Sequence[IndependentPart], u: float, probability: float) -> tuple[Sum, float]:
    """In units of u."""
    scaled = (Term(round(term.standard / u, 12), term.distribution, term.shape, term.dof) for term in terms)
    return _remembered(tuple(scaled), probability)


@lru_cache(maxsize=32)
def _remembered(terms: tuple[Term, ...], probability: float) -> tuple[Sum, float]:
    return convolve(terms, probability)
