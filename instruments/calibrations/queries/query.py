"""A query asks whether a figure is really meant. It is derived from the records, and only its answer is stored."""

import hashlib
import json
from dataclasses import dataclass

from instruments.engine.plausibility import Oddity
from instruments.records.calibrations import Confirmation


@dataclass(frozen=True)
class Query:
    # The same for as long as the figures are, also in a correction.
    key: str
    # As a problem's, such as sections.0.points.3.readings.l_ix.2
    place: str
    message: str
    # No certificate may rest on it unconfirmed. Any other query only informs.
    is_grave: bool
    where: str = ""
    confirmation: Confirmation | None = None

    @classmethod
    def about(cls, oddity: Oddity, place: str, *figures: object) -> "Query":
        key = hashlib.sha256(json.dumps([oddity.kind, *figures], sort_keys=True).encode()).hexdigest()[:32]
        return cls(key, place, oddity.message, oddity.gross)

    @property
    def holds(self) -> bool:
        return self.is_grave and self.confirmation is None

    @property
    def text(self) -> str:
        return f"{self.where}: {self.message}"
