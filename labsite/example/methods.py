"""Methods from the library, each with a finished calibration. All readings are made up."""

import math
from typing import Any

from instruments.methods.catalogue import library
from instruments.models import Calibration, Instrument
from labsite.example import building
from labsite.example.cast import Cast


def _standard(cast: Cast, asset: str, description: str, rows: str, **table: Any) -> Instrument:
    """`rows` are the point, its value and its U, parted by semicolons."""
    item = building.instrument(cast, asset, description, level="reference")
    points = [
        dict(zip(("nominal", "value", "uncertainty"), row.split(), strict=True), k="2") for row in rows.split(";")
    ]
    sheet = [{"states": "correction", "points": points, **table}]
    building.outside_certificate(cast, item, building.ago(cast, months=5), sheet)
    return item


def _calibrate(cast: Cast, key: str, asset: str, description: str, **section: Any) -> Calibration:
    sheet = [{"procedure": building.approved_method(cast, library()[key].text), **section}]
    item = building.instrument(cast, asset, description)
    return building.calibrate(cast, item, building.ago(cast, days=100), sheet, pressure="1002")


def _rows(names: str, rows: str) -> list[dict[str, list[str]]]:
    """Rows are parted by semicolons, and their columns by commas."""
    return [dict(zip(names.split(), map(str.split, row.split(",")), strict=True)) for row in rows.split(";")]


def _points(names: str, rows: str) -> list[dict[str, Any]]:
    return [{"nominal": row.pop("nominal")[0], "readings": row} for row in _rows(f"nominal {names}", rows)]


def _balance(cast: Cast) -> Calibration:
    rows = "20 0.012 0.025; 50 0.02 0.03; 100 -0.06 0.05; 200 0.09 0.10"
    weights = _standard(cast, "S-0201", "Set of weights, class E2", rows, unit="g", result_unit="mg")
    points = _points("I", "0, 0.0000; 50, 50.0002; 100, 100.0002; 150, 150.0005; 220, 220.0009")
    points[3]["pieces"], points[4]["pieces"] = {"Weights": "100 + 50"}, {"Weights": "200 + 20"}
    values = {"adjustment": "was_adjusted", "weight_class": "E2", "L_ecc": "100", "annex": "in_use", "K_T": "1.5e-6"}
    values |= {
        "dT_use": "3",
        "air_in_use": "with_air",
        "tare_in_use": "with_tare",
        "drift_at_max": "0",
        "required": "0.1",
    }
    tests = {
        "intervals": _rows("Max_i d_i", "220, 0.0001"),
        "repeatability": _rows("L_rep I_rep", "200, 200.0007 200.0009 200.0008 200.0006 200.0008"),
        "eccentricity": _rows("I_ecc", "100.0002; 100.0004; 100.0001; 100.0002; 100.0003"),
    }
    typed = {"standards": {"Weights": weights}, "values": values, "tests": tests, "points": points}
    return _calibrate(
        cast, "balance", "S-0301", "Analytical balance", result_unit="mg", permissible_error="2 mg", **typed
    )


def _gauge(cast: Cast) -> Calibration:
    rows = "0 0.0000 0.0010; 5 0.0002 0.0012; 10 0.0005 0.0020"
    standard = _standard(cast, "S-0202", "Pressure calibrator", rows, unit="bar", result_unit="bar", interpolates=True)
    return _calibrate(
        cast,
        "pressure-gauge",
        "S-0302",
        "Pressure gauge",
        **{"low": "0", "high": "10", "resolution": "0.02", "permissible_error": "1.6 % of span"},
        standards={"Pressure standard": standard},
        values={"sequence": "C", "medium": "gas", "density": "1.15", "display": "dial", "zeroing": "zero_set"},
        points=_points("M1 M2", "0, 0.00, 0.00; 2.5, 2.50, 2.54; 5, 4.96, 5.06; 7.5, 7.52, 7.56; 10, 10.04, 10.04"),
    )


