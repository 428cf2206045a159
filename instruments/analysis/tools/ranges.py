from django import forms
from django.utils.translation import gettext_lazy as _

from instruments.analysis.fields import NumberField, PasteField, UnitField
from instruments.analysis.range_report import range_panels
from instruments.analysis.reports import Panel
from instruments.analysis.tables import RANGE_POINTS, read_range_points
from instruments.analysis.tool import Example, TableTool, pair
from instruments.engine.ranges import RangeAnalysis, analyse_range

POROSITY = """indication\treference\tu
0.026\t0.00\t0.014
5.475\t5.35\t0.026
10.057\t10.15\t0.029
20.435\t20.44\t0.030
30.415\t30.42\t0.032
50.736\t50.70\t0.044"""
PERMEABILITY = """indication\treference\tu_A\tu_B
0.69652\t0.683\t0.0005\t0.010
1.4252\t1.498\t0.0070\t0.022
95.956\t98.1\t0.51\t1.5
146.006\t149.7\t0.75\t2.2
1215.8\t1224\t7.1\t18
1990.8\t2006\t26\t30"""


class RangeTool(TableTool[RangeAnalysis]):
    key = "range"
    title = _("Uncertainty over a range")
    summary = _("From the points of a calibration to one statement for the whole range, in six forms side by side.")
    result_type = RangeAnalysis
    table_field = "points"
    columns = RANGE_POINTS
    examples = (
        Example(_("Porosity"), {"points": POROSITY, "unit": "%", "low": "0", "high": "55"}),
        Example(
            _("Permeability"), {"points": PERMEABILITY, "unit": "mD", "low": "0.5", "high": "2000", "relative": True}
        ),
    )

    points = PasteField(
        _("Points"), help_text=_("The columns indication, reference and u; or, for u, u_A and u_B, or U and k.")
    )
    unit = UnitField(_("Unit"))
    low = NumberField(_("Range from"), required=False, help_text=_("Empty: the least indication."))
    high = NumberField(_("Range to"), required=False, help_text=_("Empty: the greatest indication."))
    k = NumberField(_("Coverage factor"), initial="2", required=False)
    relative = forms.BooleanField(label=_("Relative to the reference value"), required=False)

    def compute(self) -> RangeAnalysis:
        points, unit = read_range_points(self.content, self.answers, self.get("unit"))
        ends = pair(self, "low", "high")
        return analyse_range(
            points,
            ends and (float(ends[0]), float(ends[1])),
            relative=self.get("relative"),
            k=float(self.get("k")),
            unit=unit,
            rounding=self.lab.rounding,
        )

    def panels(self) -> list[Panel]:
        return range_panels(self.result)
