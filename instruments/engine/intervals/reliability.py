"""A family's share of instruments found in tolerance (NCSLI RP-1, methods A3 and S2)."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from instruments.engine.intervals.advice import Advice, Policy, too_little, whole_months
from instruments.engine.intervals.history import Cycle
from labsite.metrology.plots import Plot, Trace
from labsite.metrology.translation import _

# Each bound of the observed reliability holds with this confidence.
CONFIDENCE = 0.9
# How far from the tested interval a cycle's length may be, for A3.
NEAR = 0.25
LEAST_FOR_TEST, LEAST_FOR_MODEL, LEAST_OF_EACH, LEAST_GROUPS = 5, 20, 3, 3
GROUPS = 8
SHAPES = (0.5, 8.0)
MISFIT = 0.01


@dataclass(frozen=True)
class ObservedCycle:
    months: float
    passed: bool


def outcomes_of(cycles: Iterable[Cycle]) -> list[ObservedCycle]:
    """Of the cycles that were judged at their end, and did not start out of tolerance."""
    return [
        ObservedCycle(cycle.months, cycle.end.passed_found)
        for cycle in cycles
        if cycle.end.passed_found is not None and cycle.start.passed_left is not False
    ]


def reliability_bounds(passed: int, count: int) -> tuple[float, float]:
    """Clopper and Pearson's exact bounds on a binomial share."""
    from scipy.special import betaincinv

    lower = betaincinv(passed, count - passed + 1, 1 - CONFIDENCE) if passed else 0.0
    upper = betaincinv(passed + 1, count - passed, CONFIDENCE) if passed < count else 1.0
    return float(lower), float(upper)


def _percent(share: float) -> str:
    return f"{100 * share:.1f}"


def interval_test(outcomes: Sequence[ObservedCycle], policy: Policy) -> Advice:
    """A3: keeps the interval unless the results reject it, then extrapolates along R = exp(−λt).

    Lengthening starts from the lower bound of the reliability, so that a short run of luck counts for little.
    """
    if (current := policy.current_months) is None:
        return too_little(_("This method tests the present interval, and the instrument has none."))
    near = [outcome for outcome in outcomes if abs(outcome.months - current) <= NEAR * current]
    count, passed, target = len(near), sum(outcome.passed for outcome in near), policy.reliability
    facts: dict[str, object] = {"count": count, "passed": passed, "current": current, "least": LEAST_FOR_TEST}
    if count < LEAST_FOR_TEST:
        words = _("This needs %(least)d judged cycles of about %(current)d months in the family, which has %(count)d.")
        return too_little(words % facts)
    lower, upper = reliability_bounds(passed, count)
    facts |= {"lower": _percent(lower), "upper": _percent(upper), "target": f"{100 * target:g}"}
    seen = _(
        "In its family, %(passed)d of %(count)d cycles of about %(current)d months ended in tolerance. "
        "The true share lies between %(lower)s %% and %(upper)s %% (90 %% confidence on each side)."
    )
    # Cycles that were cut short prove only their own length.
    tested = min(current, math.fsum(outcome.months for outcome in near) / count)
    if lower > target:
        months = max(whole_months(tested * math.log(target) / math.log(lower), policy.ceiling(current)), current)
        verdict = _(
            "Even the lower bound is above the target of %(target)s %%, so the interval may grow, at most to twice."
        )
    elif upper < target:
        factor = math.log(target) / math.log(passed / count) if passed else 0
        months = whole_months(max(tested * factor, current / 2), current)
        verdict = _(
            "Even the upper bound is below the target of %(target)s %%, so the interval shrinks, at most to half."
        )
    else:
        months, verdict = current, _("The target of %(target)s %% lies between them, so nothing speaks for a change.")
    times = [current * step / 10 for step in range(22)]
    low, high = ([100 * bound ** (time / tested) for time in times] for bound in (lower, upper))
    traces = [
        Trace("band", _("Bounds, extrapolated"), times, low, high),
        Trace("points", _("Observed"), [tested], [100 * passed / count]),
    ]
    return Advice(months, (seen % facts, verdict % facts), _plot(traces, target, months))


def _plot(traces: list[Trace], target: float, months: int | None) -> Plot:
    traces = [*traces, Trace("limit", _("Target"), y=[100 * target])]
    traces += [Trace("mark", _("Proposed"), [months])] if months else []
    return Plot(_("Months since calibration"), _("% found in tolerance"), traces)


@dataclass(frozen=True)
class Model:
    """R(t) = exp(−(t/scale)^shape), which is the exponential model where the shape is 1."""

    scale: float
    shape: float
    log_likelihood: float
    parameters: int = 1

    def reliability(self, months: float) -> float:
        return math.exp(-((months / self.scale) ** self.shape))

    def months_at(self, reliability: float) -> float:
        return float(self.scale * (-math.log(reliability)) ** (1 / self.shape))


