"""The coverage factor of the first-order sum where correlated inputs are not normal.

Only independent terms can be convolved. These inputs are tied as Monte Carlo ties them, and drawn with a fixed seed.
"""

from math import inf, isfinite

import numpy as np

from budgets.engine.document.budget import Budget
from budgets.engine.gum.first_order import FirstOrder
from budgets.engine.simulation.sampling import Sampler
from budgets.engine.simulation.trials import Trials
from labsite.metrology.errors import InputError
from labsite.metrology.translation import _

_TRIALS = 2**20
_BATCH = 2**14
_LEAST_OUTSIDE = 500  # trials beyond the interval
_MOST_COST = 1000  # operations in a trial: a few seconds in all


def has_tied_shapes(budget: Budget, found: FirstOrder) -> bool:
    stated = budget.correlations
    return stated is not None and any(
        found.signed[each] and (each.distribution != "normal" or each.dof < inf)
        for variable in stated.replaced
        for each in variable.members
    )


def drawn_factor(budget: Budget, found: FirstOrder) -> float:
    """Raises InputError where the inputs' distributions cannot have the stated correlations."""
    probability = budget.coverage.probability
    trials = Trials(budget, lambda: None)
    if (1 - probability) * _TRIALS < _LEAST_OUTSIDE or trials.cost > _MOST_COST:
        cause = _("With correlated inputs that are not normal, this budget needs “method: monte_carlo”.")
        raise InputError("coverage.method", cause)
    weights = {slot: each / found.u for slot, each in found.sensitivities.items() if isfinite(each)}
    sums = [trials.weighted_sum(Sampler(0, batch, _BATCH), weights) for batch in range(_TRIALS // _BATCH)]
    # Further digits are noise, and could differ between processors.
    return float(f"{np.quantile(abs(np.concatenate(sums)), probability):.4g}")
