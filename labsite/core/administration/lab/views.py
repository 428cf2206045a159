from typing import Any

from django.utils.translation import gettext_lazy as _

from labsite.core.administration.lab.services import save_lab_settings
from labsite.core.lab.models import LabSettings
from labsite.core.pages.details import RecordDetail, Tab
from labsite.core.pages.editing import RecordEdit
from labsite.core.pages.forms import RecordForm
from labsite.core.roles import ADMINISTRATORS

SETTINGS = [field.name for field in LabSettings._meta.fields if field.editable and not field.primary_key]


class LabForm(RecordForm[LabSettings]):
    class Meta:
        model = LabSettings
        fields = SETTINGS


class LabDetail(RecordDetail):
    template_name = "core/lab.html"
    tabs = (Tab("overview", _("Overview"), "core/lab_overview.html", lambda request, lab: {"names": SETTINGS}),)

    def get_object(self, queryset: Any = None) -> LabSettings:
        return LabSettings.load()


class LabEdit(RecordEdit):
    roles = ADMINISTRATORS
    form_class = LabForm
    title = _("Lab settings")
    service = staticmethod(save_lab_settings)

    def get_record(self) -> LabSettings:
        return LabSettings.load()
