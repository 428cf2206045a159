from collections.abc import Sequence
from decimal import Decimal

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from instruments.analysis.fields import FiguresField, Heading, NumberField, PasteField, RowsField, UnitField
from instruments.analysis.models import PROBABILITIES, Series
from instruments.analysis.reports import Panel
from instruments.analysis.series_report import series_panels
from instruments.analysis.tables import READINGS, numbers_in, read_readings
from instruments.analysis.tool import Example, TableTool
from instruments.engine.series import SeriesAnalysis, analyse_series
from labsite.metrology.errors import InputError

EXAMPLE_READINGS = "10.02 10.05 9.98 10.01 10.03 9.99 10.00 10.04 10.02 9.97 10.01 10.03 10.00 10.02 10.46"


class SeriesTool(TableTool[SeriesAnalysis]):
    key = "series"
    title = _("Series of readings")
    summary = _("Mean and scatter, gross errors, normality and drift, and the limit of error of the mean.")
    result_type = SeriesAnalysis
    table_field = "readings"
    columns = READINGS
    title_faults: Sequence[str] = ()
    examples = (
        Example(
            _("Fifteen readings"),
            {"readings": EXAMPLE_READINGS.replace(" ", "\n"), "unit": "V", "bounds": "0.010; 0.015"},
        ),
    )

    readings = PasteField(_("Readings"), help_text=_("A column or a row from a spreadsheet, in the order taken."))
    unit = UnitField(_("Unit"))
    correction = NumberField(_("Known correction"), required=False, help_text=_("Added to every reading."))
    bounds = FiguresField(
        label=_("Systematic bounds θ"),
        required=False,
        max_length=200,
        help_text=Series._meta.get_field("bounds").help_text,
    )
    probability = forms.ChoiceField(
        label=_("Confidence probability"), choices=PROBABILITIES, initial="0.95", required=False
    )
    excluded = RowsField(
        _("Readings to exclude"),
        [Heading("number", _("Reading's number")), Heading("reason", _("Reason"), has_figures=False)],
        required=False,
    )

    def compute(self) -> SeriesAnalysis:
        self.values, unit = read_readings(self.content, self.answers, self.get("unit"))
        self.reasons = reasons = dict[int, str]()
        for index, row in self.get("excluded").items():
            if not row["number"].isdecimal():
                raise InputError(f"excluded.{index}.number", gettext("Give the reading's number, counted from 1."))
            reasons[int(row["number"])] = row["reason"]
        return analyse_series(
            self.values,
            excluded=reasons,
            correction=self.get("correction") or Decimal(0),
            bounds=numbers_in("bounds", self.get("bounds")),
            probability=float(self.get("probability")),
            unit=unit,
            rounding=self.lab.rounding,
        )

    def panels(self) -> list[Panel]:
        return series_panels(self.result, self.values, self.get("correction") or Decimal(0))

    def as_record(self, title: str) -> Series:
        correction = self.get("correction")
        return Series(
            title=title,
            readings=[str(value) for value in self.values],
            unit=self.result.unit,
            correction="" if correction is None else str(correction),
            bounds=self.get("bounds"),
            probability=self.get("probability"),
        )
