"""The limit of error of an indirect measurement, Δy = √Σ(∂f/∂xi·Δxi)², from a budget document."""

import math
from dataclasses import dataclass

import numpy as np

from budgets.engine.document.budget import read_budget
from budgets.engine.gum.first_order import FirstOrder, IndependentPart, first_order
from labsite.metrology.distributions import LIMITED, coverage_factor, divisor
from labsite.metrology.errors import InputError
from labsite.metrology.rounding import limit_statement
from labsite.metrology.translation import _


@dataclass(frozen=True)
class PartialError:
    input: str
    label: str
    # |∂f/∂x·Δx|, in the result's unit.
    limit: float


@dataclass(frozen=True)
class IndirectLimit:
    unit: str
    value: float
    delta: float
    statement: str
    parts: tuple[PartialError, ...]


@dataclass(frozen=True)
class IndirectLimits:
    results: dict[str, IndirectLimit]
    warnings: tuple[str, ...]


def indirect_limits(document: object) -> IndirectLimits:
    """A bounded component counts with its half-width, and a normal one with its 95 % limit."""
    with np.errstate(all="ignore"):
        budget = read_budget(document)
        results = [first_order(budget, result) for result in budget.results]
    warnings = budget.warnings_with_questions()
    if budget.correlations:
        warnings.append(_("Correlated inputs are combined first, and count with their 95 % limit."))
    for found in results:
        if found.kinked:
            cause = _("%(name)s has no derivative at these values, so it has no limit of error by this method.")
            raise InputError(found.result.place, cause % {"name": found.result.name})
    felt = {term.input for found in results for term in found.terms if term.standard}
    if unfelt := dict.fromkeys(one.owner.name for one in budget.components if one.u and one.owner.name not in felt):
        warning = _("To first order, the error of %(names)s adds nothing of its own here. Check the model.")
        warnings.append(warning % {"names": ", ".join(unfelt)})
    return IndirectLimits({found.result.name: _limit(found) for found in results}, tuple(warnings))


def _limit(found: FirstOrder) -> IndirectLimit:
    parts = tuple(PartialError(term.input, term.label, abs(term.standard) * _reach(term)) for term in found.terms)
    delta, unit = math.hypot(*(part.limit for part in parts)), found.result.unit_text
    return IndirectLimit(unit, found.value, delta, limit_statement(found.value, delta, unit), parts)


def _reach(term: IndependentPart) -> float:
    return divisor(term.distribution, term.shape) if term.distribution in LIMITED else coverage_factor(0.95, term.dof)
