from typing import Any

import django_filters
import django_tables2 as tables
from django import forms
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from instruments.doubts.models import flag_of_instrument
from instruments.intervals.due import DueFilter, falling_due
from instruments.intervals.models import Proposal, Reminder
from instruments.records.register import Instrument
from instruments.register.lists import DatedTable, InstrumentList
from labsite.core.lab.models import lab_today
from labsite.core.pages.lists import NUMERIC, UNBROKEN, Action, RecordList, StatusColumn


class DueTable(DatedTable):
    days_left = tables.Column(_("Days left"), accessor="due_on", attrs=NUMERIC)
    customer = tables.Column(linkify=True)
    # In exports only.
    serial = tables.Column(visible=False)
    calibrated_on = tables.Column(visible=False)

    class Meta:
        sequence = ("due_on", "days_left", "asset", "description", "serial", "customer", "...")

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.today = lab_today()

    def render_days_left(self, value: Any) -> int:
        return int((value - self.today).days)


class DueList(InstrumentList):
    table_class = DueTable
    filterset_class = DueFilter
    template_name = "instruments/intervals/due.html"
    title = _("Due list")
    empty_text = _("Nothing has a due date yet. It is set when an instrument with an interval is calibrated.")
    actions = (
        Action(_("Interval proposals"), "proposals"),
        Action(_("Calendar feed"), "calendar"),
        Action(_("Reminders"), "reminders"),
    )

    def get_queryset(self) -> QuerySet[Instrument]:
        return falling_due().select_related("customer").annotate(doubt_state=flag_of_instrument())

    def get_extra_context(self) -> dict[str, Any]:
        return {"failed": Reminder.objects.filter(sent_at=None).exclude(error="").first()}


class ProposalTable(tables.Table):
    instrument = tables.Column(linkify=lambda record: record.get_absolute_url(), order_by="instrument__asset")
    method = tables.Column()
    current_months = tables.Column(attrs=NUMERIC)
    months = tables.Column(attrs=NUMERIC)
    proposed_on = tables.Column(attrs=UNBROKEN)
    status = StatusColumn()
    decided_by = tables.Column(order_by="decided_by__name")
    decided_on = tables.Column(attrs=UNBROKEN)


class ProposalFilter(django_filters.FilterSet):
    class Meta:
        model = Proposal
        fields = ["status", "method"]


class ProposalList(RecordList):
    queryset = Proposal.objects.select_related("instrument", "decided_by").defer("plot")
    table_class = ProposalTable
    filterset_class = ProposalFilter
    search_fields = ("instrument__search_text",)
    empty_text = _("The Interval tab of an instrument shows what its history suggests, and puts it to a manager.")


class ReminderTable(tables.Table):
    instrument = tables.Column(linkify=True, order_by="instrument__asset")
    due_on = tables.Column(attrs=UNBROKEN)
    overdue = tables.Column(_("Reminder"))
    user = tables.Column(order_by="user__name")
    sent_at = tables.DateTimeColumn()
    error = tables.Column()

    def render_overdue(self, value: bool) -> str:
        return str(_("Overdue") if value else _("Due soon"))


class ReminderFilter(django_filters.FilterSet):
    unsent = django_filters.BooleanFilter(
        "sent_at",
        "isnull",
        label=_("Not sent yet"),
        widget=forms.Select(choices=[("", _("All")), ("true", _("Yes")), ("false", _("No"))]),
    )


class ReminderList(RecordList):
    queryset = Reminder.objects.select_related("instrument", "user")
    table_class = ReminderTable
    filterset_class = ReminderFilter
    search_fields = ("instrument__search_text", "user__search_text")
    introduction = _(
        "Engineers and quality managers get a mail when a due date comes near, and another when it has passed. "
        "The lead time is a lab setting."
    )
    empty_text = _("No reminder has been sent yet.")