def fit_model(outcomes: Sequence[ObservedCycle]) -> Model:
    """By binomial maximum likelihood; Weibull's model must beat the exponential by Akaike's criterion."""
    from scipy.optimize import minimize_scalar

    log_times = np.log([outcome.months for outcome in outcomes])
    passed = np.array([outcome.passed for outcome in outcomes])

    def with_shape(shape: float) -> Model:
        def misfit(log_scale: float) -> float:
            hazard = np.exp(shape * (log_times - log_scale))
            return float(hazard[passed].sum() - np.log(-np.expm1(-hazard[~passed])).sum())

        bounds = (log_times.min() - 5 / shape, log_times.max() + 15 / shape)
        best = minimize_scalar(misfit, bounds=bounds, method="bounded", options={"xatol": 1e-9})
        return Model(math.exp(best.x), shape, -float(best.fun))

    shape = minimize_scalar(lambda shape: -with_shape(shape).log_likelihood, bounds=SHAPES, method="bounded").x
    models = with_shape(1.0), replace(with_shape(float(shape)), parameters=2)
    return max(models, key=lambda model: model.log_likelihood - model.parameters)


def _grouped(outcomes: Sequence[ObservedCycle]) -> list[list[ObservedCycle]]:
    """By length in whole months, with neighbours joined until each group holds enough to give a share."""
    by_month = defaultdict(list)
    for outcome in outcomes:
        by_month[round(outcome.months)].append(outcome)
    least = max(LEAST_FOR_TEST, min(len(outcomes) // GROUPS, 30))
    groups: list[list[ObservedCycle]] = [[]]
    for month in sorted(by_month):
        if len(groups[-1]) >= least:
            groups.append([])
        groups[-1] += by_month[month]
    if len(groups) > 1 and len(groups[-1]) < least:
        groups[-2:] = [groups[-2] + groups[-1]]
    return groups


def _fits(model: Model, groups: Sequence[Sequence[ObservedCycle]]) -> bool:
    """Pearson's χ² of the groups' passes against the model's."""
    from scipy.special import chdtrc

    chi_squared = 0.0
    for group in groups:
        expected = [model.reliability(outcome.months) for outcome in group]
        variance = max(math.fsum(share * (1 - share) for share in expected), 1e-12)
        chi_squared += (sum(outcome.passed for outcome in group) - math.fsum(expected)) ** 2 / variance
    return bool(chdtrc(len(groups) - model.parameters, chi_squared) >= MISFIT)


def reliability_model(outcomes: Sequence[ObservedCycle], policy: Policy) -> Advice:
    """S2: fits reliability against time, and reads the interval off at the target."""
    count, failed = len(outcomes), sum(not outcome.passed for outcome in outcomes)
    groups = _grouped(outcomes)
    facts: dict[str, object] = {"count": count, "failed": failed, "target": f"{100 * policy.reliability:g}"}
    if count < LEAST_FOR_MODEL or min(failed, count - failed) < LEAST_OF_EACH:
        words = _(
            "This needs 20 judged cycles in the family, with at least 3 in and 3 out of tolerance. "
            "It has %(count)d, with %(failed)d out."
        )
        return too_little(words % facts)
    lengths = [math.fsum(outcome.months for outcome in group) / len(group) for group in groups]
    if len(groups) < LEAST_GROUPS or lengths[-1] < 1.5 * lengths[0]:
        return too_little(_("The family's cycles are too alike in length to show a curve. Use the interval test."))
    model, longest = fit_model(outcomes), lengths[-1]
    reached = model.months_at(policy.reliability)
    facts |= {"reached": f"{reached:.1f}", "model": _("Weibull") if model.parameters == 2 else _("exponential")}
    seen = _(
        "Its family has %(count)d judged cycles, %(failed)d of them out of tolerance. The %(model)s model fits best."
    )
    months: int | None = None
    verdict = _("Even so it misses the observed shares (χ² test at 1 %%), so no interval follows.")
    if _fits(model, groups):
        ceiling = min(policy.ceiling(longest), round(longest))
        months = whole_months(reached, ceiling)
        verdict = _("It falls to the target of %(target)s %% after %(reached)s months.")
        if reached >= ceiling + 1:
            verdict += " " + _("The proposal stops at the longest cycles observed, or at the most allowed in one step.")
    times = [1.1 * longest * step / 40 for step in range(41)]
    shares = [100 * sum(outcome.passed for outcome in group) / len(group) for group in groups]
    traces = [
        Trace("points", _("Observed"), lengths, shares),
        Trace("line", _("Model"), times, [100 * model.reliability(time) for time in times]),
    ]
    return Advice(months, (seen % facts, verdict % facts), _plot(traces, policy.reliability, months))
