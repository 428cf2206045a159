"""Conditions and steps that lie within the uncertainty, where a derivative says nothing of the jump."""

from collections.abc import Iterator

from budgets.engine.document.budget import Budget
from budgets.engine.gum.propagation import combine
from labsite.metrology.distributions import coverage_factor
from labsite.metrology.translation import _


def about_switches(budget: Budget) -> Iterator[str]:
    if budget.coverage.method == "monte_carlo":
        return
    for switch in budget.tape.switches:
        gradient = budget.tape.gradient(budget.floats, switch.slot)
        signed = {each: gradient.get(each.owner.slot, 0.0) * each.u if each.u else 0.0 for each in budget.components}
        u, dof = map(float, combine(budget, gradient, signed))
        k = budget.coverage.k or coverage_factor(budget.coverage.probability, dof) if u > 0 else 1
        if u and not switch.distance > k * u:
            text = _(
                "“%(function)s” switches within the uncertainty of %(names)s, and first order sees only one side. "
                "Run Monte Carlo."
            )
            yield text % {"function": switch.function, "names": switch.names}
