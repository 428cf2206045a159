"""ILAC G24's control chart and in-use time: drift and scatter against the limits, over months or over hours of use."""

import math
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import takewhile

from instruments.engine.drift import Drift, summed
from instruments.engine.intervals.advice import Advice, Policy, too_little
from instruments.engine.intervals.history import Cycle, Reading, Visit
from labsite.metrology.distributions import student_factor
from labsite.metrology.plots import Plot, Trace
from labsite.metrology.rounding import significant, with_unit
from labsite.metrology.translation import _

LEAST_CYCLES = 2
CONFIDENCE = 0.95

Log = Sequence[tuple[date, float]]


@dataclass(frozen=True)
class Track(Drift):
    """One point's error over months or hours of use, against its limits."""

    last: Reading
    times: tuple[float, ...]
    values: tuple[float, ...]

    @property
    def line(self) -> tuple[float, float]:
        return self.fit.slope, self.fit.intercept

    @property
    def scatter(self) -> float:
        return self.fit.scatter

    def band(self, time: float) -> tuple[float, float]:
        """One-sided at each limit. Never narrower than U: equal readings of a coarse display show no scatter."""
        margin = max(student_factor(2 * CONFIDENCE - 1, len(self.times) - 2) * self.u(time), self.last.U)
        return self.expected(time) - margin, self.expected(time) + margin

    def room(self, time: float) -> float:
        """From the band to the nearer limit, in half-widths of the band; negative past the limit."""
        (low, high), last = self.band(time), self.last
        gaps = [] if last.lower is None else [low - last.lower]
        gaps += [] if last.upper is None else [last.upper - high]
        return round(min(gaps) / ((high - low) / 2 or abs(min(gaps)) or 1), 9)


def track_of(key: Hashable, last: Reading, spans: Sequence[tuple[Cycle, float]]) -> Track | None:
    steps = []
    for cycle, span in spans:
        left, found = cycle.start.left.get(key), cycle.end.found.get(key)
        if left and found:
            steps.append((span, (found.error * found.scale - left.error * left.scale) / last.scale))
    if len(steps) < LEAST_CYCLES:
        return None
    lengths, drifts = zip(*steps, strict=True)
    return Track(last, summed(lengths, 0.0), summed(drifts, last.error))


def _plot(track: Track, axis: str, end: float, proposed: float) -> Plot:
    ahead = [end * step / 24 for step in range(25)]
    lows, highs = zip(*map(track.band, ahead), strict=True)
    last, ends = track.last, [track.times[0], end]
    traces = [
        Trace("points", _("Error, adjustments taken out"), track.times, track.values),
        Trace("line", _("Drift"), ends, [track.expected(time) for time in ends]),
        Trace("band", _("Expected error"), ahead, lows, highs),
        # Past values are shifted by later adjustments, so the limits do not apply to them.
        Trace("limit", _("Permissible error"), [0, end], [y for y in (last.lower, last.upper) if y is not None]),
        *([Trace("mark", _("Proposed"), [proposed])] if proposed else []),
    ]
    return Plot(axis, _("Error at %(place)s") % {"place": last.place} + (last.unit and f", {last.unit}"), traces)


