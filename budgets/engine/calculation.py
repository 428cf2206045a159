"""From a budget document to its result, as docs/budget-format.md describes both."""

import numpy as np

from budgets.engine.document.budget import Budget, read_budget
from budgets.engine.gum.first_order import FirstOrder, first_order, no_derivative
from budgets.engine.gum.second_order import is_nonlinear
from budgets.engine.gum.switches import about_switches
from budgets.engine.results import findings, tables
from budgets.engine.results.regions import Regions, check_pairs
from budgets.engine.results.reporting import brief_entry, entry
from budgets.engine.results.tables import Json
from budgets.engine.simulation.intervals import Summary
from budgets.engine.simulation.monte_carlo import Progress, simulate
from labsite.metrology.arrays import Array
from labsite.metrology.matrices import root

# Raised whenever the same document and seed could give other numbers.
ENGINE_VERSION = "1.1"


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


def calculate_briefly(document: object) -> Json:
    with np.errstate(all="ignore"):
        return evaluate_briefly(read_budget(document))


def evaluate_briefly(budget: Budget) -> Json:
    """The same figures and components as `evaluate` without Monte Carlo, for many points at a time.

    It leaves out the tables and warnings, and the second-order terms where they only serve a warning.
    """
    if budget.coverage.method != "first_order":
        return evaluate(budget, monte_carlo=False)
    results = _first_orders(budget, can_simulate=False)
    return {"results": {found.result.name: brief_entry(budget, found) for found in results}}


def check_document(document: object) -> None:
    """Raises what `calculate` would, short of what only a simulation can find."""
    with np.errstate(all="ignore"):
        budget = read_budget(document)
        results = _first_orders(budget, can_simulate=True)
        if not any(found.kinked for found in results) and budget.coverage.method in ("second_order", "dominant"):
            evaluate(budget, monte_carlo=False)


def evaluate(
    budget: Budget, *, progress: Progress | None = None, monte_carlo: bool = True, rounding: str = "nearest"
) -> Json:
    results = _first_orders(budget, can_simulate=monte_carlo)
    warnings = [*budget.warnings_with_questions(), *findings.about_inputs(budget, results), *about_switches(budget)]
    directions = _directions(budget, results)
    correlations = tables.correlation_rows(budget, results, directions) if len(results) > 1 else []
    regions = Regions(budget, results, correlations, warnings) if budget.coverage.ellipses else None
    summaries: list[Summary | None] = [None] * len(results)
    if monte_carlo and budget.simulation:
        summaries = list(simulate(budget, budget.simulation, results, progress, regions.compare if regions else None))
    entries = {
        found.result.name: entry(budget, found, directions, summary, rounding, warnings)
        for found, summary in zip(results, summaries, strict=True)
    }
    return {
        "results": entries,
        "correlations": correlations,
        **({"ellipses": regions.rows} if regions else {}),
        "warnings": list(dict.fromkeys(warnings)),
        "inputs": tables.input_rows(budget),
        "engine_version": ENGINE_VERSION,
    }


def _first_orders(budget: Budget, *, can_simulate: bool) -> list[FirstOrder]:
    if budget.coverage.ellipses:
        check_pairs(budget)
    results = [first_order(budget, result) for result in budget.results]
    for found in results:
        if found.kinked and not (can_simulate and budget.simulation):
            raise no_derivative(found)
    return results


def _directions(budget: Budget, results: list[FirstOrder]) -> Array:
    """A root of the inputs' covariance, where anything needs it."""
    if len(results) == 1 and not is_nonlinear(budget, results[0]):
        return np.zeros((len(budget.inputs), 0))
    covariance = budget.covariance()
    independent = np.count_nonzero(covariance) == np.count_nonzero(covariance.diagonal())
    return np.sqrt(covariance) if independent else root(covariance)
