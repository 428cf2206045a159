from decimal import Decimal

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from instruments.analysis.fields import FiguresField, Heading, NumberField, Row, RowsField, UnitField
from instruments.analysis.reports import Panel, Table
from instruments.analysis.tables import number_at
from instruments.analysis.tool import Example, Scale, Tool, pair
from instruments.engine.limits_of_error import Part, SingleLimit, additional_error, limit_of_reading, loading_correction
from labsite.metrology.errors import at
from labsite.metrology.figures import figure, in_full
from labsite.metrology.rounding import headed

PERMISSIBLE_HELP = _("As the data sheet has it: class 0.5, or 0.1 % of reading + 2 digits.")


class InstrumentFields(forms.Form):
    permissible_error = FiguresField(label=_("Permissible error"), max_length=200, help_text=PERMISSIBLE_HELP)
    unit = UnitField(_("Unit"))
    low = NumberField(_("Range from"), required=False, initial="0")
    high = NumberField(_("Range to"), required=False)
    resolution = NumberField(_("Resolution"), required=False, positive=True, help_text=_("For a limit in digits."))


class SingleTool(InstrumentFields, Tool[SingleLimit]):
    key = "single"
    title = _("Single reading")
    summary = _("The limit of error of one reading, from the basic and additional errors and the method's own.")
    result_type = SingleLimit
    field_order = ["permissible_error", "reading"]
    examples = (
        Example(
            _("Voltmeter in a magnetic field"),
            {
                "reading": "0.90",
                "permissible_error": "class 0.5",
                "unit": "V",
                "high": "1.5",
                "source_resistance": "4",
                "meter_resistance": "1000",
                "additional": [{"influence": "Magnetic field", "limit": "0.75 % of reading"}],
            },
        ),
        Example(
            _("Working at 40 °C"),
            {
                "reading": "100",
                "permissible_error": "class 0.5",
                "unit": "V",
                "high": "100",
                "additional": [
                    {"influence": "Temperature", "limit": "0.2 % of range", "per": "10"}
                    | {"normal_from": "15", "normal_to": "25", "actual": "40"}
                ],
            },
        ),
    )

    reading = NumberField(_("Reading"))
    correction = NumberField(_("Known correction"), required=False)
    method_error = NumberField(
        _("Method error"), required=False, positive=True, help_text=_("Its bound, if it is unknown.")
    )
    source_resistance = NumberField(
        _("Source resistance, Ω"), required=False, help_text=_("To correct for a voltmeter's loading.")
    )
    meter_resistance = NumberField(_("Meter resistance, Ω"), required=False)
    additional = RowsField(
        _("Additional errors"),
        [
            Heading("influence", _("Influence"), has_figures=False),
            Heading("limit", _("Limit")),
            Heading("per", _("For each")),
            Heading("normal_from", _("Normal from")),
            Heading("normal_to", _("Normal to")),
            Heading("actual", _("Actual")),
        ],
        required=False,
        help_text=_("A limit alone counts in full. With a normal range, it counts for each step outside that range."),
    )

    def compute(self) -> SingleLimit:
        reading, correction = self.get("reading"), self.get("correction") or Decimal(0)
        if resistances := pair(self, "source_resistance", "meter_resistance"):
            correction += loading_correction(reading, *resistances)
        parts = [Part(gettext("Basic error"), self.size("permissible_error", self.get("permissible_error")))]
        parts += [self.influence(f"additional.{index}", row) for index, row in self.get("additional").items()]
        if method_error := self.get("method_error"):
            parts.append(Part(gettext("Method"), method_error))
        return limit_of_reading(reading, correction, parts, self.get("unit"))

    def size(self, place: str, text: str) -> Decimal:
        return Scale.of(self).bound(place, text, self.get("reading"))

    def influence(self, place: str, row: Row) -> Part:
        limit, keys = self.size(f"{place}.limit", row["limit"]), ("actual", "normal_from", "normal_to")
        if any(row[key] for key in ("per", *keys)):
            per = number_at(f"{place}.per", row["per"]) if row["per"] else None
            actual, low, high = (number_at(f"{place}.{key}", row[key]) for key in keys)
            with at(f"{place}.{'normal_from' if low > high else 'per'}"):
                limit = additional_error(limit, per, actual, low, high)
        return Part(row["influence"] or gettext("Additional error"), limit)

    def panels(self) -> list[Panel]:
        found, wholes = self.result, (abs(self.get("reading")), abs(self.get("high") or 0))
        rows = [
            [part.name, figure(part.limit), *(figure(100 * part.limit / whole if whole else None) for whole in wholes)]
            for part in (*found.parts, Part(gettext("Sum, Δ"), found.delta))
        ]
        headers = [_("Part"), headed(gettext("Limit"), found.unit), _("Per cent of reading"), _("Per cent of range")]
        facts = [(gettext("Correction applied"), in_full(found.correction, found.unit))] if found.correction else []
        return [Panel(gettext("Result"), found.statement, facts=facts, table=Table(list(map(str, headers)), rows))]
