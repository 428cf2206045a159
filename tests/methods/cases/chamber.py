from tests.methods.lab import components, from_library, standard_of, text


def _locations(given):
    """With the reference location last."""
    return sorted(given["readings_degC"], key=lambda name: name == given["reference_location"])


def _for_locations(method, count):
    numbers = range(1, count + 1)
    method["tests"]["log"]["columns"]["t"]["count"] = count
    method["figures"]["corrected"] = f"t + side_by_side({', '.join(f'first(c_{n})' for n in numbers)})"
    model = method["budget"]["model"]
    method["budget"]["model"] = [
        line.replace("c_9", f"c_{count}") for line in ([model] if isinstance(model, str) else model)
    ]
    for inputs, changed in (
        (method["inputs"], lambda n: {"slot": f"Sensor {n}"}),
        (method["budget"]["inputs"], lambda n: {}),
    ):
        first, *_others = [inputs.pop(f"c_{n}") for n in range(1, 10)]
        inputs |= {f"c_{n}": first | changed(n) for n in numbers}


def sheet(lab, given, key="chamber"):
    method, names, terms = from_library(key), _locations(given), given["standard_terms_K"]
    _for_locations(method, len(names))
    method["budget"]["inputs"]["dt_s"]["uncertainty"] = components(terms[1:], "K")
    shown = given["indication_degC"]
    method["tests"]["log"]["least"] = min(30, len(shown))
    set_point = round(sum(shown) / len(shown))
    U = 2 * standard_of(terms[0], set_point)
    sensors = [
        lab.standard("°C", "K", [(set_point, given["corrections_K"][name], U)], measurand="Temperature")
        for name in names
    ]
    values = {"radiation_test": given["radiation"]["procedure"], "load": "loaded"}
    values |= {"radiation_difference": text(given["radiation"].get("difference_K", 0))}
    log = [
        {"t": [text(given["readings_degC"][name][row]) for name in names], "shown": [text(each)]}
        for row, each in enumerate(shown)
    ]
    return method, {
        "resolution": f"{text(given['resolution_K'])} K",
        "standards": {f"Sensor {number}": sensor for number, sensor in enumerate(sensors, 1)},
        "values": values | {"load_change": text(given.get("loading_difference_K", 0))},
        "tests": {"log": log},
        "points": [{"nominal": text(set_point)}],
    }


def humidity_sheet(lab, given):
    """The same sensors and log, with the mirror's readings beside them."""
    (method, section), climate = sheet(lab, given, "chamber-humidity"), given["humidity"]
    dew, shown, terms = climate["dew_degC"], climate["indication_percent"], climate.get("dew_terms_K") or [{}]
    method["budget"]["inputs"]["dt_d"]["uncertainty"] = components(terms[1:], "K")
    # A certificate cannot state that it has no uncertainty.
    U = 2 * standard_of(terms[0], sum(dew) / len(dew)) or 1e-9
    rows = [(at, 0, U) for at in (-100, 100)]
    section["standards"]["Dew-point mirror"] = lab.standard("°C", "K", rows, interpolates=True, measurand="Dew point")
    section["values"] |= {
        "t_set": section["points"][0]["nominal"],
        "p_chamber": f"{text(climate['pressure_Pa'])} Pa",
        "mirror": climate.get("mirror", "water"),
    }
    for row, dew_point, indication in zip(section["tests"]["log"], dew, shown, strict=True):
        row |= {"dew": [text(dew_point)], "shown": [text(indication)]}
    point = {"nominal": text(round(sum(shown) / len(shown)))}
    return method, section | {"resolution": text(climate["resolution_percent"]), "points": [point]}


def _humidity(lab, given):
    done = lab.calibrate(*humidity_sheet(lab, given))
    return {
        "rh_reference": done.figure("means", "%rh")[-1],
        "rh_error": done.results[0].value,
        **{f"rh_{name}": done.figure(name, "%rh") for name in ("inhomogeneity", "instability")},
        "rh_U_reference_location": done.figure("U_centre", "%rh"),
        "rh_U_volume": done.results[0].U,
    }


def chamber(lab, given):
    done = lab.calibrate(*sheet(lab, given))
    means = dict(zip(_locations(given), done.figure("means"), strict=True))
    return {
        "location_means": [means[name] for name in given["readings_degC"]],
        "reference": means[given["reference_location"]],
        "error": done.results[0].value,
        **{name: done.figure(name) for name in ("inhomogeneity", "instability", "radiation", "loading")},
        "U_reference_location": done.figure("U_centre"),
        "U_volume": done.results[0].U,
        **{f"g20_{name}": done.figure(name) for name in ("uniformity", "stability", "overall_variation")},
        **(_humidity(lab, given) if given.get("humidity") else {}),
    }
