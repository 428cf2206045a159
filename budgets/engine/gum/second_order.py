"""The next terms of the Taylor series (JCGM 100, 5.1.2, note), and whether the model bends enough to matter."""

from copy import copy
from dataclasses import dataclass
from math import sqrt

import numpy as np

from budgets.engine.document.budget import Budget
from budgets.engine.equations.tape import NONLINEAR
from budgets.engine.gum.branches import on_nearest_branches
from budgets.engine.gum.first_order import FirstOrder
from labsite.metrology import limits
from labsite.metrology.arrays import Array

# In standard uncertainties. The short step differentiates the exact gradient; the long one finds what derivatives
# at the estimate cannot show: a corner, a pole or the end of the domain nearby.
_SHORT, _LONG = 0.01, 2.0
_STEPS = np.array([_SHORT, -_SHORT, _LONG, -_LONG])
_CELLS = 8_000_000  # slots times points, held at once
_FEW_INPUTS = 50  # arrays shorter than this take no less time


@dataclass(frozen=True, slots=True)
class Curvature:
    u: float | None  # with second-order terms; None if the series gives no variance
    departure: float  # the largest from the tangent, or short of the parabola, at two standard uncertainties; or NaN


def is_nonlinear(budget: Budget, found: FirstOrder) -> bool:
    return budget.tape.degrees[found.result.slot] == NONLINEAR and not found.kinked


def is_affordable(budget: Budget) -> bool:
    results = sum(budget.tape.degrees[result.slot] == NONLINEAR for result in budget.results)
    inputs = max(sum(each.is_uncertain for each in budget.inputs), _FEW_INPUTS)
    return len(budget.floats) * inputs * results <= limits.SECOND_ORDER_WORK


def curvature(budget: Budget, found: FirstOrder, directions: Array) -> Curvature:
    """`directions` is a root of the inputs' covariance: the formula holds for its independent columns."""
    tape, scale, output = budget.tape, found.result.scale, found.result.slot
    if (steps := on_nearest_branches(tape.steps, budget.floats, [output])) is not tape.steps:
        tape = copy(tape)
        tape.steps = steps
    slots = [slot for slot in found.sensitivities if directions[slot].any()]
    directions = directions[slots][:, directions[slots].any(axis=0)]
    if not slots:
        return Curvature(found.u, 0.0)
    gradient = np.array([found.sensitivities[slot] for slot in slots])
    slopes = gradient @ directions
    added, departures = 0.0, []
    width = max(1, _CELLS // (len(_STEPS) * len(budget.floats)))
    for start in range(0, directions.shape[1], width):
        block = slice(start, start + width)
        moves = _STEPS[:, None] * directions[:, None, block]
        values = tape.run(budget.floats, {slot: budget.floats[slot] + moves[row] for row, slot in enumerate(slots)})
        moved = tape.gradient(values, output)
        changes = np.empty_like(moves)
        for row, slot in enumerate(slots):
            changes[row] = moved[slot] * scale - gradient[row]
        up, down = directions.T @ changes[:, 0], directions.T @ changes[:, 1]
        second, third = (up - down) / (2 * _SHORT), (up + down) / _SHORT**2
        if tape.is_piecewise:  # across a corner the short step would give any figure, so the long one serves
            across = directions.T @ (changes[:, 2] - changes[:, 3])
            at_corner = abs(up - down).max(axis=0) + abs(up + down).max(axis=0) > 0.1 * abs(across).max(axis=0)
            second, third = np.where(at_corner, across / (2 * _LONG), second), np.where(at_corner, 0, third)
        added += (second**2).sum() / 2 + (slopes @ third).sum()
        bends = (values[output][2:] - budget.floats[output]) * scale - _STEPS[2:, None] * slopes[block]
        overshoots = abs(second[block].diagonal()) * _LONG**2 / 2 - abs(bends).max(axis=0)
        departures.append(np.maximum(abs(bends).max(), overshoots.max()))
    variance = found.u**2 + added
    return Curvature(sqrt(variance) if 0 <= variance < 1e300 else None, float(np.max(departures)))
