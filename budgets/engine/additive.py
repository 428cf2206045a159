"""Inputs that a result merely adds or subtracts. Exchanging one needs no new evaluation, only its sensitivity."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import fsum, hypot, inf

import numpy as np

from budgets.engine.document.budget import Budget, read_budget
from budgets.engine.document.options import Coverage
from budgets.engine.equations.operations import OPERATIONS
from budgets.engine.gum.first_order import first_order
from budgets.engine.results.tables import sensitivities
from labsite.metrology.distributions import coverage_factor, coverage_probability

_ADDING = [OPERATIONS[name] for name in ("+", "-", "neg")]


@dataclass(frozen=True)
class Additive:
    """It holds for every document of the same shape and units, whatever its numbers."""

    # In the result's unit per the input's own.
    sensitivities: dict[str, float]
    coverage: Coverage

    def expand(self, terms: Sequence[tuple[float, float | None]]) -> dict[str, float | None]:
        """u, dof, k, U and probability from independent terms with their degrees of freedom (JCGM 100, G.4.1)."""
        u = hypot(*(standard for standard, _dof in terms))
        weight = fsum((standard / u) ** 4 / dof for standard, dof in terms if dof) if u else 0.0
        dof = 1 / weight if weight else inf
        k = self.coverage.k or coverage_factor(self.coverage.probability, dof)
        probability = coverage_probability(k, dof) if self.coverage.k else self.coverage.probability
        return {"u": u, "dof": dof if dof < inf else None, "k": k, "U": k * u, "probability": probability}


def _is_only_added(budget: Budget, slot: int) -> bool:
    """Nothing but sums takes it in, and no component's size follows it."""
    reached = {slot}
    for target, operation, operands in budget.tape.steps:
        if reached.intersection(operands):
            if operation not in _ADDING:
                return False
            reached.add(target)
    for each in budget.components:
        if each.owner.slot == slot and each.size.needs_zero_or_one:
            return False
        if any(size and reached & {size.slot, size.relative_to} for size in (each.size, each.d)):
            return False
    return True


def additive_inputs(document: object, names: Sequence[str]) -> Additive | None:
    """For a budget with one result; None unless it is reported to first order and all these inputs are only added."""
    with np.errstate(all="ignore"):
        budget = read_budget(document)
        if budget.coverage.method != "first_order" or budget.correlations or len(budget.results) > 1:
            return None
        if not all(_is_only_added(budget, each.slot) for each in budget.inputs if each.name in names):
            return None
        found = sensitivities(budget, first_order(budget, budget.results[0]))
    return Additive({name: found[name] or 0.0 for name in names}, budget.coverage)
