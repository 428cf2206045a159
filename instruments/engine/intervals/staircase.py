"""ILAC G24's automatic adjustment: each calibration moves the next interval up or down a step."""

from collections.abc import Sequence

from instruments.engine.intervals.advice import Advice, Policy, too_little
from instruments.engine.intervals.history import Cycle, Visit
from labsite.metrology.plots import Plot, Trace
from labsite.metrology.translation import _

COMFORTABLE = 0.8


def _worst(visit: Visit) -> tuple[float, str] | None:
    shares = [(each.share, each.place) for each in visit.found.values() if each.share is not None]
    return max(shares, default=None)


def _plot(visits: Sequence[Visit]) -> Plot | None:
    shares = {visit.on.toordinal(): 100 * worst[0] for visit in visits if (worst := _worst(visit))}
    outside = {day: share for day, share in shares.items() if share > 100}
    traces = [
        Trace("joined", _("Worst point as found"), list(shares), list(shares.values())),
        Trace("flagged", _("Outside"), list(outside), list(outside.values())),
        Trace("level", _("Lengthen up to here"), y=[100 * COMFORTABLE]),
        Trace("limit", _("Permissible error"), y=[100]),
    ]
    return Plot("", _("% of the permissible error"), traces, dated=True) if shares else None


def staircase(visits: Sequence[Visit], cycles: Sequence[Cycle], policy: Policy) -> Advice:
    """Steps from the interval that the last cycle tested, so that one calibration is never counted twice."""
    plot = _plot(visits)
    if len({visit.on for visit in visits}) < 2:
        return too_little(_("This needs two calibrations on different days."), plot)
    if not cycles or cycles[-1].end.on != visits[-1].on:
        return too_little(_("It was repaired, adjusted or damaged between its last two calibrations."), plot)
    cycle = cycles[-1]
    tested, worst, failed = cycle.tested_months, _worst(cycle.end), cycle.end.passed_found is False
    current = policy.current_months or tested
    facts: dict[str, object] = {"day": cycle.end.on, "tested": tested}
    if worst:
        facts |= {"share": f"{100 * worst[0]:.4g}", "place": worst[1]}
        seen = _(
            "On %(day)s, after an interval of %(tested)d months, "
            "its worst point as found (%(place)s) used %(share)s %% of the permissible error."
        )
    elif failed:
        seen = _("On %(day)s, after an interval of %(tested)d months, it failed as found.")
    else:
        return too_little(_("Its last calibration has no as-found results with a permissible error."), plot)
    if worst is None or failed or worst[0] > 1:
        months = min(max(tested // 2, 1), current)
        verdict = _("It was not found in tolerance, so the interval becomes at most half of that one.")
    elif worst[0] > COMFORTABLE:
        months, verdict = current, _("That is in tolerance but above 80 %, so the interval stays.")
    else:
        months = min(tested + max(tested // 4, 1), policy.ceiling(tested))
        verdict = _("That is within 80 %%, which supports an interval of %(months)d months.")
        verdict %= {"months": months}
        months = max(months, current)
    return Advice(months, (seen % facts, verdict), plot)
