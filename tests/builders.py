"""Calibrated things in one call. labsite.example.building has the parts."""

from labsite.example import building
from labsite.example import caliper as example


class CaliperBench:
    """The caliper procedure and a set of gauge blocks that is in date."""

    def __init__(self, cast, years=(0,)):
        self.cast = cast
        self.procedure = example.caliper_procedure(cast)
        self.blocks = example.gauge_blocks(cast, years=years)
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
