import django_filters
import django_tables2 as tables
from django.apps import apps
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext_lazy as _

from labsite.core.audit.chain import find_breaks
from labsite.core.audit.display import describe, kind_name, model_named
from labsite.core.audit.models import AuditEntry
from labsite.core.pages.lists import Action, RecordList
from labsite.core.records import Record


def _kinds() -> list[tuple[str, str]]:
    labels = [model._meta.label_lower for model in apps.get_models() if issubclass(model, Record)]
    return sorted(((label, kind_name(label)) for label in labels), key=lambda choice: choice[1])


class AuditFilter(django_filters.FilterSet):
    record_type = django_filters.ChoiceFilter(label=_("Kind of record"), choices=_kinds)
    since = django_filters.DateFilter("at", "date__gte", label=_("From"))
    until = django_filters.DateFilter("at", "date__lte", label=_("Until"))


class AuditTable(tables.Table):
    id = tables.Column(linkify=True)
    at = tables.DateTimeColumn()
    username = tables.Column()
    action = tables.Column(_("Action"), accessor="action_name", order_by="action")
    record_type = tables.Column()
    record_name = tables.Column()
    reason = tables.Column()

    def render_record_type(self, value: str) -> str:
        return kind_name(value)


class AuditList(RecordList):
    queryset = AuditEntry.objects.all()
    table_class = AuditTable
    filterset_class = AuditFilter
    introduction = _("Every change, by any route. Entries cannot be edited or removed.")
    actions = (Action(_("Check the trail"), "audit-check"),)


def entry(request: HttpRequest, pk: int) -> HttpResponse:
    found = get_object_or_404(AuditEntry, pk=pk)
    label, key = found.owner.split(":", 1)
    model = model_named(label)
    owner = model._base_manager.filter(pk=key).first() if model else None
    return render(request, "core/audit/entry.html", {"record": found, "entries": describe([found]), "owner": owner})


def check(request: HttpRequest) -> HttpResponse:
    context = {"breaks": list(find_breaks()), "total": AuditEntry.objects.count()}
    return render(request, "core/audit/check.html", context)
