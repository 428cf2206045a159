"""Two branches of a temperature chain. The budgets follow Moiseeva; the readings are invented."""

from typing import Any

from instruments.models import Instrument, Procedure
from labsite.example import building
from labsite.example.cast import Cast

TIN, ALUMINIUM = "231.928", "660.323"

CELL = """
format: 1
title: Fixed-point cell against a reference cell
model: c = c_s + d
results:
  c: {unit: mK, temperature: difference}
inputs:
  c_s:
    {value: 0 mK, temperature: difference, description: Correction of the reference cell,
     uncertainty: [{label: Certificate, expanded: 0.60 mK, k: 2}]}
  d:
    value: 0 mK
    temperature: difference
    description: Difference between the cells
    uncertainty:
      - {label: Reproducibility, standard: 0.2 mK, type: A}
      - {label: Transfer thermometer stability, standard: 0.5 mK}
coverage: {k: 2}
"""
FIXED_POINT = """
format: 1
title: Resistance thermometer at a fixed point
model: E = t_x - t_s + dR/S + d
results:
  E: {unit: mK, temperature: difference}
inputs:
  t_x: {value: 231.928 °C, description: Indication, uncertainty: [{label: Reproducibility, standard: 0.5 mK, type: A}]}
  t_s: {value: 231.928 °C, description: Fixed point, uncertainty: [{label: Certificate, expanded: 1.2 mK, k: 2}]}
  S: {value: 0.035 Ω/°C, description: Sensitivity}
  dR: {value: 0 Ω, uncertainty: [{label: Bridge, half_width: 1.0e-4 Ω}]}
  d:
    value: 0 mK
    uncertainty:
      - {label: Self-heating, half_width: 0.04 mK}
      - {label: Gradient along the sensor, half_width: 1 mK}
      - {label: Triple point of water, standard: 0.473 mK}
      - {label: Plateau slope, half_width: 0.3 mK}
coverage: {k: 2}
"""
COMPARISON = """
format: 1
title: %(title)s
model: E = t_x - (t_s + c_s) + dR/S + d
results:
  E: {unit: mK, temperature: difference}
inputs:
  t_x: {value: 231.928 °C, description: Indication, uncertainty: [{label: Reproducibility, standard: 1 mK, type: A}]}
  t_s: {value: 231.928 °C, description: Indication of the standard}
  c_s:
    {value: 0 mK, temperature: difference, description: Correction of the standard,
     uncertainty: [{label: Certificate, expanded: 4 mK, k: 2}%(instability)s]}
  S: {value: 0.035 Ω/°C, description: Sensitivity}
  dR: {value: 0 Ω, uncertainty: [{label: Bridge, half_width: 3.0e-4 Ω}]}
  d:
    value: 0 mK
    uncertainty: [{label: Bath uniformity, half_width: 2 mK}, {label: Bath stability, half_width: 5 mK}]
coverage: {k: 2}
"""
REFERENCE_COUPLE = """
format: 1
title: Reference thermocouple at a fixed point
model: E = t_x - t_s + d + e/S
results:
  E: {unit: °C, temperature: difference}
inputs:
  t_x: {value: 660.32 °C, description: Indication}
  t_s: {value: 660.323 °C, description: Fixed point, uncertainty: [{label: Certificate, expanded: 5.24 mK, k: 2}]}
  S: {value: 10.4 µV/°C, description: Seebeck coefficient}
  d: {value: 0 °C, uncertainty: [{label: Plateau slope, half_width: 5.0e-4 °C}]}
  e:
    value: 0 µV
    uncertainty:
      - {label: Reproducibility, standard: 0.5 µV, type: A}
      - {label: Voltmeter, half_width: 0.8 µV}
      - {label: Inhomogeneity, half_width: 0.3 µV}
      - {label: Cold junction, half_width: 0.12 µV}
coverage: {k: 2}
"""
WORKING_COUPLE = """
format: 1
title: Working thermocouple by comparison
model: E = t_x - (t_s + c_s) + d + e/S
results:
  E: {unit: °C, temperature: difference}
inputs:
  t_x: {value: 660.3 °C, description: Indication}
  t_s: {value: 660.3 °C, description: Indication of the standard}
  c_s:
    {value: 0 °C, temperature: difference, description: Correction of the standard,
     uncertainty: [{label: Certificate, expanded: 0.14 °C, k: 2}]}
  S: {value: 10.4 µV/°C, description: Seebeck coefficient}
  h: {value: 0 °C, temperature: difference, description: Inhomogeneity of the wires}
  d:
    value: 0 °C
    uncertainty:
      - {label: Furnace stability, half_width: 0.4 °C}
      - {label: Inhomogeneity of the wires, half_width: "1*h"}
  e:
    value: 0 µV
    uncertainty:
      - {label: Reproducibility, standard: 0.1 µV, type: A}
      - {label: Voltmeter, half_width: 0.8 µV}
      - {label: Cold junction, half_width: 0.6 µV}
      - {label: Compensating leads, half_width: 2 µV}
coverage: {k: 2}
"""
SLOT = "Standard"
READ = {"source": "readings"}
VALUE = {"source": "standard", "slot": SLOT, "certificate": [0]}
CORRECTION = VALUE | {"gives": "correction"}
AT_A_FIXED_POINT = {"t_x": READ, "t_s": VALUE}
BY_COMPARISON = {"t_x": READ, "t_s": READ, "c_s": CORRECTION}


