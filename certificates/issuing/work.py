"""A completed calibration with all that its certificate is made from, read once."""

from dataclasses import dataclass
from functools import cached_property

from django.db.models import Prefetch

from budgets.scope.lookup import Match, scope_on
from certificates.issuing.models import CertificateSettings
from instruments.calibrations.evaluation import with_sheets
from instruments.calibrations.models import Calibration, Result
from instruments.chain.graph import Chain, chain_of
from instruments.procedures.models import Procedure
from labsite.core.models import LabSettings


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
    def scope_lines(self) -> dict[int, Match | None]:
        """By result. The scope of that day is asked again: a line may have been suspended from an earlier date."""
        calibration = self.calibration
        if not self.lab.accredited_on(calibration.performed_on):
            return {}
        scope = scope_on(calibration.performed_on)
        return {
            point.result.pk: scope.match(
                method=section.procedure.code,
                measurand=section.procedure.measurand,
                value=point.result.at,
                unit=section.unit,
                result_unit=section.result_unit,
                parameters=section.parameters,
                on_site=bool(calibration.place),
            )
            for section in calibration.sections.all()
            if section.procedure
            for point in section.points.all()
        }

    def is_accredited(self, result: Result) -> bool:
        return result.cmc is not None and self.scope_lines.get(result.pk) is not None
