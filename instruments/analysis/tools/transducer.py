from django import forms
from django.utils.translation import gettext, pgettext
from django.utils.translation import gettext_lazy as _

from instruments.analysis import charts
from instruments.analysis.fields import NumberField, PasteField, UnitField
from instruments.analysis.reports import Chart, Panel, Table
from instruments.analysis.tables import RUNS, read_runs
from instruments.analysis.tool import Example, TableTool, Tool, pair
from instruments.engine.accuracy import ErrorParts, Run, Transducer, TransducerError, refer_error, split_error
from labsite.metrology.errors import InputError
from labsite.metrology.figures import figure, in_full
from labsite.metrology.rounding import headed

RANGES = ("input_low", "input_high", "output_low", "output_high")
_TRANSMITTER = dict(zip(RANGES, ("0", "100", "4", "20"), strict=True)) | {"unit": "psi"}
_RUNS = "reference\tup\tdown\n0\t4.002\t4.004\n25\t8.006\t8.012\n50\t12.010\t12.018\n75\t16.010\t16.016\n100\t20.010"


class TransducerTool(Tool[TransducerError]):
    key = "transducer"
    title = _("Transducer")
    summary = _("An error referred from the input to the output or back, through the nominal function.")
    result_type = TransducerError
    examples = (Example(_("Pressure transmitter"), _TRANSMITTER | {"output_unit": "mA", "at": "50", "amount": "0.05"}),)

    input_low = NumberField(_("Input from"))
    input_high = NumberField(_("Input to"))
    output_low = NumberField(_("Output from"))
    output_high = NumberField(_("Output to"))
    unit = UnitField(_("Unit of the input"))
    output_unit = UnitField(_("Unit of the output"))
    at = NumberField(_("True input"))
    square_root = forms.BooleanField(label=_("The output follows the input's square root"), required=False)
    given = forms.ChoiceField(
        label=_("What is known"),
        choices=[
            ("input_error", _("The error at the input")),
            ("output_error", _("The error at the output")),
            ("output", _("The measured output")),
        ],
        initial="input_error",
        required=False,
    )
    amount = NumberField(_("Its value"))

    def compute(self) -> TransducerError:
        transducer = Transducer(**{name: self.get(name) for name in (*RANGES, "square_root")})
        x, amount = self.get("at"), self.get("amount")
        outputs = {"input_error": transducer.output_at(x + amount), "output_error": transducer.output_at(x) + amount}
        return refer_error(transducer, x, outputs.get(self.get("given"), amount))

    def panels(self) -> list[Panel]:
        sides = (
            (pgettext("of a transducer", "Input"), self.result.input, self.get("unit")),
            (gettext("Output"), self.result.output, self.get("output_unit")),
        )
        rows = [
            [name, figure(one.value, unit, 6), figure(one.error, unit), figure(one.relative), figure(one.reduced)]
            for name, one, unit in sides
        ]
        headers = [_("Referred to"), _("Nominal value"), _("Error"), _("Per cent of value"), _("Per cent of span")]
        headline = gettext("%(input)s at the input is %(output)s at the output") % {
            "input": rows[0][2],
            "output": rows[1][2],
        }
        return [Panel(gettext("Result"), headline, table=Table(list(map(str, headers)), rows))]


class PartsTool(TableTool[ErrorParts]):
    key = "parts"
    title = _("Parts of an error")
    summary = _("Splits an instrument's error into its additive, multiplicative, linearity and hysteresis parts.")
    result_type = ErrorParts
    table_field = "points"
    columns = RUNS
    examples = (Example(_("Pressure transmitter"), _TRANSMITTER | {"points": _RUNS}),)

    points = PasteField(_("Points"), help_text=_("The columns reference, up and, if it was read, down."))
    input_low = NumberField(_("Input from"), required=False, help_text=_("Only for a linear transducer's outputs."))
    input_high = NumberField(_("Input to"), required=False)
    output_low = NumberField(_("Output from"), required=False)
    output_high = NumberField(_("Output to"), required=False)
    unit = UnitField(_("Unit of the reference"))

    def compute(self) -> ErrorParts:
        inputs, outputs = pair(self, *RANGES[:2]), pair(self, *RANGES[2:])
        if bool(inputs) != bool(outputs):
            raise InputError(RANGES[2 if inputs else 0], gettext("A transducer needs both of its ranges."))
        runs, self.shown_unit = read_runs(self.content, self.answers, self.get("unit"), same_quantity=not inputs)
        shown = Transducer(*inputs, *outputs).input_at if inputs and outputs else lambda indication: indication
        return split_error(
            [
                Run(x, shown(run.up) - x, None if run.down is None else shown(run.down) - x)
                for run in runs
                for x in [run.reference]
            ]
        )

    def panels(self) -> list[Panel]:
        parts, unit = self.result, self.shown_unit
        facts = [
            (gettext("Additive (zero)"), figure(parts.additive, unit)),
            (gettext("Multiplicative (sensitivity)"), figure(100 * parts.multiplicative, "%")),
            (gettext("Linearity, at most"), figure(parts.linearity, unit)),
            (gettext("Hysteresis, at most"), figure(parts.hysteresis, unit)),
        ]
        rows = [
            [in_full(one.reference), *map(figure, (one.error, one.multiplicative, one.linearity, one.hysteresis))]
            for one in parts.points
        ]
        headers = [headed(gettext("Reference"), unit), _("Error"), _("Multiplicative"), _("Linearity"), _("Hysteresis")]
        chart = Chart(gettext("The errors going up and down, and their line"), lambda: charts.parts_chart(parts, unit))
        return [Panel(gettext("Result"), facts=facts, chart=chart, table=Table(list(map(str, headers)), rows, 0))]
