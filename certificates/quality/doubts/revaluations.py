"""Evidence that gives a standard other values: its next calibration, a correction, or a stated shift."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cache, cached_property

from django.db.models import Max
from django.utils import timezone

from certificates.engine.impact import Effect
from certificates.quality.doubts.uses import StandardHistories, Use
from certificates.quality.impact.hindsight import drift_uses
from certificates.quality.impact.models import Assessment
from certificates.quality.nonconformities.models import Decision, Nonconformity
from certificates.quality.nonconformities.rulings import confirms, decides, latest, ruling_since
from instruments.doubts.doubt import Kind
from instruments.records.calibrations import Calibration
from labsite.core.jobs.models import JobStatus
from labsite.core.querying import seldom_found

Basis = Assessment.Basis


@dataclass(frozen=True, eq=False)
class Revaluation:
    key: str
    # What the evidence says, whether or not anybody has asked.
    derived: Assessment
    # The assessments of it that are on record, oldest first.
    saved: Sequence[Assessment]

    @property
    def kind(self) -> Kind:
        return Kind(self.derived.basis)

    @property
    def on(self) -> date:
        evidence = self.derived.evidence
        if evidence is None:
            return timezone.localdate(self.saved[0].at)
        if self.kind == Kind.FOUND or evidence.completed_at is None:
            return evidence.performed_on
        return timezone.localdate(evidence.completed_at)

    @cached_property
    def ruling(self) -> Decision | None:
        return latest(ruling_since(each.nonconformity, each.at) for each in self.saved)

    @cached_property
    def question(self) -> Assessment:
        """A manager who decided on an assessment also agreed to its first day. Until then every use is weighed."""
        if self.ruling is None or not decides(self.ruling):
            return self.derived
        ruling = self.ruling
        return [
            each for each in self.saved if each.nonconformity_id == ruling.nonconformity_id and each.at <= ruling.at
        ][-1]

    @property
    def nonconformity(self) -> Nonconformity | None:
        return self.saved[-1].nonconformity if self.saved else None

    @cached_property
    def is_waiting(self) -> bool:
        """An assessment is on record that nobody has decided on, and that does not show all to be well."""
        if not self.saved or decides(self.ruling):
            return False
        last = self.saved[-1]
        if last.job.status != JobStatus.DONE:
            return True
        worst = last.affected.aggregate(worst=Max("effect"))["worst"]
        # With no result to try it on, a stated shift is not shown to be small.
        return self.kind == Kind.SHIFT if worst is None else bool(worst >= Effect.BEYOND_U)

    def was_taken_by(self, use: Use) -> bool:
        return use.stored is not None and any(each.pk in use.stored.assessments for each in self.saved)


def _is_real_correction(version: Calibration) -> bool:
    """Whether its successor has other figures for a reason of its own."""
    if not version.is_retracted:
        return False
    retraction = version.retraction
    return bool(retraction.replacement_id and retraction.changes_figures and not retraction.is_recomputation)


def _place_of(shift: Assessment) -> tuple[int, str]:
    return shift.nonconformity_id, shift.point.casefold()


def _overrules(later: Assessment, earlier: Assessment) -> bool:
    """A shift that is stated anew for the same points takes the earlier one's place once a manager decides on it."""
    if later.pk <= earlier.pk or _place_of(later) != _place_of(earlier):
        return False
    return decides(ruling_since(later.nonconformity, later.at))


