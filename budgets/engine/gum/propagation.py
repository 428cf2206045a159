"""The law of propagation of uncertainty, at one point or over arrays of points."""

from collections.abc import Mapping
from functools import reduce
from math import inf

import numpy as np

from budgets.engine.document.budget import Budget
from budgets.engine.document.components import Component
from budgets.engine.document.dependence import Correlations, Variable
from budgets.engine.equations.operations import add_cancelling
from labsite.metrology.arrays import Array, Values

Signed = Mapping[Component, Values]  # c·u of each component


def signed_sum(variable: Variable, signed: Signed) -> Values:
    if len(variable.members) == 1:
        return signed[variable.members[0]]
    return reduce(add_cancelling, (signed[member] for member in variable.members))


def _quadratic_form(matrix: Array, terms: list[Values]) -> Values:
    stacked = np.array(np.broadcast_arrays(*terms))
    return (stacked * (matrix @ stacked)).sum(axis=0)


def variance_of(variable: Variable, signed: Signed) -> Values:
    if variable.matrix is None:
        term = signed_sum(variable, signed)
        return term * term
    terms = [signed[member] for member in variable.members]
    cross = _quadratic_form(variable.matrix - np.eye(len(terms)), terms)
    return np.maximum(add_cancelling(sum(term * term for term in terms), cross), 0)


def combine(budget: Budget, sensitivities: Mapping[int, Values], signed: Signed) -> tuple[Values, Values]:
    """u (JCGM 100, 5.1.2 and 5.2.2) and its effective degrees of freedom (G.4.1)."""
    variances = {variable: variance_of(variable, signed) for variable in budget.variables}
    if (stated := budget.correlations) is None:
        variance = sum(variances.values(), np.float64(0))
    else:
        # Summed apart, so that a cancellation among the correlated inputs does not swallow the others.
        tied = sum(variances[variable] for variable in budget.variables if variable in stated.replaced)
        tied = np.maximum(add_cancelling(tied, _cross_terms(budget, stated, sensitivities, signed)), 0)
        variance = sum((each for variable, each in variances.items() if variable not in stated.replaced), tied)

    finite = [variable for variable in budget.variables if variable.dof < inf]
    if not finite:
        return np.sqrt(variance), inf
    whole = np.where(variance > 0, variance, inf)[()]
    dof: Values = 1 / sum((variances[variable] / whole) ** 2 / variable.dof for variable in finite)
    if stated is not None:  # cancellation must not leave fewer degrees of freedom than the weakest term has
        weakest = (np.where(variances[variable] > 0, variable.dof, inf) for variable in finite)
        dof = np.maximum(dof, reduce(np.minimum, weakest))
    return np.sqrt(variance), dof


def _cross_terms(budget: Budget, stated: Correlations, sensitivities: Mapping[int, Values], signed: Signed) -> Values:
    squares: dict[int, Values] = dict.fromkeys(stated.slots, 0.0)
    for variable in budget.variables:
        shares: dict[int, Values] = {}
        for member in variable.members:
            if (slot := member.owner.slot) in squares:
                shares[slot] = shares.get(slot, 0.0) + signed[member]
        for slot, share in shares.items():
            squares[slot] = squares[slot] + share * share
    # An input with no uncertainty may have no derivative either.
    signs = (np.sign(np.nan_to_num(sensitivities.get(slot, 0.0))) for slot in stated.slots)
    return _quadratic_form(
        stated.matrix, [sign * np.sqrt(each) for sign, each in zip(signs, squares.values(), strict=True)]
    )
