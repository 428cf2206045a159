"""The k of “method: dominant”, with what a reviewer should know about it."""

from dataclasses import replace
from math import inf

from budgets.engine.document.budget import Budget
from budgets.engine.gum.dominance import MIXED, Dominance, covered_by, shaped_factor
from budgets.engine.gum.first_order import FirstOrder
from budgets.engine.simulation.linearised import drawn_factor, has_tied_shapes
from labsite.metrology.errors import InputError
from labsite.metrology.translation import _

_MARKED_SHORTFALL = 0.01  # of probability
_NOISE = 0.005  # of a k that is drawn
_MARKED_WEIGHT = 1 / 30  # in the sum of Welch–Satterthwaite: it raises Student's t by 4 %


def reported_shape(budget: Budget, found: FirstOrder, warnings: list[str]) -> Dominance | None:
    name, probability = found.result.name, budget.coverage.probability
    if not found.u:
        return None
    shaped = shaped_factor(found.terms, found.u, found.k, probability)
    by_guide = shaped is not None and not shaped.convolved
    if not by_guide and has_tied_shapes(budget, found):
        shaped = _with_ties(budget, found, shaped, warnings)
    if shaped is None:
        return None
    if by_guide and (covered := covered_by(shaped.k, found, probability)) < probability - _MARKED_SHORTFALL:
        text = _(
            "k = %(k).2f of %(name)s follows EA-4/02, which leaves out the smaller terms' distributions. "
            "With them the interval covers %(covered).1f %%."
        )
        warnings.append(text % {"k": shaped.k, "name": name, "covered": 100 * covered})
    doubted = (term for term in found.terms if term.distribution != "normal" and term.dof < inf)
    if sum((term.standard / found.u) ** 4 / term.dof for term in doubted) > _MARKED_WEIGHT:
        text = _("k of %(name)s takes no account of the degrees of freedom of components that are not normal.")
        warnings.append(text % {"name": name})
    return shaped


def _with_ties(budget: Budget, found: FirstOrder, shaped: Dominance | None, warnings: list[str]) -> Dominance | None:
    try:
        k = drawn_factor(budget, found)
    except InputError as error:
        if error.place != "correlations":
            raise
        text = _("k of %(name)s takes its correlated inputs as normal. %(cause)s")
        warnings.append(text % {"name": found.result.name, "cause": error.cause})
        return shaped
    if abs(k - found.k) <= _NOISE * k and not (shaped and shaped.terms):
        return None
    return replace(shaped, k=k) if shaped else Dominance((), MIXED, 0.0, k, convolved=True)