class Revaluations:
    def __init__(self, standards: Collection[int], histories: StandardHistories) -> None:
        self.histories = histories
        saved = Assessment.objects.filter(subject__instrument__in=standards).defer("job__result")
        saved = saved.prefetch_related("nonconformity__decisions__by")
        self._saved: dict[int, list[Assessment]] = defaultdict(list)
        self.by_id: dict[int, Assessment] = {}
        for each in seldom_found(saved, "subject__instrument", "evidence", "job", "nonconformity"):
            self._saved[each.subject.lineage].append(each)
            self.by_id[each.pk] = each
        self.found, self.corrected, self.shifts = cache(self._found), cache(self._corrected), cache(self._shifts)
        self._drift_uses = cache(lambda revaluation: set(drift_uses(revaluation.derived)))

    def _with_evidence(self, basis: str, subject: Calibration, evidence: Calibration) -> Revaluation:
        first = self.histories.first_alike(evidence)
        saved = [
            each
            for each in self._saved[subject.lineage]
            if each.basis == basis and each.evidence and self.histories.first_alike(each.evidence) == first
        ]
        derived = Assessment(basis=basis, subject=subject, evidence=evidence)
        return Revaluation(f"{basis}:{subject.lineage}:{first.pk}", derived, saved)

    def _found(self, lineage: int) -> Revaluation | None:
        subject = self.histories.versions(lineage)[-1]
        following = self.histories.following(subject)
        return self._with_evidence(Basis.FOUND, subject, following) if following else None

    def _corrected(self, lineage: int) -> Revaluation | None:
        """By its last correction. A withdrawn calibration has no values to put in place of the old."""
        versions = self.histories.versions(lineage)
        changed = [index for index, each in enumerate(versions) if _is_real_correction(each)]
        if not changed or versions[-1].is_retracted:
            return None
        return self._with_evidence(Basis.CORRECTED, versions[changed[-1]], versions[changed[-1] + 1])

    def _shifts(self, lineage: int) -> list[Revaluation]:
        runs: dict[tuple[object, ...], list[Assessment]] = defaultdict(list)
        for each in (each for each in self._saved[lineage] if each.basis == Basis.SHIFT):
            runs[*_place_of(each), each.subject_id, each.shift, each.uncertainty, each.since].append(each)
        standing = (run for run in runs.values() if not any(_overrules(other[-1], run[-1]) for other in runs.values()))
        return [Revaluation(f"shift:{run[0].pk}", run[0], run) for run in standing]

    def _corrections_of(self, use: Use) -> Iterator[Revaluation]:
        for lineage in self.histories.lineages_of(use.source.instrument_id):
            if (revaluation := self.corrected(lineage)) is None:
                continue
            if lineage == use.source.lineage:
                if use.source.pk <= revaluation.derived.subject.pk:
                    yield revaluation
            elif use.stored and use.stored.pk in self._drift_uses(revaluation):
                yield revaluation

    def of(self, use: Use) -> list[Revaluation]:
        """Those of its own standard. Those of the standards above come with the source."""
        lineage = use.source.lineage
        shifts = [each for each in self.shifts(lineage) if use.day >= (each.derived.since or date.min)]
        return [*self._corrections_of(use), *filter(None, [self.found(lineage)]), *shifts]

    def left_behind(self, use: Use) -> Iterator[Revaluation]:
        """Shifts of a withdrawn calibration whose place this source has taken without being a later one."""
        source = self.histories.last_version(use.source)
        restated = max((each.saved[-1].pk for each in self.shifts(source.lineage)), default=0)
        for lineage in self.histories.lineages_of(source.instrument_id) - {source.lineage}:
            withdrawn = self.histories.versions(lineage)[-1]
            if withdrawn.is_retracted and source.performed_on <= withdrawn.performed_on <= use.day:
                for each in self.shifts(lineage):
                    is_reached = each.saved[-1].pk > restated and use.day >= (each.derived.since or date.min)
                    if is_reached and each.derived.shift != "0" and (confirms(each.ruling) or each.is_waiting):
                        yield each

    def cast_by(self, calibration: Calibration) -> list[Revaluation]:
        """Those in which this calibration of a standard is the evidence."""
        found = [self.found(each.lineage) for each in self.histories.followed_by(calibration)]
        corrected = self.corrected(calibration.lineage)
        return list(
            filter(None, [*found, corrected if corrected and corrected.derived.evidence == calibration else None])
        )
