"""What the standards' tables become once some assessments are taken as true, through any number of links."""

from collections.abc import Collection, Sequence
from datetime import date
from functools import cache

from django.db.models import F, Q

from certificates.engine import impact
from certificates.quality.impact.models import Assessment
from certificates.quality.impact.recomputing import Recomputer, for_recomputing
from instruments.chain.standards import last_altered, tables_of, tables_on, with_results
from instruments.engine.tables import Table
from instruments.records.calibrations import Calibration, Point, Retraction, StandardUse
from instruments.records.procedures import Procedure

CORRECTED = Assessment.Basis.CORRECTED


def versions_of(assessment: Assessment) -> list[int]:
    """The subject and the other versions of it, short of the correction that is the evidence."""
    lineage = assessment.subject.lineage
    versions = Calibration.objects.filter(Q(pk=lineage) | Q(original=lineage), status=Calibration.Status.COMPLETED)
    if assessment.basis == CORRECTED:
        versions = versions.filter(pk__lt=assessment.evidence_id)
    return list(versions.values_list("pk", flat=True))


def drift_uses(assessment: Assessment) -> list[int]:
    """Uses of the standard's later calibrations whose drift was fitted through figures that were corrected since."""
    if assessment.basis != CORRECTED or (evidence := assessment.evidence) is None:
        return []
    uses = StandardUse.objects.filter(
        standard=evidence.instrument_id,
        source__performed_on__gt=min(evidence.performed_on, assessment.subject.performed_on),
        calibration__completed_at__lt=evidence.completed_at,
        calibration__performed_on__gte=assessment.since or date.min,
    ).exclude(source__in=versions_of(assessment))
    rows = list(uses.values_list("pk", "section__procedure", "slot"))
    procedures = Procedure.objects.select_related("revision").in_bulk({procedure for _pk, procedure, _slot in rows})
    return [pk for pk, procedure, slot in rows if procedures[procedure].bound_budget.takes_drift(slot)]


def _stored_tables(pk: int, stage: str = Point.Stage.LEFT) -> list[Table]:
    return tables_of(with_results(Calibration.objects.filter(pk=pk)).get(), stage)


def _is_overtaken(assessment: Assessment, day: date) -> bool:
    """Whether the next calibration had been made by the day of a use, and only came on record late."""
    evidence = assessment.evidence
    return assessment.basis == Assessment.Basis.FOUND and evidence is not None and evidence.performed_on < day


def _was_corrected_after(assessment: Assessment, version: Calibration) -> bool:
    """On the way to this version, and for a reason of its own."""
    return Retraction.objects.filter(
        replacement__original=version.lineage,
        replacement__lte=version.pk,
        at__gt=assessment.at,
        changes_figures=True,
        is_recomputation=False,
    ).exists()


def _revised(assessment: Assessment, version: Calibration, tables: Sequence[Table], is_overtaken: bool) -> list[Table]:
    """`tables` are those of a version of the assessment's subject. The new values never add to earlier changes."""
    if (evidence := assessment.evidence) is None:
        # The shift is from the subject's values, whichever version of them a result used.
        stated = _stored_tables(assessment.subject.pk)
        shifted = impact.shifted(stated, assessment.shift, assessment.point, assessment.uncertainty)
        corrected = _stored_tables(version.pk) if _was_corrected_after(assessment, version) else None
        return impact.with_shifted_rows(tables, stated, shifted, corrected)
    if assessment.basis == CORRECTED or is_overtaken:
        return _stored_tables(evidence.pk)
    altered = [
        name for name, day in last_altered(evidence, [evidence]).items() if day > assessment.subject.performed_on
    ]
    return impact.as_found_later(tables, _stored_tables(evidence.pk, Point.Stage.FOUND), altered)


def tables_in_hindsight(assessment: Assessment, version: int) -> list[Table]:
    return _revised(assessment, Calibration.objects.get(pk=version), _stored_tables(version), False)


