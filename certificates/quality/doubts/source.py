"""The one answer to "what speaks against this result?", as `instruments.doubts.asking` gives it to everybody."""

from collections.abc import Collection
from datetime import date

from certificates.quality.doubts import new_work
from certificates.quality.doubts.inquiry import Inquiry
from certificates.quality.doubts.uses import Use
from certificates.quality.impact.hindsight import Hindsight
from certificates.quality.impact.recomputing import Recomputer
from certificates.quality.nonconformities.models import Decision, Nonconformity
from certificates.quality.nonconformities.rulings import CONFIRMING, confirms
from instruments.doubts.asking import BetterTables, DraftWork
from instruments.doubts.doubt import Doubt, Kind, gravest_first
from instruments.records.calibrations import Calibration
from instruments.records.register import Instrument
from labsite.core.batching import batches


class DerivedDoubts:
    def about_results(self, calibrations: Collection[int]) -> dict[int, list[Doubt]]:
        found: dict[int, list[Doubt]] = {}
        for batch in batches(list(calibrations)):
            found |= Inquiry(batch).doubts(batch)
        return found

    def about_standard(self, standard: Instrument, day: date) -> list[Doubt]:
        source = standard.calibration_on(day)
        if source is None:
            return []
        inquiry = Inquiry([source.pk], [source.instrument_id])
        # The set's page shows what speaks against any of its pieces.
        pieces = [standard.pk] if standard.parent_id else list(standard.members.values_list("pk", flat=True))
        use = Use(inquiry.loaded[source.pk], day, pieces)
        return gravest_first([*new_work.without_better_value(inquiry, use), *new_work.against_new_use(inquiry, use)])

    def about_draft(self, work: DraftWork) -> list[tuple[str, Doubt]]:
        return new_work.about_draft(work)

    def is_open(self, nonconformity: int) -> bool:
        return Nonconformity.objects.filter(pk=nonconformity, status=Nonconformity.Status.OPEN).exists()

    def better_tables(self, source: Calibration, day: date, drift: bool, last_statement: int) -> BetterTables | None:
        if not Decision.objects.filter(kind__in=CONFIRMING, nonconformity__assessments__isnull=False).exists():
            return None
        inquiry = Inquiry([source.pk], [source.instrument_id])
        reaching = inquiry.through(Use(inquiry.loaded[source.pk], day)).revaluations
        # Corrected figures enter by themselves, once the calibrations in between are corrected.
        confirmed = {each.question for each in reaching if confirms(each.ruling) and each.kind != Kind.CORRECTED}
        hindsight = Hindsight(sorted(confirmed, key=lambda each: each.pk), Recomputer())
        if not (changing := hindsight.changing(source, day)):
            return None
        tables = hindsight.tables(source, day, drift, last_statement, True)
        return BetterTables(tables, [each.pk for each in changing])
