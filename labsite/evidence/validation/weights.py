"""Weights, their classes, and the density of air."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal

import yaml
from django.utils.translation import gettext as _

from instruments.engine.air import Air, Condition, air_density
from instruments.engine.permissible.weights import weight_limit
from instruments.engine.weighing import Comparison, weigh
from labsite.evidence.validation.example import EXAMPLES, Check, Example

CYCLES = "0.00 0.42 0.43 0.02  0.02 0.46 0.45 0.03  0.03 0.44 0.46 0.05  0.05 0.49 0.50 0.06  0.06 0.48 0.47 0.07"
KILOGRAM = {
    **{"nominal": "1000", "density": "7900", "density_u": "30"},
    **{"correction": "0.12", "reference_U": "0.15", "reference_k": "2", "instability": "0.02"},
    **{"reference_density": "8010", "reference_density_u": "1.5", "reference_air": "1.19"},
    **{"interval": "0.01", "eccentricity": "0.04", "off_centre": "0.2", "magnetism": "0"},
    **{"sensitivity_weight": "10", "sensitivity_weight_u": "0.003"},
    **{"sensitivity_indication": "10", "sensitivity_indication_u": "0.005"},
}


def weight_examples() -> Iterator[Example]:
    yield Example(_("Maximum permissible errors, in mg"), "OIML R 111-1:2004, table 1", _limits)
    yield Example(_("A weight of 1 kg, in mg"), _("The method of OIML R 111-1; the figures are ours"), _kilogram)
    source = _("The formula of Picard et al., Metrologia 45 (2008) 149; the conditions are ours")
    yield Example(_("Density of air by CIPM-2007, in kg/m³"), source, _air)


def _limits() -> Iterator[Check]:
    for name, kilograms, expected in [("E1", "1", 0.5), ("E2", "1", 1.6), ("F1", "0.1", 0.5), ("M1", "20", 1000)]:
        yield Check(f"{name}, {kilograms} kg", expected, float(weight_limit(name, Decimal(kilograms))), 0)


def _kilogram() -> Iterator[Check]:
    conditions = {"pressure": ("985", "1"), "temperature": ("21.0", "0.4"), "humidity": ("45", "2")}
    air = Air("short", {key: Condition(*map(Decimal, each)) for key, each in conditions.items()})
    figures = {name: Decimal(value) for name, value in KILOGRAM.items()}
    given = Comparison(cycle="ABBA", readings=list(map(Decimal, CYCLES.split())), air=air, **figures)
    found = weigh(given)
    yield Check(_("Buoyancy correction"), -0.0661, found.buoyancy, 5e-5)
    yield Check(_("Deviation"), 0.4749, found.deviation, 5e-5)
    yield Check("U", 0.1603, found.U, 5e-5)
    yield Check(_("Best class met"), "E2", next((each.name for each in found.classes if each.met), None))
    found = weigh(replace(given, reference_air=Decimal("1.16"), reference_density_u=Decimal(30)))
    yield Check(_("U where the buoyancy term is negative"), 0.1559, found.U, 5e-5)


def _air() -> Iterator[Check]:
    for case in yaml.safe_load((EXAMPLES / "cipm-2007-air-density.yaml").read_bytes())["checks"]:
        values = {"temperature": case["t"], "pressure": case["p"] / 100, "humidity": case["h"] * 100}
        values["carbon_dioxide"] = case["x_CO2"] * 1e6
        air = Air("cipm", {key: Condition(Decimal(repr(value)), Decimal(0)) for key, value in values.items()})
        figure = "{temperature:g} °C, {pressure:g} hPa, {humidity:g} %".format(**values)
        yield Check(figure, case["rho"], air_density(air).value, 1e-10)