class Hindsight:
    """Where two assessments speak of one value, the later in the sequence counts."""

    def __init__(self, assessments: Sequence[Assessment], recomputer: Recomputer) -> None:
        self.assessments, self.recomputer = assessments, recomputer
        self.versions = [set(versions_of(each)) for each in assessments]
        self.drift_uses = [set(drift_uses(each)) for each in assessments]
        # By calibration: its tables after the changes above it.
        self.recomputed: dict[int, list[Table]] = {}
        self._above, self._new, self._on_top_of = cache(self._find_above), cache(self._find_new), cache(self._joined)
        self.tables = cache(self._tables)

    def _about(self, source_id: int | None, day: date) -> list[int]:
        """Positions in `assessments`, here and below."""
        pairs = enumerate(zip(self.assessments, self.versions, strict=True))
        return [index for index, (each, versions) in pairs if source_id in versions and day >= (each.since or date.min)]

    def _reaching(self, use: StandardUse, day: date) -> set[int]:
        drifting = (index for index, uses in enumerate(self.drift_uses) if use.pk in uses)
        found = {*self._about(use.source_id, day), *drifting, *self._above(use.source_id)}
        return {index for index in found if self.assessments[index].pk not in use.assessments}

    def _find_above(self, calibration_id: int) -> set[int]:
        uses = StandardUse.objects.filter(calibration=calibration_id).annotate(day=F("calibration__performed_on"))
        return {index for use in uses for index in self._reaching(use, use.day)}

    def changing(self, source: Calibration, day: date) -> list[Assessment]:
        """Those that a new use of the source would take."""
        return [self.assessments[index] for index in sorted({*self._about(source.pk, day), *self._above(source.pk)})]

    def _joined(self, taken: Collection[int]) -> "Hindsight":
        earlier = Assessment.objects.filter(pk__in=taken).select_related("subject", "evidence")
        return Hindsight(
            [*(each for each in earlier if each not in self.assessments), *self.assessments], self.recomputer
        )

    def for_use(self, use: StandardUse, day: date, drift: bool) -> Sequence[Table] | None:
        """None where nothing is new to this use. What it took when it was completed stays taken."""
        if not self._reaching(use, day):
            return None
        hindsight = self._on_top_of(tuple(use.assessments)) if use.assessments else self
        needs_day = drift or any(each.since or each.basis == Assessment.Basis.FOUND for each in hindsight.assessments)
        return hindsight.tables(use.source, day if needs_day else date.max, drift, use.last_statement)

    def _recomputed(self, source: Calibration) -> list[Table]:
        if source.pk not in self.recomputed:
            loaded = for_recomputing([source.pk])[source.pk]
            sections = (self.recomputer.recompute(loaded, each, self.for_use, True) for each in loaded.sections.all())
            self.recomputed[source.pk] = [table for _changes, table in sections if table and table.rows]
        return self.recomputed[source.pk]

    def _find_new(self, source: Calibration, about: tuple[tuple[int, bool], ...]) -> list[Table] | None:
        if not (about or self._above(source.pk)):
            return None
        tables = self._recomputed(source) if self._above(source.pk) else _stored_tables(source.pk)
        # A correction gives the tables to which the others then apply.
        for index, is_overtaken in sorted(about, key=lambda each: self.assessments[each[0]].basis != CORRECTED):
            assessment = self.assessments[index]
            tables = _revised(assessment, source, tables, is_overtaken)
            source = assessment.evidence if assessment.basis == CORRECTED and assessment.evidence else source
        return tables

    def _tables(
        self, source: Calibration, day: date, drift: bool, last_statement: int, check_members: bool = False
    ) -> list[Table]:
        about = tuple((index, _is_overtaken(self.assessments[index], day)) for index in self._about(source.pk, day))
        new = self._new(source, about)
        if new is not None and not (drift or last_statement or check_members):
            return new
        used = tables_on(source, day, with_drift=drift, check_members=check_members, last_statement=last_statement)
        # Only its history has changed, through which the drift is now fitted.
        if new is None:
            return used
        # An as-found value holds the drift already.
        is_found = any(self.assessments[index].basis == Assessment.Basis.FOUND for index, _late in about)
        return impact.in_place_of(used, new, keep_drift_shift=not is_found)
