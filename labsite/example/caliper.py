"""Calipers against gauge blocks. The budget follows Novoselov (2018); the readings are invented."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any

from instruments.models import Calibration, Instrument, Procedure
from instruments.register.services import NewMember, add_members
from labsite.example import building
from labsite.example.cast import Cast

BUDGET = """
format: 1
title: Caliper against gauge blocks
model: E_x = l_ix - l_s + L*alpha*dt + dl_ix + dl_M
results:
  E_x: {unit: µm}
inputs:
  L:     {value: 71.5 mm, description: Nominal length}
  alpha: {value: 11.5e-6 1/K, description: Thermal expansion}
  P:     {value: 10 N, description: Measuring force}
  l:     {value: 40 mm, description: Jaw length}
  E:     {value: 2e5 MPa, description: Elastic modulus of the beam}
  I:     {value: 843.75 mm^4, description: Second moment of area of the beam}
  l_ix:  {value: 71.50 mm, description: Indication}
  l_s:   {value: 71.5 mm, description: Gauge block, uncertainty: [{label: Gauge block, expanded: 0.03 µm, k: 2}]}
  dt:    {value: 0 K, uncertainty: [{label: Temperature difference, half_width: 0 K}]}
  dl_ix: {value: 0 µm, uncertainty: [{label: Resolution, resolution: 0.01 mm}]}
  dl_M:  {value: 0 µm, uncertainty: [{label: Beam flexure, half_width: "P*l^2*L/(E*I)"}]}
coverage: {k: 2}
"""
SLOT = "Gauge blocks"
# Nominal length in mm: the latest correction and its U, in µm.
BLOCKS = {
    "1.5": (0.02, "0.03"),
    "30": (-0.05, "0.03"),
    "70": (0.08, "0.03"),
    "71.5": (0.11, "0.03"),
    "100": (-0.12, "0.04"),
    "150": (0.21, "0.05"),
}
# Years back: how far every correction then lay from the latest, in µm per 100 mm.
HISTORY = {4: -0.11, 3: -0.08, 2: -0.06, 1: -0.02, 0: 0.0}
AGREED_RULE = {"decision_rule": "simple", "rule_agreement": "Example order 1"}
READINGS = {
    "30": ["30.00", "30.00", "30.00"],
    "71.5": ["71.51", "71.50", "71.51"],
    "100": ["100.01"] * 3,
    "150": ["150.01", "150.02", "150.02"],
}


def caliper_procedure(cast: Cast) -> Procedure:
    return building.approved_procedure(
        cast,
        BUDGET,
        code="P-01",
        title="Calipers, outside jaws",
        field="Dimensional",
        measurand="Length",
        method="Direct comparison with gauge blocks, three readings at each point (procedure P-01).",
        unit="mm",
        points=list(READINGS),
        bindings={
            "L": {"source": "point"},
            "l_ix": {"source": "readings", "count": 3},
            "l_s": {"source": "standard", "slot": SLOT, "certificate": [0]},
            "dl_ix": {"resolution": True},
        },
        limits={"temperature": ["18", "22"], "soak": ["3", ""]},
    )


def gauge_blocks(
    cast: Cast, asset: str = "L-0001", years: Sequence[int] = tuple(HISTORY), with_files: bool = False
) -> Instrument:
    blocks = building.instrument(cast, asset, "Gauge block set, grade K", level="reference", location="Length room")
    add_members(cast.engineer, blocks, [NewMember(f"{nominal} mm") for nominal in BLOCKS])
    for back in years:
        points = [
            {
                "nominal": nominal,
                "value": f"{latest + HISTORY[back] * float(nominal) / 100:.3f}",
                "uncertainty": f"{U}0",
            }
            for nominal, (latest, U) in BLOCKS.items()
        ]
        table = {"states": "correction", "unit": "mm", "result_unit": "µm", "k": "2", "points": points}
        building.outside_certificate(cast, blocks, building.ago(cast, years=back, months=5), [table], with_files)
    return blocks


def caliper(cast: Cast, asset: str, owner: str = "Example Machine Works", **fields: Any) -> Instrument:
    usual = {"model": "DC-150", "resolution": "0.01 mm", "permissible_error": "0.03 mm"}
    return building.instrument(
        cast, asset, "Digital caliper, 0 to 150 mm", customer=building.customer(cast, owner), **usual | fields
    )


def caliper_sheet(
    procedure: Procedure, blocks: Instrument, readings: Mapping[str, Sequence[str]]
) -> list[dict[str, Any]]:
    points = [{"nominal": nominal, "readings": {"l_ix": list(cells)}} for nominal, cells in readings.items()]
    return [{"procedure": procedure, "low": "0", "high": "150", "standards": {SLOT: blocks}, "points": points}]


def calibrate_caliper(cast: Cast, item: Instrument, day: date, sheet: list[dict[str, Any]]) -> Calibration:
    return building.calibrate(cast, item, day, sheet, **AGREED_RULE)


def add_caliper_method(cast: Cast) -> None:
    caliper_procedure(cast)
    gauge_blocks(cast, with_files=True)


def add_caliper_work(cast: Cast) -> None:
    procedure, blocks = Procedure.objects.get(code="P-01"), Instrument.objects.get(asset="L-0001")
    calibrate_caliper(
        cast, caliper(cast, "L-0107"), building.ago(cast, days=40), caliper_sheet(procedure, blocks, READINGS)
    )
    worn = READINGS | {"100": ["99.98"] * 3, "150": ["149.96"] * 3}
    item = caliper(cast, "L-0108", "Example Pump Factory")
    calibrate_caliper(cast, item, building.ago(cast, days=6), caliper_sheet(procedure, blocks, worn))
    begun = caliper_sheet(procedure, blocks, READINGS | {"30": ["30.00", "30.01", "30.00"], "100": [], "150": []})
    building.draft_calibration(cast, caliper(cast, "L-0109"), cast.today, begun, **AGREED_RULE)
