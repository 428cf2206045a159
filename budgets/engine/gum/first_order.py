"""One result at the inputs' estimates, to first order."""

from dataclasses import dataclass
from math import inf, isfinite, sqrt
from sys import float_info

import numpy as np

from budgets.engine.document.budget import Budget
from budgets.engine.document.components import Component
from budgets.engine.document.dependence import Correlations, Variable
from budgets.engine.document.model import Result
from budgets.engine.gum.propagation import combine, signed_sum, variance_of
from labsite.metrology.distributions import coverage_factor
from labsite.metrology.errors import InputError, excerpt
from labsite.metrology.numerals import EXACT
from labsite.metrology.translation import _


@dataclass(frozen=True, slots=True)
class IndependentPart:
    """One of the mutually independent parts of a result's uncertainty."""

    key: str
    input: str
    label: str
    type: str
    standard: float  # signed, in the result's unit
    dof: float
    distribution: str = "normal"
    shape: float = 0.0
    source: str | None = None
    index: int | None = None


@dataclass(frozen=True, slots=True)
class FirstOrder:
    result: Result
    value: float
    sensitivities: dict[int, float]  # the result's unit per coherent SI unit, for the inputs that take part
    signed: dict[Component, float]
    u: float
    dof: float
    k: float
    terms: list[IndependentPart]
    kinked: list[str]  # uncertain inputs in which the model has no derivative; the figures then leave them out
    noise: float  # about what floats lose when the model is run on them


def first_order(budget: Budget, result: Result) -> FirstOrder:
    scale = result.scale
    gradient = budget.tape.gradient(budget.floats, result.slot)
    sensitivities = {slot: float(each) * scale + 0.0 for slot, each in gradient.items()}
    finite = {slot: each for slot, each in sensitivities.items() if isfinite(each)}
    signed = {each: finite.get(each.owner.slot, 0.0) * each.u for each in budget.components}
    kinked = []
    if len(finite) < len(sensitivities):
        kinked = [
            each.owner.name for each in budget.components if each.u and each.owner.slot in gradient.keys() - finite
        ]
    u, dof = map(float, combine(budget, finite, signed))
    value = float(EXACT.divide(budget.tape.estimates[result.slot], result.unit.factor)) + 0.0
    largest = max(map(abs, signed.values()), default=0)
    if not (abs(value) < 1e250 and u < 1e150 and largest < 1e150) or 0 < largest < 1e-140:
        cause = _("%(name)s or its uncertainty is too large or too small to compute.")
        raise InputError(result.place, cause % {"name": result.name})
    k = budget.coverage.k or coverage_factor(budget.coverage.probability, dof)
    terms = _independent_terms(budget, finite, signed)
    levers = (abs(each * budget.floats[slot]) for slot, each in finite.items())
    noise = float_info.epsilon * float(max([abs(value), largest, *levers]))
    return FirstOrder(result, value, sensitivities, signed, u, dof, k, terms, list(dict.fromkeys(kinked)), noise)


def no_derivative(found: FirstOrder) -> InputError:
    cause = _(
        "%(name)s has no derivative with respect to %(inputs)s at these values (a corner, a tie, or a root of zero), "
        "so first order gives no uncertainty. Run Monte Carlo, and report it with “method: monte_carlo”."
    )
    details = {"name": found.result.name, "inputs": excerpt(", ".join(found.kinked), 300)}
    return InputError(found.result.place, cause % details)


def _independent_terms(
    budget: Budget, sensitivities: dict[int, float], signed: dict[Component, float]
) -> list[IndependentPart]:
    stated = budget.correlations
    terms = [_term(each, signed) for each in budget.variables if stated is None or each not in stated.replaced]
    return terms if stated is None else terms + _correlated_terms(budget, stated, sensitivities, signed)


def _term(variable: Variable, signed: dict[Component, float]) -> IndependentPart:
    first = variable.members[0]
    name = first.owner.name
    if variable.matrix is not None:
        names, size = ", ".join(each.owner.name for each in variable.members), sqrt(variance_of(variable, signed))
        if variable.is_joint_estimate:
            label = f"{first.label} ({names})" if first.label else names
        else:
            label = _("Simultaneous readings of %(names)s") % {"names": names}
        return IndependentPart(variable.key, name, label[:1000], first.type, size, variable.dof)
    standard = signed_sum(variable, signed) + 0.0
    kind = (first.distribution, first.shape, first.source, first.index)
    return IndependentPart(variable.key, name, first.label, first.type, standard, first.dof, *kind)


def _correlated_terms(
    budget: Budget, stated: Correlations, sensitivities: dict[int, float], signed: dict[Component, float]
) -> list[IndependentPart]:
    """By Cholesky. They share the degrees of freedom that give the same Welch–Satterthwaite sum."""
    row = np.array([sensitivities.get(each.slot, 0.0) for each in budget.inputs])
    standards = row @ stated.factor
    standards[abs(standards) <= 4e-15 * (abs(row) @ abs(stated.factor))] = 0
    dof = inf
    if largest := abs(standards).max(initial=0):
        weights = {
            each: (variance_of(each, signed) / largest**2) ** 2 for each in budget.variables if each in stated.replaced
        }
        if finite := [each for each, weight in weights.items() if weight and each.dof < inf]:
            dof = float(((standards / largest) ** 4).sum() / sum(weights[each] / each.dof for each in finite))
            dof = max(dof, min(each.dof for each in finite))
    names = [budget.inputs[slot].name for slot in stated.leaders]
    label = _("%(name)s and what is correlated with it")
    return [
        IndependentPart(f"correlated:{name}", name, label % {"name": name}, "B", float(standard), dof)
        for name, standard in zip(names, standards, strict=True)
    ]
