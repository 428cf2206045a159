"""What speaks against a result? The app that keeps nonconformities registers the one answer here."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Protocol

from instruments.doubts.doubt import Doubt, gravest_first
from instruments.engine.tables import Table
from instruments.records.calibrations import Calibration, Result, StandardUse
from instruments.records.register import Instrument


@dataclass(frozen=True)
class DraftWork:
    """A draft, as far as its evaluation knows it. `uses` have the source and pieces that completing would store."""

    calibration: Calibration
    uses: Sequence[StandardUse]
    # By point.
    results: Mapping[int, Result]


@dataclass(frozen=True)
class BetterTables:
    tables: Sequence[Table]
    # The ids of the confirmed impact assessments that changed them.
    assessments: list[int]


class DoubtSource(Protocol):
    def about_results(self, calibrations: Collection[int]) -> dict[int, list[Doubt]]: ...

    def about_standard(self, standard: Instrument, day: date) -> list[Doubt]: ...

    def about_draft(self, work: DraftWork) -> list[tuple[str, Doubt]]:
        """Each with the place on the worksheet at which it stops the work, or "" where it holds only the issue."""

    def is_open(self, nonconformity: int) -> bool: ...

    def better_tables(self, source: Calibration, day: date, drift: bool, last_statement: int) -> BetterTables | None:
        """What `tables_on` would give if the calibrations above had been made with the confirmed values."""


_registered: list[DoubtSource] = []


def register(source: DoubtSource) -> None:
    _registered[:] = [source]


def doubt_source() -> DoubtSource:
    return _registered[0]


def doubts_about(calibration: Calibration) -> list[Doubt]:
    """Empty for a calibration that is not completed."""
    return doubt_source().about_results([calibration.pk])[calibration.pk] if calibration.completed_at else []


def doubts_about_instrument(instrument: Instrument, day: date) -> list[Doubt]:
    """Against its calibration of that day and, for a standard, against using it then."""
    calibration = instrument.calibration_on(day)
    if calibration is None:
        return []
    against_use = doubt_source().about_standard(instrument, day) if (instrument.parent or instrument).level else []
    return gravest_first(each for each in (*doubts_about(calibration), *against_use) if not each.only_before_issue)
