import math
from dataclasses import fields
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext, pgettext
from django.utils.translation import gettext_lazy as _

from instruments.analysis.fields import NumberField, PasteField
from instruments.analysis.reports import Badge, Cell, Panel, Table, beside
from instruments.analysis.tool import Example
from instruments.analysis.tools.air import EXAMPLE_AIR, UNIT, AirFields, SizeField
from instruments.engine.bindings import MOST_REPEATS
from instruments.engine.conformity import describe, rule_named
from instruments.engine.weighing import ClassVerdict, Comparison, Weighing, weigh
from labsite.metrology.decimal_marks import marks_of, unambiguous
from labsite.metrology.errors import InputError, at
from labsite.metrology.figures import figure, in_full, written
from labsite.metrology.numerals import parse_number
from labsite.metrology.rounding import headed

CYCLES = {4: "ABBA", 3: "ABA"}
EXAMPLE_CYCLES = (
    "0.00 0.42 0.43 0.02\n0.02 0.46 0.45 0.03\n0.03 0.44 0.46 0.05\n0.05 0.49 0.50 0.06\n0.06 0.48 0.47 0.07"
)
_KILOGRAM = EXAMPLE_AIR | {
    "cycles": EXAMPLE_CYCLES,
    "nominal": "1000",
    "correction": "0.12",
    "reference_U": "0.15",
    "reference_k": "2",
    "instability": "0.02",
    "density": "7900",
    "density_u": "30",
    "reference_density": "8010",
    "reference_density_u": "1.5",
    "reference_air": "1.19",
    "interval": "0.01",
    "eccentricity": "0.04",
    "off_centre": "0.2",
    "sensitivity_weight": "10",
    "sensitivity_weight_u": "0.003",
    "sensitivity_indication": "10",
    "sensitivity_indication_u": "0.005",
}


def read_cycles(text: str) -> tuple[str, list[Decimal]]:
    """The kind of cycle, which the number of readings on a line tells, and all readings in order."""
    lines = {number: cells for number, line in enumerate(text.splitlines(), 1) if (cells := _cells(line))}
    if not 1 <= len(lines) <= MOST_REPEATS:
        raise InputError("", gettext("Give 1 to %(most)d cycles, one a line.") % {"most": MOST_REPEATS})
    width, readings = len(next(iter(lines.values()))), []
    column = marks_of(cell for cells in lines.values() for cell in cells)
    for number, cells in lines.items():
        try:
            if len(cells) != width or width not in CYCLES:
                raise InputError("", gettext("Every line has four readings (A B B A), or every line three (A B A)."))
            readings += [parse_number(unambiguous(cell, column=column)) for cell in cells]
        except InputError as error:
            raise InputError("", gettext("Row %(row)s") % {"row": number} + f": {error.cause}") from None
    return CYCLES[width], readings


def _cells(line: str) -> list[str]:
    """A blank cell of a spreadsheet stays a cell, so that ABBA with a gap never passes for ABA."""
    separator = next((each for each in "\t;" if each in line), None)
    return [cell.strip() for cell in line.split(separator)] if line.strip() else []


