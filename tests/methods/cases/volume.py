from budgets.engine.calculation import calculate
from tests.methods.lab import components, from_library, readings_with, standard_of, text, texts

# For a case that states no uncertainties, and expects none.
PLAIN_BALANCE = {"U": 0.02, "k": 2, "d": 0.01}
PLAIN_WATER = {"t_degC": 20, "t_terms_K": [{"U": 0.1, "k": 2}], "air_saturated": True}


def _sheet(lab, given, method, unit, masses):
    balance, water, air = (
        given.get(f"balance_{unit}", PLAIN_BALANCE),
        given.get("water", PLAIN_WATER),
        given.get("air", {}),
    )
    inputs = method["budget"]["inputs"]
    inputs["dt_w"]["uncertainty"] = components(water["t_terms_K"][1:], "K")
    inputs["dt_v"]["uncertainty"] = components([{"half_width": given.get("vessel_half_width_K", 0)}], "K")
    of_water = [{"u": water.get("u_formula_kg_m3", 0)}, {"half_width": water.get("purity_half_width_kg_m3", 0)}]
    inputs["d_rho"]["uncertainty"] = components(of_water, "kg/m^3")
    inputs["rho_a"]["uncertainty"] = components([{"u": air.get("u_density_kg_m3", 0)}], "kg/m^3")
    inputs["rho_b"]["uncertainty"] = components([{"u": given.get("u_weight_density_kg_m3", 0)}], "kg/m^3")
    inputs["gamma"]["uncertainty"] = components([{"half_width": given.get("gamma_half_width_per_K", 0)}], "1/K")
    method["inputs"]["m"]["count"] = len(masses[0])
    U, t = 2 * balance["U"] / balance["k"], water["t_degC"]
    # The ends of a table that is flat. Between them it is as uncertain as at them.
    weighed = [(at, 0, U) for at in (0, 2 * max(map(max, masses)))]
    thermometer = [(t, 0, 2 * standard_of(water["t_terms_K"][0], t))]
    standards = {
        "Balance": lab.standard(unit, unit, weighed, interpolates=True, measurand="Mass"),
        "Thermometer": lab.standard("°C", "K", thermometer, interpolates=True, measurand="Temperature"),
    }
    values = {"balance_step": text(balance["d"]), "t_water": text(t)}
    values["water"] = "saturated" if water["air_saturated"] else "air_free"
    values |= {"air_typed": text(air["density_kg_m3"])} if "density_kg_m3" in air else {}
    room = {
        "temperature": air.get("t_degC", 20),
        "pressure": air.get("pressure_hPa", 1013),
        "humidity": air.get("humidity_percent", 50),
    }
    return {"standards": standards, "values": values}, {name: text(each) for name, each in room.items()}


def _Z(done):
    return calculate(done.results[0].document | {"results": {"Z": {"unit": "mL/g"}}})["results"]["Z"]["value"]


def pipette_sheet(lab, given):
    method, masses = from_library("pipette"), [each["masses_mg"] for each in given["volumes"]]
    section, room = _sheet(lab, given, method, "mg", masses)
    inputs = method["budget"]["inputs"]
    inputs["dV"]["uncertainty"] = components(given.get("pipette_terms_uL", ()), "µL", "V_0")
    inputs["gamma"]["value"] = f"{text(given.get('gamma_per_K', 0))} 1/K"
    section["values"] |= {
        "kind": given["type"],
        "nominal": text(given["nominal_uL"]),
        "setting_step": text(given.get("setting_step_uL", 0)),
        "evaporation": text(given["evaporation_mg"]),
        "evaporation_limit": text(given.get("evaporation_half_width_mg", 0)),
        "Z_typed": text(given["Z_uL_per_mg"]) if "Z_uL_per_mg" in given else "",
    }
    points = [
        {"nominal": text(each["selected_uL"]), "readings": {"m": texts(each["masses_mg"])}} for each in given["volumes"]
    ]
    return method, section | {"points": points}, room


def pipette(lab, given):
    method, section, room = pipette_sheet(lab, given)
    done = lab.calibrate(method, section, **room)
    return {name: done.each(name) for name in ("u", "k", "U")} | {
        "Z": _Z(done),
        "mean": done.figure("volume", "µL"),
        "systematic": done.each("value"),
        "systematic_percent": done.figure("systematic_percent", "%"),
        "s": done.figure("s", "µL"),
        "cv_percent": done.figure("cv", "%"),
        "dof": done.dof,
        "limit_systematic_percent": [100 * float(each.upper_limit) / each.at for each in done.results],
        "limit_cv_percent": done.figure("limit_random", "%"),
        "systematic_passes": done.points_pass,
        "random_passes": done.passes("cv"),
    }


def glassware_sheet(lab, given, s_g):
    method, masses = from_library("glassware"), readings_with(given["mean_mass_g"], s_g, given["n"])
    section, room = _sheet(lab, given, method, "g", [masses])
    section["values"] |= {
        "use": "contains",
        "expansion": text(given["gamma_per_K"]),
        "meniscus": text(given["meniscus_half_width_mL"]),
    }
    points = [{"nominal": text(float(f"{given['mean_mass_g']:.2g}")), "readings": {"m": texts(masses)}}]
    return method, section | {"points": points}, room


def glassware(lab, given):
    def calibrated(s_g):
        method, section, room = glassware_sheet(lab, given, s_g)
        return lab.calibrate(method, section, **room)

    # The case gives s as a volume, and only a first calibration tells what that is as a mass.
    done = calibrated(given["s_mL"] * given["mean_mass_g"] / calibrated(given["s_mL"]).results[0].value)
    (result,) = done.results
    return {"Z": _Z(done), "V20": result.value, "u": result.u, "dof": done.dof[0], "k": result.k, "U": result.U}
