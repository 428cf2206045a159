"""Which results describe an item as it leaves the lab, and the verdict that they add up to.

Each function takes the rows of one table, since an adjustment concerns one range or function.
"""

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import NamedTuple, TypeVar

# From best to worst.
VERDICTS = ("pass", "conditional_pass", "conditional_fail", "fail")
FOUND, LEFT = "found", "left"

T = TypeVar("T")


class Place(NamedTuple):
    """Where and when a result was measured."""

    stage: str
    # A number, so that 30, 30.0 and 0.03 m are one point.
    at: float
    member: Hashable
    run: str


def worst_verdict(verdicts: Iterable[str]) -> str:
    return max(filter(None, verdicts), key=VERDICTS.index, default="")


def judged_as_left(rows: Sequence[T], place_of: Callable[[T], Place]) -> list[T]:
    """The rows whose verdicts count. A point that was not measured again, in the same run, stays as it was found.

    A row that names no run stands for any run.
    """
    places = list(map(place_of, rows))
    repeated: dict[Hashable, set[str]] = {}
    for place in places:
        if place.stage == LEFT:
            repeated.setdefault((place.at, place.member), set()).add(place.run)

    def is_superseded(place: Place) -> bool:
        runs = repeated.get((place.at, place.member), ())
        return place.stage != LEFT and any(run == place.run or not (run and place.run) for run in runs)

    return [row for row, place in zip(rows, places, strict=True) if not is_superseded(place)]


def valid_as_left(rows: Sequence[T], stage_of: Callable[[T], str]) -> list[T]:
    """The rows whose figures can be used. An adjustment voids all earlier ones, also where none took their place."""
    return [row for row in rows if stage_of(row) == LEFT] or list(rows)
