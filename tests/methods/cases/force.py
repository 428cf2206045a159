from budgets.engine.document.reading import read_document
from instruments.methods.catalogue import library
from tests.methods.lab import components, from_library, standard_of, text, texts


def _classes(done, name):
    """As the certificate prints them. None is no class."""
    cells = (column.cells for table in done.findings.stated for column in table.columns if column.name == name)
    return [None if each == "none" else each for each in next(cells, ())]


def _standard(lab, unit, forces, U, error=0):
    return lab.standard(unit, "%", [(force, error, U) for force in forces], states="error", interpolates=True)


def _with_readings(forces, columns):
    def cells(series, row):
        return [text(each[row]) for each in series if row < len(each) and each[row] is not None]

    return [
        {"nominal": text(force), "readings": {name: cells(series, row) for name, series in columns.items()}}
        for row, force in enumerate(forces)
    ]


def machine_sheet(lab, given, **values):
    method, unit, forces = from_library("testing-machine"), given["unit"], given["indicated"]
    certificate, *in_use = given["standard_terms_percent"]
    method["budget"]["inputs"]["dc"]["uncertainty"] = components(in_use, "%", "q_i")
    method["points"]["columns"]["F"]["count"] = len(given["reference_series"])
    down = given.get("reference_decreasing")
    usual = {
        "direction": "compression",
        "capacity": text(given["range_capacity"]),
        "zero_resolution": text(given.get("resolution_at_zero", given["resolution"])),
        "decreasing": "both_ways" if down else "one_way",
        "asked": "unasked",
    }
    reference = _standard(lab, unit, forces, 2 * standard_of(certificate, 0), given.get("standard_error_percent", 0))
    return method, {
        "unit": unit,
        "resolution": text(given["resolution"]),
        "standards": {"Force-proving instrument": reference},
        "values": usual | values,
        "tests": {"zero": [{"F_0": texts(given["zero_after_series"])}]},
        "points": _with_readings(forces, {"F": given["reference_series"]} | ({"F_down": [down]} if down else {})),
    }


def iso7500(lab, given):
    done = lab.calibrate(*machine_sheet(lab, given))
    return {
        "q": done.each("value"),
        **{name: done.figure(name, "%") for name in ("b", "v", "f0", "a")},
        "U": done.each("U"),
        "class_at_force": _classes(done, "class_at_force"),
        "class_of_range": _classes(done, "class_of_range")[0],
    }


def instrument_sheet(lab, given, **values):
    unit, forces, series = given["unit"], given["forces"], given["series"]
    method = read_document(library()["proving-instrument"].text.replace("mV/V", given["output_unit"]))
    rising = ("X1", "X2", "X3", "X5")
    columns = {name: [series[name]["up"]] for name in rising}
    columns |= {"X4": [series["X3"].get("down") or []], "X6": [series["X5"].get("down") or []]}
    usual = {
        "direction": "compression",
        "use": "case_C",
        "asked": "unasked",
        "degree": dict(enumerate(method["values"]["degree"]["options"], 1))[given["degree"]],
        "output_step": text(given["resolution"]),
        "K": text(given["temperature_coefficient_percent_per_K"]),
        "delta_T": text(given["temperature_range_K"]),
    }
    zeros = [{end: [text(series[name][f"zero_{end}"])] for end in ("before", "after")} for name in rising]
    creep = {f"at_{seconds}": [text(given["creep"][f"at_{seconds}_s"])] for seconds in (30, 300)}
    machine = _standard(lab, unit, forces, given["machine_W_percent"], given.get("standard_error_percent", 0))
    return method, {
        "unit": unit,
        "standards": {"Force standard machine": machine},
        "values": usual | values,
        "tests": {"zero": zeros, "creep_test": [creep]},
        "points": _with_readings(forces, columns),
    }


def iso376(lab, given):
    done = lab.calibrate(*instrument_sheet(lab, given))
    powers = range(1, given["degree"] + 1)
    return {
        "mean": done.each("value"),
        "coefficients": [done.figure(f"A{n}", f"({given['output_unit']})/{given['unit']}^{n}") for n in powers],
        **{name: done.figure(name, "%") for name in ("b", "b_prime", "v", "f0", "fc", "W")},
        "c": done.figure("creep", "%"),
        "class_from_force_case_C": _classes(done, "from_C"),
        "class_from_force_case_D": _classes(done, "from_D"),
    }
