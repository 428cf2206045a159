from decimal import Decimal

from instruments.engine.permissible.weights import WEIGHT_CLASSES, weight_limit
from labsite.metrology.errors import InputError
from labsite.metrology.quantities import convert
from tests.methods.lab import from_library, readings_with, text, texts

OF_THE_INDICATION = ("I", "dI", "dI_rep")


def _class_of(given):
    """The class whose limits the case's weights have, if there is one."""

    def has(weight, name):
        kilograms = Decimal(text(convert(weight["nominal"], given["unit"], "kg")))
        try:
            return text(convert(weight_limit(name, kilograms), "mg", given["unit"])) == text(weight["mpe"])
        except InputError:
            return False

    return next((name for name in WEIGHT_CLASSES if all(has(each, name) for each in given["weights"].values())), "")


def _values(given):
    buoyancy, use = given["buoyancy"], given.get("in_use")
    values = {
        "adjustment": "was_adjusted" if buoyancy["option"] == "adjusted" else "not_adjusted",
        "buoyancy": {"site_range": "site_range", "measured": "measured_air"}.get(buoyancy["option"], "by_class"),
        "dT_site": buoyancy.get("site_range_K"),
        "air": buoyancy.get("air_density_kg_m3"),
        "u_air": buoyancy.get("u_air_density_kg_m3"),
        "density": buoyancy.get("weight_density_kg_m3"),
        "u_density": buoyancy.get("u_weight_density_kg_m3"),
        "weight_class": (_class_of(given) or "M3").replace("-", "_"),
        "used_at": f"at_{given['weights_used_at']}",
        "drift_of": f"of_{given['drift']['of']}",
        "drift_factor": given["drift"]["factor"],
        "receptor": "platform" if given.get("eccentricity") else "hanging",
        "L_ecc": (given.get("eccentricity") or {}).get("load"),
        "d_test": given.get("d_test"),
        "smallest_net": given.get("usp41", {}).get("smallest_net_weight"),
    }
    if given.get("substitution"):
        values |= {"loading": "substituting", "E_0": given.get("zero_return", 0)}
    if "r76" in given:
        values |= {"r76": f"class_{given['r76']['class']}", "r76_stage": "initial"}
    if use:
        values |= {
            "annex": "in_use",
            "K_T": use["K_T_per_K"],
            "dT_use": use["temperature_range_K"],
            "air_in_use": "with_air" if use["buoyancy"] else "without_air",
            "tare_in_use": "with_tare" if use["tare"] else "without_tare",
            "drift_at_max": use["drift_at_max"],
            "required": 100 * use["required_relative"] if "required_relative" in use else None,
            "safety": use.get("safety_factor"),
        }
    return {name: each if isinstance(each, str) else text(each) for name, each in values.items() if each is not None}


def _total(given, names, key):
    return sum(given["weights"][name].get(key, 0) for name in names)


def _tests(given):
    intervals = []
    for number, each in enumerate(given["intervals"], 1):
        test = next(index for index, test in enumerate(given["repeatability"], 1) if number in test["intervals"])
        e = {"e_i": [text(given["r76"]["e"][number - 1])]} if "r76" in given else {}
        intervals.append({"Max_i": [text(each["max"])], "d_i": [text(each["d"])], "test_i": [str(test)], **e})
    positions = []
    if ecc := given.get("eccentricity"):
        positions = ecc.get("readings") or [ecc["load"], ecc["load"] + ecc["largest_deviation"], *[ecc["load"]] * 3]
    return {
        "intervals": intervals,
        "repeatability": [
            {
                "L_rep": [text(each["load"])],
                "I_rep": texts(each.get("readings") or readings_with(each["load"], each["s"], each["n"])),
            }
            for each in given["repeatability"]
        ],
        "eccentricity": [{"I_ecc": [text(each)]} for each in positions],
        "substitution": [
            {
                "L_step": [text(_total(given, step["weights"], "nominal"))],
                "mpe_step": [text(_total(given, step["weights"], "mpe"))],
                "I_weights": [text(step["with_weights"])],
                "I_substitute": [text(step["with_substitute"])],
            }
            for step in given.get("substitution", ())
        ],
    }


