"""The forms and buttons that start, edit, complete, correct and withdraw a calibration."""

from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from instruments.calibrations import services
from instruments.calibrations.adjustments import adjusted_in
from instruments.calibrations.forms import AllowingForm, NewOwnerForm, OutsideForm, OwnForm, VoidingForm
from instruments.calibrations.longer_validity import allow_validity
from instruments.calibrations.starting import first_outside_sections, first_section
from instruments.records.calibrations import Calibration
from instruments.records.procedures import Procedure
from instruments.records.register import Instrument
from instruments.register.validity import draft_fault
from labsite.core.lab.models import LabSettings, lab_today
from labsite.core.pages.editing import Prerequisite, RecordEdit, ServiceButton, ServiceForm
from labsite.core.pages.forms import ReasonForm
from labsite.core.roles import ENGINEERS, LAB_STAFF, MANAGERS

AN_INSTRUMENT = Prerequisite(
    Instrument.objects.exists,
    _("No instrument is registered yet. Add the lab's standards and your customers' items."),
    _("Instruments"),
    "instruments",
)
A_PROCEDURE = Prerequisite(
    lambda: Procedure.objects.filter(status=Procedure.Status.APPROVED).exists(),
    _("No procedure is approved yet. Write one, and have a quality manager approve it."),
    _("Procedures"),
    "procedures",
)


def _upload(form: Any) -> tuple[str, bytes] | None:
    upload = form.cleaned_data.get("upload")
    return (upload.name, upload.read()) if upload else None


class OwnAdd(RecordEdit):
    roles = ENGINEERS
    form_class = OwnForm
    prerequisites = (AN_INSTRUMENT, A_PROCEDURE)
    introduction = _(
        "Conditions, standards and readings follow on the worksheet. Only approved procedures are on offer."
    )
    submit_label = _("Open the worksheet")
    success_message = ""

    def get_initial(self) -> dict[str, Any]:
        return {"performed_on": lab_today()} | super().get_initial()

    def perform(self, form: OwnForm) -> Calibration:
        sheet = [first_section(form.instance.instrument, form.cleaned_data["procedure"])]
        return services.save_calibration(self.user, form.instance, sheet)


class OutsideAdd(RecordEdit):
    roles = LAB_STAFF
    form_class = OutsideForm
    prerequisites = (AN_INSTRUMENT,)
    title = _("Enter an outside certificate")
    introduction = _("Its table follows on the next page. Budgets then take their values and uncertainties from it.")
    submit_label = _("Go on to the table")
    success_message = ""

    def perform(self, form: OutsideForm) -> Calibration:
        sheet = first_outside_sections(form.instance.instrument)
        return services.save_calibration(self.user, form.instance, sheet, file=_upload(form))


class DetailsEdit(RecordEdit):
    roles = LAB_STAFF
    title = _("Details of the calibration")

    @property
    def model(self) -> Any:
        return Calibration

    def get_form_class(self) -> Any:
        return OutsideForm if self.record.is_outside else OwnForm

    def perform(self, form: Any) -> Calibration:
        return services.save_calibration(self.user, form.instance, reason=form.reason, file=_upload(form))


class Complete(ServiceButton):
    roles = LAB_STAFF
    queryset = Calibration.objects.all()
    success_message = _("The calibration is completed.")

    def perform(self) -> Calibration:
        try:
            return services.complete_calibration(self.user, self.record, self.seen_version)
        except ValidationError as error:
            # The worksheet shows each problem at its place.
            if hasattr(error, "error_dict"):
                raise ValidationError(_("The calibration cannot be completed yet. See what is marked below.")) from None
            raise


class WithReason(ServiceForm):
    roles = LAB_STAFF
    queryset = Calibration.objects.all()
    form_class = ReasonForm


class Voiding(WithReason):
    def get_form_class(self) -> Any:
        return VoidingForm if adjusted_in(self.record) else ReasonForm


class Discard(Voiding):
    title = submit_label = _("Discard the draft")
    introduction = _("What was recorded stays readable, but counts for nothing.")

    def perform(self, form: ReasonForm) -> Calibration:
        return services.discard_calibration(self.user, self.record, **form.cleaned_data)


class Correct(WithReason):
    title = submit_label = _("Start a correction")
    introduction = _("You get a copy to edit. Once completed it replaces this calibration, which stays on record.")

    def get_form_class(self) -> Any:
        return NewOwnerForm if services.has_other_owner(self.record) else ReasonForm

    def perform(self, form: ReasonForm) -> Calibration:
        return services.start_correction(self.user, self.record, **form.cleaned_data)


class AllowValidity(ServiceForm):
    roles = MANAGERS
    queryset = Calibration.objects.all()
    form_class = AllowingForm
    title = submit_label = _("Allow the longer validity")
    success_message = _("The longer validity is allowed. The calibration can now be completed.")

    def get_initial(self) -> dict[str, Any]:
        return {"version": self.record.version}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        self.introduction = draft_fault(self.record, LabSettings.load())
        return super().get_context_data(**kwargs)

    def perform(self, form: AllowingForm) -> Calibration:
        return allow_validity(self.user, self.record, **form.cleaned_data)


class Withdraw(Voiding):
    roles = MANAGERS
    title = submit_label = _("Withdraw the calibration")
    introduction = _(
        "It stays on record but no longer counts, and every chain through it is broken. This cannot be undone."
    )

    def perform(self, form: ReasonForm) -> Calibration:
        return services.withdraw_calibration(self.user, self.record, **form.cleaned_data)
