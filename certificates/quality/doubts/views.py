from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from certificates.quality.doubts.services import accept_doubt, doubts_of
from instruments.records.calibrations import Calibration
from instruments.records.register import Instrument
from labsite.core.pages.editing import ServiceForm
from labsite.core.pages.forms import ReasonForm
from labsite.core.roles import MANAGERS


class AcceptingForm(ReasonForm):
    key = forms.CharField(max_length=100, widget=forms.HiddenInput)
    everywhere = forms.BooleanField(label=_("Accept all other results that this doubt reaches too"), required=False)


class AcceptForCalibration(ServiceForm):
    roles = MANAGERS
    queryset: Any = Calibration.objects.all()
    form_class = AcceptingForm
    title = submit_label = _("Accept the results")
    success_message = _("The doubt is settled. The auditor's report shows your decision.")

    def get_initial(self) -> dict[str, Any]:
        return {"key": self.request.GET.get("key", "")}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        key = self.request.POST.get("key") or self.request.GET.get("key")
        said = next((each.text for each in doubts_of(self.record) if each.key == key), "")
        self.introduction = " ".join([said, gettext("Say why the results can be kept in spite of this.")]).strip()
        return super().get_context_data(**kwargs)

    def perform(self, form: AcceptingForm) -> Any:
        accept_doubt(self.user, self.record, **form.cleaned_data)
        return self.record


class AcceptForStandard(AcceptForCalibration):
    queryset = Instrument.objects.all()
    title = submit_label = _("Accept all results that this reaches")

    def get_form(self, form_class: Any = None) -> Any:
        form = super().get_form(form_class)
        del form.fields["everywhere"]
        return form
