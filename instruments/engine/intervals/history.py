"""An instrument's past, as cycles that run from one calibration's as-left state to the next one's as-found."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from itertools import pairwise

from dateutil.relativedelta import relativedelta

from instruments.engine.intervals.advice import DAYS_PER_MONTH
from instruments.engine.standing import ALTERING_EVENTS, Happening

INTERRUPTIONS = (*ALTERING_EVENTS, "damage")


@dataclass(frozen=True)
class Reading:
    """One point's error with its limits, in `unit`; `scale` turns that into a unit common to all calibrations."""

    place: str
    error: float
    U: float
    lower: float | None
    upper: float | None
    unit: str = ""
    scale: float = 1.0

    @property
    def share(self) -> float | None:
        """How much of the permissible error is used: 1 at a limit. Limits that exclude zero count from their middle."""
        lower, upper = self.lower, self.upper
        if lower is not None and upper is not None and lower < upper and not lower < 0 < upper:
            return round(abs(2 * self.error - lower - upper) / (upper - lower), 9)
        if (lower is not None and lower >= 0) or (upper is not None and upper <= 0):
            return None
        shares = [max(self.error / limit, 0.0) for limit in (lower, upper) if limit is not None]
        return round(max(shares), 9) if shares else None


@dataclass(frozen=True)
class Visit:
    """One calibration. Its readings are keyed by what identifies a point from one calibration to the next."""

    on: date
    due_on: date | None = None
    # Whether it passed; None where it was not judged.
    passed_found: bool | None = None
    passed_left: bool | None = None
    # Whether it holds as-left results of its own.
    adjusted: bool = False
    found: Mapping[Hashable, Reading] = field(default_factory=dict)
    left: Mapping[Hashable, Reading] = field(default_factory=dict)


@dataclass(frozen=True)
class Cycle:
    start: Visit
    end: Visit

    @property
    def months(self) -> float:
        return (self.end.on - self.start.on).days / DAYS_PER_MONTH

    @property
    def tested_months(self) -> int:
        """The interval that was set, unless the instrument came back before three quarters of it had passed."""
        planned = relativedelta(self.start.due_on or self.start.on, self.start.on)
        months = 12 * planned.years + planned.months
        return months if months and self.months >= 0.75 * months else max(round(self.months), 1)


def _interrupts(event: Happening, cycle: Cycle) -> bool:
    # Work on the day of a calibration lies between its as-found and as-left results, if it has both.
    on_last_day = event.on == cycle.end.on and (event.kind == "damage" or not cycle.end.adjusted)
    return event.kind in INTERRUPTIONS and (cycle.start.on < event.on < cycle.end.on or on_last_day)


def cycles_of(visits: Sequence[Visit], events: Iterable[Happening] = ()) -> list[Cycle]:
    """Visits are in order. A cycle with a repair, an adjustment or damage in it says nothing about time."""
    happened = list(events)
    cycles = (Cycle(start, end) for start, end in pairwise(visits) if start.on < end.on)
    return [cycle for cycle in cycles if not any(_interrupts(event, cycle) for event in happened)]