class WeightsTool(AirFields[Weighing]):
    key = "weights"
    title = _("Weight against a reference")
    summary = _("ABBA or ABA cycles, buoyancy, the comparator's terms and the class, after OIML R 111.")
    result_type = Weighing
    examples = (
        Example(_("1 kg of class E2"), _KILOGRAM),
        Example(_("Buoyancy that lowers U"), _KILOGRAM | {"reference_air": "1.16", "reference_density_u": "30"}),
    )

    cycles = PasteField(_("Cycles, mg"), 6, help_text=_("One a line: A B B A, or A B A. A is the reference."))
    nominal = NumberField(_("Nominal value, g"), positive=True)
    pooled_sd = NumberField(
        _("Known s of one cycle, mg"), positive=True, required=False, help_text=_("Empty: from these cycles.")
    )
    density = NumberField(_("Weight's density, kg/m³"))
    density_u = SizeField(_("Its u, kg/m³"))
    correction = NumberField(_("Reference's correction, mg"))
    instability = SizeField(_("u of its instability, mg"))
    reference_U = NumberField(_("U on its certificate, mg"), positive=True)
    reference_k = NumberField(_("k on its certificate"), positive=True)
    reference_density = NumberField(_("Reference's density, kg/m³"))
    reference_density_u = SizeField(_("Its u, kg/m³"), help_text=_("As used at its calibration."))
    reference_air = NumberField(_("Air at its calibration, kg/m³"))
    interval = NumberField(_("Scale interval d, mg"), positive=True)
    eccentricity = SizeField(_("Eccentricity D, mg"), help_text=_("Largest minus smallest reading of the test."))
    off_centre = SizeField(_("Off-centre ratio d1/d2"))
    sensitivity_weight = NumberField(_("Sensitivity weight, mg"), positive=True)
    sensitivity_weight_u = SizeField(_("Its u, mg"))
    sensitivity_indication = NumberField(_("Its indication, mg"), positive=True)
    sensitivity_indication_u = SizeField(_("u of the indication, mg"))
    magnetism = SizeField(_("u of magnetism, mg"), required=False, initial="0")

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.order_fields([name for name in self.fields if name not in AirFields.base_fields])

    def compute(self) -> Weighing:
        with at("cycles"):
            cycle, readings = read_cycles(self.get("cycles"))
        typed = {each.name: self.get(each.name) for each in fields(Comparison) if each.name in self.fields}
        return weigh(Comparison(cycle=cycle, readings=readings, air=self.air(), **typed), self.lab.rounding)

    def panels(self) -> list[Panel]:
        found = self.result
        best = next((each.name for each in found.classes if each.met), "")
        badge = Badge("good", gettext("Class %(name)s") % {"name": best}) if best else Badge("bad", gettext("No class"))
        facts = [
            (gettext("Differences of the cycles, mg"), "; ".join(map(in_full, found.differences))),
            (gettext("Mean difference"), beside(found.mean_difference, found.u / 10, "mg")),
            (
                gettext("Density of the air"),
                f"{beside(found.air.value, found.air.u, UNIT)}, u = {figure(found.air.u, UNIT, 2)}",
            ),
            (gettext("Buoyancy correction"), beside(found.buoyancy, found.u, "mg")),
            (gettext("Deviation from the nominal value"), beside(found.deviation, found.u, "mg")),
            (gettext("Expanded uncertainty"), f"{figure(found.U, 'mg')}, k = " + written(f"{found.k:.2f}")),
        ]
        return [
            Panel(gettext("Result"), found.statement, badge if found.classes else None, "", found.warnings, facts),
            self.uncertainty(),
            self.classes(),
        ]

    def uncertainty(self) -> Panel:
        found = self.result
        variances = {
            gettext("Weighing"): found.u_weighing**2,
            pgettext("weight", "Reference"): found.u_reference**2,
            gettext("Buoyancy"): found.buoyancy_variance,
            gettext("Comparator"): found.u_comparator**2,
            gettext("Combined"): found.u**2,
        }
        rows = [
            [name, figure(math.sqrt(each) if each >= 0 else None, digits=3), figure(each, digits=3)]
            for name, each in variances.items()
        ]
        undone = gettext(
            "The buoyancy term is negative: it undoes the part of the reference's u that its density gave."
        )
        table = Table([gettext("Source"), headed("u", "mg"), headed("u²", "mg^2")], rows)
        return Panel(gettext("Uncertainty"), text=undone if found.buoyancy_variance < 0 else "", table=table)

    def classes(self) -> Panel:
        if not self.result.classes:
            return Panel(gettext("Classes"), text=gettext("No class has a weight of this nominal value."))
        rows: list[list[Cell]] = [[each.name, _verdict(each), in_full(each.limit)] for each in self.result.classes]
        table = Table([gettext("Class"), gettext("Verdict"), headed("δm", "mg")], rows, 2)
        return Panel(gettext("Classes"), text=describe(rule_named("weight_class")), table=table)


def _verdict(found: ClassVerdict) -> Badge:
    if found.met:
        return Badge("good", gettext("Met"))
    return Badge("bad", gettext("Deviation too large") if found.U_is_small_enough else gettext("U too large"))
