from django import forms
from django.utils.translation import gettext_lazy as _

from instruments.analysis.anova_report import anova_panels
from instruments.analysis.fields import NumberField, PasteField, UnitField
from instruments.analysis.reports import Panel
from instruments.analysis.studies import ANOVA_OPTIONS, Anova, anova_of
from instruments.analysis.study_tables import STUDY_COLUMNS
from instruments.analysis.tool import Example, TableTool

# The first two examples are made up.
DAYS = {
    "Mon": "100.012 100.015 100.011 100.014",
    "Tue": "100.018 100.021 100.017 100.019",
    "Wed": "100.010 100.013 100.014 100.011",
    "Thu": "100.016 100.014 100.018 100.017",
    "Fri": "100.013 100.016 100.012 100.015",
}
SHAFTS = {
    "A": "20.012 20.014, 19.981 19.980, 20.031 20.034, 19.996 19.998, 20.005 20.004",
    "B": "20.016 20.015, 19.984 19.986, 20.036 20.034, 20.001 19.999, 20.007 20.010",
    "C": "20.011 20.013, 19.982 19.979, 20.032 20.030, 19.995 19.998, 20.003 20.006",
}
# JCGM 100:2008, table H.9.
ZENER = """day\tmean (V)\tsd (µV)\tn
1\t10.000172\t60\t5
2\t10.000116\t77\t5
3\t10.000013\t111\t5
4\t10.000144\t101\t5
5\t10.000106\t67\t5
6\t10.000031\t93\t5
7\t10.000060\t80\t5
8\t10.000125\t73\t5
9\t10.000163\t88\t5
10\t10.000041\t86\t5"""

_DAYS = [f"{day}\t{reading}" for day, readings in DAYS.items() for reading in readings.split()]
_SHAFTS = [
    f"{part}\t{operator}\t{reading}"
    for operator, parts in SHAFTS.items()
    for part, readings in enumerate(parts.split(","), 1)
    for reading in readings.split()
]


class AnovaTool(TableTool[Anova]):
    key = "anova"
    title = _("Analysis of variance")
    summary = _("Repeatability and the scatter between days or operators, or a gauge R&R study, for use in a budget.")
    result_type = Anova
    table_field = "readings"
    columns = STUDY_COLUMNS
    examples = (
        Example(_("Five days"), {"readings": "\n".join(["group\treading", *_DAYS]), "unit": "Ω"}),
        Example(
            _("Gauge R&R"),
            {"readings": "\n".join(["part\toperator\treading", *_SHAFTS]), "unit": "mm", "tolerance": "0.1"},
        ),
        Example(_("Daily means of a voltage standard"), {"readings": ZENER, "stands_for": "mean"}),
    )

    readings = PasteField(
        _("Readings"),
        help_text=_("The columns group and reading; or part, operator and reading; or group, mean, sd and n."),
    )
    unit = UnitField(_("Unit"))
    averaged = NumberField(_("Readings averaged"), required=False, help_text=_("In a later result. Empty: 1."))
    stands_for = forms.ChoiceField(
        label=_("The components are those of"),
        choices=[("later", _("A later result")), ("mean", _("The grand mean of these groups"))],
        initial="later",
        required=False,
    )
    tolerance = NumberField(_("Width of the tolerance"), required=False, help_text=_("For a gauge study."))
    pool_above = NumberField(_("Pool interaction if p >"), required=False, help_text=_("Empty: 0.25."))

    def compute(self) -> Anova:
        return anova_of(self.content, self.answers, self.get("unit"), {key: self.get(key) for key in ANOVA_OPTIONS})

    def panels(self) -> list[Panel]:
        return anova_panels(self.result)
