"""A chart as plain data, so that an engine can describe it and a record can keep it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal


@dataclass(frozen=True)
class Trace:
    """A `band` runs from y to `upper`, and a `mark` is an upright line.

    `level`, `limit` and `guide` are horizontal lines at each y: over the span x, or else the whole width.
    """

    style: Literal["joined", "points", "flagged", "line", "band", "level", "limit", "guide", "mark"]
    label: str
    x: Sequence[float] = ()
    y: Sequence[float] = ()
    upper: Sequence[float] = ()


@dataclass(frozen=True)
class Plot:
    x_label: str
    y_label: str
    traces: Sequence[Trace]
    # Whether x holds the ordinals of dates.
    dated: bool = False


def plot_from(stored: Mapping[str, Any]) -> Plot:
    """The reverse of `dataclasses.asdict`."""
    return Plot(**{**stored, "traces": [Trace(**trace) for trace in stored["traces"]]})
