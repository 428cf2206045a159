"""Warnings: what a reviewer should know before trusting a result."""

from collections.abc import Iterator
from math import isfinite

from budgets.engine.document.budget import Budget
from budgets.engine.document.dependence import Variable
from budgets.engine.gum.dominance import Dominance
from budgets.engine.gum.first_order import FirstOrder
from budgets.engine.gum.second_order import Curvature
from budgets.engine.simulation.intervals import Summary
from labsite.metrology import figures
from labsite.metrology.autocorrelation import LEAST_READINGS, is_autocorrelated, lag_one
from labsite.metrology.errors import InputError, excerpt
from labsite.metrology.translation import _

_MARKED_CHANGE = 0.05  # of u; about what rounding it to two digits may do
_MARKED_DEPARTURE = 0.4  # of u, two standard uncertainties away
_FLOAT_PRECISION = 1e-15


def about_inputs(budget: Budget, results: list[FirstOrder]) -> Iterator[str]:
    uncertain = {each.owner.slot: each.owner.name for each in budget.components if each.u}
    for slot, name in uncertain.items():
        reached = [found for found in results if slot in found.sensitivities]
        if not reached:
            yield _("%(input)s has an uncertainty but no part in any result.") % {"input": name}
        elif blind := [found.result.name for found in reached if found.sensitivities[slot] == 0]:
            text = _("%(input)s is uncertain but has zero sensitivity in %(names)s, so first order leaves it out.")
            yield text % {"input": name, "names": ", ".join(blind)}
    for variable in budget.variables:
        first = variable.members[0]
        if first.dof <= 2 and first.distribution == "normal" and any(each.u for each in variable.members):
            text = _(
                "%(component)s has %(dof)g degree(s) of freedom. Its t distribution has no finite variance, "
                "so a Monte Carlo u does not settle, although the intervals do."
            )
            yield text % {"component": excerpt(first.title, 200), "dof": first.dof}
        if first.index is None and len(first.owner.residuals) >= LEAST_READINGS:
            yield from _about_order(variable)


def _about_order(readings: Variable) -> Iterator[str]:
    for owner in (each.owner for each in readings.members):
        if "autocorrelation" not in owner.fields and is_autocorrelated(owner.residuals):
            text = _(
                "Each reading of %(name)s depends on the one before (lag-1 correlation %(r).2f), "
                "so their mean is less certain than s/√n says."
            )
            advice = _("If they are in the order taken, correct for it with “autocorrelation: estimate”.")
            text %= {"name": owner.name, "r": lag_one(owner.residuals)}
            yield f"{text} {advice}" if readings.matrix is None else text


def about_precision(found: FirstOrder) -> Iterator[str]:
    if 0 < found.u < 10 * _FLOAT_PRECISION * abs(found.value):
        text = _("The uncertainty of %(name)s lies at the last of the 16 digits kept. Report a deviation from nominal.")
        yield text % {"name": found.result.name}


def about_dominance(found: FirstOrder, dominant: Dominance | None, method: str) -> Iterator[str]:
    if method == "dominant" and dominant is None and found.u:
        text = _("No rectangle or trapezoid dominates %(name)s, so k comes from Student's t.")
        yield text % {"name": found.result.name}
    elif method in ("first_order", "second_order") and dominant is not None:
        text = _(
            "%(name)s is dominated by %(terms)s, so its distribution is nearly %(distribution)s, not normal. "
            "That gives k = %(k).2f; report it with “method: dominant”, or run Monte Carlo."
        )
        terms = ", ".join(f"{t.input} ({excerpt(t.label)})" if t.label else t.input for t in dominant.terms)
        yield text % {"name": found.result.name, "terms": terms, "distribution": dominant.distribution, "k": dominant.k}


def about_curvature(found: FirstOrder, bent: Curvature, method: str) -> Iterator[str]:
    name = found.result.name
    if method == "monte_carlo":
        return
    if bent.u is None or not isfinite(bent.departure):
        text = _("The model of %(name)s breaks down within two standard uncertainties of its inputs. Run Monte Carlo.")
        yield text % {"name": name}
    elif method != "second_order" and abs(bent.u - found.u) > _MARKED_CHANGE * found.u:
        text = _(
            "%(name)s is markedly non-linear: second-order terms take u from %(first)s to %(second)s. "
            "Report them with “method: second_order”, or run Monte Carlo."
        )
        first, second = (figures.figure(u, found.result.unit_text, 3, figures.PLAIN) for u in (found.u, bent.u))
        yield text % {"name": name, "first": first, "second": second}
    elif bent.departure > _MARKED_DEPARTURE * bent.u + 100 * found.noise:
        text = _(
            "The model of %(name)s bends markedly within two standard uncertainties of its inputs. Run Monte Carlo."
        )
        yield text % {"name": name}


def about_simulation(found: FirstOrder, summary: Summary, method: str) -> Iterator[str]:
    """Refuses to report an interval that would have to hold trials with no value."""
    name, (low, high) = found.result.name, summary.spread.symmetric
    if summary.outside:
        text = _("%(count)s of %(trials)s trials fell outside the domain of the model of %(name)s and were left out.")
        text %= {"count": summary.outside, "trials": summary.trials, "name": name}
        if method == "monte_carlo" and summary.outside > (1 - summary.probability) * summary.trials:
            raise InputError(found.result.place, text + " " + _("That is too many to report an interval."))
        yield text
    if 0 < found.u < 10 * found.noise:
        text = _("The uncertainty of %(name)s is too small beside the values to simulate. Use deviations from nominal.")
        if method == "monte_carlo":
            raise InputError(found.result.place, text % {"name": name})
        yield text % {"name": name}
    if summary.converged is False:
        text = _("The adaptive Monte Carlo run stopped at %(trials)s trials, before its figures had settled.")
        yield text % {"trials": summary.trials}
    if found.kinked:
        text = _("%(name)s has no derivative with respect to %(inputs)s, so its Monte Carlo result is reported.")
        yield text % {"name": name, "inputs": excerpt(", ".join(found.kinked), 300)}
    if method == "first_order" and not summary.validated:
        text = _("Monte Carlo does not validate the first-order interval of %(name)s (JCGM 101, clause 8).")
        yield text % {"name": name}
    if method == "monte_carlo" and abs(low + high) > 0.1 * (high - low):
        text = _(
            "The distribution of %(name)s is not symmetric about its value. ± U has the stated probability, "
            "but the shortest interval describes it better."
        )
        yield text % {"name": name}
