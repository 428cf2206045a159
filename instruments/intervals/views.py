from typing import Any

from django import forms
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from instruments.intervals import services
from instruments.intervals.calendar_feed import create_feed, due_calendar, opens_feed, revoke_feed
from instruments.intervals.models import CalendarFeed, Proposal, Usage
from instruments.records.register import Instrument
from instruments.register.views import InstrumentAction, tab_url
from labsite.core.access import allow, public, signed_in_user
from labsite.core.documents.charts import plot_uri
from labsite.core.lab.models import lab_today
from labsite.core.limits.rates import rate_limited
from labsite.core.pages.details import RecordDetail, Tab
from labsite.core.pages.editing import ServiceButton, ServiceForm
from labsite.core.pages.forms import ReasonForm
from labsite.core.roles import LAB_STAFF, MANAGERS, STAFF
from labsite.metrology.plots import plot_from


class ExtensionForm(ReasonForm):
    field_order = ["until", "reason"]

    until = forms.DateField(label=_("Last valid day"))


class ExtensionAdd(InstrumentAction):
    roles = MANAGERS
    form_class = ExtensionForm
    title = _("Extend the due date")
    introduction = _(
        "An extension counts from today, and cannot be edited later. "
        "Say what shows that the instrument is still fit, such as its intermediate checks."
    )
    submit_label = _("Approve the extension")
    success_message = _("The due date is extended.")

    def perform(self, form: ExtensionForm) -> str:
        services.extend_due_date(self.user, self.record, **form.cleaned_data)
        return tab_url(self.record, "interval")


class UsageForm(forms.ModelForm[Usage]):
    class Meta:
        model = Usage
        fields = ["hours", "on", "note"]


class UsageAdd(InstrumentAction):
    form_class = UsageForm
    title = _("Log hours of use")
    introduction = _("Give the hours since the last entry, not a meter's total. Make an entry at each calibration.")
    success_message = _("The hours are logged.")

    def get_initial(self) -> dict[str, Any]:
        return {"on": lab_today()}

    def perform(self, form: UsageForm) -> str:
        form.instance.instrument = self.record
        services.log_usage(self.user, form.instance)
        return tab_url(self.record, "interval")


class UsageRemove(ServiceForm):
    roles = LAB_STAFF
    queryset = Usage.objects.all()
    form_class = ReasonForm
    template_name = "instruments/register/part_form.html"
    title = _("Remove an entry of use")
    submit_label = _("Remove")

    def perform(self, form: ReasonForm) -> str:
        services.remove_usage(self.user, self.record, form.cleaned_data["reason"])
        return tab_url(self.record.instrument, "interval")


class ProposalAdd(ServiceButton):
    roles = LAB_STAFF
    queryset = Instrument.objects.all()
    success_message = _("The proposal waits for a quality manager.")

    def perform(self) -> Proposal:
        return services.propose_interval(self.user, self.record, self.request.POST.get("method", ""))


def _reasoning(request: HttpRequest, proposal: Proposal) -> dict[str, Any]:
    return {"image": plot_uri(plot_from(proposal.plot)) if proposal.plot else ""}


class ProposalDetail(RecordDetail):
    queryset = Proposal.objects.select_related("instrument")
    template_name = "instruments/intervals/proposal.html"
    tabs = (Tab("overview", _("Overview"), "instruments/intervals/proposal_overview.html", _reasoning),)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        waiting = self.object.status == Proposal.Status.PROPOSED
        outdated = waiting and services.is_outdated(self.object)
        return super().get_context_data(waiting=waiting, outdated=outdated, **kwargs)


class ProposalApprove(ServiceButton):
    roles = MANAGERS
    queryset = Proposal.objects.all()
    success_message = _("The interval applies from the next calibration.")

    def perform(self) -> Proposal:
        return services.approve_proposal(self.user, self.record)


class ProposalReject(ServiceForm):
    roles = MANAGERS
    queryset = Proposal.objects.all()
    form_class = ReasonForm
    title = _("Reject the proposal")
    submit_label = _("Reject")

    def perform(self, form: ReasonForm) -> Proposal:
        return services.reject_proposal(self.user, self.record, form.cleaned_data["reason"])


@allow(STAFF)
@never_cache
def calendar(request: HttpRequest) -> HttpResponse:
    user, address = signed_in_user(request), ""
    if request.method == "POST":
        if "revoke" in request.POST:
            revoke_feed(user)
            messages.success(request, _("The address no longer works."))
            return redirect("calendar")
        address = create_feed(user)
    context = {"address": address, "feed": CalendarFeed.objects.filter(user=user).first()}
    return render(request, "instruments/intervals/calendar.html", context)


@public
@rate_limited(reading="calendar")
@require_safe
@never_cache
def feed(request: HttpRequest, key: str) -> HttpResponse:
    if not opens_feed(key):
        raise Http404
    return HttpResponse(due_calendar(), content_type="text/calendar; charset=utf-8")
