"""A multimeter against a calibrator, with one range adjusted. All figures are invented."""

from collections.abc import Mapping
from typing import Any

from instruments.models import Calibration, Instrument, InstrumentType, Procedure, Specification
from instruments.register.services import save_type
from instruments.register.specifications.services import add_specification
from labsite.example import building
from labsite.example.cast import Cast

BUDGET = """
format: 1
title: Multimeter against a calibrator, %(function)s
model: E = X_i + dX_i - X_s
results:
  E: {unit: %(unit)s}
inputs:
  X_i:  {value: 10 %(unit)s, description: Indication}
  dX_i: {value: 0 %(unit)s, uncertainty: [{label: Resolution, resolution: 0.001 %(unit)s}]}
  X_s:
    value: 10 %(unit)s
    description: Output of the calibrator
    uncertainty:
      - {label: Certificate, expanded: 5 ppm, k: 2}
      - {label: Specification for one year, half_width: "%(share)s*abs(X_s) + [%(floor)s]"}
"""
SLOT = "Calibrator"
# By procedure: the function, its unit, and the calibrator's specification as a share and a floor.
FUNCTIONS = {
    "P-15": ("DC voltage", "V", "4e-5", "5 µV"),
    "P-16": ("DC current", "mA", "1e-4", "0.2 µA"),
    "P-17": ("Resistance", "Ω", "6e-5", "5 mΩ"),
}
# By procedure: the unit of the certificate's errors, its U, and the errors by setting.
CERTIFICATE = {
    "P-15": ("µV", "[0.5 µV] + 4e-6*abs(x)", {"-20": "-46", "0": "0.3", "0.2": "0.9", "2": "5.1", "20": "48"}),
    "P-16": ("µA", "[0.02 µA] + 2e-5*x", {"0": "0.01", "20": "0.32", "100": "1.4", "200": "2.9"}),
    "P-17": ("mΩ", "[0.5 mΩ] + 1e-5*x", {"0": "0.4", "100": "1.3", "1000": "9", "2000": "19"}),
}
METERS_LIMITS = (
    ("DC voltage", "200", "mV", "0.05 % of reading + 3 digits"),
    ("DC voltage", "20", "V", "0.05 % of reading + 3 digits"),
    ("DC current", "200", "mA", "0.2 % of reading + 0.02 % of range"),
    ("Resistance", "2", "kΩ", "0.1 % of reading + 5 digits"),
)
# The unit of the errors, by that of the points.
FINER = {"mV": "µV", "V": "mV", "mA": "µA", "kΩ": "Ω"}
SCOPE_LINES = [
    {
        "field": "Electrical",
        "measurand": FUNCTIONS[code][0],
        "item": "Multimeters",
        "method": code,
        "range": span,
        "cmc": cmc,
        "best_device": {"resolution": resolution},
    }
    for code, span, cmc, resolution in (
        ("P-15", "-20 V to 20 V", "47 µV/V + 6.2 µV", "0.1 µV"),
        ("P-16", "0 mA to 200 mA", "118 µA/A + 0.25 µA", "0.001 µA"),
        ("P-17", "0 Ω to 2000 Ω", "72 µΩ/Ω + 6.2 mΩ", "0.1 mΩ"),
    )
]


def _method(cast: Cast, code: str) -> Procedure:
    function, unit, share, floor = FUNCTIONS[code]
    return building.approved_procedure(
        cast,
        BUDGET % {"function": function, "unit": unit, "share": share, "floor": floor},
        code=code,
        title=f"Multimeters, {function}",
        field="Electrical",
        measurand=function,
        method=f"Direct measurement of a multifunction calibrator's output (procedure {code}).",
        unit=unit,
        bindings={
            "X_i": {"source": "readings"},
            "dX_i": {"resolution": True},
            "X_s": {"source": "standard", "slot": SLOT, "certificate": [0]},
        },
        limits={"temperature": ["18", "28"], "soak": ["2", ""]},
    )


def _calibrator(cast: Cast) -> Instrument:
    item = building.instrument(cast, "E-0001", "Multifunction calibrator", level="reference", location="Electrical")
    sheet = [
        {
            **{"title": FUNCTIONS[code][0], "unit": FUNCTIONS[code][1], "result_unit": unit, "interpolates": True},
            **{"uncertainty_formula": U, "k": "2"},
            "points": [{"nominal": at, "value": error} for at, error in errors.items()],
        }
        for code, (unit, U, errors) in CERTIFICATE.items()
    ]
    building.outside_certificate(cast, item, building.ago(cast, months=4), sheet)
    return item


def _meters_type(cast: Cast) -> InstrumentType:
    kind = save_type(cast.engineer, InstrumentType(name="Multimeter DM-45", model="DM-45"))
    lines = [
        {"function": function, "high": high, "unit": unit, "interval": "1 year", "limit": limit}
        for function, high, unit, limit in METERS_LIMITS
    ]
    sheet = Specification(type=kind, reference="Example data sheet DM-45", confidence="limits", lines=lines)
    add_specification(cast.engineer, sheet)
    return kind


def add_multimeter(cast: Cast) -> Calibration:
    procedures, calibrator = {code: _method(cast, code) for code in FUNCTIONS}, _calibrator(cast)

    def table(code: str, span: str, step: str, limit: str, *stages: Mapping[str, str]) -> dict[str, Any]:
        high, unit = span.split()
        return {
            **{"procedure": procedures[code], "standards": {SLOT: calibrator}, "permissible_error": limit},
            **{"title": f"{FUNCTIONS[code][0]}, {span}", "unit": unit, "result_unit": FINER[unit]},
            **{"low": "0", "high": high, "resolution": step},
            "points": [
                {"nominal": at, "stage": stage, "readings": {"X_i": [shown]}}
                for stage, readings in zip(("found", "left"), stages, strict=False)
                for at, shown in readings.items()
            ],
        }

    volts = "0.05 % of reading + 3 digits"
    found = {"-19": "-19.015", "2": "2.002", "10": "10.007", "19": "19.015"}
    left = {"-19": "-19.001", "2": "2.000", "10": "10.000", "19": "19.001"}
    sheet = [
        table("P-15", "200 mV", "0.01", volts, {"0": "0.00", "100": "100.02", "190": "190.03"}),
        table("P-15", "20 V", "0.001", volts, found, left),
        table("P-16", "200 mA", "0.01", "0.2 % of reading + 0.02 % of range", {"20": "20.01", "190": "190.11"}),
        table("P-17", "2 kΩ", "0.0001", "0.1 % of reading + 5 digits", {"0.1": "0.1002", "1.9": "1.8994"}),
    ]
    owner = building.customer(cast, "Example Pump Factory")
    item = building.instrument(
        cast, "E-0101", "Digital multimeter, 4½ digits", model="DM-45", type=_meters_type(cast), customer=owner
    )
    agreed = {"decision_rule": "guard_band", "rule_agreement": "Example order 4"}
    remarks = "The 20 V range was adjusted at the customer's request."
    return building.calibrate(cast, item, building.ago(cast, days=15), sheet, remarks=remarks, **agreed)
