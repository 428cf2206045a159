"""A case that gives only coefficients is entered as readings that follow them, and the method finds them again."""

import math

from instruments.engine.coefficients import SUBRANGES, Curve
from instruments.engine.components import combined, components_from, weighted_sum
from instruments.engine.own_fits import fit_results
from labsite.metrology.reference.thermometry import THERMOCOUPLES
from tests.methods.lab import components, from_library, standard_of, text

FIXED_POINTS = {"Ar": -189.3442, "Hg": -38.8344, "Ga": 29.7646, "In": 156.5985, "Sn": 231.928, "Zn": 419.527}
FIXED_POINTS |= {"Al": 660.323}
POINTS_OF = {"Ar-H2O": "Ar Hg", "Hg-Ga": "Hg Ga", "H2O-Ga": "Ga", "H2O-In": "In", "H2O-Sn": "In Sn"}
POINTS_OF |= {"H2O-Zn": "Sn Zn", "H2O-Al": "Sn Zn Al"}


def flawless(lab, measurand, unit, result_unit, low, high):
    """A certificate cannot state that it has no uncertainty."""
    return lab.standard(unit, result_unit, [(low, 0, 1e-9), (high, 0, 1e-9)], interpolates=True, measurand=measurand)


def thermometer(lab):
    return flawless(lab, "Temperature", "°C", "K", -270, 1820)


def _resistance_standards(lab):
    return {
        "Reference thermometer": thermometer(lab),
        "Resistance meter": flawless(lab, "Resistance", "Ω", "Ω", 0, 1e8),
    }


def _points(temperatures, **columns):
    return [
        {"nominal": text(t), "readings": {name: [text(cells[row])] for name, cells in columns.items()}}
        for row, t in enumerate(temperatures)
    ]


def _tables(given, column, key):
    return {
        "table": [{"t_table": [text(t)]} for t in given.get("at_t_degC", ())],
        "inverse_table": [{column: [text(each)]} for each in given.get(key, ())],
    }


def platinum_sheet(lab, given):
    temperatures, tolerance = given["t_degC"], given.get("class")
    values = {"R_nominal": text(given["nominal_R0_ohm"]), "curve": "with_C" if given["fit_C"] else "without_C"}
    values |= {"tolerance": f"class_{tolerance}", "element": "wire"} if tolerance else {"tolerance": "no_class"}
    return from_library("platinum-thermometer"), {
        "standards": _resistance_standards(lab),
        "values": values,
        "tests": _tables(given, "R_table", "at_R_ohm"),
        "points": _points(temperatures, t_read=temperatures, R_read=given["R_ohm"]),
    }


def _u_of_curve(done, names, temperatures):
    """With the weights and components that the chain hands down. The cases leave out the residuals' scatter."""
    fit = fit_results("cvd", names, [(each.at, each.value) for each in done.results], "°C", "Ω")
    handed_down = list(map(components_from, done.each("components")))
    return [
        abs(fit.curve.slope_at(t)) * combined(weighted_sum(list(zip(weights, handed_down, strict=True))))
        for t, weights in zip(temperatures, fit.weights_at(temperatures), strict=True)
    ]


def coefficients_of(done):
    return {"R0": done.figure("R0")} | {name: done.figure(name.lower()) for name in "ABC"}


def cvd_fit(lab, given):
    method, section = platinum_sheet(lab, given)
    # The cases do not test the range of a class.
    method["requires"] = [each for each in method["requires"] if "class_from" not in each["that"]]
    inputs = method["budget"]["inputs"]
    inputs["dR"]["uncertainty"] = []
    inputs["dt"]["uncertainty"] = [{"standard": "u_independent"}, {"standard": "u_common", "source": "common"}]
    for name in ("u_independent", "u_common"):
        inputs[name] = {"value": "0.01 K", "temperature": "difference"}
        method["points"]["columns"][name], method["inputs"][name] = {"label": name, "unit": "K"}, name
        for point, u in zip(section["points"], given.get(f"{name}_K") or [0.01] * len(given["t_degC"]), strict=True):
            point["readings"][name] = [text(u)]
    done = lab.calibrate(method, section)
    return {
        **coefficients_of(done),
        "residual": done.figure("residual", "mK"),
        "error": done.figure("error" if given.get("class") else "deviation"),
        "class_limit": done.figure("class_limit"),
        "within_class": done.passes("error"),
        "R_at_t": done.figure("R_at"),
        "t_at_R": done.figure("t_at"),
        "u_at_t": _u_of_curve(done, "R0; A; B" + "; C" * given["fit_C"], given.get("at_t_degC", [])),
    }


def thermistor_sheet(lab, given):
    return from_library("thermistor"), {
        "standards": _resistance_standards(lab),
        "tests": _tables(given, "R_table", "at_R_ohm"),
        "points": _points(given["t_degC"], t_read=given["t_degC"], R_read=given["R_ohm"]),
    }


def steinhart_hart(lab, given):
    method, section = thermistor_sheet(lab, given)
    del method["results"]["residual"]["when"]  # three points' residuals are zero, and are not printed
    done = lab.calibrate(method, section)
    found = {"residual": done.figure("residual", "mK"), "t_at_R": done.figure("t_at"), "R_at_t": done.figure("R_at")}
    return found | {name: done.figure(name.lower()) for name in "ABC"}


