"""The rows of a result, as JSON."""

from itertools import combinations
from math import isfinite
from typing import Any

import numpy as np

from budgets.engine.document.budget import Budget
from budgets.engine.gum.first_order import FirstOrder, IndependentPart
from budgets.engine.gum.subtotals import subtotals
from labsite.metrology.arrays import Array
from labsite.metrology.distributions import SKEWED
from labsite.metrology.units import quotient_unit

Json = dict[str, Any]


def finite(number: float) -> float | None:
    return float(number) if isfinite(number) else None


def input_rows(budget: Budget) -> Json:
    return {each.name: {"value": float(each.number), "unit": each.unit_text} for each in budget.inputs}


def sensitivities(budget: Budget, found: FirstOrder) -> dict[str, float | None]:
    """In the result's unit per the input's own; null where the model has no derivative."""
    return {
        each.name: finite(found.sensitivities.get(each.slot, 0) * float(each.unit.factor)) for each in budget.inputs
    }


def contribution_rows(budget: Budget, found: FirstOrder) -> list[Json]:
    coefficients = sensitivities(budget, found)
    factors = [float(each.unit.factor) for each in budget.inputs]
    return [
        {
            "input": each.owner.name,
            "index": each.index,
            "label": each.label,
            "type": each.type,
            "source": each.source,
            "distribution": each.distribution,
            "dof": finite(each.dof),
            "u": abs(each.u) / factors[each.owner.slot],
            "unit": each.owner.unit_text,
            "sensitivity": coefficients[each.owner.name],
            "sensitivity_unit": quotient_unit(found.result.unit_text, each.owner.unit_text),
            "contribution": abs(signed),
            "share": _share(signed, found),
        }
        for each, signed in found.signed.items()
    ]


def _share(part: float, found: FirstOrder) -> float:
    return min(abs(part) / found.u, 1e150) ** 2 if found.u else 0.0


def group_rows(budget: Budget, found: FirstOrder) -> list[Json]:
    """`contributions` are places in the result's list of that name."""
    places: dict[str, list[int]] = {}
    for place, each in enumerate(found.signed):
        places.setdefault(each.group, []).append(place)
    return [
        {"name": name or None, "u": u, "share": _share(u, found), "contributions": places[name]}
        for name, u in subtotals(budget, found).items()
    ]


def component_row(term: IndependentPart) -> Json:
    """Fit to be a component of a later budget, so a shape that needs a parameter becomes the nearest plain one."""
    distribution = term.distribution
    if distribution in ("trapezoidal", "curvilinear"):
        distribution = "rectangular" if (term.shape > 0.5) == (distribution == "trapezoidal") else "triangular"
    elif distribution in SKEWED:
        distribution = "normal"
    return {
        "key": term.key,
        "source": term.source,
        "input": term.input,
        "index": term.index,
        "label": term.label,
        "type": term.type,
        "standard": term.standard,
        "dof": finite(term.dof),
        "distribution": distribution,
    }


def correlation_rows(budget: Budget, results: list[FirstOrder], directions: Array) -> list[Json]:
    """JCGM 100, H.2.3. A result with no uncertainty is correlated with nothing."""
    loadings = []
    for found in results:
        row = np.array([finite(found.sensitivities.get(each.slot, 0)) or 0 for each in budget.inputs]) @ directions
        length = np.linalg.norm(row)
        loadings.append(row / length if found.u and length else np.zeros_like(row))
    return [
        {
            "between": [one.result.name, other.result.name],
            "r": None if one.kinked or other.kinked else finite(np.clip(first @ second, -1, 1)),
        }
        for (one, first), (other, second) in combinations(zip(results, loadings, strict=True), 2)
    ]
