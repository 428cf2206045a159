"""A method's tests and further results, as the worksheet and the pages show them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from django.utils.translation import get_language
from django.utils.translation import gettext as _

from instruments.engine.methods.scheme import AS_LEFT, POINT_UNIT, RESULT_UNIT, Column, Formula, Scheme, Test
from instruments.engine.methods.stated_tables import ANSWER_NAMES, ShownCell, StatedTable, as_shown
from instruments.engine.methods.work import Record, Work, is_typed
from instruments.engine.points import Entry, SectionSetup
from instruments.records.calibrations import Point, Section
from labsite.core.templatetags.frame import TONE_OF_STATUS
from labsite.metrology.errors import InputError
from labsite.metrology.notation import local_unit
from labsite.metrology.rounding import headed


@dataclass(frozen=True)
class ShownTable:
    title: str
    note: str
    heads: list[dict[str, Any]]
    rows: list[list[dict[str, Any]]]


def _cell(cell: ShownCell, is_verdict: bool) -> dict[str, Any]:
    return {
        "text": cell.local(get_language()),
        "is_figure": cell.is_aligned,
        "verdict": cell.verdict if is_verdict else "",
        "tone": TONE_OF_STATUS.get(cell.verdict, "neutral") if is_verdict else "",
        "stressed": not is_verdict and cell.verdict not in ("", "pass"),
    }


def shown_tables(tables: Iterable[StatedTable]) -> list[ShownTable]:
    shown = []
    for table in tables:
        columns, stage = as_shown(table), str(Point.Stage(table.stage).label) if table.stage else ""
        heads = [
            {
                "text": ", ".join(filter(None, [each.heading, local_unit(each.unit, get_language())])),
                "is_figure": each.cells[0].is_aligned,
            }
            for each in columns
        ]
        rows = [[_cell(each.cells[row], each.is_verdict) for each in columns] for row in range(len(columns[0].cells))]
        title = " · ".join(filter(None, [_("Annex") if table.annex else "", table.title, stage]))
        shown.append(ShownTable(title, table.note, heads, rows))
    return shown


class _Layout:
    """What is asked for follows the choices made so far. Whatever holds a reading stays in sight."""

    def __init__(self, section: Section, scheme: Scheme) -> None:
        assert section.procedure
        self.section, self.units = section, {POINT_UNIT: section.unit, RESULT_UNIT: section.result_unit}
        setup = SectionSetup(
            section.procedure.bound_budget, section.unit, section.result_unit, section.resolution, section.values
        )
        entries = [Entry(point.nominal, point.readings) for point in section.points.all()]
        try:
            self.work: Work | None = Work(scheme, setup, Record(section.tests, section.low, section.high), entries)
        except InputError:
            self.work = None

    def in_use(self, condition: Formula | None) -> bool:
        return self.work.in_use(condition) if self.work else True

    def columns(self, columns: Sequence[Column], rows: Sequence[dict[str, list[str]]]) -> list[dict[str, Any]]:
        return [
            {
                "input": each.name,
                "label": each.label,
                "unit": self.units.get(each.unit, each.unit),
                "heads": [str(number + 1) for number in range(each.count)] if each.count else [""],
                "options": {key: _(name) for key, name in ANSWER_NAMES.items()} if each.is_check else None,
            }
            for each in columns
            if self.in_use(each.when) or any(any(row.get(each.name, ())) for row in rows)
        ]

    def test(self, test: Test, key: str, is_wanted: bool) -> dict[str, Any]:
        rows = self.section.tests.get(key, [])
        return {
            "key": key,
            "title": test.title,
            "hint": test.hint,
            "is_left": key != test.name,
            "shown": (is_wanted and self.in_use(test.when)) or is_typed(rows),
            "rows": test.rows,
            "least": test.least,
            "most": test.most,
            "columns": self.columns(test.columns, rows),
        }


def point_columns(section: Section) -> list[dict[str, Any]]:
    """Those that the method adds to the budget's readings."""
    if not (scheme := section.scheme) or not scheme.points.columns:
        return []
    return _Layout(section, scheme).columns(scheme.points.columns, [point.readings for point in section.points.all()])


def method_layout(section: Section) -> dict[str, Any] | None:
    if not (scheme := section.scheme):
        return None
    layout, was_adjusted = _Layout(section, scheme), any(p.stage == Point.Stage.LEFT for p in section.points.all())
    return {
        "hint": scheme.points.hint,
        "values": [
            {
                "name": each.name,
                "label": headed(each.label, layout.units.get(each.unit, each.unit)),
                "default": each.default,
                "options": each.options,
                "shown": layout.in_use(each.when),
            }
            for each in scheme.values.values()
        ],
        "tests": [
            layout.test(test, key, is_wanted)
            for test in scheme.tests.values()
            for key, is_wanted in ((test.name, True), (test.name + AS_LEFT, was_adjusted))
        ],
    }


def describe_in_tests(scheme: Scheme, path: Sequence[str]) -> list[str]:
    """A place below a section in words. Empty unless it lies in the method's values or tests."""
    kind, key, row, column, index = [*path, "", "", "", "", ""][:5]
    if kind == "values" and key in scheme.values:
        return [scheme.values[key].label]
    if kind != "tests" or not (test := scheme.test_at(key)):
        return []
    words = [test.title, *([str(Point.Stage.LEFT.label)] if key != test.name else [])]
    if row:
        words.append(
            test.rows[int(row)] if int(row) < len(test.rows) else _("row %(number)d") % {"number": int(row) + 1}
        )
    if column and not (found := scheme.columns[column][1]).is_check:
        words.append(f"{found.label} {int(index) + 1}" if found.count else found.label)
    return words
