"""What speaks against these results? Doubts are gathered from the top of the chain down."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from datetime import datetime
from functools import cache, cached_property

from django.db.models import Q
from django.utils.translation import gettext as _

from certificates.engine.impact import Effect
from certificates.issuing.models import WITH_STATUS, Certificate
from certificates.quality.doubts import claims, lapses, misprints
from certificates.quality.doubts.holds import DatedHold, all_holds, blanket_halts, holds_standard
from certificates.quality.doubts.incidents import Incidents
from certificates.quality.doubts.revaluations import Revaluation, Revaluations
from certificates.quality.doubts.room import room_doubts
from certificates.quality.doubts.settling import Acceptances
from certificates.quality.doubts.uses import StandardHistories, Use, results_of
from certificates.quality.doubts.weighing import EffectWeigher, judge, taken
from certificates.quality.nonconformities.rulings import confirms
from instruments.chain.graph import Link, links_above, load_ancestry
from instruments.doubts.doubt import Doubt, Kind, gravest_first, gravest_holding
from instruments.records.calibrations import Calibration, Point
from labsite.core.lab.models import LabSettings


@dataclass
class InheritedDoubts:
    """What a calibration passes on to the work below it. A revaluation is weighed anew for each result."""

    doubts: list[Doubt] = field(default_factory=list)
    revaluations: list[Revaluation] = field(default_factory=list)
    # Confirmed, and in its figures already.
    taken: list[Revaluation] = field(default_factory=list)


def _broken(link: Link, revaluations: Revaluations) -> Iterator[Doubt]:
    source = link.calibration
    for fault in link.faults:
        # Corrected figures can be weighed.
        if fault.element == "uncertainty" and revaluations.corrected(source.lineage):
            continue
        named = {"calibration": source, "element": fault.label, "reason": fault.reason}
        yield Doubt(
            key=f"link:{source.lineage}:{fault.element}" + f":{link.day}" * (fault.element == "interval"),
            kind=Kind.LINK,
            on=link.day,
            text=_("%(calibration)s fails “%(element)s”. %(reason)s") % named,
            url=source.get_absolute_url(),
            step=_("Mend that record, or correct this calibration so that it rests on a sound one."),
            step_url=source.get_absolute_url(),
            can_be_accepted=True,
        )


class Inquiry:
    """Reads the chains of completed calibrations once. It writes nothing."""

    def __init__(
        self, calibrations: Collection[int], standards: Collection[int] = (), asking: Collection[int] = ()
    ) -> None:
        """`asking` is the evidence that an outer inquiry is asking about: two standards may vouch for each other."""
        self.asking = asking
        self.lab, self.loaded = LabSettings.load(), load_ancestry(calibrations)
        used = {use.standard_id for each in self.loaded.values() for use in each.standarduses.all()} | set(standards)
        self.histories = StandardHistories(used)
        self.revaluations, self.incidents = Revaluations(used, self.histories), Incidents(used, self.histories)
        self.accreditation, self.acceptances, self.scales = (
            claims.Accreditation(self.lab),
            Acceptances(),
            EffectWeigher(),
        )
        self.burden_of, self.against_evidence = cache(self._burden_of), cache(self._against_evidence)

    @cached_property
    def holds(self) -> list[DatedHold]:
        return all_holds()

    @cached_property
    def halts(self) -> list[Doubt]:
        return list(blanket_halts())

    def _is_mended(self, calibration: Calibration, held: DatedHold) -> bool:
        """By a correction after the decision to amend. Work that was not itself named must have other results."""
        if not (held.ruling and confirms(held.ruling) and calibration.original_id):
            return False
        versions = Calibration.objects.filter(Q(pk=calibration.lineage) | Q(original=calibration.lineage))
        then = versions.filter(completed_at__lte=held.ruling.at).order_by("pk").last()
        if then is None or then.pk >= calibration.pk:
            return False
        return held.hold.calibration_id is not None or results_of(then.pk) != results_of(calibration.pk)

    def _names(self, held: DatedHold, calibration: Calibration, uses: list[Use]) -> bool:
        hold = held.hold
        if hold.calibration:
            return hold.calibration.lineage == calibration.lineage
        if calibration.is_outside or not held.covers(calibration.performed_on, first_completed(calibration)):
            return False
        if hold.line_id:
            return any(line == hold.line_id for _result, line in self.accreditation.lines_of(calibration))
        if hold.procedure_id:
            return any(section.procedure_id == hold.procedure_id for section in calibration.sections.all())
        return any(holds_standard(held, use, self.histories) for use in uses)

    def _against_evidence(self, revaluation: Revaluation) -> list[Doubt]:
        evidence = revaluation.derived.evidence
        if revaluation.kind != Kind.FOUND or evidence is None or evidence.pk in self.asking:
            return []
        found = Inquiry([evidence.pk], asking={*self.asking, evidence.pk}).doubts([evidence.pk])[evidence.pk]
        worst = gravest_holding(each for each in found if each.is_about_results)
        return [lapses.evidence_is_in_doubt(evidence, worst)] if worst else []

    def _lapsed(self, use: Use, taken: list[Revaluation]) -> Iterator[Doubt]:
        yield from (doubt for each in taken for doubt in self.against_evidence(each))
        yield from (lapses.shift_is_left_behind(each, use.source) for each in self.revaluations.left_behind(use))
        for assessment in filter(None, map(self.revaluations.by_id.get, use.stored.assessments if use.stored else ())):
            # Where another calibration has taken the evidence's place, that one is weighed.
            if assessment.basis == Kind.FOUND and self.revaluations.found(assessment.subject.lineage) is None:
                yield lapses.evidence_is_gone(assessment)

    def through(self, use: Use) -> InheritedDoubts:
        """All that comes to a piece of work by one use of a standard."""
        above = self.burden_of(use.source.pk)
        reaching = [*above.revaluations, *self.revaluations.of(use)]
        newly_taken = [each for each in reaching if each.was_taken_by(use)]
        return InheritedDoubts(
            [*above.doubts, *self.incidents.of(use), *self._lapsed(use, newly_taken)],
            [each for each in reaching if each not in newly_taken],
            [*above.taken, *newly_taken],
        )

    def _burden_of(self, pk: int) -> InheritedDoubts:
        calibration = self.loaded[pk]
        uses = [
            Use(self.loaded[each.source_id], calibration.performed_on, each.pieces, each)
            for each in calibration.standarduses.all()
            if each.source_id
        ]
        parts = [self.through(use) for use in uses]
        doubts = [doubt for part in parts for doubt in part.doubts]
        for link in links_above(self.loaded, calibration, self.lab):
            doubts += _broken(link, self.revaluations)
        doubts += misprints.of_specifications(calibration, of_standards=True)
        named = (held for held in self.holds if self._names(held, calibration, uses))
        doubts += [held.doubt() for held in named if not self._is_mended(calibration, held)]
        return InheritedDoubts(
            gravest_first(self.acceptances.apply(doubts, calibration.lineage)),
            list(dict.fromkeys(each for part in parts for each in part.revaluations)),
            list(dict.fromkeys(each for part in parts for each in part.taken)),
        )

    def _weighed(self, counting: Collection[int], certified: Collection[int]) -> Iterator[tuple[int, Doubt]]:
        reached: dict[Revaluation, list[int]] = defaultdict(list)
        for pk in counting:
            for revaluation in self.burden_of(pk).revaluations:
                reached[revaluation].append(pk)
        for revaluation, ids in reached.items():
            assessed = self.scales.assessed(revaluation, ids)
            # A report on a stated shift stays true. One on a later calibration does not know of a repair filed since.
            known = assessed if revaluation.kind == Kind.SHIFT else {}
            missing = [pk for pk in ids if pk not in known]
            effects = known | (self.scales.weigh(revaluation, missing) if missing else {})
            for pk in ids:
                effect = effects.get(pk, Effect.UNKNOWN)
                yield pk, judge(revaluation, effect, is_assessed=pk in assessed, is_certified=pk in certified)

    def _about_its_certificate(
        self, calibration: Calibration, certificate: Certificate | None, was_adjusted: bool
    ) -> Iterator[Doubt]:
        if certificate:
            yield from [claims.retracted(calibration, certificate)] if calibration.is_retracted else []
            yield from self.accreditation.of_issued(calibration, certificate)
            yield from claims.misstated(certificate) if was_adjusted else ()

    def before_issue(self, calibration: Calibration) -> list[Doubt]:
        doubts = [*self.halts, *self.accreditation.before_issue(calibration)]
        return self.acceptances.apply(doubts, calibration.lineage)

    def doubts(self, calibrations: Collection[int]) -> dict[int, list[Doubt]]:
        """By calibration. One that was replaced or withdrawn has none, unless a certificate for it is in force."""
        done = [pk for pk in calibrations if pk in self.loaded and self.loaded[pk].completed_at]
        issued = Certificate.objects.filter(WITH_STATUS["issued"], calibration__in=done).defer("snapshot")
        certificates = {each.calibration_id: each for each in issued}
        drafted = set(
            Certificate.objects.filter(stage="draft", calibration__in=done).values_list("calibration", flat=True)
        )
        left = Point.objects.filter(calibration__in=certificates, stage=Point.Stage.LEFT)
        adjusted = set(left.order_by().values_list("calibration", flat=True).distinct() if certificates else ())
        counting = [pk for pk in done if pk in certificates or not self.loaded[pk].is_retracted]
        found: dict[int, list[Doubt]] = {pk: [] for pk in calibrations}
        for pk, doubt in (*self._weighed(counting, certificates), *room_doubts(counting, self.lab)):
            found[pk].append(doubt)
        for pk in counting:
            calibration, burden = self.loaded[pk], self.burden_of(pk)
            own = [*found[pk], *self._about_its_certificate(calibration, certificates.get(pk), pk in adjusted)]
            own += misprints.of_specifications(calibration, of_standards=False)
            doubts = [*self.acceptances.apply(own, calibration.lineage), *burden.doubts, *map(taken, burden.taken)]
            if not (calibration.is_outside or calibration.is_retracted) and (pk in drafted or pk not in certificates):
                doubts += self.before_issue(calibration)
            else:
                doubts = [each for each in doubts if not each.only_before_issue]
            found[pk] = gravest_first(doubts)
        return found


def first_completed(calibration: Calibration) -> datetime | None:
    """A correction is no new work."""
    return (calibration.original or calibration).completed_at
