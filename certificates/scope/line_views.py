"""The pages of one line of the scope, and of its suspensions."""

from typing import Any

from django import forms
from django.core.paginator import Paginator
from django.db.models import Q
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext_lazy as _

from budgets.scope import services
from budgets.scope.lookup import version_on
from budgets.scope.models import Capability, Scope, ScopeLine, Suspension
from certificates.scope.charts import Trace, claim_chart
from certificates.scope.deriving import assume
from certificates.scope.forms import AssumptionsForm, LiftingForm, LineForm, SuspensionForm, initial_of
from certificates.scope.layout import ScopeRow
from certificates.scope.reviewing import Reviewer
from instruments.records.procedures import current_procedures
from labsite.core.audit.display import describe
from labsite.core.audit.trail import record_key
from labsite.core.lab.models import lab_today
from labsite.core.models import AuditEntry
from labsite.core.pages.details import HISTORY, RecordDetail, Tab
from labsite.core.pages.editing import RecordEdit, ServiceButton, ServiceForm
from labsite.core.roles import MANAGERS


def capability(request: HttpRequest, pk: int) -> HttpResponse:
    """A line's lasting address: it leads to the version in force, or else to the latest that has the line."""
    lines = get_object_or_404(Capability, pk=pk).lines.order_by("scope__number")
    line = lines.filter(scope=version_on(lab_today())).first() or lines.last()
    if line is None:
        raise Http404
    return redirect(line)


def _overview(request: HttpRequest, line: ScopeLine) -> dict[str, Any]:
    review = Reviewer(line.scope).review(line)
    traces = [Trace(support.cell, support.budget, support.continuous) for support in review.supports]
    return {
        "review": review,
        "row": ScopeRow(line, review.suspension),
        "chart": claim_chart(traces or [Trace(cell) for cell in line.claim.cells], line.measurand),
        "suspensions": line.capability.suspensions.select_related("by", "lifting__by"),
        "in_versions": line.capability.lines.select_related("scope").order_by("-scope__number"),
        "original": list(line.original.items()),
        "assumed_values": list(line.best_device.get("values", {}).items()),
        "today": lab_today(),
    }


class LineDetail(RecordDetail):
    queryset = ScopeLine.objects.select_related("scope")
    template_name = "certificates/scope/line.html"
    tabs = (Tab("overview", _("Overview"), "certificates/scope/line_overview.html", _overview),)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        context = super().get_context_data(**kwargs)
        if context["tab"] == HISTORY:  # through all versions, with its suspensions
            lines = [str(pk) for pk in self.object.capability.lines.values_list("pk", flat=True)]
            own = Q(
                record_type=ScopeLine._meta.label_lower,
                record_id__in=lines,
                owner__in=map(record_key, Scope.objects.all()),
            )
            entries = AuditEntry.objects.filter(own | Q(owner=record_key(self.object.capability)))
            page = Paginator(entries, 30).get_page(self.request.GET.get("page"))
            context |= {"page": page, "entries": describe(page.object_list)}
        return context


class LineEdit(RecordEdit):
    roles, form_class = MANAGERS, LineForm
    service = staticmethod(services.save_line)


class LineAdd(ServiceForm):
    roles, queryset, form_class = MANAGERS, Scope.objects.all(), LineForm
    title = _("New line of the scope")
    success_message = _("Saved. Check below how the CMC was read.")

    def perform(self, form: LineForm) -> ScopeLine:
        return services.save_lines(self.user, self.record, [form.instance])[0]


class LineRemove(ServiceButton):
    roles, queryset = MANAGERS, ScopeLine.objects.all()
    success_message = _("The line was removed from the draft.")

    def perform(self) -> Scope:
        self.record.check_version(self.seen_version)
        return services.remove_line(self.user, self.record)


class LineDevice(ServiceForm):
    roles, queryset = MANAGERS, ScopeLine.objects.all()
    title, success_message = _("Best existing device and standards"), _("Saved.")
    introduction = _(
        "The review evaluates the line's budget with these. What is left empty stays as the budget has it."
    )

    def get_initial(self) -> dict[str, Any]:
        return initial_of(self.record.best_device) | {"seen_version": self.record.version}

    def get_form(self, form_class: Any = None) -> AssumptionsForm:
        fitting = (each for each in current_procedures() if self.record.is_for(each.code, each.measurand))
        form = AssumptionsForm(next(fitting, None), **self.get_form_kwargs())
        form.fields["seen_version"] = forms.IntegerField(widget=forms.HiddenInput, required=False)
        return form

    def perform(self, form: AssumptionsForm) -> ScopeLine:
        self.record.check_version(form.cleaned_data["seen_version"])
        return assume(self.user, self.record, form.assumptions())


class LineSuspend(ServiceForm):
    roles, queryset, form_class = MANAGERS, ScopeLine.objects.all(), SuspensionForm
    title, submit_label, success_message = _("Suspend this line"), _("Suspend"), _("The line is suspended.")
    introduction = _(
        "Work on these days falls outside the scope, in this and every other version. "
        "Calibrations that are already completed keep their results; correct those that are affected."
    )

    def get_initial(self) -> dict[str, Any]:
        return {"first_day": lab_today()}

    def perform(self, form: SuspensionForm) -> ScopeLine:
        services.suspend_line(self.user, self.record.capability, **form.cleaned_data)
        return self.record  # type: ignore[no-any-return]


class SuspensionLift(ServiceForm):
    roles, queryset, form_class = MANAGERS, Suspension.objects.all(), LiftingForm
    title, submit_label, success_message = _("Lift the suspension"), _("Lift"), _("The suspension is lifted.")

    def get_initial(self) -> dict[str, Any]:
        return {"first_day": max(lab_today(), self.record.first_day)}

    def perform(self, form: LiftingForm) -> Suspension:
        return services.lift_suspension(self.user, self.record, **form.cleaned_data).suspension
