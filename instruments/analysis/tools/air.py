from decimal import Decimal
from typing import Any, TypeVar

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from instruments.analysis.fields import NumberField
from instruments.analysis.reports import Panel, Table, beside
from instruments.analysis.tool import Example, Tool
from instruments.engine.air import CONDITIONS, Air, AirDensity, Condition, air_density
from labsite.metrology.errors import InputError
from labsite.metrology.figures import figure

T = TypeVar("T")

UNIT = "kg/m³"
FORMULAS = {"short": _("By the short formula"), "cipm": _("By CIPM-2007"), "unmeasured": _("Not measured")}
SOURCES = {
    "p": _("Air pressure"),
    "h": _("Relative humidity"),
    "t": _("Air temperature"),
    "x_CO2": _("Carbon dioxide"),
    "f": _("The formula itself"),
    "rho_a": _("Air not measured"),
}
EXAMPLE_AIR = {
    "pressure": "985",
    "pressure_limit": "1",
    "temperature": "21.0",
    "temperature_limit": "0.4",
    "humidity": "45",
    "humidity_limit": "2",
}


class SizeField(NumberField):
    """An uncertainty or a limit, which may be zero."""

    def clean(self, value: Any) -> Decimal | None:
        number = super().clean(value)
        if number is not None and number < 0:
            raise ValidationError(gettext("This cannot be negative."))
        return number


class AirFields(Tool[T]):
    formula = forms.ChoiceField(
        label=_("Density of the air"), choices=list(FORMULAS.items()), initial="short", required=False
    )
    altitude = NumberField(_("Altitude, m"), required=False, help_text=_("Only where the air is not measured."))
    pressure = NumberField(_("Air pressure, hPa"), required=False)
    pressure_limit = SizeField(_("Known to ±, hPa"), required=False)
    temperature = NumberField(_("Air temperature, °C"), required=False)
    temperature_limit = SizeField(_("Known to ±, °C"), required=False)
    humidity = NumberField(_("Relative humidity, %"), required=False)
    humidity_limit = SizeField(_("Known to ±, %"), required=False)
    carbon_dioxide = NumberField(_("CO₂, µmol/mol"), required=False, initial="400", help_text=_("For CIPM-2007."))
    carbon_dioxide_limit = SizeField(_("Known to ±, µmol/mol"), required=False, initial="100")

    def air(self) -> Air:
        formula, conditions = self.get("formula"), {}
        for name in CONDITIONS:
            value, limit = self.get(name), self.get(f"{name}_limit")
            if value is not None and limit is None and formula != "unmeasured":
                raise InputError(f"{name}_limit", gettext("The formula needs this."))
            if value is not None:
                conditions[name] = Condition(value, limit or Decimal(0))
        return Air(formula, conditions, self.get("altitude"))


class AirTool(AirFields[AirDensity]):
    key = "air-density"
    title = _("Density of air")
    summary = _("From pressure, temperature and humidity, by the short formula of OIML R 111 or by CIPM-2007.")
    result_type = AirDensity
    examples = (
        Example(_("Short formula"), EXAMPLE_AIR),
        Example(_("CIPM-2007"), EXAMPLE_AIR | {"formula": "cipm"}),
        Example(_("Not measured"), {"formula": "unmeasured", "altitude": "150"}),
    )

    def compute(self) -> AirDensity:
        return air_density(self.air())

    def panels(self) -> list[Panel]:
        found = self.result
        rows = [[str(SOURCES[name]), figure(size, digits=3)] for name, size in found.contributions.items()]
        return [
            Panel(
                gettext("Result"),
                beside(found.value, found.u, UNIT),
                warnings=found.warnings,
                facts=[(gettext("Standard uncertainty"), figure(found.u, UNIT, 3))],
                table=Table([gettext("Source"), gettext("Contribution") + f" ({UNIT})"], rows),
            )
        ]
