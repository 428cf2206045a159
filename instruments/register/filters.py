"""Filters that the register's pages and its REST lists share."""

from datetime import date

import django_filters
from django import forms
from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _

from instruments.doubts.models import DOUBTED, flags_in_force
from instruments.records.register import DUE_SOON, Customer, Instrument, InstrumentType
from labsite.core.lab.models import lab_today

Instruments = QuerySet[Instrument]

STANDARDS = ~Q(level="")
OWNERS = {"standards": STANDARDS, "lab": Q(customer=None), "customers": Q(customer__isnull=False)}
OWNER_CHOICES = [("standards", _("Standards")), ("lab", _("All the lab's own")), ("customers", _("Customers' items"))]
SEARCHED = ("search_text", "customer__search_text")


def having_status(status: str, today: date) -> Q:
    """`Instrument.status` as a condition for the database."""
    by_date: dict[str, Q] = {
        Instrument.Status.OVERDUE: Q(due_on__lt=today),
        Instrument.Status.DUE_SOON: Q(due_on__range=(today, today + DUE_SOON)),
        Instrument.Status.VALID: Q(due_on=None) | Q(due_on__gt=today + DUE_SOON),
    }
    return Q(hold="") & by_date[status] if status in by_date else Q(hold=status)


class StatusFilter(django_filters.FilterSet):
    status = django_filters.ChoiceFilter(label=_("Status"), choices=Instrument.Status.choices, method="with_status")
    doubt = django_filters.ChoiceFilter(label=_("Doubts"), choices=DOUBTED, method="in_doubt")

    def in_doubt(self, instruments: Instruments, name: str, value: str) -> Instruments:
        return instruments.filter(pk__in=flags_in_force().values("instrument"))

    def with_status(self, instruments: Instruments, name: str, status: str) -> Instruments:
        return instruments.filter(having_status(status, lab_today()))


class OwnerFilter(django_filters.FilterSet):
    owner = django_filters.ChoiceFilter(label=_("Whose"), choices=OWNER_CHOICES, method="owned_by")
    # Set by links from the customer's and the type's page.
    customer = django_filters.ModelChoiceFilter(queryset=Customer.objects.all(), widget=forms.HiddenInput)
    type = django_filters.ModelChoiceFilter(queryset=InstrumentType.objects.all(), widget=forms.HiddenInput)

    def owned_by(self, instruments: Instruments, name: str, owner: str) -> Instruments:
        return instruments.filter(OWNERS[owner])


class InstrumentFilter(StatusFilter, OwnerFilter):
    parent = django_filters.ModelChoiceFilter(queryset=Instrument.objects.all(), widget=forms.HiddenInput)


class StandardFilter(StatusFilter):
    level = django_filters.ChoiceFilter(label=_("Level"), choices=Instrument.Level.choices)
