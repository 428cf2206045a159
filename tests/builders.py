"""Calibrated things in one call. labsite.example.building has the parts."""

from instruments.calibrations import services
from instruments.calibrations.sheets import sheet_of
from instruments.models import Instrument, Procedure
from labsite.example import building, certificates, loading, temperature
from labsite.example import caliper as example
from tests.remembering import remembered

authorise_manager = remembered(certificates.authorise_manager)
add_temperature_methods = remembered(temperature.add_temperature_methods)
add_temperature_work = remembered(temperature.add_temperature_work)


@remembered
def load_example_lab():
    loading.load_example_lab("an example password")


@remembered
def _procedure_and_blocks(cast, years):
    return example.caliper_procedure(cast), example.gauge_blocks(cast, years=years)


class CaliperBench:
    """The caliper procedure and a set of gauge blocks that is in date."""

    def __init__(self, cast, years=(0,)):
        self.cast = cast
        self.procedure, self.blocks = _procedure_and_blocks(cast, tuple(years))
        self.count = 0

    def item(self, **fields):
        self.count += 1
        return example.caliper(self.cast, f"C-{self.count}", **fields)

    def sheet(self, readings=example.READINGS):
        return example.caliper_sheet(self.procedure, self.blocks, readings)

    def draft(self, readings=example.READINGS, item=None, day=None, sheet=None, **fields):
        agreed = {"decision_rule": "simple", "rule_agreement": "Order 1"}
        sheet = sheet or self.sheet(readings)
        return building.draft_calibration(
            self.cast, item or self.item(), day or self.cast.today, sheet, **agreed | fields
        )

    def calibrate(self, readings=example.READINGS, item=None, day=None):
        return example.calibrate_caliper(self.cast, item or self.item(), day or self.cast.today, self.sheet(readings))


WEIGHING = """
format: 1
title: Weighing
model: c = %s + d
results: {c: {unit: mg}}
inputs:
  d: {value: 0 mg, uncertainty: [{standard: %s mg}]}
%s
coverage: {k: 2}
"""


class Scales:
    """Weights of 1 kg, each compared with a sum or difference of others."""

    def __init__(self, cast):
        self.cast = cast

    def weight(self):
        return building.instrument(self.cast, f"M-{Instrument.objects.count()}", "Weight", level="reference")

    def reference(self, days=100, **fields):
        row = {"nominal": "1", "value": "0.3", "uncertainty": "0.20", "k": "2"}
        sheet = [{"states": "correction", "unit": "kg", "result_unit": "mg", "points": [row]}]
        return building.outside_certificate(
            self.cast, self.weight(), building.ago(self.cast, days=days), sheet, **fields
        )

    def compare(self, standards, sign="+", u="0.05", days=0, item=None):
        names = [f"s{number}" for number in range(len(standards))]
        budget = WEIGHING % (sign.join(names), u, "\n".join(f"  {name}: {{value: 0 mg}}" for name in names))
        bindings = {name: {"source": "standard", "slot": name, "gives": "correction"} for name in names}
        bindings["d"] = {"source": "readings", "unit": "mg"}
        about = dict.fromkeys(("title", "field", "measurand", "method"), "Mass") | {
            "code": f"W-{Procedure.objects.count()}"
        }
        procedure = building.approved_procedure(
            self.cast, budget, unit="kg", states="correction", bindings=bindings, **about
        )
        used = {name: each.instrument for name, each in zip(names, standards, strict=True)}
        sheet = [{"procedure": procedure, "standards": used, "points": [{"nominal": "1", "readings": {"d": ["0.1"]}}]}]
        return building.calibrate(self.cast, item or self.weight(), building.ago(self.cast, days=days), sheet)


def corrected(cast, calibration, **cells):
    draft = services.start_correction(cast.engineer, calibration, "Reissued")
    sheet = sheet_of(draft)
    sheet[0]["points"][0] |= cells
    return services.complete_calibration(cast.engineer, services.save_calibration(cast.engineer, draft, sheet))
