"""A calibration's results as pages show them: the stored ones, or a draft's as they stand."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django.db.models import Model
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from budgets.engine.errors import BudgetError
from budgets.engine.rounding import plain, significant, with_unit
from instruments.calibrations.evaluation import Evaluation, evaluate, with_sheets
from instruments.calibrations.models import Calibration, Point, Result, Section
from instruments.engine.reporting import hidden_by_rounding, judged_error

RESULT_NAMES = {
    "error": gettext_lazy("Error"),
    "correction": gettext_lazy("Correction"),
    "value": gettext_lazy("Value"),
}
RUN_LETTERS = {"ABBA": ("A", "B", "B", "A"), "ABA": ("A", "B", "A")}


@dataclass(frozen=True)
class Column:
    """The cells of one input's readings."""

    input: str
    label: str
    unit: str
    heads: list[str]


@dataclass(frozen=True)
class Line:
    point: Point
    result: Result | None
    note: str = ""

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
    def remark(self) -> str:
        remarks = [self.note]
        if (result := self.result) and result.raised_to_cmc:
            raised = _("The budget gives U = %(U)s, below the CMC of %(cmc)s. A term is probably missing.")
            remarks.append(raised % {"U": significant(result.U), "cmc": significant(result.cmc or 0)})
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

    @property
    def result_name(self) -> str:
        return str(RESULT_NAMES[self.section.states])

    @property
    def was_adjusted(self) -> bool:
        return any(line.point.stage == Point.Stage.LEFT for line in self.lines)

    @property
    def has_limits(self) -> bool:
        return any(line.limits for line in self.lines)

    @property
    def rows(self) -> list[tuple[Line, list[str]]]:
        """Each line with its readings, by column."""
        return [
            (line, ["  ".join(line.point.readings.get(each.input, ())) for each in self.columns]) for line in self.lines
        ]


def _short(limit: str) -> str:
    return significant(float(limit), 6) if len(limit) > 10 else limit


def input_label(section: Section, name: str) -> str:
    assert section.procedure
    return str(section.procedure.revision.document["inputs"][name].get("description") or name)


def columns_of(section: Section) -> list[Column]:
    if section.procedure is None:
        return []
    method, columns = section.procedure.bound_budget, []
    for name, binding in method.bound_to("readings").items():
        try:
            unit = method.column_unit(name, section.unit)
        except BudgetError:
            unit = ""
        letters = RUN_LETTERS.get(binding.cycle, ("",))
        heads = [f"{letter}{number + 1}" for number in range(binding.count) for letter in letters]
        columns.append(Column(name, input_label(section, name), unit, heads))
    return columns


def section_views(calibration: Calibration, evaluation: Evaluation) -> list[SectionView]:
    def line(point: Point) -> Line:
        decision = evaluation.decisions.get(point.pk)
        return Line(point, evaluation.results.get(point.pk), decision.note if decision else "")

    return [
        SectionView(section, columns_of(section), [line(point) for point in section.points.all()])
        for section in calibration.sections.all()
    ]


def as_it_stands(calibration: Calibration) -> tuple[Calibration, Evaluation]:
    if calibration.is_draft:
        return evaluate(calibration, brief=True)
    stored = with_sheets(Calibration.objects.all()).get(pk=calibration.pk)
    results = stored.results.defer("document", "budget", "components")
    return stored, Evaluation(results={result.point_id: result for result in results})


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
