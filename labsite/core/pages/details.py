"""The page that every record shares: a heading, tabs, and its history as the last of them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from django.core.paginator import Paginator
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _
from django.views.generic import DetailView
from django_stubs_ext import StrOrPromise

from labsite.core.audit.display import describe
from labsite.core.audit.trail import history
from labsite.core.pages.registry import Registry
from labsite.core.roles import Roles


@dataclass(frozen=True)
class Tab:
    key: str
    label: StrOrPromise
    template: str
    context: Callable[[HttpRequest, Any], dict[str, Any]] = lambda request, record: {}
    shown_for: Callable[[Any], bool] = lambda record: True
    # For one in TABS: the key of the tab that follows it.
    before: str = "history"


def _history(request: HttpRequest, record: Any) -> dict[str, Any]:
    page = Paginator(history(record), 30).get_page(request.GET.get("page"))
    return {"page": page, "entries": describe(page.object_list)}


HISTORY = Tab("history", _("History"), "core/audit/history.html", _history)
# Further tabs, by the model of the record.
TABS = Registry[Tab]()


class RecordDetail(DetailView[Any]):
    """The template extends core/record_page.html; `?tab=` picks the tab, and only its context is computed."""

    roles: Roles | None = None
    template_name = "core/record_page.html"
    context_object_name = "record"
    tabs: Sequence[Tab] = ()

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        tabs = [*self.tabs, HISTORY]
        for added in TABS.at(type(self.object)):
            tabs.insert([tab.key for tab in tabs].index(added.before), added)
        tabs = [tab for tab in tabs if tab.shown_for(self.object)]
        chosen = next((tab for tab in tabs if tab.key == self.request.GET.get("tab")), tabs[0])
        return super().get_context_data(tabs=tabs, tab=chosen, **kwargs) | chosen.context(self.request, self.object)
