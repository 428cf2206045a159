"""Which results describe an item as it leaves the lab, and the verdict that they add up to.

Each function takes the rows of one table, since an adjustment concerns one range or function.
"""

from collections.abc import Callable, Hashable, Iterable, Sequence
from decimal import Decimal
from typing import NamedTuple, TypeVar

# From best to worst.
VERDICTS = ("pass", "conditional_pass", "conditional_fail", "fail")
FOUND, LEFT = "found", "left"
ARROWS = {"up": "↑", "down": "↓", "": ""}
# What an adjustment made of a row as found. With any but the first, the row keeps its verdict.
REPLACED, NOT_REPEATED, OTHER_RUN, WIDER_TOLERANCE = "replaced", "not_repeated", "other_run", "wider_tolerance"

T = TypeVar("T")


class Tolerance(NamedTuple):
    """What a row was judged against. Empty for a row with no verdict."""

    typed: str = ""
    lower: str = ""
    upper: str = ""

    def admits(self, error: Decimal) -> bool:
        return Decimal(self.lower or "-inf") <= error <= Decimal(self.upper or "inf")

    def is_exceeded_by(self, U: Decimal) -> bool:
        """Then no result can show conformity. A one-sided limit has no width to compare with."""
        return bool(self.lower and self.upper) and Decimal(self.upper) - Decimal(self.lower) < 2 * U

    def is_as_strict_as(self, other: "Tolerance") -> bool:
        """The same words are the same tolerance, though limits that follow the reading move with the adjustment."""
        if "".join(self.typed.split()) == "".join(other.typed.split()):
            return True
        return other.admits(Decimal(self.lower or "-inf")) and other.admits(Decimal(self.upper or "inf"))


class Place(NamedTuple):
    """Where and when a result was measured."""

    stage: str
    # A number, so that 30, 30.0 and 0.03 m are one point.
    at: float
    member: Hashable
    run: str
    tolerance: Tolerance = Tolerance()


def worst_verdict(verdicts: Iterable[str]) -> str:
    return max(filter(None, verdicts), key=VERDICTS.index, default="")


def _repeats(run: str, found: set[str], left: Sequence[str]) -> bool:
    """Among the runs at one point. A row that names none may be either run, but not both."""
    if run in left:
        return True
    if not run:
        return bool(set(left) - found)
    # A row as found that names no run has the first claim on one as left.
    spare = left.count("") - ("" in found and set(left) - {""} <= found)
    return spare >= len(found - {"", *left})


def fates(places: Sequence[Place]) -> list[str]:
    """For each row. Empty for the rows as left, and in a table with no adjustment."""
    found: dict[Hashable, set[str]] = {}
    left: dict[Hashable, list[Place]] = {}
    for place in places:
        if place.stage == LEFT:
            left.setdefault((place.at, place.member), []).append(place)
        else:
            found.setdefault((place.at, place.member), set()).add(place.run)

    def fate(place: Place) -> str:
        runs, later = found[place.at, place.member], left.get((place.at, place.member), [])
        if _repeats(place.run, runs, [each.run for each in later if each.tolerance.is_as_strict_as(place.tolerance)]):
            return REPLACED
        if _repeats(place.run, runs, [each.run for each in later]):
            return WIDER_TOLERANCE
        return OTHER_RUN if any(not (each.run and place.run) for each in later) else NOT_REPEATED

    return [fate(place) if left and place.stage != LEFT else "" for place in places]


def judged_as_left(rows: Sequence[T], place_of: Callable[[T], Place]) -> list[T]:
    """The rows whose verdicts count. A point stays as it was found until it is measured again, in the same run and
    against a tolerance that is no wider."""
    return [row for row, fate in zip(rows, fates(list(map(place_of, rows))), strict=True) if fate != REPLACED]


def judged_without_fates(rows: Sequence[T], place_of: Callable[[T], Place]) -> list[T]:
    """What a snapshot that records no fates has stated: a row that names no run stood for every run."""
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
