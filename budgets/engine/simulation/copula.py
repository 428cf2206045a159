"""Correlated draws that keep their own distributions and have the stated correlation.

Each input is a rising function of a normal variable. The correlation ρ of those normal variables is not the r
of the inputs: with the functions expanded in Hermite polynomials, r = Σ aₖ·bₖ·ρᵏ (Mehler), which is solved for ρ.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from math import hypot, inf, pi

import numpy as np

from budgets.engine.simulation.sampling import NORMAL, Draws, Sampler, Shape
from labsite.metrology.arrays import Array
from labsite.metrology.distributions import SKEWED, divisor, skewed_quantiles, top_of
from labsite.metrology.errors import InputError
from labsite.metrology.matrices import factorise
from labsite.metrology.translation import _

Mixture = tuple[tuple[Shape, float], ...]  # independent parts, with sizes whose squares add up to one

_GRID = np.linspace(-8, 8, 4097)
_STEP = _GRID[1] - _GRID[0]
_WEIGHTS = np.exp(-(_GRID**2) / 2) * _STEP / np.sqrt(2 * pi)
_ORDERS = 60
_PILOT_TRIALS = 2**20
_SLACK = 1e-3  # in r: about what a million trials resolve


@dataclass(frozen=True, slots=True, eq=False)
class Marginal:
    quantiles: Array | None  # at the points of the grid; None if normal
    deviation: float  # infinite for t with two degrees of freedom or fewer
    hermite: Array
    is_skewed: bool = False

    def transform(self, normal: Array) -> Array:
        if self.quantiles is None:
            return normal
        position = np.clip((normal - _GRID[0]) / _STEP, 0, len(_GRID) - 1.001)
        index = position.astype(np.intp)
        low = self.quantiles[index]
        return np.asarray(low + (position - index) * (self.quantiles[index + 1] - low))


def deviation_of(shape: Shape) -> float:
    dof = shape[2]
    return 1.0 if dof == inf else inf if dof <= 2 else float(np.sqrt(dof / (dof - 2)))


def mixture_of(parts: Sequence[tuple[Shape, float]]) -> tuple[Mixture, float]:
    """The same for inputs of the same shape, so that r = 1 makes their draws equal; and its size."""
    size = hypot(*(u for _shape, u in parts))
    normal = hypot(*(u for shape, u in parts if shape == NORMAL))
    merged = [(NORMAL, normal), *((shape, abs(u)) for shape, u in parts if shape != NORMAL)]
    return tuple(sorted((shape, round(u / size, 12)) for shape, u in merged if u)), size


@lru_cache(maxsize=64)
def marginal_of(mixture: Mixture) -> Marginal:
    deviation = hypot(*(deviation_of(shape) * size for shape, size in mixture if size))
    if all(shape == NORMAL for shape, _size in mixture):
        return Marginal(None, 1.0, np.eye(_ORDERS)[0])
    simple = len(mixture) == 1 and mixture[0][0][0] != "curvilinear"
    if is_skewed := any(shape[0] in SKEWED for shape, _size in mixture):
        quantiles = skewed_quantiles(*mixture[0][0][:2], _GRID) if simple else _simulated_quantiles(mixture)
    else:
        lower = _lower_quantiles(mixture[0][0]) if simple else _simulated_lower_quantiles(mixture)
        quantiles = np.concatenate([lower, [0], -lower[::-1]])
    spread = np.sqrt(_WEIGHTS @ quantiles**2)
    if not simple and all(shape[2] > 4 for shape, _size in mixture):  # take out the pilot run's noise
        quantiles, spread = quantiles * deviation / spread, deviation
    previous, polynomial = np.ones_like(_GRID), _GRID
    hermite = np.empty(_ORDERS)
    for order in range(1, _ORDERS + 1):
        hermite[order - 1] = _WEIGHTS @ (quantiles * polynomial) / spread
        previous, polynomial = polynomial, (_GRID * polynomial - np.sqrt(order) * previous) / np.sqrt(order + 1)
    return Marginal(quantiles, deviation, hermite / np.linalg.norm(hermite), is_skewed)


def _lower_tail() -> Array:
    from scipy.special import ndtr

    return np.asarray(ndtr(_GRID[: len(_GRID) // 2]))


def _lower_quantiles(shape: Shape) -> Array:
    from scipy.special import stdtrit

    (distribution, parameter, dof), tail = shape, _lower_tail()
    if distribution == "normal":
        return np.asarray(stdtrit(dof, tail))
    half_width = divisor(distribution, parameter)
    if distribution == "arcsine":
        return np.asarray(-half_width * np.cos(pi * tail))
    beta = top_of(distribution, parameter)
    on_slope = tail < (1 - beta) / (2 * (1 + beta))
    return half_width * np.where(on_slope, np.sqrt(2 * tail * (1 - beta**2)) - 1, (tail - 0.5) * (1 + beta))


def _pilot_run(mixture: Mixture) -> Draws:
    """A sum of unlike parts has no formula. Its quantiles come from a pilot run with a fixed seed."""
    sampler = Sampler(0, 0, _PILOT_TRIALS)
    total = np.zeros(_PILOT_TRIALS, np.float32)
    for shape, size in mixture:
        total += size * sampler.draw(shape)
    return total


def _simulated_quantiles(mixture: Mixture) -> Array:
    lower = _lower_tail()
    ranks = np.concatenate([lower, [0.5], 1 - lower[::-1]]) * _PILOT_TRIALS - 0.5
    return np.asarray(np.interp(ranks, np.arange(_PILOT_TRIALS), np.sort(_pilot_run(mixture))))


def _simulated_lower_quantiles(mixture: Mixture) -> Array:
    ordered = np.sort(-np.abs(_pilot_run(mixture)))
    return np.asarray(np.interp(2 * _lower_tail() * _PILOT_TRIALS - 0.5, np.arange(_PILOT_TRIALS), ordered))


def normal_factor(names: Sequence[str], marginals: Sequence[Marginal], wanted: Array) -> Array:
    """A root of the normal correlation matrix that gives the inputs the `wanted` one."""
    found: dict[tuple[Marginal, Marginal, float], float] = {}
    matrix = np.eye(len(names))
    for row, column in np.argwhere(np.triu(wanted, 1)).tolist():
        key = (marginals[row], marginals[column], float(wanted[row, column]))
        if key not in found:
            found[key] = _normal_correlation(*key, {"one": names[row], "other": names[column]})
        matrix[row, column] = matrix[column, row] = found[key]
    factor = factorise(matrix, _SLACK)
    if factor is None:
        cause = _("Monte Carlo cannot realise the correlations of %(names)s together, with their distributions.")
        raise InputError("correlations", cause % {"names": ", ".join(names[:20])})
    return np.asarray(factor[0] / np.linalg.norm(factor[0], axis=1, keepdims=True))


def _normal_correlation(one: Marginal, other: Marginal, r: float, names: dict[str, object]) -> float:
    # A skewed distribution is not its own mirror image, so it cannot have r = −1 with itself.
    if one is other and (one.quantiles is None or abs((r if one.is_skewed else abs(r)) - 1) < 1e-12):
        return r
    if inf in (one.deviation, other.deviation) or np.isnan(r):
        cause = _(
            "Monte Carlo cannot realise the correlation of %(one)s and %(other)s: a t distribution with two degrees "
            "of freedom or fewer has no variance. If the readings were taken together, use “simultaneous”."
        )
        raise InputError("correlations", cause % names)
    products = one.hermite * other.hermite
    if abs(r) > (most := abs(_powers()[0 if r < 0 else -1] @ products)) + _SLACK:
        cause = _(
            "Monte Carlo cannot realise the correlation of %(one)s and %(other)s: "
            "their distributions reach %(share).1f %% of the stated r at most."
        )
        raise InputError("correlations", cause % {**names, "share": 100 * most / abs(r)})
    return float(np.interp(r, _powers() @ products, _powers()[:, 0]))


@lru_cache(maxsize=1)
def _powers() -> Array:
    return np.linspace(-1, 1, 1001)[:, None] ** np.arange(1, _ORDERS + 1)
