"""Templates that a new budget can start from. Their figures are examples, to be replaced by the lab's own."""

from dataclasses import dataclass

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from budgets.documents import Document
from budgets.starters.reading import template, weight_template


@dataclass(frozen=True)
class Starter:
    key: str
    source: StrOrPromise

    def document(self) -> Document:
        return template(self.key)


class WeightStarter(Starter):
    def document(self) -> Document:
        return weight_template(self.key.removeprefix("weight-air-"))


_COMPENSATION = _("Khan 2018, with example figures")
_WEIGHTS = _("OIML R 111-1, annex C, after Ilnytska; example figures")

GROUPS: dict[StrOrPromise, list[Starter]] = {
    _("Compensation methods"): [
        Starter("substitution", _COMPENSATION),
        Starter("transposition", _COMPENSATION),
        Starter("reversal", _COMPENSATION),
        Starter("linear-drift", _COMPENSATION),
    ],
    _("Length"): [
        Starter("digital-caliper", _("Novoselov 2018, table 2")),
        Starter("vernier-caliper", "EA-4/02 M:2022, S10"),
        Starter("gauge-block", "EA-4/02 M:2022, S4"),
        Starter("end-gauge", "JCGM 100:2008, H.1"),
    ],
    _("Mass, volume and amount"): [
        WeightStarter("weight-air-short", _WEIGHTS),
        WeightStarter("weight-air-cipm", _WEIGHTS),
        WeightStarter("weight-air-unmeasured", _WEIGHTS),
        Starter("weight-on-comparator", "EA-4/02 M:2022, S2"),
        Starter("weight-with-buoyancy", "JCGM 101:2008, 9.3"),
        Starter("air-density", _("OIML R 111-1, after Ilnytska; example conditions")),
        Starter("air-density-cipm", _("Picard et al., Metrologia 45 (2008) 149; example conditions")),
        Starter("water-meter", "EA-4/02 M:2022, S12"),
        Starter("stock-solution", "Eurachem/CITAC QUAM:2012, A1"),
    ],
    _("Electrical"): [
        Starter("multimeter", "EA-4/02 M:2022, S9"),
        Starter("resistor", _("UKAS M3003, edition 6, K.1")),
        Starter("impedance", "JCGM 100:2008, H.2"),
        Starter("power-sensor", "EA-4/02 M:2022, S6"),
        Starter("heater-power", "Khan 2018, 3.3.1"),
    ],
    _("Temperature and heat"): [
        Starter("thermometer-chain", _("Moiseeva, “Metrological traceability and uncertainty”")),
        Starter("thermocouple-chain", _("Moiseeva, “Metrological traceability and uncertainty”")),
        Starter("heat-transfer", "Khan 2018, 3.3.2"),
        Starter("mean-of-readings", "NIST TN 1900, E2"),
    ],
}

STARTERS = {starter.key: starter for group in GROUPS.values() for starter in group}
