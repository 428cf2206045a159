"""Imports a maker's specification for an instrument type."""

import re
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from instruments.engine.specification_slips import lacks_band, unusual_figures
from instruments.engine.specifications import CONFIDENCES, LINE_KEYS, MOST_LINES, Line, read_line
from instruments.records.register import InstrumentType
from instruments.records.specifications import Specification
from instruments.register.specifications.services import add_specification, check_edition
from labsite.core.files.headers import match_columns
from labsite.core.files.refusals import shown
from labsite.core.files.tables import Column, Problem, Table, TableError
from labsite.core.imports.importer import Importer, Preview
from labsite.core.models import User
from labsite.metrology.errors import InputError
from labsite.metrology.numerals import split_number

Lines = list[dict[str, str]]

# A data sheet has a column of limits for each interval.
INTERVALS = {
    "24_hours": ("24 hours", "24 hour|24 h|24 hr|24 Stunden|24 часа|24 години"),
    "90_days": ("90 days", "90 day|90 d|90 Tage|90 дней|90 днів"),
    "180_days": ("180 days", "180 day|180 d|180 Tage|180 дней|180 днів"),
    "1_year": ("1 year", "1 yr|1 y|12 months|1 Jahr|1 год|1 рік"),
    "2_years": ("2 years", "2 year|2 yr|2 y|24 months|2 Jahre|2 года|2 роки"),
}
COLUMNS = [
    Column("function", _("function"), "quantity|measurand|Funktion|функция|функція", required=True),
    Column("low", _("from"), "from|min|von|от|від", "quantity"),
    Column("high", _("To"), "to|max|bis|до", "quantity"),
    Column("unit", _("unit"), "units|Einheit|единица|одиниця"),
    Column("range", _("range"), "Bereich|Messbereich|предел|диапазон|межа|діапазон", "quantity"),
    Column("resolution", _("resolution"), "Auflösung|разрешение|дискретность|дискретність", "quantity"),
    Column("frequency", _("frequency"), "band|bandwidth|frequency range|Frequenz|частота"),
    Column("interval", _("interval"), "period|Intervall|интервал|інтервал"),
    Column("limit", _("limit"), "accuracy|specification|tolerance|Genauigkeit|погрешность|похибка", "size"),
    *(Column(key, interval, names, "size") for key, (interval, names) in INTERVALS.items()),
]


class SpecificationOptions(forms.Form):
    type = forms.ModelChoiceField(InstrumentType.objects.all(), to_field_name="name", label=_("Instrument type"))
    reference = forms.CharField(label=_("Data sheet, as certificates are to name it"), max_length=120)
    confidence = forms.ChoiceField(
        label=_("Level of confidence"), choices=[(key, _(CONFIDENCES[key])) for key in CONFIDENCES], initial="limits"
    )
    reason = forms.CharField(label=_("Reason for a new edition"), required=False, max_length=2000)
    corrects = forms.BooleanField(label=_("The edition before was wrong"), required=False)
    confirmed = forms.BooleanField(label=_("The unusual figures are as in the data sheet"), required=False)


