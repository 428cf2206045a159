"""The instrument's page, and the forms that start from it."""

from typing import Any

from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext_lazy as _

from instruments.chain.views import instrument_chain, instrument_drift
from instruments.doubts.asking import doubts_about_instrument
from instruments.doubts.models import flag_of_calibration
from instruments.doubts.showing import flag_badge, notices
from instruments.records.register import Attachment, Instrument
from instruments.register import services
from instruments.register.checks.chart import chart_of
from instruments.register.forms import AttachmentForm, EventForm, InstrumentForm, MembersForm
from instruments.register.labels import LabelPrinting
from instruments.register.status import explain_status
from labsite.core.documents.charts import plot_uri
from labsite.core.files.storage import download, read_file
from labsite.core.lab.models import lab_today
from labsite.core.pages.details import RecordDetail, Tab
from labsite.core.pages.editing import RecordEdit, ServiceForm
from labsite.core.pages.forms import ReasonForm
from labsite.core.roles import LAB_STAFF


def _overview(request: HttpRequest, instrument: Instrument) -> dict[str, Any]:
    holder = instrument.parent or instrument
    calibrations = holder.calibrations.exclude(status="discarded").select_related("retraction", "operator")
    if instrument.parent:
        calibrations = calibrations.filter(points__member=instrument).distinct()
    page = Paginator(calibrations.annotate(doubt_state=flag_of_calibration()), 20).get_page(request.GET.get("page"))
    return {"holder": holder, "page": page, "rows": [(each, flag_badge(each)) for each in page]}


def _members(request: HttpRequest, instrument: Instrument) -> dict[str, Any]:
    return {"members": instrument.members.order_by("id")}


def _events(request: HttpRequest, instrument: Instrument) -> dict[str, Any]:
    return {"events": instrument.events.select_related("recorded_by").reverse()}


def _attachments(request: HttpRequest, instrument: Instrument) -> dict[str, Any]:
    return {"attachments": instrument.attachments.select_related("added_by")}


def _checks(request: HttpRequest, instrument: Instrument) -> dict[str, Any]:
    charted = instrument.checks.exclude(last_on=None).order_by("-open_signals", "is_ended", "-last_on").first()
    return {"charted": charted, "image": charted and plot_uri(chart_of(charted).plot())}


def is_whole(instrument: Instrument) -> bool:
    return instrument.parent_id is None


class InstrumentDetail(LabelPrinting, RecordDetail):
    queryset = Instrument.objects.select_related("customer", "type", "parent")
    template_name = "instruments/register/instrument.html"
    tabs = (
        Tab("overview", _("Overview"), "instruments/register/instrument_overview.html", _overview),
        Tab("chain", _("Traceability"), "instruments/chain/chain.html", instrument_chain),
        Tab("drift", _("Drift"), "instruments/chain/drift.html", instrument_drift, lambda each: bool(each.level)),
        Tab("members", _("Members"), "instruments/register/members.html", _members, is_whole),
        Tab("events", _("Events"), "instruments/register/events.html", _events),
        Tab("checks", _("Checks"), "instruments/register/checks.html", _checks),
        Tab("attachments", _("Attachments"), "instruments/register/attachments.html", _attachments),
    )

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(
            status_reason=explain_status(self.object, lab_today()),
            signalling=self.object.checks.filter(open_signals__gt=0),
            **notices(self.object, doubts_about_instrument(self.object, lab_today())),
            **kwargs,
        )

    def labelled(self) -> QuerySet[Instrument]:
        return Instrument.objects.filter(pk=self.get_object().pk)


class InstrumentEdit(RecordEdit):
    roles = LAB_STAFF
    form_class = InstrumentForm
    service = staticmethod(services.save_instrument)


class StandardAdd(InstrumentEdit):
    title = _("New standard")

    def get_initial(self) -> dict[str, Any]:
        return {"level": Instrument.Level.WORKING, "interval_months": 12} | super().get_initial()


class InstrumentAction(ServiceForm):
    """A form about the instrument in the route."""

    roles = LAB_STAFF
    queryset = Instrument.objects.all()


def tab_url(instrument: Instrument, tab: str) -> str:
    return f"{instrument.get_absolute_url()}?tab={tab}"


class MembersAdd(InstrumentAction):
    form_class = MembersForm
    title = _("Add members")
    submit_label = _("Add members")
    success_message = _("The members are added.")

    def perform(self, form: MembersForm) -> str:
        services.add_members(self.user, self.record, form.cleaned_data["members"])
        return tab_url(self.record, "members")


class EventAdd(InstrumentAction):
    form_class = EventForm
    title = _("Record an event")
    introduction = _(
        "Damage and quarantine stop its use until a quality manager releases it. "
        "After a repair or an adjustment it needs a new calibration. An event cannot be edited later."
    )
    success_message = _("The event is recorded.")

    def get_initial(self) -> dict[str, Any]:
        return {"on": lab_today()} | self.request.GET.dict()

    def get_form(self, form_class: Any = None) -> Any:
        form = super().get_form(form_class)
        if not self.user.is_manager:
            form.fields["kind"].choices = [pair for pair in form.fields["kind"].choices if pair[0] != "release"]
        return form

    def perform(self, form: EventForm) -> str:
        form.instance.instrument = self.record
        services.record_event(self.user, form.instance)
        return tab_url(self.record, "events")


class AttachmentAdd(InstrumentAction):
    form_class = AttachmentForm
    title = _("Attach a file")
    submit_label = _("Attach")
    success_message = _("The file is attached.")

    def perform(self, form: AttachmentForm) -> str:
        upload = form.cleaned_data["file"]
        services.attach_file(self.user, self.record, upload.name, upload.read(), form.cleaned_data["note"])
        return tab_url(self.record, "attachments")


class AttachmentRemove(ServiceForm):
    roles = LAB_STAFF
    queryset = Attachment.objects.all()
    form_class = ReasonForm
    title = _("Remove an attachment")
    submit_label = _("Remove")
    success_message = _("The attachment is removed.")
    template_name = "instruments/register/part_form.html"

    def perform(self, form: ReasonForm) -> str:
        services.remove_attachment(self.user, self.record, form.cleaned_data["reason"])
        return tab_url(self.record.instrument, "attachments")


def attachment_file(request: HttpRequest, pk: int) -> HttpResponse:
    attachment = get_object_or_404(Attachment, pk=pk)
    return download(read_file(attachment.file_id), attachment.name)
