"""A lab that takes methods from the library and calibrates with them, through the services."""

import math
from itertools import count

from budgets.engine.document.reading import read_document, write_yaml
from instruments.calibrations.services import complete_calibration
from instruments.methods.catalogue import library
from labsite.example import building
from labsite.metrology.units import parse_unit


def text(number):
    return f"{number:.15g}"


def texts(numbers):
    return list(map(text, numbers))


def from_library(key):
    """A copy to adjust."""
    return read_document(library()[key].text)


def components(terms, unit, of=""):
    """A case's terms as a budget's. `of` names the input that relative parts apply to."""
    found = []
    for term in terms:
        parts = [f"[{text(term.get('u', 0) + term.get('U', 0) / term.get('k', 1))} {unit}]"]
        parts.append(f"[{text(term.get('half_width', 0))} {unit}]/sqrt(3)")
        if "relative_half_width" in term:
            parts.append(f"{text(term['relative_half_width'])}*abs({of})/sqrt(3)")
        found.append({"label": term.get("label", ""), "standard": " + ".join(parts)})
    return found


def standard_of(term, x):
    half_width = term.get("half_width", 0) + term.get("relative_half_width", 0) * abs(x)
    return term.get("u", 0) + term.get("U", 0) / term.get("k", 1) + half_width / math.sqrt(3)


def readings_with(mean, s, n):
    """For a case that gives only these."""
    scale = s / math.sqrt(n * (n + 1) / 12)
    return [mean + (index - (n - 1) / 2) * scale for index in range(n)]


class Done:
    """What a completed calibration of one section has stored."""

    def __init__(self, calibration):
        self.calibration, self.section = calibration, calibration.sections.get()
        self.results = [point.result for point in self.section.points.all()]
        self.findings = self.section.findings

    def each(self, name):
        return [getattr(result, name) for result in self.results]

    def figure(self, name, unit=""):
        def converted(found):
            if isinstance(found, list):
                return list(map(converted, found))
            return found and found / float(parse_unit(unit).factor)

        return converted(self.findings.figures["found"][name])

    def passes(self, name):
        """By row: whether all its readings do."""
        columns = [column for table in self.findings.stated for column in table.columns if column.name == name]
        rows = zip(*(column.verdicts for column in columns), strict=True)
        return [set(row) <= {"pass", ""} if any(row) else None for row in rows]

    @property
    def points_pass(self):
        return [verdict == "pass" for verdict in self.each("verdict")]

    @property
    def dof(self):
        return [None if dof is None else math.floor(dof + 1e-9) for dof in self.each("dof")]

    def share(self, is_wanted):
        """At each point: the root sum of squares of those contributions."""
        rows = (next(iter(result.budget["results"].values()))["contributions"] for result in self.results)
        return [math.hypot(*(row["contribution"] for row in each if is_wanted(row))) for each in rows]


class MethodLab:
    def __init__(self, cast):
        self.cast, self.numbers = cast, count(1)

    def approve(self, document):
        return building.approved_method(self.cast, write_yaml(document | {"code": f"M-{next(self.numbers)}"}))

    def standard(self, unit, result_unit, rows, members=(), **table):
        """`rows` are the point, its correction and its U at k = 2, and `members` their names."""
        item = building.instrument(self.cast, f"S-{next(self.numbers)}", "Standard", level="reference")
        points = [
            {"nominal": text(at), "value": text(value), "uncertainty": text(U), "k": "2"} for at, value, U in rows
        ]
        for point, name in zip(points, members, strict=False):
            nominal = f"{point['nominal']} {unit}"
            point["member"] = building.instrument(
                self.cast, f"{item.asset}/{name}", "Piece", parent=item, nominal=nominal, interval_months=None
            )
        sheet = [{"states": "correction", "unit": unit, "result_unit": result_unit, "points": points, **table}]
        building.outside_certificate(self.cast, item, building.ago(self.cast, days=30), sheet)
        return item

    def draft(self, procedure, section, item=None, **fields):
        item = item or building.instrument(self.cast, f"I-{next(self.numbers)}", procedure.title)
        sheet = [{"procedure": procedure, **section}]
        return building.draft_calibration(self.cast, item, self.cast.today, sheet, **fields)

    def complete(self, draft):
        return Done(complete_calibration(self.cast.engineer, draft))

    def calibrate(self, document, section, **fields):
        return self.complete(self.draft(self.approve(document), section, **fields))
