"""A Shewhart chart of single readings, for intermediate checks (ISO/IEC 17025, 6.4.10). Compared in decimal."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal, localcontext
from itertools import pairwise

from labsite.metrology.numerals import EXACT
from labsite.metrology.translation import gettext_noop

# The first readings, from which a centre or a σ that was not stated is estimated.
BASELINE = 10
# The mean range of two normal readings, in σ.
D2 = Decimal("1.128")
RUN, TREND = 8, 6

SIGNALS = {
    "unacceptable": gettext_noop("Outside the acceptance limits"),
    "beyond": gettext_noop("Beyond 3σ"),
    "two_of_three": gettext_noop("Two of three beyond 2σ on one side"),
    "run": gettext_noop("Eight in a row on one side"),
    "trend": gettext_noop("Six in a row rising or falling"),
}


@dataclass(frozen=True)
class Limits:
    centre: Decimal
    sigma: Decimal

    def at(self, sigmas: int) -> Decimal:
        return EXACT.fma(sigmas, self.sigma, self.centre)

    def side(self, value: Decimal, sigmas: int) -> int:
        """1 above the band of so many σ, −1 below it, and 0 within it or on its edge."""
        return (value > self.at(sigmas)) - (value < self.at(-sigmas))


def control_limits(values: Sequence[Decimal], centre: Decimal | None, sigma: Decimal | None) -> Limits | None:
    """None until the baseline is full, or if it shows no scatter. Later readings never move the limits."""
    if centre is not None and sigma is not None:
        return Limits(centre, sigma)
    if len(values) < BASELINE:
        return None
    baseline = values[:BASELINE]
    with localcontext(EXACT):
        if centre is None:
            centre = sum(baseline, Decimal(0)) / BASELINE
        if sigma is None:
            sigma = sum(abs(later - earlier) for earlier, later in pairwise(baseline)) / (D2 * (BASELINE - 1))
    return Limits(centre, sigma) if sigma else None


def signals(
    values: Sequence[Decimal], limits: Limits | None, low: Decimal | None = None, high: Decimal | None = None
) -> list[str]:
    """For each reading, the gravest of SIGNALS that it completes, or ""."""
    found = []
    for end, value in enumerate(values, 1):
        if (low is not None and value < low) or (high is not None and value > high):
            found.append("unacceptable")
        else:
            found.append(_pattern(values[max(end - RUN, 0) : end], limits))
    return found


def _pattern(latest: Sequence[Decimal], limits: Limits | None) -> str:
    if limits:
        if limits.side(latest[-1], 3):
            return "beyond"
        if (side := limits.side(latest[-1], 2)) and side in [limits.side(value, 2) for value in latest[-3:-1]]:
            return "two_of_three"
        if abs(sum(limits.side(value, 0) for value in latest)) == RUN:
            return "run"
    steps = [(later > earlier) - (later < earlier) for earlier, later in pairwise(latest[-TREND:])]
    return "trend" if abs(sum(steps)) == TREND - 1 else ""
