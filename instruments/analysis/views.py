"""The index of analyses, and the page that every calculator shares."""

from typing import Any

from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views import View

from instruments.analysis.kept_series import save_series
from instruments.analysis.models import Series
from instruments.analysis.tool import TableTool, Tool
from instruments.analysis.tools import GROUPS
from instruments.analysis.tools.series import SeriesTool
from labsite.core.access import signed_in_user
from labsite.core.pages.forms import show_refusal
from labsite.core.roles import LAB_STAFF, STAFF


def index(request: HttpRequest) -> HttpResponse:
    groups = {
        heading: [{"route": f"analysis-{tool.key}", "title": tool.title, "summary": tool.summary} for tool in tools]
        for heading, tools in GROUPS.items()
    }
    if signed_in_user(request).holds(LAB_STAFF):
        summary = _("A line, polynomial or model through calibration points, with the uncertainty of its predictions.")
        next(iter(groups.values())).append({"route": "fit", "title": _("Curve fit"), "summary": summary})
    return render(request, "instruments/analysis/index.html", {"groups": groups, "kept": Series.objects.count()})


class ToolPage(View):
    """Calculating stores nothing, so it is open to every role."""

    roles = STAFF
    tool: type[Tool[Any]] = Tool
    template = "tool"

    def get(self, request: HttpRequest) -> HttpResponse:
        """`?example=1` fills in an example, and `?revision=3` a budget."""
        examples = {str(number): example.data for number, example in enumerate(self.tool.examples, 1)}
        data = examples.get(request.GET.get("example", ""))
        if "revision" in request.GET and "revision" in self.tool.base_fields:
            data = {"revision": request.GET["revision"]}
        initial = {name: field.initial for name, field in self.tool.base_fields.items() if field.initial is not None}
        return self.show(self.tool(data and initial | dict(data)))

    def post(self, request: HttpRequest) -> HttpResponse:
        form = self.tool(request.POST, request.FILES)
        if isinstance(form, SeriesTool) and "keep" in request.POST and form.is_valid():
            try:
                series = form.as_record(request.POST.get("title", "").strip())
                return redirect(save_series(signed_in_user(request), series, form.reasons))
            except ValidationError as error:
                form.title_faults = error.message_dict.pop("title", [])
                if not form.title_faults:
                    show_refusal(form, error)
        return self.show(form)

    def show(self, form: Tool[Any], **more: Any) -> HttpResponse:
        panels = form.panels() if form.is_valid() else []
        if isinstance(form, TableTool) and form.is_bound:
            form.paste_upload()
        may_keep = isinstance(form, SeriesTool) and signed_in_user(self.request).holds(LAB_STAFF)
        template = "outcome" if "HX-Request" in self.request.headers else self.template
        context = {"form": form, "panels": panels, "may_keep": may_keep, **more}
        return render(self.request, f"instruments/analysis/{template}.html", context)
