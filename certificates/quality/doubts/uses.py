"""One reliance on a standard, and the standard's other calibrations around it."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cache, partial
from typing import Any

from django.db.models import Exists, OuterRef, QuerySet

from instruments.records.calibrations import Calibration, Result, StandardUse
from instruments.records.members import is_among
from instruments.records.register import Instrument
from instruments.register.status import FAILED


@dataclass(frozen=True)
class Use:
    """A link of the chain. For work that is not completed yet it has no `stored` row."""

    source: Calibration
    day: date
    # None where they are not known yet, and any piece may be meant.
    pieces: Sequence[Any] | None = None
    stored: StandardUse | None = None

    def took(self, instrument: Instrument) -> bool:
        """Whether it used this standard, or this piece of it."""
        if instrument.parent_id is None:
            return instrument.pk == self.source.instrument_id
        return instrument.parent_id == self.source.instrument_id and is_among(instrument, self.pieces or ())


def results_of(calibration: int, *, with_verdicts: bool = True) -> list[tuple[Any, ...]]:
    """Equal for two versions that print the same results, as found and as left."""
    rows = Result.objects.filter(calibration=calibration).order_by("point__section__position", "point__position")
    meaning = ("point__section__states", "point__section__unit", "point__section__result_unit")
    curve = (f"point__section__{name}" for name in ("function", "coefficients", "reading_unit", "low", "high"))
    figures = ("reported_value", "reported_U", *["verdict"] * with_verdicts)
    found = rows.values_list(*curve, *meaning, "point__stage", "point__member", "at", *figures)
    return [row if row[0] else row[5:] for row in found]


@cache
def _completed() -> QuerySet[Calibration]:
    """Built once and left unordered, since writing the query takes longer than running it."""
    done = Calibration.objects.filter(status=Calibration.Status.COMPLETED).order_by()
    has_results = Exists(Result.objects.filter(calibration=OuterRef("pk")))
    return done.annotate(has_results=has_results).select_related("instrument", "retraction")


class StandardHistories:
    """All completed calibrations of some standards, read in one query."""

    def __init__(self, standards: Collection[int]) -> None:
        done = _completed().filter(instrument__in=standards) if standards else ()
        self._versions: dict[int, list[Calibration]] = defaultdict(list)
        self._in_force: dict[int, list[Calibration]] = defaultdict(list)
        self._lineages: dict[int, set[int]] = defaultdict(set)
        for each in sorted(done, key=lambda each: each.pk):
            self._versions[each.lineage].append(each)
            self._lineages[each.instrument_id].add(each.lineage)
            if not each.is_retracted:
                self._in_force[each.instrument_id].append(each)
        for calibrations in self._in_force.values():
            calibrations.sort(key=self.place_of)
        self._results = cache(partial(results_of, with_verdicts=False))

    @staticmethod
    def place_of(calibration: Calibration) -> tuple[date, int]:
        return calibration.performed_on, calibration.lineage

    def versions(self, lineage: int) -> list[Calibration]:
        return self._versions[lineage]

    def lineages_of(self, standard: int) -> set[int]:
        return self._lineages[standard]

    def last_version(self, calibration: Calibration) -> Calibration:
        return self._versions[calibration.lineage][-1]

    def in_force_on(self, standard: int, day: date) -> Calibration | None:
        return next((each for each in reversed(self._in_force[standard]) if each.performed_on <= day), None)

    def following(self, source: Calibration) -> Calibration | None:
        """The next one that says how the standard was found. A bare date from an imported history does not."""
        place = self.place_of(self.last_version(source))
        later = (each for each in self._in_force[source.instrument_id] if self.place_of(each) > place)
        return next((each for each in later if getattr(each, "has_results", 0) or each.verdict_found in FAILED), None)

    def followed_by(self, calibration: Calibration) -> list[Calibration]:
        """The last versions of those whose `following` it is."""
        earlier = (self._versions[lineage][-1] for lineage in sorted(self._lineages[calibration.instrument_id]))
        return [each for each in earlier if (later := self.following(each)) and later.lineage == calibration.lineage]

    def first_alike(self, calibration: Calibration) -> Calibration:
        """The earliest version that said the same, so that mending a misspelt name is no news."""
        first = calibration
        for earlier in reversed([each for each in self._versions[calibration.lineage] if each.pk < calibration.pk]):
            if earlier.performed_on != first.performed_on or self._results(earlier.pk) != self._results(first.pk):
                break
            first = earlier
        return first