def _project(
    last: Visit,
    spans: Sequence[tuple[Cycle, float]],
    per_month: float,
    ceiling: int,
    axis: str,
    describe: Callable[[Track], list[str]],
) -> Advice:
    """`spans` are the cycles' lengths on the time axis, of which `per_month` pass in a month."""
    limited = {key: each for key, each in last.left.items() if (each.lower, each.upper) != (None, None)}
    if not limited:
        return too_little(_("Its last calibration has no results with a permissible error."))
    tracks = [track for key, each in limited.items() if (track := track_of(key, each, spans))]
    if not tracks:
        return too_little(_("No point was calibrated at both ends of two cycles."))

    def lasts(track: Track) -> tuple[int, float]:
        months = len(list(takewhile(lambda month: track.room(month * per_month) >= 0, range(ceiling + 1))))
        return max(months - 1, 0), track.room(ceiling * per_month)

    worst = min(tracks, key=lasts)
    months, reasoning = lasts(worst)[0], describe(worst)
    if len(tracks) < len(limited):
        left_out = _("Points left out for want of history: %(count)d of %(total)d.")
        reasoning.append(left_out % {"count": len(limited) - len(tracks), "total": len(limited)})
    if months == ceiling:
        end = _(
            "Its expected error (95 %% at each limit) stays within the limits for %(months)d months, "
            "the most allowed in one step."
        )
    elif months:
        end = _(
            "Its expected error (95 %% at each limit) stays within the limits for %(months)d months, "
            "and then reaches one."
        )
    else:
        end = _(
            "Its expected error (95 %% at each limit) reaches a limit within a month, so no interval follows. "
            "It may need an adjustment or a smaller uncertainty; with few calibrations the band is also wide."
        )
    plot = _plot(worst, axis, 1.15 * ceiling * per_month, months * per_month)
    return Advice(months or None, (*reasoning, end % {"months": months}), plot)


def _figures(track: Track, per: float) -> dict[str, object]:
    # A figure this far below U is float noise.
    drift, scatter = (x if abs(x) > 1e-7 * track.last.U else 0 for x in (per * track.line[0], track.scatter))
    return {
        "place": track.last.place,
        "cycles": len(track.times) - 1,
        "drift": with_unit(significant(drift, 2), track.last.unit),
        "scatter": with_unit(significant(scatter, 2), track.last.unit),
    }


def control_chart(visits: Sequence[Visit], cycles: Sequence[Cycle], policy: Policy) -> Advice:
    if len(cycles) < LEAST_CYCLES:
        return too_little(_("This needs three calibrations, with no repair, adjustment or damage between them."))

    def describe(track: Track) -> list[str]:
        words = _(
            "The point that limits the interval is %(place)s. "
            "Over %(cycles)d cycles it drifted by %(drift)s a year, with a scatter of %(scatter)s."
        )
        return [words % _figures(track, 12)]

    spans = [(cycle, cycle.months) for cycle in cycles]
    ceiling = policy.ceiling(max(cycle.months for cycle in cycles))
    return _project(visits[-1], spans, 1, ceiling, _("Months from the last calibration"), describe)


def hours_between(log: Log, after: date, until: date) -> float:
    return math.fsum(hours for day, hours in log if after < day <= until)


def in_use_time(visits: Sequence[Visit], cycles: Sequence[Cycle], log: Log, today: date, policy: Policy) -> Advice:
    """The control chart over hours of use, turned into months at the last year's rate of use."""
    spans = [(cycle, hours) for cycle in cycles if (hours := hours_between(log, cycle.start.on, cycle.end.on))]
    if len(spans) < LEAST_CYCLES:
        return too_little(_("This needs hours of use logged in two cycles, each from one calibration to the next."))
    # A log younger than a year would otherwise understate the rate.
    days = min(365, (today - spans[0][0].start.on).days)
    per_month = hours_between(log, today - timedelta(days), today) / days * 365 / 12
    if not per_month:
        return too_little(_("No use is logged for the last year, so hours cannot be turned into months."))

    def describe(track: Track) -> list[str]:
        words = _(
            "The point that limits the interval is %(place)s. "
            "Over %(cycles)d cycles it drifted by %(drift)s in 1000 hours of use, with a scatter of %(scatter)s."
        )
        rate = _("In the last year it was used for %(hours)s hours a month; review the interval if that changes.")
        return [words % _figures(track, 1000), rate % {"hours": significant(per_month, 3)}]

    ceiling = policy.ceiling(max(cycle.months for cycle, _hours in spans))
    return _project(visits[-1], spans, per_month, ceiling, _("Hours of use from the last calibration"), describe)
