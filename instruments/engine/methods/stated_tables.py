"""The tables that a method states beside its budget's results, with their limits and verdicts.

Certificates keep them in their snapshots, so a change to these fields makes a new format there.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any, NamedTuple

from instruments.engine.conformity import VERDICTS
from instruments.engine.methods.scheme import NO, YES
from instruments.engine.verdicts import FOUND, LEFT, worst_verdict
from labsite.metrology.notation import local_number, local_unit
from labsite.metrology.translation import _, gettext_noop

FIGURES, WORDS, ANSWERS = "figures", "words", "answers"
_FIGURE = re.compile(r"-?[0-9.]+")
ANSWER_NAMES = {YES: gettext_noop("Yes"), NO: gettext_noop("No")}
# The labels that no method wrote, and that are therefore translated.
NOMINAL, NUMBER = gettext_noop("Nominal value"), gettext_noop("No.")


@dataclass(frozen=True, kw_only=True)
class StatedColumn:
    name: str
    label: str
    unit: str = ""
    kind: str = FIGURES
    # A temperature that is no difference.
    on_scale: bool = False
    # Counts from 1 where a row has several readings, each in a column of this name.
    reading: int = 0
    # One for each row. Each of the last three is empty if no row has any.
    cells: tuple[str, ...]
    lower: tuple[str, ...] = ()
    upper: tuple[str, ...] = ()
    verdicts: tuple[str, ...] = ()

    @property
    def heading(self) -> str:
        label = _(self.label) if self.name in ("", "point") and self.label else self.label
        return f"{label} {self.reading}" if self.reading else label

    def limits(self, row: int) -> str:
        lower, upper = (ends[row] if ends else "" for ends in (self.lower, self.upper))
        if lower and upper:
            return f"±{upper}" if lower == f"-{upper}" else f"{lower} … {upper}"
        return f"≥ {lower}" if lower else f"≤ {upper}" if upper else ""

    def verdict(self, row: int) -> str:
        return self.verdicts[row] if self.verdicts else ""

    def worded(self, row: int) -> str:
        cell = self.cells[row]
        return _(ANSWER_NAMES[cell]) if cell and self.kind == ANSWERS else cell


@dataclass(frozen=True, kw_only=True)
class StatedTable:
    title: str
    note: str = ""
    annex: bool = False
    # Empty where it holds both as found and as left.
    stage: str = ""
    # Its columns hold one figure each, and are set one under the other.
    is_list: bool = False
    columns: tuple[StatedColumn, ...]

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> "StatedTable":
        def column(fields: Mapping[str, Any]) -> StatedColumn:
            own: dict[str, Any] = {key: tuple(each) if isinstance(each, list) else each for key, each in fields.items()}
            return StatedColumn(**own)

        return cls(**{**stored, "columns": tuple(map(column, stored["columns"]))})

    @property
    def verdicts(self) -> list[str]:
        return [verdict for column in self.columns for verdict in column.verdicts if verdict]


def holding(tables: Iterable[StatedTable], stage: str) -> list[StatedTable]:
    """Those that describe the item as it was found, or as it was left."""
    return [table for table in tables if table.stage != (LEFT if stage == FOUND else FOUND)]


def verdicts_in(tables: Iterable[StatedTable], stage: str) -> list[str]:
    return [verdict for table in holding(tables, stage) for verdict in table.verdicts]


class ShownCell(NamedTuple):
    text: str
    is_figure: bool = True
    # That of the figure, or the one that the text names.
    verdict: str = ""
    # In a list. A table has it in its head, and this is None.
    unit: str | None = None

    @property
    def is_aligned(self) -> bool:
        return self.is_figure and self.unit is None

    def local(self, language: str) -> str:
        if not (self.is_figure and self.text):
            return self.text
        figures = _FIGURE.sub(lambda found: local_number(found[0], language), self.text)
        return f"{figures} {local_unit(self.unit or '', language)}".strip()


class ShownColumn(NamedTuple):
    heading: str
    unit: str
    cells: list[ShownCell]
    is_verdict: bool = False


def _cell(column: StatedColumn, row: int) -> ShownCell:
    return ShownCell(column.worded(row), column.kind == FIGURES, column.verdict(row))


def _judgement(unit: str, limits: list[str], verdicts: list[str]) -> list[ShownColumn]:
    named = [ShownCell(verdict and _(VERDICTS[verdict]), False, verdict) for verdict in verdicts]
    return [
        *([ShownColumn(_("Limits"), unit, list(map(ShownCell, limits)))] if any(limits) else []),
        *([ShownColumn(_("Verdict"), "", named, True)] if any(verdicts) else []),
    ]


def _as_list(columns: Sequence[StatedColumn]) -> list[ShownColumn]:
    judgement = _judgement("", [each.limits(0) for each in columns], [each.verdict(0) for each in columns])
    shown = [
        ShownColumn("", "", [ShownCell(each.heading, False) for each in columns]),
        ShownColumn(_("Value"), "", [_cell(each, 0) for each in columns]),
        *judgement,
    ]
    # Figures in different units are not aligned, and each names its own.
    for column in shown[1:]:
        column.cells[:] = (cell._replace(unit=each.unit) for cell, each in zip(column.cells, columns, strict=True))
    return shown


def as_shown(table: StatedTable) -> list[ShownColumn]:
    """As pages and the PDF set it, in the active language. A row's readings share their limits and worst verdict."""
    if table.is_list:
        return _as_list(table.columns)
    shown, rows = [], range(len(table.columns[0].cells))
    for _name, grouped in groupby(table.columns, lambda column: column.name):
        group = list(grouped)
        shown += [ShownColumn(each.heading, each.unit, [_cell(each, row) for row in rows]) for each in group]
        limits = ["; ".join(dict.fromkeys(filter(None, (each.limits(row) for each in group)))) for row in rows]
        shown += _judgement(group[0].unit, limits, [worst_verdict(each.verdict(row) for each in group) for row in rows])
    return shown