def _micrometer(cast: Cast) -> Calibration:
    rows = "5.1 0.05 0.08; 10.3 -0.03 0.08; 15 0.11 0.09; 20.2 0.02 0.10; 25 -0.07 0.10"
    blocks = _standard(cast, "S-0203", "Gauge blocks for micrometers", rows, unit="mm", result_unit="µm")
    return _calibrate(
        cast,
        "micrometer",
        "S-0303",
        "Outside micrometer",
        resolution="0.001",
        standards={"Gauge blocks": blocks},
        tests={
            "condition": _rows("condition", "yes; yes"),
            "repeatability": _rows("repeated", "15.001 15.001 15.002 15.001 15.000"),
            "faces": _rows("flat_fringes", "1; 2"),
            "parallels": _rows("fringes", "1 2; 2 2; 2 1"),
        },
        points=_points("reading", "5.1, 5.100; 10.3, 10.301; 15, 15.001; 20.2, 20.202; 25, 25.001"),
    )


def _pipette(cast: Cast) -> Calibration:
    rows, flat = "0 0.00 0.02; 1000 0.01 0.03; 2000 0.01 0.03", {"interpolates": True}
    balance = _standard(cast, "S-0204", "Balance for pipettes", rows, unit="mg", result_unit="mg", **flat)
    rows = "15 0.02 0.05; 20 0.03 0.05; 25 0.03 0.05"
    thermometer = _standard(cast, "S-0205", "Thermometer for water", rows, unit="°C", result_unit="K", **flat)
    masses = (
        "100, 100.2 100.5 99.9 100.3 100.1 100.6 100.0 100.2 100.4 100.1;"
        "500, 497.9 498.4 497.6 498.1 498.8 497.7 498.2 498.0 497.4 498.3;"
        "1000, 995.2 996.1 994.8 995.6 995.9 994.9 995.4 996.3 995.0 995.7"
    )
    return _calibrate(
        cast,
        "pipette",
        "S-0304",
        "Piston pipette",
        standards={"Balance": balance, "Thermometer": thermometer},
        values={
            "kind": "single_channel",
            "nominal": "1000",
            "setting_step": "1",
            "balance_step": "0.1",
            "t_water": "20.4",
        },
        points=_points("m", masses),
    )


def _wrench(cast: Cast) -> Calibration:
    rows, table = "20 0.08 0.25; 60 0.05 0.20; 100 0.02 0.20", {"unit": "N·m", "result_unit": "%", "interpolates": True}
    device = _standard(cast, "S-0206", "Torque measuring device", rows, **table)
    known = {"known_rep": "0.15", "known_od": "0.22", "known_int": "0.12", "known_l": "0.05"}
    return _calibrate(
        cast,
        "torque-tool",
        "S-0305",
        "Torque wrench",
        **{"resolution": "0.5", "permissible_error": "4 % of reading"},
        standards={"Torque measuring device": device},
        values={"tool": "setting", "direction": "clockwise"} | known,
        points=_points(
            "X_r", "20, 20.4 20.2 20.5 20.3 20.4; 60, 60.7 60.5 60.9 60.6 60.6; 100, 99.4 99.1 99.6 99.3 99.2"
        ),
    )


def _chamber(cast: Cast) -> Calibration:
    """One logger, whose certificate has a table for each sensor."""
    offsets = {f"Sensor {n}": off for n, off in enumerate((0.4, -0.3, 0.2, -0.5, 0.1, 0.6, -0.2, 0.3, 0.1), 1)}
    logger = building.instrument(cast, "S-0207", "Logger with nine sensors", level="reference")
    row = {"nominal": "40", "value": "0.02", "uncertainty": "0.06", "k": "2"}
    tables = [
        {"title": name, "states": "correction", "unit": "°C", "result_unit": "K", "points": [row]} for name in offsets
    ]
    building.outside_certificate(cast, logger, building.ago(cast, months=5), tables)
    swings = [0.1 * math.sin(minute / 2) for minute in range(30)]
    log = [{"t": [f"{40 + off + by:.2f}" for off in offsets.values()], "shown": [f"{40 + by:.1f}"]} for by in swings]
    return _calibrate(
        cast,
        "chamber",
        "S-0306",
        "Incubator",
        resolution="0.1",
        permissible_error="2 K",
        standards=dict.fromkeys(offsets, logger),
        tables={name: name for name in offsets},
        values={"load": "empty", "radiation_test": "S4"},
        tests={"log": log},
        points=[{"nominal": "40"}],
    )


def add_library_work(cast: Cast) -> list[Calibration]:
    return [work(cast) for work in (_balance, _gauge, _micrometer, _pipette, _wrench, _chamber)]