def _point(given, point, pieces):
    steps, names = point.get("substitution_steps", 0), point["weights"]
    earlier = [name for step in given.get("substitution", [])[:steps] for name in step["weights"]]
    readings = {"I": [text(point["indication"])], "convection": [text(_total(given, names + earlier, "convection"))]}
    readings |= {"steps": [str(steps)]} if given.get("substitution") else {}
    readings |= {} if _class_of(given) else {"mpe_typed": [text(_total(given, names, "mpe"))]}
    return {
        "nominal": text(_total(given, names + earlier, "nominal")),
        "readings": readings,
        "pieces": {"Weights": " + ".join(pieces[name] for name in names)},
    }


def sheet(lab, given):
    unit, weights = given["unit"], given["weights"]
    # A weight that is used at its nominal value needs a certificate all the same.
    rows = [
        (
            each["nominal"],
            each.get("conventional", each["nominal"]),
            2 * each.get("U", each["mpe"] / 3) / each.get("k", 2),
        )
        for each in weights.values()
    ]
    members = [str(number) for number in range(len(rows))]
    standard = lab.standard(unit, unit, rows, members, states="value")
    pieces = {name: f"{standard.asset}/{member}" for name, member in zip(weights, members, strict=True)}
    section = {"unit": unit, "result_unit": unit, "standards": {"Weights": standard}, "values": _values(given)}
    section |= {"tests": _tests(given), "points": [_point(given, point, pieces) for point in given["points"]]}
    method = from_library("balance")
    method["points"]["least"] = min(5, len(given["points"]))
    # The cases give the minimum weight whatever the number of readings.
    method["figures"]["least_for_usp"] = "3"
    most = max(len(row["I_rep"]) for row in section["tests"]["repeatability"])
    method["tests"]["repeatability"]["columns"]["I_rep"]["count"] = max(10, most)
    if (positions := len(section["tests"]["eccentricity"])) not in (0, 5):
        method["tests"]["eccentricity"]["rows"] = [f"Position {number + 1}" for number in range(positions)]
    return method, section


def weighing(lab, given):
    done, unit = lab.calibrate(*sheet(lab, given)), given["unit"]
    masses = ("minimum_weight", "usp_minimum_weight", "U_use_start", "U_global_start")
    numbers = ("a1", "u_a1", "beta2", "U_use_slope", "U_global_slope")
    shares = (f"w_{name}" for name in ("temperature", "buoyancy", "tare", "eccentricity", "adjustment"))
    found = {name: done.figure(name, unit) for name in masses} | {
        **{name: done.figure(name) for name in (*numbers, *shares)},
        **{name: done.each(name) for name in ("u", "k", "U")},
        "s": done.figure("s", unit),
        "eccentricity": done.figure("ecc", unit) or 0,
        "reference": [shown - error for shown, error in zip(done.figure("I_x", unit), done.each("value"), strict=True)],
        "error": done.each("value"),
        "u_indication": done.share(lambda row: row["input"] in OF_THE_INDICATION),
        "u_reference": done.share(lambda row: row["input"] not in OF_THE_INDICATION),
        "dof": done.dof,
        "alpha2": done.figure("alpha2", f"{unit}^2"),
    }
    if "usp41" in given:
        point = given["usp41"]["accuracy_point"] - 1
        found["usp_repeatability_passes"] = done.passes("usp_minimum_weight")[0]
        found["usp_accuracy"] = 100 * done.figure("relative_error")[point]
        found["usp_accuracy_passes"] = bool(done.passes("usp_accuracy")[point])
    if "r76" in given:
        found["r76_mpe_initial"] = list(map(float, done.each("upper_limit")))
    return found
