from typing import Any

import django_filters
import django_tables2 as tables
from django import forms
from django.db.models import QuerySet
from django.utils.html import format_html
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from certificates.issuing.models import WITH_STATUS, Certificate
from certificates.issuing.selection import listed, possibly_outdated
from instruments.doubts.showing import flag_badge, flag_label
from labsite.core.pages.lists import UNBROKEN, Action, RecordList, StatusColumn
from labsite.core.templatetags.frame import badge, status


class CertificateFilter(django_filters.FilterSet):
    status = django_filters.ChoiceFilter(label=_("Status"), choices=Certificate.Status.choices, method="with_status")
    flagged = django_filters.ChoiceFilter(
        label=_("Flag"), choices=[("yes", _("In doubt, or basis changed"))], method="flagged_only"
    )
    issued_from = django_filters.DateFilter("issued_on", "gte", label=_("Issued from"))
    issued_until = django_filters.DateFilter("issued_on", "lte", label=_("Issued until"))
    calibration = django_filters.NumberFilter("calibration", widget=forms.HiddenInput, max_value=2**62)
    instrument = django_filters.NumberFilter("calibration__instrument", widget=forms.HiddenInput, max_value=2**62)
    customer = django_filters.NumberFilter("calibration__customer", widget=forms.HiddenInput, max_value=2**62)

    def with_status(self, certificates: QuerySet[Certificate], name: str, value: str) -> QuerySet[Certificate]:
        return certificates.filter(WITH_STATUS[value])

    def flagged_only(self, certificates: QuerySet[Any], name: str, value: str) -> QuerySet[Any]:
        return certificates.filter(pk__in=possibly_outdated(), is_outdated=True, revocation=None)


class FlaggedStatusColumn(StatusColumn):
    def render(self, record: Any) -> str:
        if not record.is_outdated or hasattr(record, "revocation"):
            return status(record)
        return format_html("{} {}", status(record), flag_badge(record) or badge("warning", gettext("Basis changed")))

    def value(self, record: Any) -> str:
        return ", ".join(
            filter(None, [super().value(record), "" if hasattr(record, "revocation") else flag_label(record)])
        )


class CertificateTable(tables.Table):
    number = tables.Column(linkify=True, empty_values=(), attrs=UNBROKEN)
    item = tables.Column()
    customer = tables.Column()
    performed_on = tables.Column(_("Calibrated"), accessor="calibration__performed_on", attrs=UNBROKEN)
    issued_on = tables.Column(_("Issued"), attrs=UNBROKEN)
    issued_by = tables.Column(order_by="issued_by__name")
    status = FlaggedStatusColumn(order_by=("stage", "revocation__replacement", "revocation"))

    def render_number(self, value: str) -> str:
        return value or gettext("Draft")


class CertificateList(RecordList):
    queryset = listed().prefetch_related("calibration", "issued_by")
    table_class = CertificateTable
    filterset_class = CertificateFilter
    empty_text = _("No certificate yet. Open a completed calibration to prepare its certificate.")
    actions = (
        Action(_("Waiting for issue"), "certificate-batch"),
        Action(_("Authorisations"), "authorisations"),
        Action(_("Letterhead and key"), "certificate-settings"),
    )
