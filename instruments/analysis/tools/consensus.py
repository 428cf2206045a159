from django import forms
from django.utils.translation import gettext_lazy as _

from instruments.analysis.consensus_report import consensus_panels
from instruments.analysis.fields import PasteField, UnitField
from instruments.analysis.reports import Panel
from instruments.analysis.studies import consensus_of
from instruments.analysis.study_tables import LAB_COLUMNS
from instruments.analysis.tool import Example, TableTool
from instruments.engine.consensus import METHODS, USUAL_METHOD, Consensus

# Both examples are made up.
AGREEING = "lab\tvalue\tu\nA\t0.112\t0.012\nB\t0.131\t0.020\nC\t0.098\t0.015\nD\t0.121\t0.010\nE\t0.105\t0.025"
DIFFERING = "lab\tvalue\tu\nA\t48\t11\nB\t95\t14\nC\t62\t9\nD\t21\t12\nE\t70\t20\nF\t55\t10\nG\t88\t15"


class ConsensusTool(TableTool[Consensus]):
    key = "consensus"
    title = _("Consensus of labs")
    summary = _("One value from several labs' results, whether they agree, and each lab's degree of equivalence.")
    result_type = Consensus
    table_field = "results"
    columns = LAB_COLUMNS
    examples = (
        Example(_("Results that agree"), {"results": AGREEING, "unit": "mg"}),
        Example(_("Results that differ"), {"results": DIFFERING, "unit": "nm"}),
    )

    results = PasteField(_("Results"), help_text=_("The columns lab, value and u; or, for u, U and k."))
    unit = UnitField(_("Unit"))
    method = forms.ChoiceField(
        label=_("Method"),
        choices=[(key, _(name)) for key, name in METHODS.items()],
        initial=USUAL_METHOD,
        required=False,
    )
    left_out = forms.CharField(
        label=_("Labs left out of the consensus"),
        required=False,
        max_length=1000,
        help_text=_("Their names, with semicolons between them."),
    )

    def compute(self) -> Consensus:
        left_out = [name.strip() for name in self.get("left_out").split(";") if name.strip()]
        return consensus_of(self.content, self.answers, self.get("unit"), self.get("method"), left_out)

    def panels(self) -> list[Panel]:
        return consensus_panels(self.result, self.lab.rounding)
