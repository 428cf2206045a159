"""The distribution of a sum of independent terms, by numerical convolution (JCGM 100, G.1.4 and G.1.5).

All terms but the widest are convolved as probabilities on a grid. The widest keeps its formula, so its edges stay
sharp however small the others are.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from math import hypot, inf, sqrt
from typing import NamedTuple

import numpy as np

from labsite.metrology.arrays import Array
from labsite.metrology.distributions import cumulative, reach_of, student_factor

_CELLS = 256  # on each side of zero
_MOST_TERMS = 60  # narrower ones are so many that they add up to a normal distribution
_ROOM = 4.0  # the grid's end, over the interval's: what lies beyond it hardly ever comes back
_NEGLIGIBLE = 1e-4  # of the probability outside the interval


class Term(NamedTuple):
    size: float  # signed; the standard deviation, or the scale of a t distribution
    distribution: str = "normal"
    shape: float = 0.0
    dof: float = inf  # counts only if normal, as in Monte Carlo

    def below(self, x: Array) -> Array:
        share = cumulative(self.distribution, self.shape, self.dof, x / self.size)
        return share if self.size > 0 else 1 - share

    def reach(self, outside: float) -> float:
        return abs(self.size) * reach_of(self.distribution, self.shape, self.dof, outside)


@dataclass(frozen=True, slots=True)
class Sum:
    widest: Term
    places: Array  # of the others' sum
    weights: Array

    def covers(self, half_width: float) -> float:
        """The probability within this distance of the estimate."""
        inside = self.widest.below(half_width - self.places) - self.widest.below(-half_width - self.places)
        return float(self.weights @ inside)


def convolve(terms: Iterable[Term], probability: float) -> tuple[Sum, float]:
    """The sum, and the half-width about the estimate that holds the probability. Some term must have a size."""
    from scipy.optimize import brentq

    outside = min(1 - probability, 0.05)
    widest, *others = _merged(terms, outside)
    end = _ROOM * hypot(*(term.reach(outside) for term in (widest, *others)))
    # Heavy tails add up faster than in quadrature.
    while (total := _on_grid(widest, others, end, outside)).covers(end / 2) < probability:
        end *= 2
    return total, float(brentq(lambda x: total.covers(x) - probability, 0, end / 2, xtol=1e-300, rtol=1e-9))


def _merged(terms: Iterable[Term], outside: float) -> list[Term]:
    """Widest first, with the normal ones as one."""
    normal, shaped = [], []
    for term in terms:
        if term.distribution == "normal" and term.dof == inf:
            normal.append(term.size)
        elif term.size:
            shaped.append(term)
    shaped.sort(key=lambda term: -term.reach(outside))
    normal += [_as_normal(term, outside) for term in shaped[_MOST_TERMS:]]
    kept = shaped[:_MOST_TERMS] + ([Term(hypot(*normal))] if any(normal) else [])
    return sorted(kept, key=lambda term: -term.reach(outside))


def _as_normal(term: Term, outside: float) -> float:
    if term.distribution != "normal":
        return term.size
    if term.dof > 2:
        return term.size * sqrt(term.dof / (term.dof - 2))
    return term.reach(outside) / student_factor(1 - outside, inf)


def _on_grid(widest: Term, others: list[Term], end: float, outside: float) -> Sum:
    if not others:
        return Sum(widest, np.zeros(1), np.ones(1))
    # Many bounded terms together reach as far as a normal one does.
    far = _NEGLIGIBLE * outside
    spread = hypot(*(max(term.reach(far), Term(term.size).reach(far)) for term in others))
    step = min(end, 1.5 * spread) / _CELLS
    edges = step * (np.arange(-_CELLS, _CELLS + 2) - 0.5)
    weights = np.diff(others[0].below(edges))
    for term in others[1:]:
        weights = np.convolve(weights, np.diff(term.below(edges)), "same")
    held = weights > 0
    return Sum(widest, (edges[1:] - step / 2)[held], weights[held])
