"""The list page that every kind of record shares: search, filters in the URL, sorting and export."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import django_tables2 as tables
from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.text import capfirst, slugify
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views import View
from django_stubs_ext import StrOrPromise

from labsite.core.access import signed_in_user
from labsite.core.counting import CappedPaginator, count_up_to
from labsite.core.documents.sheets import to_csv, to_xlsx
from labsite.core.files.storage import CSV, XLSX, download
from labsite.core.roles import STAFF, Roles
from labsite.core.search import search
from labsite.core.templatetags.frame import status

PAGE_SIZE = 50
MAX_EXPORTED_ROWS = 100_000
NUMERIC = {"th": {"class": "number"}, "td": {"class": "number"}}
UNBROKEN = {"td": {"class": "text-nowrap"}}


@dataclass(frozen=True)
class Action:
    label: StrOrPromise
    url_name: str
    roles: Roles = STAFF


class StatusColumn(tables.Column):
    """Shows a record's `status` and `get_status_display()` as a badge."""

    def __init__(self, verbose_name: StrOrPromise = "", **options: Any) -> None:
        super().__init__(verbose_name or _("Status"), **options)

    def render(self, record: Any) -> str:
        return status(record)

    def value(self, record: Any) -> str:
        return str(record.get_status_display())


class RecordList(View):
    roles: Roles | None = None
    queryset: QuerySet[Any]
    table_class: type[tables.Table]
    filterset_class: Any = None
    search_fields: Sequence[str] = ("search_text",)
    template_name = "core/list_page.html"
    title: StrOrPromise = ""
    introduction: StrOrPromise = ""
    # Says what belongs here and how to begin, while the list is empty.
    empty_text: StrOrPromise = _("There is nothing here yet.")
    actions: Sequence[Action] = ()

    def get_queryset(self) -> QuerySet[Any]:
        return self.queryset.all()

    def get_extra_context(self) -> dict[str, Any]:
        return {}

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        records = search(self.get_queryset(), request.GET.get("search", ""), self.search_fields)
        title = self.title or capfirst(records.model._meta.verbose_name_plural)
        filters = self.filterset_class and self.filterset_class(request.GET, records, request=request)
        if filters:
            records = filters.qs if filters.is_valid() else records.none()
        table = self.table_class(records)
        tables.RequestConfig(request, paginate=False).configure(table)
        if (kind := request.GET.get("export")) in ("csv", "xlsx"):
            if count_up_to(records, MAX_EXPORTED_ROWS) <= MAX_EXPORTED_ROWS:
                return _exported(table, str(title), str(kind))
            too_many = gettext("An export holds at most %(limit)d rows. Narrow the list with a filter.")
            messages.error(request, too_many % {"limit": MAX_EXPORTED_ROWS})
        page = request.GET.get("page")
        table.paginator = CappedPaginator(table.rows, PAGE_SIZE, records, page)
        table.page = table.paginator.get_page(page)
        context = {
            "view": self,
            "title": title,
            "table": table,
            "filters": filters,
            "is_narrowed": any(value for name, value in request.GET.items() if name not in ("page", "sort")),
            "actions": [action for action in self.actions if signed_in_user(request).holds(action.roles)],
        }
        return render(request, self.template_name, context | self.get_extra_context())


def _exported(table: tables.Table, title: str, kind: str) -> HttpResponse:
    name = f"{slugify(title, allow_unicode=True)}.{kind}"
    if kind == "csv":
        return download(to_csv(table.as_values()), name, CSV)
    return download(to_xlsx({title: table.as_values()}), name, XLSX)
