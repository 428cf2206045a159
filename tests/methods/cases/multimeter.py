import math
from statistics import NormalDist

from django.core.exceptions import ValidationError

from budgets.engine.document.own_labels import OwnLabel
from instruments.methods.catalogue import METER_FUNCTIONS
from instruments.models import InstrumentType, Specification
from instruments.register.services import save_type
from instruments.register.specifications.services import add_specification
from labsite.example import building
from tests.methods.lab import from_library, text, texts

# A certificate cannot state that it has no uncertainty.
LEAST_PPM = 1e-6


def _lines(rows):
    for row in rows:
        function, unit = METER_FUNCTIONS[row["function"]]
        line = {"function": function, "low": text(row["from"]), "high": text(row["to"]), "unit": unit}
        line |= {"frequency": "{} Hz to {} Hz".format(*row["frequency_Hz"])} if "frequency_Hz" in row else {}
        for days, (ppm, floor) in row["by_days"].items():
            yield line | {"interval": f"{days} days", "limit": f"{text(ppm)} ppm + {text(floor)} {unit}"}


def _parameters(point):
    return f"{text(point['frequency_Hz'])} Hz" if "frequency_Hz" in point else ""


def _calibrator(lab, given):
    """Calibrated at the case's points, and found without error."""
    cast, stated, name = lab.cast, given["calibrator"], f"K-{next(lab.numbers)}"
    kind = save_type(cast.engineer, InstrumentType(name=name, model=name))
    confidence = "limits" if stated["stated_as"] == "rectangular" else stated["stated_as"].removesuffix(" %")
    lines = list(_lines(stated["rows"]))
    add_specification(cast.engineer, Specification(type=kind, reference="Case", confidence=confidence, lines=lines))
    tables = {}
    for point in given["points"]:
        function, unit = METER_FUNCTIONS[point["function"]]
        new = {"measurand": function, "parameters": _parameters(point), "unit": unit, "result_unit": unit, "points": []}
        U = 1e-6 * max(stated["certificate_U_ppm"] * abs(point["applied"]), LEAST_PPM * point["resolution"])
        row = {"nominal": text(point["applied"]), "value": "0", "uncertainty": text(U), "k": "2"}
        tables.setdefault((function, _parameters(point)), new)["points"].append(row)
    item = building.instrument(cast, name, "Calibrator", level="reference", type=kind, interval_months=None)
    day, due = building.ago(cast, days=stated["days_since_calibration"]), cast.today
    draft = building.outside_certificate(cast, item, day, list(tables.values()), due_on=due)
    return draft.instrument


def sheet(calibrator, point):
    unit, limit = METER_FUNCTIONS[point["function"]][1], point["meter_limit"]
    parts = [f"{text(limit['percent_of_reading'])} % of reading", f"{text(limit['percent_of_range'])} % of range"]
    return {
        "low": "0",
        "high": text(point["range"]),
        "resolution": text(point["resolution"]),
        "parameters": _parameters(point),
        "permissible_error": " + ".join([*parts, f"{limit['counts']} digits"]),
        "unit": unit,
        "standards": {"Calibrator": calibrator},
        "points": [{"nominal": text(point["applied"]), "readings": {"reading": texts(point["readings"])}}],
    }


def multimeter(lab, given):
    calibrator, stated_as, rows = _calibrator(lab, given), given["calibrator"]["stated_as"], []
    share = 0 if stated_as == "rectangular" else float(stated_as.removesuffix("%")) / 100
    divisor = NormalDist().inv_cdf((1 + share) / 2) if share else math.sqrt(3)
    for point in given["points"]:
        method = from_library(f"multimeter-{point['function'].lower()}")
        method["points"]["columns"]["reading"]["count"] = max(5, len(point["readings"]))
        draft = lab.draft(lab.approve(method), sheet(calibrator, point))
        try:
            done = lab.complete(draft)
        except ValidationError as refusal:
            if list(refusal.message_dict) != ["sections.0.points.0.pieces.Calibrator"]:
                raise
            rows.append({"covered": False})
            continue
        (result,) = done.results
        rows.append(
            {
                "covered": True,
                "calibrator_limit": divisor * done.share(lambda row: row["label"] == OwnLabel.SPECIFICATION)[0],
                **{"error": result.value, "u": result.u, "U": result.U, "meter_limit": float(result.upper_limit)},
                **{"TUR": done.figure("TUR")[0], "within_limit": done.points_pass[0]},
            }
        )
    names = ("covered", "calibrator_limit", "error", "u", "U", "meter_limit", "TUR", "within_limit")
    return {name: [row.get(name) for row in rows] for name in names}
