"""Holds what a case gives against what it expects."""

from pathlib import Path

import yaml
from django.core.exceptions import ValidationError

from labsite.metrology.errors import InputError
from tests.methods.cases import (
    chamber,
    dimensional,
    force,
    functions,
    humidity,
    multimeter,
    pressure,
    temperature,
    torque,
    volume,
    weighing,
)

CALCULATIONS = {
    each.__name__: each
    for each in (
        weighing.weighing,
        pressure.pressure_gauge,
        pressure.pressure_transducer,
        dimensional.hand_tool,
        dimensional.dial_gauge,
        volume.pipette,
        volume.glassware,
        torque.torque,
        force.iso7500,
        force.iso376,
        multimeter.multimeter,
        chamber.chamber,
        functions.thermocouple_function,
        functions.iec60751_function,
        temperature.cvd_fit,
        temperature.its90,
        temperature.steinhart_hart,
        temperature.thermocouple_fit,
        temperature.thermocouple_point,
        humidity.humidity,
        functions.its90_function,
        functions.vapour_function,
        functions.water_function,
        functions.z_function,
    )
}


def cases_in(folder):
    files = sorted(Path(folder).glob("*.yaml"))
    return [case for path in files for case in (yaml.safe_load(path.read_bytes()) or {}).get("cases", ())]


def _agrees(found, wanted, tolerance):
    if wanted is None or found is None or isinstance(wanted, bool | str):
        return found == wanted
    return abs(found - wanted) <= tolerance


def _differences(name, found, expected):
    wanted, tolerance = expected["value"], expected["tolerance"]
    if not isinstance(wanted, list):
        found, wanted = [found], [wanted]
    if not isinstance(found, list) or len(found) != len(wanted):
        yield f"{name} is {found}, not {wanted}"
        return
    tolerances = tolerance if isinstance(tolerance, list) else [tolerance] * len(wanted)
    for number, (one, other, within) in enumerate(zip(found, wanted, tolerances, strict=True), 1):
        if not _agrees(one, other, within or 0):
            yield f"{name} {number} is {one}, not {other} ± {within}"


def faults_of(lab, case):
    """Empty if the case holds."""
    if case["calculation"] not in CALCULATIONS:
        return [f"no method covers “{case['calculation']}” yet"]
    try:
        found = CALCULATIONS[case["calculation"]](lab, case["given"])
    except (ValidationError, InputError) as refusal:
        return [f"refused: {refusal}"]
    absent = [name for name in case["expect"] if name not in found]
    faults = [f"nothing gives {', '.join(absent)} yet"] if absent else []
    for name, expected in case["expect"].items():
        faults += _differences(name, found[name], expected) if name in found else ()
    return faults


KEPT = {case["id"]: case for case in cases_in(Path(__file__).with_name("figures"))}
