from collections.abc import Sequence
from typing import Any

import django_tables2 as tables
from django.db.models import Func, IntegerField, OuterRef, Q, QuerySet, Subquery
from django.utils.translation import gettext_lazy as _

from instruments.doubts.models import flag_of_instrument
from instruments.doubts.showing import DoubtedStatusColumn
from instruments.records.register import Customer, Instrument, InstrumentType
from instruments.register.filters import SEARCHED, STANDARDS, InstrumentFilter, StandardFilter
from instruments.register.labels import LabelPrinting
from labsite.core.pages.lists import NUMERIC, UNBROKEN, Action, RecordList
from labsite.core.roles import LAB_STAFF
from labsite.core.search import search


def _instruments_by(field: str) -> Subquery:
    """A subquery runs for the rows on the page alone, where a join would count the whole register."""
    whole = Instrument.objects.filter(parent=None, **{field: OuterRef("pk")}).order_by()
    return Subquery(whole.values(count=Func("pk", function="COUNT", output_field=IntegerField())))


class DatedTable(tables.Table):
    asset = tables.Column(linkify=True, attrs=UNBROKEN)
    description = tables.Column()
    serial = tables.Column()
    location = tables.Column()
    calibrated_on = tables.Column(attrs=UNBROKEN)
    due_on = tables.Column(attrs=UNBROKEN)
    status = DoubtedStatusColumn(order_by=("hold", "due_on"))


class InstrumentTable(DatedTable):
    model = tables.Column(attrs=UNBROKEN)
    customer = tables.Column(linkify=True)
    # In exports only.
    manufacturer = tables.Column(visible=False)
    location = tables.Column(visible=False)
    interval_months = tables.Column(visible=False)

    class Meta:
        sequence = ("asset", "description", "manufacturer", "model", "serial", "customer", "...")


class StandardTable(DatedTable):
    level = tables.Column(_("Level"))
    rank = tables.Column(attrs=NUMERIC)
    interval_months = tables.Column(attrs=NUMERIC)

    class Meta:
        sequence = ("asset", "description", "level", "rank", "serial", "location", "interval_months", "...")


class InstrumentList(LabelPrinting, RecordList):
    queryset = Instrument.objects.select_related("customer").annotate(doubt_state=flag_of_instrument())
    table_class: type[tables.Table] = InstrumentTable
    filterset_class: Any = InstrumentFilter
    search_fields = SEARCHED
    template_name = "instruments/register/instruments.html"
    empty_text = _("No instrument is registered yet. Add the lab's standards and your customers' items.")
    actions: Sequence[Action] = (
        Action(_("Add instrument"), "instrument-add", LAB_STAFF),
        Action(_("Import"), "import-register", LAB_STAFF),
    )

    def get_queryset(self) -> QuerySet[Instrument]:
        """Members stay inside their sets until someone looks for them, or one alone is in quarantine."""
        if self.request.GET.get("search") or self.request.GET.get("parent"):
            return self.queryset.all()
        held_alone = Q(hold=Instrument.Status.QUARANTINED) & ~Q(parent__hold=Instrument.Status.QUARANTINED)
        return self.queryset.filter(Q(parent=None) | held_alone)

    def labelled(self) -> QuerySet[Instrument]:
        found = search(self.get_queryset(), self.request.GET.get("search", ""), self.search_fields)
        filters = self.filterset_class(self.request.GET, found)
        return filters.qs if filters.is_valid() else found.none()


class StandardList(InstrumentList):
    queryset = Instrument.objects.filter(STANDARDS).annotate(doubt_state=flag_of_instrument())
    table_class = StandardTable
    filterset_class = StandardFilter
    title = _("Standards")
    empty_text = _("A standard is an instrument with a level. Add one, then enter its certificate.")
    actions = (Action(_("Add standard"), "standard-add", LAB_STAFF), Action(_("Import"), "import-register", LAB_STAFF))


class CustomerTable(tables.Table):
    name = tables.Column(linkify=True)
    contact = tables.Column()
    email = tables.Column()
    address = tables.Column()
    instrument_count = tables.Column(_("Instruments"), attrs=NUMERIC)


class CustomerList(RecordList):
    queryset = Customer.objects.annotate(instrument_count=_instruments_by("customer")).order_by("name")
    table_class = CustomerTable
    empty_text = _("No customer is registered yet. Their names and addresses are printed on certificates.")
    actions = (Action(_("Add customer"), "customer-add", LAB_STAFF),)


class TypeTable(tables.Table):
    name = tables.Column(linkify=True)
    manufacturer = tables.Column()
    model = tables.Column()
    instrument_count = tables.Column(_("Instruments"), attrs=NUMERIC)


class TypeList(RecordList):
    queryset = InstrumentType.objects.annotate(instrument_count=_instruments_by("type")).order_by("name")
    table_class = TypeTable
    empty_text = _("A type holds the ranges, resolution and permissible error that its instruments share.")
    actions = (Action(_("Add type"), "instrument-type-add", LAB_STAFF),)
