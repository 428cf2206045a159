"""A period cut into spans over which a standard's fitness for use did not change."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from datetime import date, timedelta

DAY = timedelta(days=1)


@dataclass(frozen=True)
class Fitness:
    state: str
    reason: str = ""
    calibration: int | None = None


@dataclass(frozen=True)
class Span:
    first_day: date
    last_day: date
    fitness: Fitness

    @property
    def days(self) -> int:
        return (self.last_day - self.first_day).days + 1

    @property
    def is_gap(self) -> bool:
        """The time before a standard's first calibration and after its retirement is no gap in its service."""
        return self.fitness.state not in ("valid", "not_yet", "retired")


def spans_of(start: date, end: date, turning_days: Iterable[date], fitness_on: Callable[[date], Fitness]) -> list[Span]:
    """`turning_days` holds every day on which the fitness may differ from the day before."""
    firsts = sorted({start, *(day for day in turning_days if start < day <= end)})
    spans: list[Span] = []
    for first, last in zip(firsts, [*(day - DAY for day in firsts[1:]), end], strict=True):
        now, before = fitness_on(first), spans[-1].fitness if spans else None
        if before and (before.state, before.calibration) == (now.state, now.calibration):
            spans[-1] = replace(spans[-1], last_day=last)
        else:
            spans.append(Span(first, last, now))
    return spans
