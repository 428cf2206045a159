from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from instruments.intervals.due import due_within, falling_due
from instruments.intervals.models import Proposal
from instruments.records.register import DUE_SOON, Instrument
from instruments.register.checks.filters import needing_attention
from instruments.register.checks.models import Check
from labsite.core.roles import LAB_STAFF, MANAGERS, Role
from labsite.core.templatetags.frame import status
from labsite.dashboard.panel import Panel

REGISTER_PANELS = [
    Panel(
        _("Own instruments due"),
        (*LAB_STAFF, Role.AUDITOR),
        lambda user: due_within(falling_due().filter(customer=None), DUE_SOON.days),
        "due",
        f"owner=lab&within={DUE_SOON.days}",
        _("Nothing is due within 30 days."),
        lambda instrument: format_html("{} {}", instrument.due_on, status(instrument)),
    ),
    Panel(
        _("Intermediate checks"),
        LAB_STAFF,
        lambda user: needing_attention(Check.objects.select_related("instrument")),
        "checks",
        "show=attention",
        _("No check is due or out of control."),
        status,
    ),
    Panel(
        _("In quarantine"),
        MANAGERS,
        lambda user: Instrument.objects.filter(hold=Instrument.Status.QUARANTINED).exclude(parent__hold="quarantined"),
        "instruments",
        "status=quarantined",
        _("Nothing is in quarantine."),
        lambda instrument: instrument.location,
    ),
    Panel(
        _("Intervals waiting for approval"),
        MANAGERS,
        lambda user: Proposal.objects.filter(status=Proposal.Status.PROPOSED).select_related("instrument"),
        "proposals",
        "status=proposed",
        _("No interval is waiting for approval."),
        lambda proposal: proposal.get_method_display(),
    ),
]