def add_temperature_methods(cast: Cast) -> None:
    def procedure(code: str, title: str, budget: str, point: str, bindings: dict[str, Any], **more: Any) -> None:
        about = {"field": "Temperature", "measurand": "Temperature", "method": f"{title} (procedure {code})."}
        building.approved_procedure(
            cast, budget, code=code, title=title, unit="°C", points=[point], bindings=bindings, **about | more
        )

    standard = COMPARISON % {"title": "Comparison thermometer in a bath", "instability": ""}
    instability = ", {label: Instability of the standard, half_width: 10 mK}"
    working = COMPARISON % {"title": "Working thermometer in a bath", "instability": instability}
    procedure(
        "P-40",
        "Fixed-point cells, by comparison",
        CELL,
        TIN,
        {"d": READ, "c_s": CORRECTION},
        states="correction",
        interpolates=False,
    )
    procedure("P-41", "Resistance thermometers, at fixed points", FIXED_POINT, TIN, AT_A_FIXED_POINT)
    procedure("P-42", "Comparison thermometers, in a bath", standard, TIN, BY_COMPARISON)
    procedure("P-43", "Working thermometers, in a bath", working, TIN, BY_COMPARISON)
    procedure("P-45", "Reference thermocouples, at fixed points", REFERENCE_COUPLE, ALUMINIUM, AT_A_FIXED_POINT)
    procedure(
        "P-46",
        "Working thermocouples, by comparison",
        WORKING_COUPLE,
        ALUMINIUM,
        BY_COMPARISON | {"h": {"source": "section"}},
    )


def add_temperature_work(cast: Cast) -> None:
    def cell(asset: str, description: str, point: str, U: str) -> Instrument:
        item = building.instrument(
            cast, asset, description, level="secondary", interval_months=36, location="Thermometry"
        )
        row = {"nominal": point, "value": "0.00", "uncertainty": U, "k": "2"}
        table = {"states": "correction", "unit": "°C", "result_unit": "mK", "points": [row]}
        building.outside_certificate(cast, item, building.ago(cast, months=14), [table], with_file=True)
        return item

    def link(
        code: str, standard: Instrument, item: Instrument, days: int, readings: dict[str, str], **more: Any
    ) -> Instrument:
        procedure = Procedure.objects.get(code=code)
        point = {"nominal": procedure.points[0], "readings": {name: [text] for name, text in readings.items()}}
        sheet = [{"procedure": procedure, "standards": {SLOT: standard}, "points": [point], **more}]
        rule = {"decision_rule": "simple", "rule_agreement": "Example order 2"} if item.customer else {}
        building.calibrate(cast, item, building.ago(cast, days=days), sheet, **rule)
        return item

    def own(asset: str, description: str, level: str, rank: int) -> Instrument:
        return building.instrument(cast, asset, description, level=level, rank=rank, location="Thermometry")

    def customers(asset: str, description: str, owner: str, tolerance: str) -> Instrument:
        return building.instrument(
            cast, asset, description, customer=building.customer(cast, owner), permissible_error=tolerance
        )

    tin = link(
        "P-40",
        cell("T-0001", "Reference tin cell", TIN, "0.60"),
        own("T-0002", "Working tin cell", "reference", 0),
        300,
        {"d": "-0.4"},
    )
    sprt = link("P-41", tin, own("T-0003", "Standard platinum thermometer", "reference", 1), 240, {"t_x": "231.9297"})
    prt = link(
        "P-42", sprt, own("T-0004", "Comparison thermometer", "working", 2), 150, {"t_x": "231.941", "t_s": "231.932"}
    )
    link(
        "P-43",
        prt,
        customers("T-0102", "Pt100 thermometer", "Example Dairy", "0.10 °C"),
        30,
        {"t_x": "231.835", "t_s": "231.936"},
    )
    link(
        "P-43",
        prt,
        customers("T-0103", "Pt100 thermometer", "Example Pump Factory", "0.10 °C"),
        12,
        {"t_x": "231.951", "t_s": "231.934"},
    )
    aluminium = cell("T-0011", "Reference aluminium cell", ALUMINIUM, "5.24")
    couple = link(
        "P-45", aluminium, own("T-0012", "Reference type S thermocouple", "reference", 1), 200, {"t_x": "660.41"}
    )
    working = customers("T-0112", "Type S thermocouple", "Example Machine Works", "1.5 °C")
    link("P-46", couple, working, 20, {"t_x": "660.9", "t_s": "660.4"}, values={"h": "0"})
