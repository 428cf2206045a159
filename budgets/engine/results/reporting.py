"""One result's entry: the figures of each method, and those that the budget chooses to report."""

from dataclasses import dataclass
from math import sqrt

from budgets.engine.document.budget import Budget
from budgets.engine.gum.dominance import Dominance, dominance
from budgets.engine.gum.first_order import FirstOrder
from budgets.engine.gum.second_order import curvature, is_affordable, is_nonlinear
from budgets.engine.results import findings, tables
from budgets.engine.results.shaping import reported_shape
from budgets.engine.results.tables import Json
from budgets.engine.simulation.intervals import Summary
from labsite.metrology import limits
from labsite.metrology.arrays import Array
from labsite.metrology.distributions import coverage_probability
from labsite.metrology.errors import InputError
from labsite.metrology.rounding import statement
from labsite.metrology.translation import _
from labsite.metrology.units import printable_unit


@dataclass(frozen=True, slots=True)
class Reported:
    method: str
    u: float
    k: float
    U: float


def entry(
    budget: Budget, found: FirstOrder, directions: Array, summary: Summary | None, rounding: str, warnings: list[str]
) -> Json:
    coverage, unit, smooth = budget.coverage, found.result.unit_text, not found.kinked
    method = coverage.method if smooth else "monte_carlo"
    second = _second_order(budget, found, directions, method, warnings)
    if method == "dominant":
        dominant = reported_shape(budget, found, warnings)
    else:
        dominant = dominance(found, coverage.probability) if smooth else None
    warnings += findings.about_dominance(found, dominant, method)
    warnings += findings.about_precision(found)
    if summary:
        warnings += findings.about_simulation(found, summary, method)
    elif method == "monte_carlo":
        warnings.append(_("This budget reports Monte Carlo, which was not run. The figures are first order only."))

    reported, dof = _reported(method, found, second, dominant, summary), tables.finite(found.dof) if smooth else None
    return {
        "unit": unit,
        "printed_unit": printable_unit(unit),
        "value": found.value,
        "u": reported.u,
        "dof": dof,
        "k": reported.k,
        "U": reported.U,
        "probability": _probability(budget, found) if smooth else coverage.probability,
        "statement": statement(found.value, reported.U, unit, rounding),
        "method": reported.method,
        "provisional": method == "monte_carlo" and summary is None,
        "first_order": {"u": found.u, "dof": dof, "k": found.k, "U": found.k * found.u} if smooth else None,
        "second_order": None if second is None else {"u": second},
        "dominant": dominant and dominant.as_json(),
        "contributions": tables.contribution_rows(budget, found),
        "components": [tables.component_row(term) for term in found.terms],
        "beyond_first_order": reported.u * sqrt(1 - (found.u / reported.u) ** 2) if reported.u > found.u else 0.0,
        "sensitivities": tables.sensitivities(budget, found),
        **({"groups": tables.group_rows(budget, found)} if smooth and _has_groups(budget) else {}),
        **({"monte_carlo": summary.as_json()} if summary else {}),
    }


def brief_entry(budget: Budget, found: FirstOrder) -> Json:
    return {
        "value": found.value,
        "u": found.u,
        "dof": tables.finite(found.dof),
        "k": found.k,
        "U": found.k * found.u,
        "probability": _probability(budget, found),
        "components": [tables.component_row(term) for term in found.terms],
    }


def _has_groups(budget: Budget) -> bool:
    if len(groups := {each.group for each in budget.components if each.group}) > limits.GROUPS:
        raise InputError("inputs", _("A budget has at most %(limit)s groups.") % {"limit": limits.GROUPS})
    return bool(groups)


def _probability(budget: Budget, found: FirstOrder) -> float:
    coverage = budget.coverage
    return coverage_probability(coverage.k, found.dof) if coverage.k else coverage.probability


def _second_order(
    budget: Budget, found: FirstOrder, directions: Array, method: str, warnings: list[str]
) -> float | None:
    if not is_nonlinear(budget, found):
        return None if found.kinked else found.u
    if not is_affordable(budget):
        text = _("The model is too large for second-order terms, so only Monte Carlo can show how much it bends.")
        if method == "second_order":
            raise InputError("coverage.method", text)
        warnings.append(text)
        return None
    bent = curvature(budget, found, directions)
    if bent.u is None and method == "second_order":
        cause = _("%(name)s bends too sharply for second-order terms. Use “method: monte_carlo”.")
        raise InputError("coverage.method", cause % {"name": found.result.name})
    warnings += findings.about_curvature(found, bent, method)
    return bent.u


def _reported(
    method: str, found: FirstOrder, second: float | None, dominant: Dominance | None, summary: Summary | None
) -> Reported:
    if method == "second_order" and second is not None:
        return Reported(method, second, found.k, found.k * second)
    if method == "dominant" and dominant:
        return Reported(method, found.u, dominant.k, dominant.k * found.u)
    if method == "monte_carlo" and summary:
        u, reach = summary.spread.u, summary.spread.reach
        return Reported(method, u, reach / u if u else found.k, reach)
    return Reported("first_order", found.u, found.k, found.k * found.u)
