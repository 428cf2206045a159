"""The coverage factor where one or two terms shape the result's distribution (EA-4/02, S9 and S10)."""

from dataclasses import dataclass
from heapq import nlargest
from math import sqrt

from budgets.engine.gum.first_order import FirstOrder, IndependentPart
from labsite.metrology.distributions import limited_factor

_REST = 0.3  # the other terms together, over the dominant ones


@dataclass(frozen=True, slots=True)
class Dominance:
    terms: tuple[IndependentPart, ...]
    distribution: str
    shape: float
    k: float

    def as_json(self) -> dict[str, object]:
        return {"distribution": self.distribution, "k": self.k, "components": [term.key for term in self.terms]}


def dominance(found: FirstOrder, probability: float) -> Dominance | None:
    largest = nlargest(2, found.terms, key=lambda term: abs(term.standard))
    if not found.u or not largest or largest[0].distribution == "normal":
        return None
    first = largest[0]
    if _dominate(found.u, largest[:1]):
        distribution, shape = first.distribution, first.shape
        if distribution == "curvilinear":  # close to the trapezoid with the same top and base
            distribution, shape = "trapezoidal", (1 - shape) / (1 + shape)
        return Dominance((first,), distribution, shape, limited_factor(distribution, shape, probability))
    if all(term.distribution == "rectangular" for term in largest) and _dominate(found.u, largest):
        wide, narrow = (abs(term.standard) for term in largest)
        beta = (wide - narrow) / (wide + narrow)
        return Dominance(tuple(largest), "trapezoidal", beta, limited_factor("trapezoidal", beta, probability))
    return None


def _dominate(u: float, terms: list[IndependentPart]) -> bool:
    share = sum((term.standard / u) ** 2 for term in terms)
    return sqrt(max(1 - share, 0)) <= _REST * sqrt(share) * (1 + 1e-9)
