"""What the methods of reviewing a calibration interval take and give (ILAC G24; NCSLI RP-1)."""

import math
from dataclasses import dataclass

from instruments.engine.drift import DAYS_PER_YEAR
from labsite.metrology.plots import Plot

DAYS_PER_MONTH = DAYS_PER_YEAR / 12
LONGEST_STEP = 2


@dataclass(frozen=True)
class Policy:
    current_months: int | None
    longest_months: int
    # The share of a family that should come back within tolerance.
    reliability: float

    def ceiling(self, observed_months: float) -> int:
        """No method more than doubles the interval, or what has been tried, or passes the lab's longest."""
        tried = max(round(observed_months), 1)
        return min(LONGEST_STEP * min(tried, self.current_months or tried), self.longest_months)


@dataclass(frozen=True)
class Advice:
    # None where the method gives no interval.
    months: int | None
    reasoning: tuple[str, ...]
    plot: Plot | None = None
    enough_history: bool = True


def too_little(reason: str, plot: Plot | None = None) -> Advice:
    return Advice(None, (reason,), plot, enough_history=False)


def whole_months(months: float, ceiling: int) -> int:
    """Rounds down, since a longer interval is the riskier one."""
    return max(1, math.floor(min(months, ceiling) + 1e-9))
