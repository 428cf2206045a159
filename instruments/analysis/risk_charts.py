"""Decisions and their risks, drawn for a customer: zones, a bell, and the part of it that lies outside."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np
from django.utils.translation import gettext as _

from instruments.engine.conformity import VERDICTS, Decision, Rule
from instruments.engine.risk import GlobalRisk, Interval, Process, accepted_share
from labsite.core.documents.charts import AMBER, BLUE, INK, PALE_BLUE, RED, literal, new_chart, with_legend
from labsite.metrology.figures import per_cent
from labsite.metrology.rounding import headed

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_ZONES = {
    "pass": ("#d9efe1", ""),
    "conditional_pass": ("#fdf0d5", ".."),
    "conditional_fail": ("#fbe0c8", "xx"),
    "fail": ("#fbe6e4", "//"),
}


@dataclass(frozen=True)
class JudgedResult:
    value: Decimal
    U: Decimal
    k: float
    lower: Decimal | None
    upper: Decimal | None
    decision: Decision
    name: str = ""

    @property
    def marks(self) -> list[float]:
        """Where the verdict can change."""
        limits, band = [one for one in (self.lower, self.upper) if one is not None], self.decision.guard_band
        return sorted({float(limit + side * band) for limit in limits for side in (-1, 0, 1)})

    def zones(self, rule: Rule, start: float, end: float) -> list[tuple[str, float, float]]:
        """Each stretch between the marks, with the verdict that a result there would get."""
        limits = Interval.of(self.lower, self.upper)
        edges = [start, *(mark for mark in self.marks if start < mark < end), end]
        found: list[tuple[str, float, float]] = []
        for low, high in pairwise(edges):
            margin = min((low + high) / 2 - limits.lower, limits.upper - (low + high) / 2)
            verdict = self.decision.verdict_at(Decimal(margin), rule)
            found.append((verdict, found.pop()[1] if found and found[-1][0] == verdict else low, high))
        return found


def _view(points: Sequence[JudgedResult], reach: float) -> tuple[float, float]:
    ends = [float(one.value) + side * reach * float(one.U) / one.k for one in points for side in (-1, 1)]
    ends += [mark for one in points for mark in one.marks]
    margin = (max(ends) - min(ends)) * 0.1 or abs(ends[0]) * 0.1 or 1
    return min(ends) - margin, max(ends) + margin


def _zone_style(verdict: str, seen: set[str]) -> dict[str, object]:
    label = "" if verdict in seen else _(VERDICTS[verdict])
    seen.add(verdict)
    return {"facecolor": _ZONES[verdict][0], "hatch": _ZONES[verdict][1], "edgecolor": "#fff", "lw": 0, "label": label}


def decision_chart(judged: JudgedResult, rule: Rule, unit: str) -> "Axes":
    axes, seen = new_chart(headed(_("Value"), unit), size=(7.5, 3.3)), set[str]()
    start, end = _view([judged], 3.5)
    for verdict, low, high in judged.zones(rule, start, end):
        axes.axvspan(low, high, **_zone_style(verdict, seen))  # type: ignore[arg-type]
    value, u, limits = float(judged.value), float(judged.U) / judged.k, Interval.of(judged.lower, judged.upper)
    if u:
        xs = np.union1d(value + u * np.linspace(-4, 4, 241), judged.marks)
        bell = np.exp(-(np.minimum(abs(xs - value) / u, 30) ** 2) / 2)
        axes.fill_between(xs, bell, color=PALE_BLUE, alpha=0.7, lw=0)
        axes.plot(xs, bell, color=BLUE, linewidth=1.2, label=_("Where the true value may lie"))
        outside = _("Outside the tolerance: %(risk)s") % {"risk": per_cent(judged.decision.risk)}
        axes.fill_between(xs, bell, where=list(xs <= limits.lower), color=RED, alpha=0.7, lw=0, label=outside)
        axes.fill_between(xs, bell, where=list(xs >= limits.upper), color=RED, alpha=0.7, lw=0)
    axes.errorbar([value], [1.1], xerr=float(judged.U), fmt="o", color=INK, capsize=4, label=_("Result ± U"))
    are_close = limits.upper - limits.lower < (end - start) / 4
    for limit, name, side in ((limits.lower, _("Lower limit"), "right"), (limits.upper, _("Upper limit"), "left")):
        if math.isfinite(limit):
            axes.axvline(limit, color=INK, linewidth=1.4)
            axes.text(limit, 1.27, f" {name} ", ha=side if are_close else "center", fontsize=8, color=INK)
    axes.set(xlim=(start, end), ylim=(0, 1.25), yticks=[])
    axes.spines["left"].set_visible(False)
    return with_legend(axes)


def zones_chart(points: Sequence[JudgedResult], rule: Rule, x_label: str, unit: str) -> "Axes":
    """One column of zones for each point, as their limits and uncertainties differ."""
    axes, seen = new_chart(x_label, headed(_("Error"), unit), (7.5, 3.6)), set[str]()
    start, end = _view(points, 2.2)
    stretches = [(x, *zone) for x, one in enumerate(points) for zone in one.zones(rule, start, end)]
    for verdict in _ZONES:
        if found := [(x, high - low, low) for x, each, low, high in stretches if each == verdict]:
            xs, heights, bottoms = zip(*found, strict=True)
            axes.bar(xs, heights, 0.9, bottoms, **_zone_style(verdict, seen))  # type: ignore[arg-type]
    limits = [
        (x, float(limit)) for x, one in enumerate(points) for limit in (one.lower, one.upper) if limit is not None
    ]
    starts, ends = ([x + side for x, _limit in limits] for side in (-0.45, 0.45))
    axes.hlines([limit for _x, limit in limits], starts, ends, color=INK, linewidth=1.4, label=_("Tolerance"))
    values, Us = [float(one.value) for one in points], [float(one.U) for one in points]
    axes.errorbar(range(len(points)), values, Us, fmt="o", color=BLUE, ms=4, capsize=3, label=_("Result ± U"))
    shown = range(0, len(points), math.ceil(len(points) / 14))
    axes.set_xticks(shown, [literal(points[x].name) for x in shown])
    axes.set_ylim(start, end)
    axes.grid(visible=False)
    return with_legend(axes, 3)


def population_chart(
    process: Process, u: float, limits: Interval, acceptance: Interval, risk: GlobalRisk, unit: str
) -> "Axes":
    axes = new_chart(headed(_("True value of an item"), unit), _("How many items"), (7.5, 3.3))
    ends = [end for end in (limits.lower, limits.upper) if math.isfinite(end)]
    reach = [*process.quantile(np.array([2e-4, 1 - 2e-4])), *ends]
    edges = np.union1d(np.linspace(min(reach), max(reach), 400), ends)
    edges = edges[np.diff(edges, prepend=-np.inf) > (edges[-1] - edges[0]) * 1e-9]
    xs, density = (edges[1:] + edges[:-1]) / 2, np.diff(process.below(edges)) / np.diff(edges)
    accepted, good = accepted_share(xs, u, acceptance), (limits.lower <= xs) & (xs <= limits.upper)
    axes.fill_between(xs, density, color=PALE_BLUE, alpha=0.5, lw=0)
    axes.plot(xs, density, color=BLUE, linewidth=1.2, label=_("All items"))
    name = _("Good but rejected: %(risk)s") % {"risk": per_cent(risk.false_reject)}
    axes.fill_between(
        xs, density * (1 - accepted) * good, facecolor=AMBER, edgecolor="#fff", hatch="//", lw=0, label=name
    )
    name = _("Bad but accepted: %(risk)s") % {"risk": per_cent(risk.false_accept)}
    axes.fill_between(xs, density * accepted * ~good, color=RED, lw=0, label=name)
    for interval, style, label in ((limits, "-", _("Tolerance")), (acceptance, "--", _("Acceptance limits"))):
        marks = [end for end in (interval.lower, interval.upper) if math.isfinite(end)]
        axes.vlines(marks, 0, density.max() * 1.05, color=INK, linestyles=style, linewidth=1.1, label=label)  # type: ignore[arg-type]
    axes.set(yticks=[], ylim=(0, None))
    return with_legend(axes, 3)
