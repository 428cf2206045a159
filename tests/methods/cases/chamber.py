from tests.methods.lab import components, from_library, standard_of, text


def _locations(given):
    """With the reference location last."""
    return sorted(given["readings_degC"], key=lambda name: name == given["reference_location"])


def _for_locations(method, count):
    numbers = range(1, count + 1)
    method["tests"]["log"]["columns"]["t"]["count"] = count
    method["figures"]["corrected"] = f"t + side_by_side({', '.join(f'first(c_{n})' for n in numbers)})"
    method["budget"]["model"] = method["budget"]["model"].replace("c_9", f"c_{count}")
    for inputs, changed in (
        (method["inputs"], lambda n: {"slot": f"Sensor {n}"}),
        (method["budget"]["inputs"], lambda n: {}),
    ):
        first, *_others = [inputs.pop(f"c_{n}") for n in range(1, 10)]
        inputs |= {f"c_{n}": first | changed(n) for n in numbers}


def sheet(lab, given):
    method, names, terms = from_library("chamber"), _locations(given), given["standard_terms_K"]
    _for_locations(method, len(names))
    method["budget"]["inputs"]["dt_s"]["uncertainty"] = components(terms[1:], "K")
    shown = given["indication_degC"]
    method["tests"]["log"]["least"] = min(30, len(shown))
    set_point = round(sum(shown) / len(shown))
    U = 2 * standard_of(terms[0], set_point)
    sensors = [lab.standard("°C", "K", [(set_point, given["corrections_K"][name], U)]) for name in names]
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
    }
