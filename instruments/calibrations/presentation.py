"""A calibration's results as pages show them: the stored ones, or a draft's as they stand."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cache
from typing import Any

from django.db.models import Model
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from instruments.calibrations.coefficients import described_fit, readings_by_coefficients
from instruments.calibrations.evaluation import Evaluation, evaluate, with_sheets
from instruments.calibrations.method_pages import ShownTable, describe_in_tests, point_columns, shown_tables
from instruments.engine.cells import digits
from instruments.engine.hysteresis import largest_hysteresis
from instruments.engine.outcomes import outcome
from instruments.engine.reporting import hidden_by_rounding, is_far_below_cmc, judged_error
from instruments.records.calibrations import Calibration, Point, Result, Section
from instruments.records.specifications import SpecificationUse
from labsite.metrology.errors import InputError
from labsite.metrology.figures import written
from labsite.metrology.rounding import plain, significant, told_apart, with_unit
from labsite.metrology.units import printable_unit

RESULT_NAMES = {
    "error": gettext_lazy("Error"),
    "correction": gettext_lazy("Correction"),
    "value": gettext_lazy("Value"),
    "": gettext_lazy("Result"),
}
_BARE_NUMBER = re.compile(r"[-+−]?[0-9.,]+([eE][-+]?[0-9]+)?")
RUN_LETTERS = {"ABBA": ("A", "B", "B", "A"), "ABA": ("A", "B", "A")}


def headed(name: str, unit: str) -> str:
    """A pure number has no unit to name."""
    return ", ".join(filter(None, [name, printable_unit(unit)]))


@dataclass(frozen=True)
class Column:
    """The cells of one input's readings."""

    input: str
    label: str
    unit: str
    heads: list[str]
    # How many cells make one cycle; 0 for single readings.
    cycle: int

    @property
    def heading(self) -> str:
        return headed(
            f"{self.label} ({' '.join(head[0] for head in self.heads[: self.cycle])})" if self.cycle else self.label,
            self.unit,
        )

    def grouped(self, point: Point) -> list[str]:
        cells = point.readings.get(self.input, ())
        width = self.cycle or len(self.heads)
        return ["  ".join(cells[start : start + width]) for start in range(0, len(cells), width)]


@dataclass(frozen=True)
class Line:
    point: Point
    result: Result | None
    note: str = ""
    # What a row of an outside certificate says of the item.
    outcome: str = ""
    residual: str = ""

    @property
    def url(self) -> str:
        return reverse("calibration-point", args=[self.point.calibration_id, self.point.pk])

    @property
    def limits(self) -> str:
        lower, upper = (_short(self.result.lower_limit), _short(self.result.upper_limit)) if self.result else ("", "")
        if lower and upper:
            return f"±{upper}" if lower == f"-{upper}" else f"{lower} … {upper}"
        return f"≥ {lower}" if lower else f"≤ {upper}" if upper else ""

    @property
    def lacks_a_term(self) -> bool:
        return self.result is not None and is_far_below_cmc(
            max(self.result.U, self.result.least_U or 0), self.result.cmc
        )

    @property
    def fact(self) -> str:
        """Worth knowing, and no reason for concern."""
        result, raised = self.result, ""
        if result and (result.least_U or 0) > max(result.U, result.cmc or 0):
            raised = _("Raised to the least U of the method")
        elif result and result.raised_to_cmc and not self.lacks_a_term:
            raised = _("Raised to the CMC")
        return ". ".join(filter(None, [raised, self.residual]))

    @property
    def remark(self) -> str:
        remarks = [self.note]
        if (result := self.result) and self.lacks_a_term:
            raised = _("The budget gives U = %(U)s, below the CMC of %(cmc)s. A term is probably missing.")
            U, cmc = told_apart(result.U, result.cmc or 0)
            remarks.append(raised % {"U": U, "cmc": cmc})
        if result and result.verdict:
            remarks.append(rounding_remark(self.point.section, result))
        return " ".join(filter(None, remarks))


def rounding_remark(section: Section, result: Result) -> str:
    """Explains a verdict that the printed figures alone would contradict."""
    units = section.unit, section.result_unit
    error, printed = (
        judged_error(section.states, result.at, value, result.U, *units)
        for value in (result.value, float(result.reported_value))
    )
    lower, upper = (Decimal(end) if end else None for end in (result.lower_limit, result.upper_limit))
    if error is None or printed is None or not hidden_by_rounding(error, printed, lower, upper):
        return ""
    return _("Judged before rounding: %(error)s.") % {"error": with_unit(plain(error.normalize()), section.result_unit)}