class SpecificationImporter(Importer[Lines]):
    key, turn = "specification", 6
    title = _("Import a specification")
    introduction = _(
        "A maker's limits for a type of instrument: a row for each function, range and band of frequency. "
        "Give a column for each interval, or an interval and a limit in each row."
    )
    columns = COLUMNS
    options_form = SpecificationOptions

    def select(self, table: Table, preview: Preview[Lines]) -> Table:
        if len(table.rows) > MOST_LINES:
            raise TableError(gettext("A specification has 1 to %(most)d lines.") % {"most": MOST_LINES})
        # "1 year (ppm + µV)" would give bare numbers a meaning that the cells do not carry.
        for key in ("limit", *INTERVALS):
            if table.note(key):
                cause = gettext(
                    "Write the units in the cells, as in 11 ppm + 2 µV, and not in the header “%(header)s”."
                )
                raise TableError(cause % {"header": table.heading(key)})
        self._check_unused(table, preview)
        return table

    def _check_unused(self, table: Table, preview: Preview[Lines]) -> None:
        """Such a column may hold a part of the limit, or a condition of it."""
        named = match_columns(table.header.cells, self.columns)
        left_out = {named.get(key) for key, wanted in self.source.mapping.items() if not wanted}
        # "% range" and "+ resolution" are terms of a limit, though their words name other columns.
        terms = {table.positions[key] for key in ("range", "resolution") if re.match("[%+±]", table.heading(key))}
        settled = (set(table.positions.values()) - terms) | left_out
        with_numbers = {at for row in table.rows for at, cell in enumerate(row.cells) if re.search(r"\d", cell)}
        for at in sorted(with_numbers - settled):
            cause = gettext(
                "Column %(position)d holds numbers that would not be used. Write a whole limit in one cell, "
                "as in 35 ppm + 50 µV. Otherwise say which column this is, or delete it."
            )
            preview.problems.append(Problem(None, shown(table.header.cell(at)), cause % {"position": at + 1}))

    def _with_units(self, values: dict[str, Any]) -> dict[str, str]:
        """A bare number has its header's unit, or else the row's."""
        typed = {key: values[key] for key in LINE_KEYS}
        for key in ("low", "high", "range", "resolution", "frequency"):
            if typed[key] and self.table.note(key) and typed[key][-1].isdigit():
                typed[key] += f" {self.table.note(key)}"
        typed["high"] = typed["high"] or typed["range"]
        return typed | {"unit": typed["unit"] or split_number(typed["high"])[1]}

    def check_row(self, values: dict[str, Any]) -> Lines:
        typed = self._with_units(values)
        lines = {key: typed | {"interval": INTERVALS[key][0], "limit": values[key]} for key in INTERVALS if values[key]}
        if typed["limit"] or typed["interval"] or not lines:
            lines["limit"] = typed
        for key, line in lines.items():
            try:
                read_line(line)
            except InputError as error:
                raise ValidationError({key if error.place == "limit" else error.place: error.cause}) from None
        return list(lines.values())

    def check_together(self, preview: Preview[Lines]) -> None:
        rows = {row: [*map(read_line, lines)] for row, lines in preview.items.items()}
        self._check_repeats(rows, preview)
        self._check_bands(rows, preview)
        if preview.is_ready:
            self._ask_about_figures(rows, preview)

    def _check_bands(self, rows: dict[int, list[Line]], preview: Preview[Lines]) -> None:
        banded = {line.function.casefold() for line, *_others in rows.values() if line.band}
        for row, (line, *_others) in rows.items():
            if lacks_band(line, preview.items[row][0]["frequency"], line.function.casefold() in banded):
                cause = gettext("Give this row its own frequency, or a band with both ends, as in 45 Hz to 10 kHz.")
                preview.refuse(row, "frequency", cause)

    def _ask_about_figures(self, rows: dict[int, list[Line]], preview: Preview[Lines]) -> None:
        for row, question in unusual_figures(rows):
            if self.options.get("confirmed"):
                preview.notes.append(str(Problem(row, "", question)))
            else:
                advice = gettext("Correct the sheet, or confirm that the unusual figures are as in the data sheet.")
                preview.refuse(row, "", f"{question} {advice}")

    def _check_repeats(self, rows: dict[int, list[Line]], preview: Preview[Lines]) -> None:
        first: dict[object, int] = {}
        for row, lines in rows.items():
            keys = [(line.cell, line.period.length) for line in lines]
            if len(set(keys)) < len(keys) or (earlier := next((first[key] for key in keys if key in first), None)):
                cause = gettext("Row %(row)d has this function, range, frequency and interval already.")
                preview.refuse(row, "", cause % {"row": row if len(set(keys)) < len(keys) else earlier})
            first |= dict.fromkeys(keys, row)

    def _specification(self, preview: Preview[Lines]) -> Specification:
        about = {name: self.options[name] for name in ("type", "reference", "confidence", "reason")}
        return Specification(lines=[line for lines in preview.items.values() for line in lines], **about)

    def compare(self, preview: Preview[Lines]) -> None:
        if preview.is_ready and (last := check_edition(self._specification(preview), self.options["corrects"])):
            note = gettext("This takes the place of “%(last)s” as a whole. Completed calibrations keep their edition.")
            preview.notes.append(note % {"last": last})

    def commit(self, user: User, preview: Preview[Lines]) -> str:
        return add_specification(user, self._specification(preview), self.options["corrects"]).get_absolute_url()
