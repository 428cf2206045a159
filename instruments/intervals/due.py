"""What falls due, for the due list, the dashboard, the calendar and the reminders."""

from datetime import timedelta

import django_filters
from django.db.models import F, Q, QuerySet
from django.utils.translation import gettext_lazy as _

from instruments.records.register import Instrument
from instruments.register.filters import OwnerFilter
from labsite.core.lab.models import lab_today

HORIZONS = [
    ("-1", _("Overdue")),
    ("7", _("Within a week")),
    ("30", _("Within 30 days")),
    ("90", _("Within 90 days")),
    ("365", _("Within a year")),
]
# What the lab answers for: its own instruments, and items whose owners agreed to a due date.
WATCHED = Q(customer=None) | Q(interval_agreed=True) | Q(parent__interval_agreed=True)


def falling_due() -> QuerySet[Instrument]:
    """A set stands for its members, except one that its last calibration left out."""
    dated = Instrument.objects.filter(due_on__isnull=False).exclude(hold=Instrument.Status.RETIRED)
    return dated.filter(Q(parent=None) | Q(due_on__lt=F("parent__due_on"))).order_by("due_on", "asset")


def due_within(instruments: QuerySet[Instrument], days: int) -> QuerySet[Instrument]:
    return instruments.filter(due_on__lte=lab_today() + timedelta(days))


class DueFilter(OwnerFilter):
    within = django_filters.ChoiceFilter(label=_("Due"), choices=HORIZONS, method="due_in")
    since = django_filters.DateFilter("due_on", "gte", label=_("From"))
    until = django_filters.DateFilter("due_on", "lte", label=_("Until"))

    def due_in(self, instruments: QuerySet[Instrument], name: str, days: str) -> QuerySet[Instrument]:
        return due_within(instruments, int(days))
