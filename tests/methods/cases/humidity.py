from labsite.metrology.reference.water import VAPOUR_OVER_ICE, VAPOUR_OVER_WATER
from tests.methods.cases.temperature import flawless, thermometer
from tests.methods.lab import components, from_library, text, texts


def _point(given):
    on_ice, air, dew = given["mirror"] == "ice", given["air_degC"], given["dew_degC"]
    vapour = (VAPOUR_OVER_ICE if on_ice else VAPOUR_OVER_WATER).formula(dew)[0]
    readings = {"air": [text(air)], "frost" if on_ice else "dew": [text(dew)]}
    nominal = round(100 * vapour / VAPOUR_OVER_WATER.formula(air)[0])
    return {"nominal": text(nominal), "readings": readings | {"reading": texts(given["readings_percent"])}}


def sheet(lab, given):
    method = from_library("hygrometer")
    method["points"]["columns"]["reading"]["count"] = max(len(each["readings_percent"]) for each in given["points"])
    for name, key, unit in (
        ("dt_d", "dew_terms_K", "K"),
        ("dt_a", "air_terms_K", "K"),
        ("dh", "item_terms_percent", "%rh"),
    ):
        method["budget"]["inputs"][name]["uncertainty"] = components(given.get(key, ()), unit)
    mirror = flawless(lab, "Dew point", "°C", "K", -100, 100)
    return method, {
        "standards": {"Air thermometer": thermometer(lab), "Dew-point mirror": mirror},
        "resolution": text(given["resolution_percent"]),
        "values": {"p_chamber": f"{text(given['pressure_Pa'])} Pa"},
        "points": list(map(_point, given["points"])),
    }


def humidity(lab, given):
    done = lab.calibrate(*sheet(lab, given))

    def slope(name):
        """Of the reference, which the error takes away."""
        rows = (result.budget["results"]["E"]["contributions"] for result in done.results)
        return [-next(row["sensitivity"] for row in each if row["input"] == name) for each in rows]

    return {
        "reference": done.figure("reference", "%rh"),
        "c_dew": slope("c_d"),
        "c_air": slope("c_a"),
        "u_reference": done.share(lambda row: row["input"] in ("c_a", "dt_a", "c_d", "dt_d")),
        "error": done.each("value"),
        "U": done.each("U"),
    }
