from tests.methods.lab import components, from_library, standard_of, text, texts


def _adjusted(key, given, points):
    """The case's first term becomes the standard's certificate, and the others the lab's own terms."""
    method, thermal = from_library(key), given["thermal"]
    inputs = method["budget"]["inputs"]
    inputs["dL"]["uncertainty"] = components(given["terms_um"][1:], "µm", "L")
    inputs["alpha"]["value"] = f"{text(thermal['alpha_per_K'])} 1/K"
    inputs["dt"]["uncertainty"][0]["half_width"] = f"{text(thermal['difference_half_width_K'])} K"
    inputs["d_alpha"]["value"] = f"{text(thermal['alpha_difference_half_width_per_K'])} 1/K"
    inputs["theta"]["value"] = f"{text(thermal['offset_half_width_K'])} K"
    method["figures"]["roundings"] = text(given["readings_rounded"])
    method["points"]["least"] = min(int(method["points"]["least"]), len(points))
    return method, [(at, 0, 2 * standard_of(given["terms_um"][0], 1000 * at)) for at in dict.fromkeys(points)]


def hand_tool_sheet(lab, given):
    faces, repeats = given.get("faces"), given.get("repeatability_mm", [])
    method, rows = _adjusted("micrometer" if faces else "caliper", given, [p["standard_mm"] for p in given["points"]])
    del method["points"]["limit"]
    method["points"]["columns"]["reading"]["count"] = max(3, *(len(p["readings_mm"]) for p in given["points"]))
    method["tests"]["repeatability"] |= {"least": 1 if repeats else 0}
    method["tests"]["repeatability"]["columns"]["repeated"] |= {"count": max(10, len(repeats)), "least": 2}
    values = {}
    tests = {"condition": [{"condition": ["yes"]}] * 2, "repeatability": [{"repeated": texts(repeats)}]}
    tests["zero"] = [{"at_start": [text(given["zero_reading_mm"])]}]
    if faces:
        names = {
            "wavelength": "wavelength_um",
            "flatness_limit": "flatness_limit_um",
            "parallelism_limit": "parallelism_limit_um",
        }
        values |= {name: text(faces[key]) for name, key in names.items() if key in faces}
        tests["faces"] = [{"flat_fringes": [text(each)]} for each in faces["flatness_fringes"]]
        tests["parallels"] = [{"fringes": texts(each)} for each in faces["parallel_fringes"]]
    return method, {
        "resolution": f"{text(given['resolution_um'])} µm",
        "permissible_error": f"{text(given['limit_um'])} µm" if "limit_um" in given else "",
        "standards": {"Gauge blocks": lab.standard("mm", "µm", [row for row in rows if row[0]])},
        "values": values,
        "tests": tests,
        "points": [
            {"nominal": text(p["standard_mm"]), "readings": {"reading": texts(p["readings_mm"])}}
            for p in given["points"]
        ],
    }


def hand_tool(lab, given):
    done = lab.calibrate(*hand_tool_sheet(lab, given))
    found = {"error": done.each("value"), "u": done.each("u"), "U": done.each("U"), "within_limit": done.points_pass}
    found["s"] = done.figure("s", "µm")
    if "faces" in given:
        found |= {name: done.figure(name, "µm") for name in ("flatness", "parallelism")}
        found |= {"flatness_passes": done.passes("flatness"), "parallelism_passes": done.passes("parallelism")[0]}
    return found


def dial_gauge_sheet(lab, given):
    method, rows = _adjusted("dial-gauge", given, given["position_mm"])
    readings = zip(given["position_mm"], given["error_in_um"], given["error_out_um"], strict=True)
    return method, {
        "resolution": f"{text(given['resolution_um'])} µm",
        "standards": {"Dial gauge tester": lab.standard("mm", "µm", rows, interpolates=True)},
        "values": {f"{name}_limit": text(limit) for name, limit in given["limits_um"].items()},
        "tests": {
            "fine_run": [{"local_error": [text(each)]} for each in given["local_errors_um"]],
            "repeats": [{"repeated": texts(given["repeated_um"])}],
        },
        "points": [
            {"nominal": text(at), "readings": {"going_in": [text(inward)], "going_out": [text(outward)]}}
            for at, inward, outward in readings
        ],
    }


def dial_gauge(lab, given):
    done, names = lab.calibrate(*dial_gauge_sheet(lab, given)), given["limits_um"]
    spans = {name: done.figure(name, "µm") for name in names}
    return {"U": done.each("U")} | spans | {f"{name}_passes": done.passes(name)[0] for name in names}
