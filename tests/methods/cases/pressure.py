from budgets.engine.document.reading import read_document
from instruments.methods.catalogue import library
from tests.methods.lab import components, from_library, text


def _sheet(lab, given, method, rows):
    unit, standard, head = given["unit"], given["standard"], given.get("head", {})
    pressures = [given["reference"][row] for row in rows]
    table = [(p, 0, 2 * max(standard["relative_U"] * abs(p), standard["least_U"]) / standard["k"]) for p in pressures]
    method["budget"]["inputs"]["dp_s"]["uncertainty"] = components(standard.get("terms", ()), unit, "p_s")
    method["figures"]["least_points"] = f"min({len(rows)}, {method['figures']['least_points']})"
    is_absolute = head.get("air_density_kg_m3") == 0 and not head.get("ambient_Pa")
    values = {
        "sequence": "A_remounted" if "M5" in given["series"] else given["sequence"],
        "kind": "absolute" if is_absolute else "gauge",
        "medium": head.get("medium", "gas"),
        "density": text(head.get("density_kg_m3", 1.2)),
        "height": text(head.get("height_m", 0)),
        "height_limit": text(head.get("height_half_width_m", 0)),
        "gravity": text(head.get("g_m_s2", 9.81)),
        "air": text(head.get("air_density_kg_m3", 1.2)),
        "ambient": f"{text(head.get('ambient_Pa', 101300))} Pa",
    }
    points = [
        {"nominal": text(p), "readings": {name: [text(series[row])] for name, series in given["series"].items()}}
        for p, row in zip(pressures, rows, strict=True)
    ]
    used = {"Pressure standard": lab.standard(unit, unit, table, interpolates=True)}
    return {"unit": unit, "standards": used, "values": values, "points": points}


def _room(given):
    return {"temperature": text(given.get("head", {}).get("t_degC", 20))}


def gauge_sheet(lab, given):
    method, unit = from_library("pressure-gauge"), given["unit"]
    section = _sheet(lab, given, method, range(len(given["reference"])))
    section["values"]["display"] = "dial" if given["display"] == "analogue" else "digital"
    section["values"]["zeroing"] = "zero_set"
    section |= {"result_unit": unit, "low": "0", "high": text(given["span"]), "resolution": text(given["resolution"])}
    if "limit_percent_of_span" in given:
        section["permissible_error"] = f"{text(given['limit_percent_of_span'] * given['span'] / 100)} {unit}"
    return method, section


def pressure_gauge(lab, given):
    done = lab.calibrate(*gauge_sheet(lab, given), **_room(given))

    def pressure(name):
        return done.figure(name, given["unit"])

    errors, means, Us = done.each("value"), pressure("mean_reading"), done.each("U")
    return {
        "reference": [mean - error for mean, error in zip(means, errors, strict=True)],
        "mean": means,
        "f0": pressure("f0"),
        **{name: [each or 0 for each in pressure(name)] for name in ("repeatability", "reproducibility", "hysteresis")},
        "error": errors,
        "U": Us,
        "error_span": [U + abs(error) for U, error in zip(Us, errors, strict=True)],
        "U_stated": [max(result.U, result.least_U or 0) for result in done.results],
        "error_span_stated": pressure("error_span"),
        "conforms": done.passes("error_span"),
    }


def transducer_sheet(lab, given):
    output, has_zero = given["output_unit"], given["first_row_is_zero"]
    method = read_document(library()["pressure-transmitter"].text.replace("mV/V", output))
    method["budget"]["inputs"]["dx"]["uncertainty"] = components(given.get("output_terms", ()), output, "x")
    section = _sheet(lab, given, method, range(has_zero, len(given["reference"])))
    zeros = {f"Z{name[1]}": [text(series[0] if has_zero else 0)] for name, series in given["series"].items()}
    return method, section | {"result_unit": f"({output})/{given['unit']}", "tests": {"zero": [zeros]}}


def pressure_transducer(lab, given):
    done = lab.calibrate(*transducer_sheet(lab, given), **_room(given))
    relative = ("f0_relative", "repeatability_relative", "reproducibility_relative", "hysteresis_relative", "W")
    return {
        "mean": done.figure("output", given["output_unit"]),
        **{name: [each or 0 for each in done.figure(name)] for name in relative},
        "S": done.each("value"),
        "U_S": done.each("U"),
        "S_single": done.figure("S_single", done.section.result_unit),
        "delta_S": done.figure("delta_S", done.section.result_unit),
        "error_span_S": done.figure("error_span", done.section.result_unit),
    }
