"""The pages of customers and instrument types."""

from typing import Any

from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from instruments.doubts.models import flag_of_instrument
from instruments.doubts.showing import flag_badge
from instruments.records.register import Customer, InstrumentType, TypeRange
from instruments.register import services
from instruments.register.forms import CustomerForm, RangeForm, TypeForm
from instruments.register.specifications.tab import specification_tab
from labsite.core.pages.details import RecordDetail, Tab
from labsite.core.pages.editing import RecordEdit, ServiceButton, ServiceForm
from labsite.core.roles import LAB_STAFF

SHOWN_INSTRUMENTS = 25


def _instruments(request: HttpRequest, record: Customer | InstrumentType) -> dict[str, Any]:
    instruments = record.instruments.filter(parent=None)
    shown = instruments.annotate(doubt_state=flag_of_instrument())[:SHOWN_INSTRUMENTS]
    return {"instruments": [(each, flag_badge(each)) for each in shown], "total": instruments.count()}


class CustomerDetail(RecordDetail):
    queryset = Customer.objects.all()
    template_name = "instruments/register/customer.html"
    tabs = (Tab("overview", _("Overview"), "instruments/register/customer_overview.html", _instruments),)


class CustomerEdit(RecordEdit):
    roles = LAB_STAFF
    form_class = CustomerForm
    service = staticmethod(services.save_customer)


class TypeDetail(RecordDetail):
    queryset = InstrumentType.objects.all()
    template_name = "instruments/register/type.html"
    tabs = (
        Tab("overview", _("Overview"), "instruments/register/type_overview.html", _instruments),
        Tab("specification", _("Specification"), "instruments/register/specification.html", specification_tab),
    )


class TypeEdit(RecordEdit):
    roles = LAB_STAFF
    form_class = TypeForm
    service = staticmethod(services.save_type)


class RangeAdd(ServiceForm):
    roles = LAB_STAFF
    queryset = InstrumentType.objects.all()
    form_class = RangeForm
    title = _("New range")
    success_message = _("Saved.")

    def perform(self, form: RangeForm) -> InstrumentType:
        form.instance.type = self.record
        return services.save_range(self.user, form.instance).type


class RangeEdit(RecordEdit):
    roles = LAB_STAFF
    form_class = RangeForm
    template_name = "instruments/register/part_form.html"

    def perform(self, form: RangeForm) -> InstrumentType:
        return services.save_range(self.user, form.instance, form.reason).type


class RangeRemove(ServiceButton):
    roles = LAB_STAFF
    queryset = TypeRange.objects.all()
    success_message = _("The range is removed.")

    def perform(self) -> Any:
        services.remove_range(self.user, self.record)
        return self.record.type
