from typing import Any

from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext_lazy as _

from instruments.conditions import services
from instruments.conditions.forms import InstrumentsForm, LogForm
from instruments.conditions.from_log import MEASURED
from instruments.records.calibrations import Calibration
from instruments.records.conditions import ConditionSource
from labsite.core.errors import messages_by_field
from labsite.core.files.storage import download, read_file
from labsite.core.pages.editing import ServiceForm
from labsite.core.roles import ENGINEERS


class ConditionsPage(ServiceForm):
    roles = ENGINEERS
    queryset = Calibration.objects.all()

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"calibration": self.record}


class NameInstruments(ConditionsPage):
    form_class = InstrumentsForm
    title = _("Instruments for the room's conditions")
    introduction = _("Name the instrument that measured each condition. It must be valid on the date of calibration.")
    success_message = _("Saved.")

    def get_initial(self) -> dict[str, Any]:
        return {source.condition: source.instrument_id for source in self.record.conditionsources.all()}

    def perform(self, form: InstrumentsForm) -> Calibration:
        given = dict(form.cleaned_data)
        return services.name_instruments(self.user, self.record, {name: given.pop(name) for name in MEASURED}, **given)


class ReadLog(ConditionsPage):
    form_class = LogForm
    title = _("Conditions from a logger's file")
    introduction = _(
        "The means over the time of the work become the conditions, and the procedure's limits are judged on the "
        "least and greatest readings. The file is kept with the calibration."
    )
    submit_label = _("Read the file")
    success_message = _("The conditions were taken from the logger's file.")

    def perform(self, form: LogForm) -> Calibration:
        given = {name: form.cleaned_data[name] for name in ("instrument", "reason", "version") if name in form.fields}
        file = form.cleaned_data["file"].name, form.content
        try:
            return services.take_from_log(self.user, self.record, file, form.began, form.ended, form.answers, **given)
        except services.OpenQuestion as asked:
            raise form.asking(asked.question) from None
        except ValidationError as error:
            if "file" in messages_by_field(error):
                form.forget_answers()
            raise


def logger_file(request: HttpRequest, pk: int, condition: str) -> HttpResponse:
    source = get_object_or_404(ConditionSource.objects.exclude(file=None), calibration=pk, condition=condition)
    assert source.file_id
    return download(read_file(source.file_id), source.file_name)