@dataclass(frozen=True)
class SectionView:
    section: Section
    columns: list[Column]
    lines: list[Line]
    # The function that was fitted to its results.
    fitted: str = ""
    # What the section's method states besides.
    further: Sequence[ShownTable] = ()

    @property
    def headings(self) -> dict[str, str]:
        names = {"value": str(RESULT_NAMES[self.section.states]), "U": "U", "limits": _("Limits")}
        of_results = {key: headed(name, self.section.result_unit) for key, name in names.items()}
        if self.section.states_coefficients:
            of_results["value"] = headed(_("Reading"), self.section.reading_unit)
        return of_results | {"point": headed(_("Point"), self.section.unit)}

    @property
    def was_adjusted(self) -> bool:
        return any(line.point.stage == Point.Stage.LEFT for line in self.lines)

    @property
    def has_limits(self) -> bool:
        return any(line.limits for line in self.lines)

    @property
    def rows(self) -> list[tuple[Line, list[str]]]:
        """Each line with its readings, by column."""
        return [(line, ["\n".join(each.grouped(line.point)) for each in self.columns]) for line in self.lines]

    @property
    def values(self) -> list[tuple[str, str]]:
        return typed_values(self.section)

    @property
    def specifications(self) -> list[SpecificationUse]:
        section, method = self.section, self.section.procedure and self.section.procedure.bound_budget
        if not (section.specified_for or (method and any(map(method.takes_specification, method.slots)))):
            return []
        return list(section.specification_uses.select_related("specification__type"))

    @property
    def resolution(self) -> str:
        return with_its_unit(self.section.resolution, self.section.unit)

    @property
    def hysteresis(self) -> list[str]:
        """For each stage that has runs up and down."""
        section, said = self.section, []
        for stage in Point.Stage:
            found = largest_hysteresis(
                (Decimal(digits(line.result.at)), line.point.direction, Decimal(line.result.reported_value))
                for line in self.lines
                if line.result and line.point.stage == stage
            )
            if found:
                size, at = written(plain(found.size), section.result_unit), written(plain(found.at), section.unit)
                text = _("%(size)s at %(point)s") % {"size": size, "point": at}
                said.append(f"{stage.label}: {text}" if self.was_adjusted else text)
        return said


def with_its_unit(typed: str, unit: str) -> str:
    """A cell is in its column's unit unless it names its own."""
    return with_unit(typed, unit) if _BARE_NUMBER.fullmatch(typed) else typed


def typed_values(section: Section) -> list[tuple[str, str]]:
    """What was typed once for the table, each under its label."""
    if section.procedure is None:
        return []
    method = section.procedure.bound_budget
    return [
        (input_label(section, name), with_its_unit(section.values[name], method.unit_of(name)))
        for name in method.bound_to("section")
        if section.values.get(name)
    ]


def _short(limit: str) -> str:
    return significant(float(limit), 6) if len(limit) > 10 else limit


def input_label(section: Section, name: str) -> str:
    assert section.procedure
    if section.scheme and name in section.scheme.columns:
        return section.scheme.columns[name][1].label
    return str(section.procedure.revision.document["inputs"][name].get("description") or name)


def columns_of(section: Section) -> list[Column]:
    if section.procedure is None:
        return []
    method, columns = section.procedure.bound_budget, []
    for name, binding in method.bound_to("readings").items():
        try:
            unit = method.column_unit(name, section.unit)
        except InputError:
            unit = ""
        letters = RUN_LETTERS.get(binding.cycle, ("",))
        heads = [f"{letter}{number + 1}" for number in range(binding.count) for letter in letters]
        columns.append(Column(name, input_label(section, name), unit, heads, len(letters) if binding.cycle else 0))
    return columns + [
        Column(each["input"], each["label"], each["unit"], each["heads"], 0) for each in point_columns(section)
    ]


def section_views(calibration: Calibration, evaluation: Evaluation) -> list[SectionView]:
    by_coefficients = cache(lambda section: readings_by_coefficients(section, evaluation.results))
    fit = cache(lambda section: described_fit(section, evaluation.results))

    def line(section: Section, point: Point) -> Line:
        decision, result, meaning = evaluation.decisions.get(point.pk), evaluation.results.get(point.pk), ""
        if section.states_coefficients:
            meaning = by_coefficients(section).get(point.pk, "")
        elif result and calibration.is_outside:
            units, item = (section.unit, section.result_unit), calibration.instrument.description
            meaning = outcome(section.states, result.at, Decimal(result.reported_value), *units, item)
        return Line(point, result, decision.note if decision else "", meaning, fit(section)[1].get(point.pk, ""))

    def further(section: Section) -> list[ShownTable]:
        return shown_tables(evaluation.findings[section.pk].stated) if section.pk in evaluation.findings else []

    return [
        SectionView(
            section,
            columns_of(section),
            [line(section, point) for point in section.points.all()],
            fit(section)[0],
            further(section),
        )
        for section in calibration.sections.all()
    ]


def as_it_stands(calibration: Calibration) -> tuple[Calibration, Evaluation]:
    if calibration.is_draft:
        return evaluate(calibration, brief=True)
    stored = with_sheets(Calibration.objects.all()).get(pk=calibration.pk)
    results = stored.results.defer("document", "budget", "components")
    findings = {
        section.pk: section.findings
        for section in stored.sections.all()
        if section.scheme and hasattr(section, "findings")
    }
    return stored, Evaluation(results={result.point_id: result for result in results}, findings=findings)


def describe_place(calibration: Calibration, place: str) -> str:
    """A problem's place in words: the field, or the table, row and column."""
    head, *path = place.split(".")
    if head != "sections":
        return _field_name(Calibration, head)
    if not path:
        return ""
    section = calibration.sections.all()[int(path[0])]
    words, rest = [str(section)], path[1:]
    model: type[Model] = Section
    if section.scheme and (in_tests := describe_in_tests(section.scheme, rest)):
        return ", ".join([*words, *in_tests])
    if rest[:1] == ["points"] and len(rest) > 1:
        words, rest, model = [*words, _("row %(number)d") % {"number": int(rest[1]) + 1}], rest[2:], Point
    if rest[:1] == ["readings"]:
        words.append(f"{input_label(section, rest[1])} {int(rest[2]) + 1}")
    elif len(rest) > 1:
        words.append(".".join(rest[1:]))
    elif rest and rest != ["points"]:
        words.append(_field_name(model, rest[0]))
    return ", ".join(words)


def _field_name(model: type[Model], name: str) -> str:
    field: Any = model._meta.get_field(name)
    return str(field.verbose_name)
