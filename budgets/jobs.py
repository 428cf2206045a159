from django.utils.translation import gettext_lazy as _

from budgets.calculations.services import KIND
from budgets.documents import Result
from budgets.engine.calculation import ENGINE_VERSION, calculate
from budgets.evaluation import refusing
from budgets.records.calculations import Calculation
from labsite.core.jobs.kinds import ReportProgress, job_kind


def _load_engine() -> None:
    calculate({"model": "y = x^2", "inputs": {"x": {"readings": ["1.0", "1.1", "1.3"], "unit": "mm"}}})


@job_kind(KIND, _("Calculation"), model=Calculation, warm_up=_load_engine)
def run_calculation(calculation: Calculation, report_progress: ReportProgress) -> Result:
    # The software may have been upgraded while the job waited.
    if calculation.engine_version != ENGINE_VERSION:
        Calculation.objects.filter(pk=calculation.pk).update(engine_version=ENGINE_VERSION)
    with refusing():
        return calculate(calculation.document, progress=report_progress, rounding=calculation.rounding)
