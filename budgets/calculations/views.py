from typing import Any

import django_filters
import django_tables2 as tables
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext_lazy as _

from budgets.calculations import services
from budgets.documents import BadDocument
from budgets.engine.document.reading import write_yaml
from budgets.evaluation import evaluate_at_once
from budgets.records.calculations import Calculation
from budgets.records.revisions import Revision
from labsite.core.files.storage import YAML, download
from labsite.core.jobs.models import JobStatus
from labsite.core.pages.details import RecordDetail, Tab
from labsite.core.pages.editing import ServiceButton
from labsite.core.pages.lists import NUMERIC, RecordList, StatusColumn
from labsite.core.roles import LAB_STAFF


class CalculationTable(tables.Table):
    id = tables.Column(_("No."), attrs=NUMERIC)
    title = tables.Column(linkify=True)
    status = StatusColumn()
    seed = tables.Column(_("Monte Carlo seed"), attrs=NUMERIC)
    engine_version = tables.Column()
    owner = tables.Column(order_by="owner__name")
    created_at = tables.DateTimeColumn()


class CalculationFilter(django_filters.FilterSet):
    status = django_filters.ChoiceFilter(label=_("Status"), choices=JobStatus.choices)


class CalculationList(RecordList):
    queryset = Calculation.objects.defer("document", "result").select_related("owner")
    table_class = CalculationTable
    filterset_class = CalculationFilter
    empty_text = _("Each calculation, from a budget's page or the API, is kept here and can be run again.")


class CalculationDetail(RecordDetail):
    queryset = Calculation.objects.select_related("owner")
    template_name = "budgets/calculations/calculation.html"
    tabs = (Tab("result", _("Result"), "budgets/calculations/overview.html"),)


def monte_carlo(request: HttpRequest, pk: int) -> HttpResponse:
    """For the editor: the progress of a run, and then its outcome."""
    calculation = get_object_or_404(Calculation, pk=pk)
    warnings = []
    if calculation.is_done:
        try:
            on_show = (evaluate_at_once(calculation.document) or {}).get("warnings", ())
        except BadDocument:  # an earlier engine took it
            on_show = ()
        warnings = [warning for warning in calculation.result["warnings"] if warning not in on_show]
    return render(request, "budgets/calculations/in_editor.html", {"calculation": calculation, "warnings": warnings})


def document(request: HttpRequest, pk: int) -> HttpResponse:
    calculation = get_object_or_404(Calculation, pk=pk)
    return download(write_yaml(calculation.document).encode(), f"calculation-{pk}.yaml", YAML)


class Calculate(ServiceButton):
    roles = LAB_STAFF
    queryset = Revision.objects.all()
    monte_carlo = False

    def perform(self) -> Any:
        revision = self.record
        calculation = services.submit_calculation(self.user, revision.document, self.monte_carlo, revision)
        # Once sent for review, a revision's page keeps to the result that was sent.
        return revision if revision.is_editable else calculation


class Repeat(ServiceButton):
    roles = LAB_STAFF
    queryset = Calculation.objects.all()

    def perform(self) -> Calculation:
        return services.repeat_calculation(self.user, self.record)
