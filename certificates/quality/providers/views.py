from functools import cached_property
from typing import Any

import django_filters
import django_tables2 as tables
from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import HttpRequest
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from certificates.quality.providers import selection, services
from certificates.quality.providers.criteria import weigh
from certificates.quality.providers.forms import EvaluationForm, ProviderForm, SchemeForm
from certificates.quality.providers.models import Mean, Provider, RatingScheme
from labsite.core.errors import renaming_fields
from labsite.core.pages.details import RecordDetail, Tab
from labsite.core.pages.editing import RecordEdit, ServiceForm
from labsite.core.pages.lists import NUMERIC, Action, RecordList, StatusColumn
from labsite.core.roles import LAB_STAFF, MANAGERS


class ProviderFilter(django_filters.FilterSet):
    show = django_filters.ChoiceFilter(
        label=_("Show"), choices=[("due", _("To evaluate")), ("rejected", _("Not approved"))], method="narrow"
    )

    def narrow(self, providers: QuerySet[Provider], name: str, value: str) -> QuerySet[Provider]:
        return selection.to_evaluate(providers) if value == "due" else providers.filter(latest__is_approved=False)


class ProviderTable(tables.Table):
    name = tables.Column(linkify=True)
    accreditation = tables.Column()
    evaluated = tables.DateColumn(verbose_name=_("Evaluated"), accessor="latest__on")
    score = tables.Column(_("Score"), accessor="latest__score", attrs=NUMERIC)
    due = tables.DateColumn(verbose_name=_("Next evaluation"), accessor="latest__valid_until")
    status = StatusColumn(order_by=("latest__is_approved", "latest__valid_until"))

    def render_score(self, value: float) -> str:
        return f"{value:.2f}"


class ProviderList(RecordList):
    queryset = Provider.objects.select_related("latest")
    table_class = ProviderTable
    filterset_class = ProviderFilter
    template_name = "certificates/providers/providers.html"
    empty_text = _("Add the outside labs that calibrate your standards, then evaluate them.")
    actions = (Action(_("New provider"), "provider-add", LAB_STAFF), Action(_("Criteria"), "rating-schemes"))

    def get_extra_context(self) -> dict[str, Any]:
        return {"unlisted": selection.unlisted_names()}


def _evaluations(request: HttpRequest, provider: Provider) -> dict[str, Any]:
    return {"evaluations": provider.evaluations.select_related("by", "scheme")}


def _certificates(request: HttpRequest, provider: Provider) -> dict[str, Any]:
    found = selection.certificates_of(provider).select_related("instrument", "retraction")
    return {"page": Paginator(found, 50).get_page(request.GET.get("page"))}


class ProviderDetail(RecordDetail):
    queryset = Provider.objects.select_related("latest")
    template_name = "certificates/providers/provider.html"
    tabs = (
        Tab("evaluations", _("Evaluations"), "certificates/providers/evaluations.html", _evaluations),
        Tab("certificates", _("Certificates"), "certificates/providers/certificates.html", _certificates),
    )

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(schemes=RatingScheme.objects.all(), **kwargs)


class ProviderEdit(RecordEdit):
    roles = LAB_STAFF
    form_class = ProviderForm
    service = staticmethod(services.save_provider)


class Evaluate(ServiceForm):
    roles = MANAGERS
    queryset = Provider.objects.all()
    form_class = EvaluationForm
    introduction = _("Score each criterion from 0 to 10. An evaluation never changes; a later one takes its place.")
    submit_label = _("Evaluate")

    @cached_property
    def scheme(self) -> RatingScheme:
        return get_object_or_404(RatingScheme, pk=self.kwargs["scheme"])

    def get_title(self) -> str:
        return gettext("Evaluate by “%(criteria)s”") % {"criteria": self.scheme}

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"scheme": self.scheme}

    def perform(self, form: EvaluationForm) -> Provider:
        typed = form.cleaned_data
        self.scheme.check_version(typed["seen_version"])
        evaluation = services.evaluate_provider(
            self.user, self.record, self.scheme, form.scores(), typed["on"], typed["remarks"]
        )
        return evaluation.provider


class SchemeFilter(django_filters.FilterSet):
    mean = django_filters.ChoiceFilter(label=_("Mean"), choices=Mean.choices)


class SchemeTable(tables.Table):
    name = tables.Column(linkify=True)
    mean = tables.Column()
    weighting = tables.Column()
    pass_mark = tables.Column(attrs=NUMERIC, orderable=False)


class SchemeList(RecordList):
    queryset = RatingScheme.objects.all()
    table_class = SchemeTable
    filterset_class = SchemeFilter
    empty_text = _("A quality manager sets the criteria by which providers are evaluated, and their weights.")
    actions = (Action(_("New set of criteria"), "rating-scheme-add", MANAGERS),)


def _weighing(request: HttpRequest, scheme: RatingScheme) -> dict[str, Any]:
    return {"weighing": weigh(scheme)}


class SchemeDetail(RecordDetail):
    queryset = RatingScheme.objects.all()
    template_name = "certificates/providers/scheme.html"
    tabs = (Tab("criteria", _("Criteria"), "certificates/providers/criteria.html", _weighing),)


class SchemeEdit(RecordEdit):
    roles = MANAGERS
    form_class = SchemeForm
    template_name = "certificates/providers/scheme_form.html"

    def perform(self, form: SchemeForm) -> RatingScheme:
        rows = form.filled_rows()
        form.instance.criteria = list(rows.values())
        # Empty rows are left out, so a refusal's row may stand further down in the grid.
        in_grid = {
            f"criteria.{kept}.{key}": f"criteria.{shown}.{key}"
            for kept, shown in enumerate(rows)
            for key in form.columns
        }
        with renaming_fields(lambda name: in_grid.get(name, name)):
            return services.save_scheme(self.user, form.instance, form.reason)
