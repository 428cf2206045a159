"""A porosity and permeability analyser against certified reference materials.

Mean indications, reference values and combined uncertainties follow Migal. The single readings, and how each
uncertainty is made up, are invented to give those.
"""

from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from instruments.calibrations.ranges.statements import AskedRange, choose_statement
from instruments.models import Calibration, Instrument
from labsite.example import building
from labsite.example.cast import Cast

BUDGET = """
format: 1
title: %(measurand)s analyser against reference materials
model: E = X_i - X_s + dX
results:
  E: {unit: "%(unit)s"}
inputs:
  X_i: {value: "10 %(unit)s", description: Indication}
  X_s:
    value: "10 %(unit)s"
    description: Certified value
    uncertainty: [{label: Certificate, expanded: "0.1 %(unit)s", k: 2}]
  w: {value: "%(instability)s %%", description: "u of the analyser's instability%(of)s"}
  dX: {value: "0 %(unit)s", uncertainty: [{label: Instability of the analyser, standard: "%(size)s"}]}
coverage: {k: 2}
"""
SLOT = "Reference materials"
# Five readings that lie this many times u_A from their mean have that u_A.
SCATTER = (1, -3, 0, 3, -1)


@dataclass(frozen=True)
class Function:
    code: str
    measurand: str
    unit: str
    # In per cent: of the value if the range's statement is relative, else absolute.
    instability: str
    stated: AskedRange
    # The certified value and its U, the mean indication and its u_A.
    rows: tuple[tuple[str, str, str, str], ...]


POROSITY = Function(
    "P-60",
    "Open porosity",
    "%",
    "0.010",
    AskedRange(Decimal(0), Decimal(55)),
    (
        ("0.00", "0.0114", "0.026", "0.008"),
        ("5.35", "0.0375", "5.475", "0.015"),
        ("10.15", "0.0425", "10.057", "0.017"),
        ("20.44", "0.0436", "20.435", "0.018"),
        ("30.42", "0.0475", "30.415", "0.019"),
        ("50.70", "0.0681", "50.736", "0.026"),
    ),
)
PERMEABILITY = Function(
    "P-61",
    "Gas permeability",
    "mD",
    "0.8",
    AskedRange(Decimal("0.5"), Decimal(2000), relative=True),
    (
        ("0.683", "0.01675", "0.69652", "0.0005"),
        ("1.498", "0.0369", "1.4252", "0.0070"),
        ("98.1", "2.557", "95.956", "0.51"),
        ("149.7", "3.691", "146.006", "0.75"),
        ("1224", "30.21", "1215.8", "7.1"),
        ("2006", "50.69", "1990.8", "26"),
    ),
)
SCOPE_LINES = [
    {
        "field": "Properties of materials",
        "measurand": function.measurand,
        "item": "Core analysers",
        "item_kinds": "Core analysers; Porosity analysers; Permeability analysers",
        "method": function.code,
        "range": values,
        "cmc": cmc,
        "best_device": {"values": {"w": instability}},
    }
    for function, values, cmc, instability in (
        (POROSITY, "0 %", "0.015 % absolute", "0.003 %"),
        (POROSITY, "5.35 %; 10.15 %; 20.44 %; 30.42 %", "0.050 % absolute", "0.003 %"),
        (POROSITY, "50.70 %", "0.072 % absolute", "0.003 %"),
        (PERMEABILITY, "0.683 mD; 1.498 mD; 98.1 mD; 149.7 mD; 1224 mD; 2006 mD", "2.7 %", "0.3 %"),
    )
]


def _materials(cast: Cast, function: Function, asset: str) -> Instrument:
    description = f"Reference materials of {function.measurand.lower()}"
    item = building.instrument(cast, asset, description, level="reference", interval_months=60, location="Core room")
    points = [{"nominal": value, "value": value, "uncertainty": U} for value, U, _mean, _u in function.rows]
    building.outside_certificate(
        cast,
        item,
        building.ago(cast, months=20),
        [{"states": "value", "unit": function.unit, "k": "2", "points": points}],
        provider="Example Reference Material Producer",
        route=Calibration.Route.REFERENCE_MATERIAL,
        accreditation="Example Accreditation Body, RM-0007",
        accredited_from=building.ago(cast, years=8),
        accredited_until=building.ago(cast, years=-2),
        certificate_number=f"CRM-{asset}",
        method="Characterisation by a primary method",
    )
    return item


def _table(cast: Cast, function: Function, asset: str) -> dict[str, Any]:
    size = {"size": "w*X_s", "of": ", of the value"} if function.stated.relative else {"size": "1*w", "of": ""}
    procedure = building.approved_procedure(
        cast,
        BUDGET % (vars(function) | size),
        code=function.code,
        title=f"Core analysers, {function.measurand.lower()}",
        field="Properties of materials",
        measurand=function.measurand,
        method=f"Five measurements of each certified reference material (procedure {function.code}).",
        unit=function.unit,
        points=[row[0] for row in function.rows],
        bindings={
            "X_i": {"source": "readings", "count": len(SCATTER)},
            "X_s": {"source": "standard", "slot": SLOT, "certificate": [0]},
            "w": {"source": "section"},
        },
    )
    return {
        "procedure": procedure,
        "title": function.measurand,
        "standards": {SLOT: _materials(cast, function, asset)},
        "values": {"w": function.instability},
        "points": [
            {"nominal": value, "readings": {"X_i": [str(Decimal(mean) + times * Decimal(u)) for times in SCATTER]}}
            for value, _U, mean, u in function.rows
        ],
    }


def add_analyser(cast: Cast) -> Calibration:
    sheet = [_table(cast, POROSITY, "R-0001"), _table(cast, PERMEABILITY, "R-0002")]
    owner = building.customer(cast, "Example Core Laboratory")
    item = building.instrument(cast, "R-0101", "Porosity and permeability analyser", customer=owner)
    calibration = building.calibrate(cast, item, building.ago(cast, days=22), sheet)
    for section, function in zip(calibration.sections.all(), (POROSITY, PERMEABILITY), strict=True):
        choose_statement(cast.manager, section, "mean_in_quadrature", function.stated)
    return calibration
