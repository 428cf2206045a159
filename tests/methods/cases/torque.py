from tests.methods.lab import from_library, text, texts

VARIATIONS = ("rep", "od", "int", "l")
TERMS = {"r": "Resolution", "rep": "Reproducibility", "od": "Output drive", "int": "Interface", "l": "Loading point"}


def sheet(lab, given):
    method, unit, values, tests = from_library("torque-tool"), given["unit"].replace(" ", "·"), {}, {}
    has_scale = bool(given.get("resolution"))
    for name in VARIATIONS[not has_scale :]:
        if isinstance(b := given[f"b_{name}"], list):
            tests[f"test_{name}"] = [{f"X_{name}": texts(row)} for row in b]
            method["tests"][f"test_{name}"]["columns"][f"X_{name}"]["count"] = len(b[0])
        else:
            values[f"known_{name}"] = text(b)
    method["inputs"]["X_r"]["count"] = len(given["points"][0]["reference"])
    rows = [(point["target"], given["b_ep_percent"], given["W_md_percent"]) for point in given["points"]]
    return method, {
        "unit": unit,
        "resolution": text(given["resolution"]) if has_scale else "",
        "permissible_error": f"{text(given['limit_percent'])} % of reading",
        "standards": {"Torque measuring device": lab.standard(unit, "%", rows, states="error", interpolates=True)},
        "values": values | {"tool": given["type"] if has_scale else "fixed", "direction": "clockwise"},
        "tests": tests,
        "points": [
            {"nominal": text(each["target"]), "readings": {"X_r": texts(each["reference"])}} for each in given["points"]
        ],
    }


def torque(lab, given):
    done = lab.calibrate(*sheet(lab, given))
    unit = done.section.unit
    shares = {f"w_{name}": done.share(lambda row, label=label: row["label"] == label) for name, label in TERMS.items()}
    # The budget has both readings of an indicating tool in one term.
    shares["w_r"] = [each / (2**0.5 if given["type"] == "indicating" else 1) for each in shares["w_r"]]
    return shares | {
        **{f"b_{name}": done.figure(f"b_{name}", unit) or 0 for name in VARIATIONS},
        "mean": done.figure("mean_reference", unit),
        "a_s_mean": done.each("value"),
        "a_s_largest": [max(row, key=abs) for row in done.figure("a_s", "%")],
        "b_re": done.figure("b_re", unit),
        "w_re": done.share(lambda row: row["input"] == "X_r"),
        "w": done.each("u"),
        "W": done.each("U"),
        "W_prime": done.figure("W_prime", "%"),
        "every_reading_within_limit": done.passes("a_s"),
    }
