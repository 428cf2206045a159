"""The largest difference between a table's runs up and down."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal


@dataclass(frozen=True)
class Hysteresis:
    at: Decimal
    size: Decimal


def largest_hysteresis(rows: Iterable[tuple[Decimal, str, Decimal]]) -> Hysteresis | None:
    """Rows are the point, "up" or "down", and the reported result, so that a reader can check the figure.

    Repeated runs at a point are paired in their order. None where no point was reached both ways.
    """
    runs: dict[Decimal, dict[str, list[Decimal]]] = {}
    for at, direction, value in rows:
        if direction:
            runs.setdefault(at, {"up": [], "down": []})[direction].append(value)
    found = (
        Hysteresis(at, abs(down - up))
        for at, both in runs.items()
        for up, down in zip(both["up"], both["down"], strict=False)
    )
    return max(found, key=lambda each: each.size, default=None)
