"""When an interlaboratory comparison last confirmed each line of the scope."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date


@dataclass(frozen=True)
class Confirmation:
    on: date
    name: str
    url: str


def last_confirmations(capability_ids: Collection[int], day: date) -> dict[int, Confirmation]:
    """By capability, the latest passed comparison on or before the day. The lab records none yet."""
    return {}
