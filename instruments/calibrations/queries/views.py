from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from instruments.calibrations.queries.asking import queries_of
from instruments.calibrations.queries.services import confirm_figures
from instruments.records.calibrations import Calibration
from labsite.core.pages.editing import ServiceForm
from labsite.core.pages.forms import ReasonForm
from labsite.core.roles import LAB_STAFF


class ConfirmationForm(ReasonForm):
    queries = forms.MultipleChoiceField(label=_("These figures are right"), widget=forms.CheckboxSelectMultiple)
    field_order = ["queries"]

    def __init__(self, *args: Any, calibration: Calibration, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        waiting = [(query.key, query.text) for query in queries_of(calibration) if query.holds]
        self.fields["queries"].choices = waiting  # type: ignore[attr-defined]
        self.fields["reason"].help_text = _("Say how you checked them, such as by measuring again.")


class ConfirmFigures(ServiceForm):
    roles = LAB_STAFF
    queryset = Calibration.objects.all()
    form_class = ConfirmationForm
    title = submit_label = _("Confirm the figures")
    introduction = _(
        "Confirm only what you have checked against the item or the certificate. A slip is mended in the worksheet, "
        "or by a correction. Whoever signs the certificate sees your name and reason."
    )
    success_message = _("The figures are confirmed.")

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"calibration": self.record}

    def perform(self, form: ConfirmationForm) -> Calibration:
        return confirm_figures(self.user, self.record, **form.cleaned_data)