def its90_sheet(lab, given):
    subrange, at_water = given["subrange"], given.get("R_tpw_ohm", 25)
    names = POINTS_OF[subrange].split()
    temperatures = [FIXED_POINTS[name] for name in names]
    if "R_ohm" in given:
        resistances = [given["R_ohm"][name] for name in names]
    else:
        coefficients = (("Rtpw", at_water), *zip("abc", given["coefficients"], strict=False))
        curve = Curve(f"its90:{subrange}", coefficients, "°C", "Ω", *SUBRANGES[subrange][:2])
        resistances = list(map(curve.reading_at, temperatures))
    return from_library("standard-platinum-thermometer"), {
        "standards": {"Fixed-point cells": thermometer(lab), "Water cell": thermometer(lab)},
        "values": {"subrange": subrange.replace("-", "_")},
        "tests": _tables(given, "R_table", "at_R_ohm"),
        "points": _points(temperatures, R_read=resistances, R_water=[at_water] * len(names)),
    }


def its90(lab, given):
    done = lab.calibrate(*its90_sheet(lab, given))
    scales = {"a": 1e4, "b": 1e5, "c": 1e6}
    coefficients = {name: (done.figure(name) or 0) / scale for name, scale in scales.items()}
    names = {"W": "W_at", "W_minus_Wr": "deviation_at", "t_at_R": "t_at"}
    return coefficients | {name: done.figure(figure) for name, figure in names.items()}


def _thermocouple_section(lab, letter, points, **values):
    voltmeter = flawless(lab, "DC voltage", "µV", "µV", -1e5, 1e5)
    standards = {"Reference thermometer": thermometer(lab), "Voltmeter": voltmeter}
    return {
        "standards": standards,
        "values": {"kind": f"type_{letter}", "inhomogeneity": "0", **values},
        "points": points,
    }


def _following(given):
    """Points and their emf, over all that the case asks for."""
    curve = THERMOCOUPLES[given["type"]]
    asked = [*given.get("at_t_degC", ()), *(curve.inverse(emf / 1000) for emf in given.get("at_emf_uV", ()))]
    low, high = max(math.floor(min(asked)) - 20, curve.low + 5), min(math.ceil(max(asked)) + 20, curve.high - 5)
    temperatures, terms = [low + (high - low) * n / 8 for n in range(9)], (given["powers"], given["coefficients_uV"])
    return temperatures, [
        1000 * curve.with_slope(t)[0] + sum(size * t**power for power, size in zip(*terms, strict=True))
        for t in temperatures
    ]


def thermocouple_sheet(lab, given):
    method, powers = from_library("thermocouple"), given["powers"]
    for unused in set(range(1, max(powers))) - set(powers):
        method["figures"]["factors"] = method["figures"]["factors"].replace(f"highest >= {unused}", "highest < 0")
    temperatures, emfs = (given["t_degC"], given["emf_uV"]) if "emf_uV" in given else _following(given)
    values = {"curve": "with_constant" if 0 in powers else "through_zero", "degree": text(max(powers))}
    values["junction"] = text(given.get("junction_degC", 0))
    if limit := given.get("limit"):
        values |= {"limit_fixed": text(limit["fixed_K"]), "limit_share": text(100 * limit["relative"])}
    points = _points(temperatures, t_read=temperatures, V_read=emfs)
    section = _thermocouple_section(lab, given["type"], points, **values)
    return method, section | {"tests": _tables(given, "V_table", "at_emf_uV")}


def thermocouple_fit(lab, given):
    done = lab.calibrate(*thermocouple_sheet(lab, given))
    return {
        **{name: done.figure(name, "µV") for name in ("deviation", "seebeck", "residual")},
        "error": done.figure("error"),
        "within_class": done.passes("error"),
        "coefficients": [done.figure(f"f{power}") for power in given["powers"]],
        "emf_at_t": done.figure("V_at", "µV"),
        "t_at_emf": done.figure("t_at"),
    }


def thermocouple_point(lab, given):
    """The case gives its own sensitivities and no type, so its copy of the method states no error."""
    method, furnace, item = from_library("thermocouple"), given["furnace"], given["item"]
    per_volt, inputs = furnace["K_per_uV"], method["budget"]["inputs"]
    at_junction = per_volt / furnace["junction_K_per_uV"] * furnace["junction_half_width_K"]
    terms = [{"u": per_volt * standard_of(term, 0)} for term in furnace["terms_uV"]]
    inputs["dt"]["uncertainty"] = components([*furnace["terms_K"], *terms, {"half_width": at_junction}], "K")
    inputs["dV"]["uncertainty"] = components(item["terms_uV"], "µV")
    inputs["dt_0"]["uncertainty"] = components([{"half_width": item["junction_half_width_K"]}], "K")
    method["inputs"] |= {"S": f"[1 µV/K]/{item['K_per_uV']}", "S_0": f"[1 µV/K]/{item['junction_K_per_uV']}"}
    method["results"]["seebeck"]["formula"], method["results"]["error"]["when"] = method["inputs"]["S"], "0"
    method["figures"]["highest"], method["results"]["deviation"]["formula"] = "0", "0*result"
    points = _points([given["nominal_degC"]], t_read=[furnace["t_degC"]], V_read=[item["emf_uV"]])
    done = lab.calibrate(
        method, _thermocouple_section(lab, "B" if given["nominal_degC"] > 1300 else "N", points, curve="no_fit")
    )
    (result,), (of_furnace,) = done.results, done.share(lambda row: row["input"] in ("dt", "c_s"))
    return {"u_furnace": of_furnace * item["K_per_uV"], "emf": result.value, "u": result.u, "U": result.U}
