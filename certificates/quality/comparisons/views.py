import csv
import io
from functools import cached_property
from typing import Any

import django_filters
import django_tables2 as tables
from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from certificates.quality.comparisons import scoring, services
from certificates.quality.comparisons.chart import results_chart
from certificates.quality.comparisons.forms import ComparisonForm, ParticipantsForm, PointForm, latest_lines
from certificates.quality.comparisons.models import Comparison, ComparisonPoint
from certificates.quality.providers.selection import names_of_providers
from labsite.core.pages.details import RecordDetail, Tab
from labsite.core.pages.editing import RecordEdit, ServiceButton, ServiceForm
from labsite.core.pages.lists import Action, RecordList, StatusColumn
from labsite.core.roles import LAB_STAFF, MANAGERS

PARTICIPANT_COLUMNS = ("lab", "value", "U", "k")


class ComparisonFilter(django_filters.FilterSet):
    status = django_filters.ChoiceFilter(label=_("Status"), choices=Comparison.Status.choices)
    line = django_filters.NumberFilter(
        "supported__capability", label=_("Line of the scope"), min_value=1, max_value=10**9, decimal_places=0
    )


class ComparisonTable(tables.Table):
    title = tables.Column(linkify=True)
    reference = tables.Column()
    pilot = tables.Column()
    measured_on = tables.DateColumn()
    status = StatusColumn()


class ComparisonList(RecordList):
    queryset = Comparison.objects.all()
    table_class = ComparisonTable
    filterset_class = ComparisonFilter
    empty_text = _("Record each round that the lab takes part in. A passed one confirms lines of the scope.")
    actions = (Action(_("New round"), "comparison-add", LAB_STAFF),)


def _results(request: HttpRequest, comparison: Comparison) -> dict[str, Any]:
    return {
        "points": scoring.score_round(comparison),
        "limit_passes": scoring.limit_passes(comparison),
        "lines": latest_lines(Q(capability__in=comparison.supported.values("capability"))),
    }


class ComparisonDetail(RecordDetail):
    queryset = Comparison.objects.all()
    template_name = "certificates/comparisons/comparison.html"
    tabs = (Tab("results", _("Results"), "certificates/comparisons/results.html", _results),)


def chart(request: HttpRequest, pk: int) -> HttpResponse:
    """Loaded once in view, as a round may have many points."""
    point = get_object_or_404(ComparisonPoint, pk=pk)
    scored = scoring.score_point(point, scoring.limit_passes(point.comparison))
    return render(request, "certificates/comparisons/chart.html", {"chart": scored.lines and results_chart(scored)})


class ComparisonEdit(RecordEdit):
    roles = LAB_STAFF
    form_class = ComparisonForm
    template_name = "certificates/comparisons/form.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(pilots=names_of_providers(), **kwargs)

    def perform(self, form: ComparisonForm) -> Comparison:
        return services.save_comparison(self.user, form.instance, form.capabilities(), form.reason)


class Evaluate(ServiceButton):
    roles = MANAGERS
    queryset = Comparison.objects.all()

    def perform(self) -> Comparison:
        return services.evaluate_comparison(self.user, self.record, self.seen_version)


class Discard(ServiceButton):
    roles = LAB_STAFF
    queryset = Comparison.objects.all()

    def perform(self) -> str:
        services.discard_comparison(self.user, self.record, self.seen_version)
        return reverse("comparisons")


class PointEdit(RecordEdit):
    roles = LAB_STAFF
    form_class = PointForm
    template_name = "certificates/comparisons/point_form.html"
    service = staticmethod(services.save_point)

    @cached_property
    def comparison(self) -> Comparison:
        found: Comparison = (
            self.record.comparison if self.record else get_object_or_404(Comparison, pk=self.kwargs["round"])
        )
        return found

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"comparison": self.comparison}


class PointRemove(ServiceButton):
    roles = LAB_STAFF
    queryset = ComparisonPoint.objects.all()

    def perform(self) -> Comparison:
        return services.remove_point(self.user, self.record)


class Participants(ServiceForm):
    roles = LAB_STAFF
    queryset = ComparisonPoint.objects.all()
    form_class = ParticipantsForm
    introduction = _(
        "A row for each participant, under the headers lab, value, U and k, in the point's unit. The table takes the"
        " place of the present one."
    )

    def get_title(self) -> str:
        return gettext("Participants' results: %(point)s") % {"point": self.record}

    def get_initial(self) -> dict[str, Any]:
        text = io.StringIO()
        if rows := self.record.participants:
            writer = csv.DictWriter(text, PARTICIPANT_COLUMNS, dialect="excel-tab")
            writer.writeheader()
            writer.writerows(rows)
        return {"pasted": text.getvalue(), "seen_version": self.record.version}

    def perform(self, form: ParticipantsForm) -> ComparisonPoint:
        self.record.check_version(form.cleaned_data["seen_version"])
        self.record.participants = form.participants(self.record.unit)
        return services.save_point(self.user, self.record)
