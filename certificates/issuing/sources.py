"""A completed calibration with all that its certificate is made from, read once."""

from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

from django.db.models import Prefetch

from budgets.scope.lookup import Match, ScopeInForce, scope_on
from certificates.issuing.involvement import had_a_hand_in
from certificates.issuing.models import CertificateSettings
from instruments.calibrations.coverage import line_at
from instruments.calibrations.evaluation import with_sheets
from instruments.chain.graph import Chain, chain_of
from instruments.records.calibrations import Calibration, Result
from instruments.records.procedures import Procedure
from labsite.core.models import LabSettings, User


@dataclass(frozen=True)
class CertificateSources:
    calibration: Calibration
    lab: LabSettings
    settings: CertificateSettings

    @classmethod
    def load(cls, calibration_id: int) -> "CertificateSources":
        results = Prefetch("sections__points__result", Result.objects.defer("document", "components"))
        calibrations = with_sheets(Calibration.objects.select_related("operator", "retraction")).prefetch_related(
            results
        )
        return cls(calibrations.get(pk=calibration_id), LabSettings.load(), CertificateSettings.load())

    @cached_property
    def chain(self) -> Chain:
        return chain_of(self.calibration)

    @cached_property
    def procedures(self) -> list[Procedure]:
        return list(dict.fromkeys(each.procedure for each in self.calibration.sections.all() if each.procedure))

    @cached_property
    def results(self) -> list[Result]:
        return [point.result for section in self.calibration.sections.all() for point in section.points.all()]

    @cached_property
    def scope(self) -> ScopeInForce:
        """The scope of the day of the work, as it is on record now, less the lines that the lab has lost since."""
        then, kept = self._scope_on(self.calibration.performed_on), {each.capability_id for each in self._today.lines}
        lost = tuple(each for each in then.lines if each.capability_id not in kept)
        return replace(
            then, lines=tuple(each for each in then.lines if each not in lost), suspended=then.suspended + lost
        )

    @cached_property
    def _today(self) -> ScopeInForce:
        return self._scope_on(self.lab.today())

    def _scope_on(self, day: date) -> ScopeInForce:
        return scope_on(day) if self.lab.accredited_on(day) else ScopeInForce()

    @cached_property
    def scope_lines(self) -> dict[int, Match | None]:
        """By result."""
        return self._lines_in(self.scope)

    @cached_property
    def lines_today(self) -> dict[int, Match | None]:
        """A later version may have narrowed a line."""
        return self.scope_lines if self._today.version == self.scope.version else self._lines_in(self._today)

    def _lines_in(self, scope: ScopeInForce) -> dict[int, Match | None]:
        calibration = self.calibration
        return {
            point.result.pk: line_at(scope, calibration, section, point.result.at)
            for section in calibration.sections.all()
            if section.procedure
            for point in section.points.all()
        }

    @property
    def operator(self) -> User:
        """Who did the work, whoever corrected its record."""
        return (self.calibration.original or self.calibration).operator

    def was_done_by(self, user: User) -> bool:
        return had_a_hand_in(user, self.calibration)

    def is_accredited(self, result: Result) -> bool:
        """On the day of the work, and still on the day of issue."""
        return result.cmc is not None and bool(self.scope_lines.get(result.pk) and self.lines_today.get(result.pk))
