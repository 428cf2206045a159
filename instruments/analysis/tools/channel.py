from dataclasses import replace
from decimal import Decimal

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from instruments.analysis.fields import Heading, NumberField, Row, RowsField, UnitField
from instruments.analysis.models import PROBABILITIES
from instruments.analysis.reports import Panel, Table
from instruments.analysis.tables import number_at
from instruments.analysis.tool import Example, Scale, Tool
from instruments.engine.channels import DIVISORS, ChannelError, Link, channel_error
from labsite.metrology.errors import InputError
from labsite.metrology.figures import figure
from labsite.metrology.rounding import headed

_SENSOR = {"name": "Sensor", "limit": "0.5 % of reading"}
_CONVERTER = {"name": "Converter", "limit": "0.25 % of reading"}


class ChannelTool(Tool[ChannelError]):
    key = "channel"
    title = _("Measuring channel")
    summary = _("The error of several instruments in series, whether their errors are independent or correlated.")
    result_type = ChannelError
    examples = (
        Example(_("Independent"), {"value": "100", "unit": "kPa", "links": [_SENSOR, _CONVERTER]}),
        Example(
            _("Correlated"),
            {
                "value": "100",
                "unit": "kPa",
                "links": [_SENSOR, _CONVERTER | {"correlated_with": "Sensor", "rho": "0.9"}],
            },
        ),
    )

    value = NumberField(_("Measured value"))
    unit = UnitField(_("Unit"))
    low = NumberField(_("Range from"), required=False, initial="0")
    high = NumberField(_("Range to"), required=False)
    probability = forms.ChoiceField(
        label=_("Confidence probability"), choices=PROBABILITIES, initial="0.95", required=False
    )
    links = RowsField(
        _("Instruments"),
        [
            Heading("name", _("Name"), has_figures=False),
            Heading("limit", _("Permissible error")),
            Heading("distribution", _("Distribution or k")),
            Heading("correlated_with", _("Correlated with"), has_figures=False),
            Heading("rho", "ρ"),
        ],
        help_text=_("Refer each limit to the input. The distribution is rectangular, triangular, arcsine or normal."),
    )

    def compute(self) -> ChannelError:
        links = [self.link(index, row) for index, row in self.get("links").items()]
        try:
            return channel_error(self.get("value"), links, float(self.get("probability")), self.get("unit"))
        except InputError as error:  # the engine counts the filled rows only
            field, position, column = error.place.split(".")
            raise InputError(f"{field}.{list(self.get('links'))[int(position)]}.{column}", error.cause) from None

    def link(self, index: int, row: Row) -> Link:
        place = f"links.{index}"
        limit = Scale.of(self).bound(f"{place}.limit", row["limit"], self.get("value"))
        link = Link(row["name"] or str(index + 1), float(limit))
        if shape := row["distribution"].casefold():
            divisor = DIVISORS.get(shape) or float(number_at(f"{place}.distribution", shape))
            if divisor < 1:
                raise InputError(f"{place}.distribution", gettext("k is at least 1."))
            link = replace(link, divisor=divisor)
        rho = number_at(f"{place}.rho", row["rho"]) if row["rho"] or row["correlated_with"] else Decimal(0)
        return replace(link, correlated_with=row["correlated_with"], rho=rho)

    def panels(self) -> list[Panel]:
        found, unit = self.result, self.result.unit
        facts = [
            (gettext("Standard deviation σ"), figure(found.sigma, unit)),
            (gettext("Relative to the value"), figure(found.relative_sigma, "%")),
            (gettext("Limit of error, Δ"), figure(found.delta, unit)),
        ]
        text = gettext("Instruments in one group (ρ ≥ 0.7) add arithmetically, and the groups in quadrature.")
        how = gettext("Δ is the sum of the limits.") if found.delta < found.k * found.sigma else f"Δ = {found.k:.2f}·σ."
        rows = [[link.name, str(link.group), figure(link.limit), figure(link.sigma)] for link in found.links]
        table = Table(
            [gettext("Instrument"), gettext("Group"), headed(gettext("Limit"), unit), headed("σ", unit)], rows
        )
        return [Panel(gettext("Result"), found.statement, text=f"{text} {how}", facts=facts, table=table)]
