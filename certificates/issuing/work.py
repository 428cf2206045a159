"""A completed calibration with all that its certificate is made from, read once."""

from dataclasses import dataclass
from functools import cached_property

from django.db.models import Prefetch, Q

from budgets.scope.lookup import Match, ScopeInForce, scope_on
from certificates.issuing.models import CertificateSettings
from instruments.calibrations.coverage import line_at
from instruments.calibrations.evaluation import with_sheets
from instruments.calibrations.models import Calibration, Point, Result
from instruments.chain.graph import Chain, chain_of
from instruments.procedures.models import Procedure
from labsite.core.audit.models import AuditEntry
from labsite.core.audit.trail import record_key
from labsite.core.models import LabSettings, User


@dataclass(frozen=True)
class Work:
    calibration: Calibration
    lab: LabSettings
    settings: CertificateSettings

    @classmethod
    def load(cls, calibration_id: int) -> "Work":
        results = Prefetch("sections__points__result", Result.objects.defer("document", "budget", "components"))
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
        """The scope of that day is asked again: a line may have been suspended from an earlier date."""
        day = self.calibration.performed_on
        return scope_on(day) if self.lab.accredited_on(day) else ScopeInForce()

    @cached_property
    def scope_lines(self) -> dict[int, Match | None]:
        """By result."""
        calibration = self.calibration
        return {
            point.result.pk: line_at(self.scope, calibration, section, point.result.at)
            for section in calibration.sections.all()
            if section.procedure
            for point in section.points.all()
        }

    @property
    def operator(self) -> User:
        """Who did the work, whoever corrected its record."""
        return (self.calibration.original or self.calibration).operator

    def was_done_by(self, user: User) -> bool:
        """Whether they opened this calibration or an earlier version of it, or typed into its tables."""
        lineage = self.calibration.lineage
        versions = Calibration.objects.filter(Q(pk=lineage) | Q(original=lineage), status="completed")
        typed = AuditEntry.objects.filter(
            owner__in=[record_key(each) for each in versions], user=user, record_type=Point._meta.label_lower
        )
        return any(each.operator_id == user.pk for each in versions) or typed.exists()

    def is_accredited(self, result: Result) -> bool:
        return result.cmc is not None and self.scope_lines.get(result.pk) is not None
