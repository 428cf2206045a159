"""A pressure transmitter of 4 to 20 mA, run up and down. All figures are invented."""

from instruments.models import Calibration, Instrument
from labsite.example import building
from labsite.example.cast import Cast

BUDGET = """
format: 1
title: Pressure transmitter, 4 to 20 mA
model:
  - E_I = I + c_I - ([4 mA] + [16 mA]*(p_s - p_low)/(p_high - p_low))
  - E_p = E_I*(p_high - p_low)/[16 mA]
results:
  E_I: {unit: mA, description: Error at the output}
  E_p: {unit: psi, description: Error referred to the input}
inputs:
  I:
    value: 12 mA
    description: Output current
    uncertainty: [{label: Fluctuation of the output, half_width: 0.001 mA}]
  c_I:
    value: 0 mA
    description: Correction of the ammeter
    uncertainty: [{label: Certificate, expanded: 0.4 µA, k: 2}, {label: Drift of the ammeter, half_width: 0.5 µA}]
  p_s:
    value: 50 psi
    description: Applied pressure
    uncertainty:
      - {label: Certificate, expanded: 0.005 psi, k: 2}
      - {label: Stability of the pressure, half_width: 0.004 psi}
  p_low:  {value: 0 psi, description: Pressure for 4 mA}
  p_high: {value: 100 psi, description: Pressure for 20 mA}
coverage: {k: 2}
"""
TRANSLATIONS = {
    "uk": {
        "title": "Перетворювачі тиску, від 4 до 20 мА",
        "method": "Вихідний струм вимірюють за підвищення, а потім зниження тиску (методика P-31). "
        "Похибки зведено до входу за номінальною функцією перетворення.",
    },
    "ru": {
        "title": "Преобразователи давления, от 4 до 20 мА",
        "method": "Выходной ток измеряют при повышении, а затем понижении давления (методика P-31). "
        "Погрешности приведены ко входу по номинальной функции преобразования.",
    },
}
# By pressure in psi: the output in mA.
UP = {"0": "4.002", "25": "8.006", "50": "12.010", "75": "16.010", "100": "20.010"}
DOWN = {"75": "16.016", "50": "12.018", "25": "8.012", "0": "4.004"}
SCOPE_LINES = [
    {
        "field": "Pressure",
        "measurand": "Gauge pressure",
        "item": "Transmitters, 4 to 20 mA",
        "method": "P-31",
        "range": "0 psi to 100 psi",
        "cmc": "0.011 psi",
    }
]


def _standard(cast: Cast, asset: str, description: str, unit: str, U: str, errors: dict[str, str]) -> Instrument:
    item = building.instrument(cast, asset, description, level="reference", location="Pressure bench")
    points = [{"nominal": at, "value": error, "uncertainty": U} for at, error in errors.items()]
    sheet = [{"unit": unit, "k": "2", "interpolates": True, "points": points}]
    building.outside_certificate(cast, item, building.ago(cast, months=6), sheet)
    return item


def add_transmitter(cast: Cast, result: str = "E_p", tolerance: str = "0.25 % of span") -> Calibration:
    procedure = building.approved_procedure(
        cast,
        BUDGET,
        code="P-31",
        title="Pressure transmitters, 4 to 20 mA",
        field="Pressure",
        measurand="Gauge pressure",
        method="The output current is measured with the pressure rising and then falling (procedure P-31). "
        "Errors are referred to the input through the nominal function.",
        translations=TRANSLATIONS,
        result=result,
        unit="psi",
        points=list(UP),
        bindings={
            "I": {"source": "readings"},
            "c_I": {"source": "standard", "slot": "Ammeter", "gives": "correction", "at": "I", "certificate": [0]},
            "p_s": {"source": "standard", "slot": "Pressure controller", "certificate": [0]},
            "p_low": {"source": "section"},
            "p_high": {"source": "section"},
        },
        limits={"temperature": ["18", "28"]},
    )
    pressures = {"0": "0.000", "25": "0.001", "50": "0.002", "75": "0.002", "100": "0.003"}
    currents = {"0": "0.0000", "8": "0.0001", "16": "0.0003", "24": "0.0004"}
    standards = {
        "Pressure controller": _standard(cast, "P-0001", "Pressure controller, 100 psi", "psi", "0.005", pressures),
        "Ammeter": _standard(cast, "E-0002", "Reference ammeter", "mA", "0.0004", currents),
    }
    points = [
        {"nominal": at, "direction": direction, "readings": {"I": [current]}}
        for direction, run in (("up", UP), ("down", DOWN))
        for at, current in run.items()
    ]
    owned = {"customer": building.customer(cast, "Example Pump Factory"), "permissible_error": tolerance}
    item = building.instrument(cast, "P-0201", "Pressure transmitter, 0 to 100 psi, 4 to 20 mA", **owned)
    span = {"low": "0", "high": "100", "values": {"p_low": "0", "p_high": "100"}}
    sheet = [{"procedure": procedure, "standards": standards, "points": points, **span}]
    agreed = {"decision_rule": "simple", "rule_agreement": "Example order 5"}
    return building.calibrate(cast, item, building.ago(cast, days=18), sheet, **agreed)
