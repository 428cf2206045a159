import django_filters
import django_tables2 as tables
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from instruments.doubts.models import DOUBTED, flag_of_calibration
from instruments.doubts.showing import flag_label, with_flag
from instruments.records.calibrations import Calibration, Verdict
from labsite.core.pages.lists import Action, RecordList
from labsite.core.roles import ENGINEERS, LAB_STAFF
from labsite.core.templatetags.frame import badge


class CalibrationFilter(django_filters.FilterSet):
    status = django_filters.ChoiceFilter(label=_("Status"), choices=Calibration.Status.choices)
    kind = django_filters.ChoiceFilter(label=_("Kind"), choices=Calibration.Kind.choices)
    verdict_found = django_filters.ChoiceFilter(label=_("As found"), choices=Verdict.choices)
    since = django_filters.DateFilter("performed_on", "gte", label=_("From"))
    until = django_filters.DateFilter("performed_on", "lte", label=_("Until"))
    doubt = django_filters.ChoiceFilter(label=_("Doubts"), choices=DOUBTED, method="in_doubt")

    def in_doubt(self, calibrations: QuerySet[Calibration], name: str, value: str) -> QuerySet[Calibration]:
        return calibrations.filter(flag__isnull=False)


class CalibrationTable(tables.Table):
    reference = tables.Column(_("Calibration"), linkify=True, order_by="id")
    performed_on = tables.Column(_("Date"))
    instrument = tables.Column(linkify=True, order_by="instrument__asset")
    customer = tables.Column(linkify=True)
    done_by = tables.Column(_("By"), orderable=False)
    verdict_found = tables.Column()
    status = tables.Column(_("Status"), accessor="state", order_by="status")

    def render_verdict_found(self, record: Calibration, value: str) -> str:
        return badge(record.verdict_found, value)

    def value_verdict_found(self, value: str) -> str:
        return value

    def render_status(self, record: Calibration, value: tuple[str, str]) -> str:
        return with_flag(badge(*value), record)

    def value_status(self, record: Calibration, value: tuple[str, str]) -> str:
        return ", ".join(filter(None, [value[1], flag_label(record)]))


class CalibrationList(RecordList):
    queryset = Calibration.objects.annotate(doubt_state=flag_of_calibration()).prefetch_related(
        "instrument", "customer", "operator", "retraction"
    )
    table_class = CalibrationTable
    filterset_class = CalibrationFilter
    empty_text = _(
        "No calibrations yet. Begin with the outside certificates of your standards, then calibrate with them."
    )
    actions = (
        Action(_("New calibration"), "calibration-add", ENGINEERS),
        Action(_("Enter an outside certificate"), "outside-certificate-add", LAB_STAFF),
        Action(_("Import history"), "import-history", LAB_STAFF),
    )
