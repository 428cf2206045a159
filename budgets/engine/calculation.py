"""From a budget document to its result, as docs/budget-format.md describes both."""

from dataclasses import dataclass
from math import inf, sqrt

import numpy as np

from budgets.engine import findings, tables
from budgets.engine.budget import Budget, read_budget
from budgets.engine.distributions import coverage_probability
from budgets.engine.dominance import dominance
from budgets.engine.errors import BudgetError
from budgets.engine.first_order import FirstOrder, first_order, no_derivative
from budgets.engine.intervals import Summary
from budgets.engine.matrices import root
from budgets.engine.monte_carlo import Progress, simulate
from budgets.engine.operations import Array
from budgets.engine.rounding import statement
from budgets.engine.second_order import curvature
from budgets.engine.tables import Json
from budgets.engine.tape import NONLINEAR
from budgets.engine.translation import _
from budgets.engine.units import printable_unit

# Raised whenever the same document and seed could give other numbers.
ENGINE_VERSION = "1.0"


@dataclass(frozen=True, slots=True)
class Reported:
    method: str
    u: float
    k: float
    U: float


def calculate(
    document: object, *, progress: Progress | None = None, monte_carlo: bool = True, rounding: str = "nearest"
) -> Json:
    """The result, as finite JSON. `progress` gets the fraction done, and cancels the work by raising.

    With `monte_carlo=False` nothing is simulated. A budget that reports Monte Carlo then gives first-order
    figures, and its results say so: their `method` is "first_order" and `provisional` is true.
    """
    with np.errstate(all="ignore"):
        result = evaluate(read_budget(document), progress=progress, monte_carlo=monte_carlo, rounding=rounding)
    if progress:
        progress(1.0)
    return result


def check_document(document: object) -> None:
    """Raises what `calculate` would, short of what only a simulation can find."""
    with np.errstate(all="ignore"):
        budget = read_budget(document)
        results = _first_orders(budget, can_simulate=True)
        if not any(found.kinked for found in results) and budget.coverage.method == "second_order":
            evaluate(budget, monte_carlo=False)


def evaluate(
    budget: Budget, *, progress: Progress | None = None, monte_carlo: bool = True, rounding: str = "nearest"
) -> Json:
    results = _first_orders(budget, can_simulate=monte_carlo)
    warnings = [*budget.warnings, *findings.about_inputs(budget, results)]
    directions = _directions(budget, results)
    summaries: list[Summary | None] = [None] * len(results)
    if monte_carlo and budget.simulation:
        summaries = list(simulate(budget, budget.simulation, results, progress))
    entries = {
        found.result.name: _entry(budget, found, directions, summary, rounding, warnings)
        for found, summary in zip(results, summaries, strict=True)
    }
    return {
        "results": entries,
        "correlations": tables.correlation_rows(budget, results, directions) if len(results) > 1 else [],
        "warnings": list(dict.fromkeys(warnings)),
        "inputs": tables.input_rows(budget),
        "engine_version": ENGINE_VERSION,
    }


def _first_orders(budget: Budget, *, can_simulate: bool) -> list[FirstOrder]:
    results = [first_order(budget, result) for result in budget.results]
    for found in results:
        if found.kinked and not (can_simulate and budget.simulation):
            raise no_derivative(found)
    return results


def _is_nonlinear(budget: Budget, found: FirstOrder) -> bool:
    return budget.tape.degrees[found.result.slot] == NONLINEAR and not found.kinked


def _directions(budget: Budget, results: list[FirstOrder]) -> Array:
    """A root of the inputs' covariance, where anything needs it."""
    if len(results) == 1 and not _is_nonlinear(budget, results[0]):
        return np.zeros((len(budget.inputs), 0))
    covariance = budget.covariance()
    independent = np.count_nonzero(covariance) == np.count_nonzero(covariance.diagonal())
    return np.sqrt(covariance) if independent else root(covariance)


def _entry(
    budget: Budget, found: FirstOrder, directions: Array, summary: Summary | None, rounding: str, warnings: list[str]
) -> Json:
    coverage, unit = budget.coverage, found.result.unit_text
    method = "monte_carlo" if found.kinked else coverage.method
    first = Reported("first_order", found.u, found.k, found.k * found.u)
    options = {"first_order": first}
    entry: Json = {}

    second = found.u
    if _is_nonlinear(budget, found):
        bent = curvature(budget, found, directions)
        warnings += findings.about_curvature(found, bent, method)
        if bent.u is None and method == "second_order":
            cause = _("%(name)s bends too sharply for second-order terms. Use “method: monte_carlo”.")
            raise BudgetError("coverage.method", cause % {"name": found.result.name})
        second = inf if bent.u is None else bent.u
    options["second_order"] = Reported("second_order", second, found.k, found.k * second)

    dominant = None if found.kinked else dominance(found, coverage.probability)
    warnings += findings.about_dominance(found, dominant, method)
    warnings += findings.about_precision(found)
    if dominant:
        options["dominant"] = Reported("dominant", found.u, dominant.k, dominant.k * found.u)
        keys = [term.key for term in dominant.terms]
        entry["dominant"] = {"distribution": dominant.distribution, "k": dominant.k, "components": keys}

    if summary:
        u, reach = summary.spread.u, summary.spread.reach
        options["monte_carlo"] = Reported("monte_carlo", u, reach / u if u else found.k, reach)
        entry["monte_carlo"] = summary.as_json()
        warnings += findings.about_simulation(found, summary, method)
    elif method == "monte_carlo":
        warnings.append(_("This budget reports Monte Carlo, which was not run. The figures are first order only."))

    reported = options.get(method, first)
    excess = 0.0 if reported.u <= found.u else reported.u * sqrt(1 - (found.u / reported.u) ** 2)
    smooth = not found.kinked
    return {
        "unit": unit,
        "printed_unit": printable_unit(unit),
        "value": found.value,
        "u": reported.u,
        "dof": tables.finite(found.dof) if smooth else None,
        "k": reported.k,
        "U": reported.U,
        "probability": coverage_probability(coverage.k, found.dof) if coverage.k and smooth else coverage.probability,
        "statement": statement(found.value, reported.U, unit, rounding),
        "method": reported.method,
        "provisional": method == "monte_carlo" and summary is None,
        "first_order": {"u": first.u, "dof": tables.finite(found.dof), "k": first.k, "U": first.U} if smooth else None,
        "second_order": {"u": second} if smooth and second < inf else None,
        "contributions": tables.contribution_rows(budget, found),
        "components": [tables.component_row(term) for term in found.terms],
        "beyond_first_order": excess,
        "sensitivities": tables.sensitivities(budget, found),
        **entry,
    }
