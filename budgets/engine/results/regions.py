"""The coverage ellipses that a budget asks for, as JSON, and what the Monte Carlo trials say of them."""

from math import atan2, degrees, hypot, sqrt

import numpy as np

from budgets.engine.document.budget import Budget
from budgets.engine.gum.ellipses import Ellipse, ellipse_of
from budgets.engine.gum.first_order import FirstOrder
from budgets.engine.results.tables import Json, finite
from labsite.metrology.arrays import Array
from labsite.metrology.errors import InputError, excerpt
from labsite.metrology.translation import _

_MOST_TRIALS = 2_000_000  # resolve a share to a few hundredths of a per cent
_MARKED_SHORTFALL = 0.2  # of the probability outside


def check_pairs(budget: Budget) -> None:
    reported = {result.name for result in budget.results}
    for index, pair in enumerate(budget.coverage.ellipses):
        for name in pair:
            if name not in reported:
                cause = _("“%(name)s” is not a reported result.") % {"name": excerpt(name)}
                raise InputError(f"coverage.ellipses[{index}]", cause)


class Regions:
    def __init__(
        self, budget: Budget, results: list[FirstOrder], correlations: list[Json], warnings: list[str]
    ) -> None:
        self.probability, self.warnings = budget.coverage.probability, warnings
        self.places = {found.result.name: index for index, found in enumerate(results)}
        coefficients = {frozenset(row["between"]): row["r"] for row in correlations}
        self.found: list[tuple[Ellipse, Json]] = []
        for pair in budget.coverage.ellipses:
            one, other = (results[self.places[name]] for name in pair)
            if ellipse := ellipse_of(budget, one, other, coefficients[frozenset(pair)]):
                self.found.append((ellipse, _row(ellipse, self.probability)))
            else:
                text = _(
                    "%(one)s and %(other)s have no coverage ellipse. It needs a first-order uncertainty in each, "
                    "less than full correlation, and two degrees of freedom."
                )
                warnings.append(text % {"one": pair[0], "other": pair[1]})

    @property
    def rows(self) -> list[Json]:
        return [row for _ellipse, row in self.found]

    def compare(self, deviations: Array) -> None:
        """With a row of trials for each result (JCGM 102, 7.7.2, but about the first-order centre and shape)."""
        for ellipse, row in self.found:
            distances = ellipse.distances(*(deviations[self.places[name], :_MOST_TRIALS] for name in row["between"]))
            distances = distances[np.isfinite(distances)]
            if not len(distances):
                continue
            covered, outside = float(np.mean(distances <= ellipse.k)), 1 - self.probability
            row["monte_carlo"] = {"covered": covered, "k": float(np.quantile(distances, self.probability))}
            if 1 - covered > (1 + _MARKED_SHORTFALL) * outside + 3 * sqrt(outside / len(distances)):
                text = _("The coverage ellipse of %(one)s and %(other)s holds only %(share).1f %% of the trials.")
                one, other = row["between"]
                self.warnings.append(text % {"one": one, "other": other, "share": 100 * covered})


def _row(ellipse: Ellipse, probability: float) -> Json:
    one, other, total = ellipse.one, ellipse.other, ellipse.total_variance_dof
    return {
        "between": [one.result.name, other.result.name],
        "probability": probability,
        "r": ellipse.r,
        "dof": finite(ellipse.dof),
        **({} if total is None else {"dof_willink_hall": finite(total)}),
        "k": ellipse.k,
        "half_widths": [ellipse.k * one.u, ellipse.k * other.u],
        **(_axes(ellipse) if one.result.unit == other.result.unit else {"semi_axes": None, "angle": None}),
    }


def _axes(ellipse: Ellipse) -> Json:
    """Only results in one unit have lengths and angles in their plane."""
    scale = max(ellipse.one.u, ellipse.other.u)
    x, y, r = ellipse.one.u / scale, ellipse.other.u / scale, ellipse.r
    major = sqrt((x * x + y * y + hypot(x * x - y * y, 2 * r * x * y)) / 2)
    minor = x * y * sqrt(1 - r * r) / major
    return {
        "semi_axes": [ellipse.k * scale * major, ellipse.k * scale * minor],
        "angle": degrees(atan2(2 * r * x * y + 0.0, x * x - y * y) / 2),
    }
