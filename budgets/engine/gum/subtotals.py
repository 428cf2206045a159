"""What each named group of components gives to a result's uncertainty."""

from collections import defaultdict
from math import copysign, sqrt

import numpy as np

from budgets.engine.document.budget import Budget
from budgets.engine.document.components import Component
from budgets.engine.document.dependence import Variable
from budgets.engine.gum.first_order import FirstOrder
from budgets.engine.gum.propagation import variance_of


def subtotals(budget: Budget, found: FirstOrder) -> dict[str, float]:
    """First-order u by group, with the dependence within each. Components of no group come last, under ""."""
    parts: dict[str, dict[Component, float]] = {}
    for each, signed in found.signed.items():
        parts.setdefault(each.group, defaultdict(float))[each] = signed
    variables: dict[str, list[Variable]] = defaultdict(list)
    for variable in budget.variables:
        for name in {member.group for member in variable.members}:
            variables[name].append(variable)
    totals = _input_variances(budget.variables, found.signed)
    sizes = {}
    for name in sorted(parts, key=lambda name: not name):
        own = sum(float(variance_of(variable, parts[name])) for variable in variables[name])
        variance = own + _stated_covariance(budget, found, _input_variances(variables[name], parts[name]), totals)
        sizes[name] = sqrt(variance) if variance > 1e-14 * own else 0.0
    return sizes


def _input_variances(variables: list[Variable], signed: dict[Component, float]) -> dict[int, float]:
    variances: dict[int, float] = defaultdict(float)
    for variable in variables:
        shares: dict[int, float] = defaultdict(float)
        for member in variable.members:
            shares[member.owner.slot] += signed[member]
        for slot, share in shares.items():
            variances[slot] += share * share
    return variances


def _stated_covariance(budget: Budget, found: FirstOrder, parts: dict[int, float], totals: dict[int, float]) -> float:
    """A coefficient ties two inputs' totals. A part of an input bears it in proportion to its variance."""
    if (stated := budget.correlations) is None:
        return 0.0
    row = np.array(
        [
            copysign(parts[slot] / sqrt(totals[slot]), found.sensitivities[slot])
            if parts[slot] and totals[slot]
            else 0.0
            for slot in stated.slots
        ]
    )
    return float(row @ stated.matrix @ row)
