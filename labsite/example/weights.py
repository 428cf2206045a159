"""Weights after OIML R 111. The method follows Ilnytska; the readings are invented."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from typing import Any

from budgets.starters.reading import weight_template
from instruments.analysis.tools.weights import EXAMPLE_CYCLES
from instruments.models import Calibration, Instrument, Procedure
from instruments.register.services import NewMember, add_members
from labsite.example import building
from labsite.example.cast import Cast

SLOT = "Reference weights"
ROOM = {"temperature": "21.0", "humidity": "45", "pressure": "985", "soak": "24"}
# What each table asks for, in kg/m³.
DENSITIES = {"rho_t": "7900", "u_rho_t": "30", "rho_r": "8010", "u_rho_r": "1.5", "rho_al": "1.19"}
BINDINGS: dict[str, dict[str, Any]] = {
    "m": {"source": "point"},
    "dI": {"source": "readings", "count": 5, "cycle": "ABBA", "unit": "mg"},
    "dm_r": {"source": "standard", "slot": SLOT, "gives": "correction", "certificate": [0]},
    "p": {"source": "condition", "condition": "pressure"},
    "h": {"source": "condition", "condition": "humidity"},
    "t": {"source": "condition", "condition": "temperature"},
    **{name: {"source": "section"} for name in DENSITIES},
}
# By nominal value in g: the correction and its U, in mg.
REFERENCES = {
    "100": ("0.011", "0.015"),
    "200": ("-0.024", "0.030"),
    "500": ("0.046", "0.080"),
    "1000": ("0.12", "0.15"),
}
# The working set: each piece's nominal value in g, and its difference from the reference in mg.
PIECES = (("500", "0.21"), ("200", "0.09"), ("200", "-0.05"), ("100", "0.03"))
WORKING_DENSITY = {"rho_t": "7950", "u_rho_t": "70"}
AS_REFERENCE = {"rho_r": "7950", "u_rho_r": "70", "rho_al": "1.162"}
SCOPE_LINES = [
    {
        "field": "Mass",
        "measurand": "Conventional mass",
        "item": "Weights",
        "method": "P-20",
        "range": nominal,
        "cmc": cmc,
        "best_device": {"values": {"u_rho_t": "5 kg/m^3"}},
    }
    for nominal, cmc in {"100 g": "0.023 mg", "200 g": "0.036 mg", "500 g": "0.085 mg", "1 kg": "0.16 mg"}.items()
]


def weights_procedure(cast: Cast) -> Procedure:
    return building.approved_procedure(
        cast,
        weight_template("short"),
        code="P-20",
        title="Weights, by substitution",
        field="Mass",
        measurand="Conventional mass",
        method="Five ABBA cycles on a comparator, corrected for air buoyancy (OIML R 111-1, annex C; procedure P-20). "
        "The correction is the conventional mass minus the nominal value.",
        states="correction",
        unit="g",
        interpolates=False,
        points=["1000"],
        bindings=BINDINGS,
        limits={"temperature": ["18", "27"], "humidity": ["40", "60"], "pressure": ["900", "1100"], "soak": ["12", ""]},
    )


def reference_weights(cast: Cast) -> Instrument:
    about = {"level": "reference", "location": "Mass room", "interval_months": 24}
    weights = building.instrument(cast, "M-0001", "Reference weights, class E1", **about)
    points = [{"nominal": at, "value": value, "uncertainty": U} for at, (value, U) in REFERENCES.items()]
    table = {"states": "correction", "unit": "g", "result_unit": "mg", "k": "2", "correlated": True, "points": points}
    remarks = "Density (8010 ± 3) kg/m³, k = 2. Air density during the calibration: 1.19 kg/m³."
    building.outside_certificate(cast, weights, building.ago(cast, months=7), [table], remarks=remarks)
    return weights


def cycles_around(difference: str) -> list[str]:
    """Five ABBA cycles on a comparator that drifts."""
    scatter = ("0.02", "-0.03", "0.00", "0.03", "-0.02")
    return [
        str(Decimal(cycle + step // 2) / 100 + (Decimal(difference) + Decimal(off)) * (step in (1, 2)))
        for cycle, off in enumerate(scatter)
        for step in range(4)
    ]


def weigh(
    cast: Cast, item: Instrument, standard: Instrument, day: date, points: list[Any], densities: Mapping[str, str]
) -> Calibration:
    table = {"standards": {SLOT: standard}, "values": DENSITIES | dict(densities), "points": points}
    rule = {"decision_rule": "weight_class", "rule_agreement": "Example order 3" if item.customer else ""}
    sheet = [{"procedure": Procedure.objects.get(code="P-20"), **table}]
    return building.calibrate(cast, item, day, sheet, **ROOM | rule)


def working_weights(cast: Cast, references: Instrument) -> Calibration:
    about = {"level": "working", "location": "Mass room", "permissible_error": "class E2"}
    weights = building.instrument(cast, "M-0002", "Working weights, class E2", **about)
    members = add_members(cast.engineer, weights, [NewMember(f"{nominal} g") for nominal, _difference in PIECES])
    points = [
        {"nominal": nominal, "member": member, "readings": {"dI": cycles_around(difference)}}
        for member, (nominal, difference) in zip(members, PIECES, strict=True)
    ]
    return weigh(cast, weights, references, building.ago(cast, days=90), points, WORKING_DENSITY)


def customers_weight(cast: Cast, asset: str, weight_class: str) -> Instrument:
    owned = {"customer": building.customer(cast, "Example Dairy"), "permissible_error": f"class {weight_class}"}
    return building.instrument(cast, asset, f"Weight of 1 kg, class {weight_class}", **owned)


def against_a_combination(cast: Cast, weights: Instrument) -> Calibration:
    pieces = " + ".join(member.asset for member in weights.members.order_by("asset"))
    point = {"nominal": "1000", "readings": {"dI": cycles_around("1.46")}, "pieces": {SLOT: pieces}}
    item = customers_weight(cast, "M-0102", "F1")
    return weigh(cast, item, weights, building.ago(cast, days=25), [point], AS_REFERENCE)


def against_the_kilogram(cast: Cast, references: Instrument, **densities: str) -> Calibration:
    point = {"nominal": "1000", "readings": {"dI": EXAMPLE_CYCLES.split()}}
    item = customers_weight(cast, "M-0101", "E2")
    return weigh(cast, item, references, building.ago(cast, days=9), [point], densities)


def add_weights(cast: Cast) -> None:
    weights_procedure(cast)
    references = reference_weights(cast)
    against_a_combination(cast, working_weights(cast, references).instrument)
    # Last, since the scope's review assumes the standard of a procedure's latest work.
    against_the_kilogram(cast, references)
