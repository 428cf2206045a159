"""Invented snapshots, for what needs no database."""

import math
from dataclasses import replace

from certificates.engine.snapshot import (
    Accreditation,
    Item,
    Method,
    Origin,
    Party,
    ResultRow,
    ResultTable,
    Snapshot,
    Standard,
)


def row(point="10", value="0.5", U="1.2", **fields):
    return ResultRow(**{"point": point, "value": value, "U": U, "k": "2.00", "probability": "0.95"} | fields)


def table(rows, **fields):
    usual = {"title": "", "states": "error", "unit": "mm", "result_unit": "µm", "procedure": "P-01/1"}
    return ResultTable(rows=tuple(rows), **usual | fields)


def judged_rows(count):
    errors = [round(12 * math.sin(7 * index / count) + 8 * index / count, 1) for index in range(count)]
    return [
        row(
            f"{2.5 * (index + 1):g}",
            str(error),
            f"{6 + 3 * index / count:.1f}",
            lower="-30",
            upper="30",
            verdict="pass",
        )
        for index, error in enumerate(errors)
    ]


def snapshot(rows=12, **fields):
    usual = Snapshot(
        number="C-2026-0042",
        issued_on="2026-03-05",
        authorised_by="Example Manager",
        verification_url="https://lab.example.org/verify/AAAAAAAAAAAAAAAAAAAAAA/",
        lab=Party(
            name="Example Calibration Laboratory", address="1 Example Street\nExample Town", contact="lab@example.org"
        ),
        country="GB",
        accreditation=Accreditation(body="Example Accreditation Body", number="EX-0001"),
        competence_standard="ISO/IEC 17025:2017",
        uncertainty_guide="JCGM 100:2008 (GUM)",
        customer=Party(name="Example Machine Works", address="2 Example Road\nExample Town"),
        item=Item(
            description="Digital caliper",
            asset="L-0107",
            manufacturer="Example Instruments",
            serial="SN7",
            condition="Clean",
        ),
        reference="CAL-7",
        operator="Example Engineer",
        received_on="2026-03-01",
        performed_on="2026-03-03",
        temperature="20.3",
        humidity="45",
        methods=(Method(procedure="P-01/1", title="Calipers", text="Direct comparison with gauge blocks."),),
        standards=(
            Standard(
                asset="L-0001",
                description="Gauge block set",
                certificate="NMI-17",
                calibrated_by="Example Institute",
                calibrated_on="2025-10-01",
                due_on="2026-10-01",
            ),
        ),
        origins=(Origin(provider="Example Institute", route="national_institute"),),
        tables=(table(judged_rows(rows), specification="0.03 mm", resolution="0.01 mm"),),
        decision_rule=("Simple acceptance: a result passes when it lies within the tolerance, limits included.",),
    )
    return replace(usual, **fields)
