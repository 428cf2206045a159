"""Reference functions, each called from a budget."""

from budgets.engine.calculation import calculate_briefly
from tests.methods.cases.volume import PLAIN_WATER, pipette
from tests.methods.lab import from_library, text


def _value(formula, unit):
    return calculate_briefly({"model": f"y = {formula}", "results": {"y": {"unit": unit}}})["results"]["y"]["value"]


def _over(function, numbers, unit, result_unit):
    return [_value(f"{function}([{text(each)} {unit}])", result_unit) for each in numbers]


def thermocouple_function(lab, given):
    return {
        "emf": _over(f"emf_type_{given['type']}", given["t_degC"], "°C", "mV"),
        "t": _over(f"t_type_{given['type']}", given["emf_mV"], "mV", "°C"),
    }


def its90_function(lab, given):
    return {
        "Wr": _over("its90_wr", given["t_degC"], "°C", "1"),
        "t_exact": _over("its90_t", given["Wr"], "", "°C"),
        "t_polynomial": _over("its90_t_polynomial", given["Wr"], "", "°C"),
    }


def iec60751_function(lab, given):
    nominal = f"[{text(given['R0_ohm'])} Ω]"
    return {
        "R": _over(f"{nominal}*iec60751_w", given["t_degC"], "°C", "Ω"),
        "t": [_value(f"iec60751_t([{text(R)} Ω]/{nominal})", "°C") for R in given["R_ohm"]],
    }


def vapour_function(lab, given):
    over, temperatures, p = given["over"], given["t_degC"], text(given["pressure_Pa"])
    return {
        "hardy": _over(f"vapour_over_{over}", temperatures, "°C", "Pa"),
        "sonntag": _over(f"sonntag_over_{over}", temperatures, "°C", "Pa"),
        "enhancement": [_value(f"enhancement_over_{over}([{text(t)} °C], [{p} Pa])", "1") for t in temperatures],
    }


def water_function(lab, given):
    """Water with air in it is a part of the library's budget for glassware."""

    def saturated(t):
        budget = from_library("glassware")["budget"] | {"results": {"rho_w": {"unit": "kg/m^3"}}}
        budget["inputs"]["t_w"]["value"] = f"{text(t)} °C"
        return calculate_briefly(budget)["results"]["rho_w"]["value"]

    temperatures = given["t_degC"]
    return {
        "air_free": _over("water_density", temperatures, "°C", "kg/m^3"),
        "air_saturated": list(map(saturated, temperatures)),
    }


def z_function(lab, given):
    """As a pipette's calibration in that room has it."""

    def Z(t):
        water = PLAIN_WATER | {"t_degC": t, "air_saturated": given["air_saturated"]}
        air = {"t_degC": t, "pressure_hPa": given["pressure_hPa"], "humidity_percent": given["humidity_percent"]}
        volumes = [{"selected_uL": 100, "masses_mg": [99.6, 99.8]}]
        item = {"type": "single_channel", "nominal_uL": 100, "evaporation_mg": 0, "volumes": volumes}
        return pipette(lab, item | {"water": water, "air": air})["Z"]

    return {"Z": list(map(Z, given["t_degC"]))}
