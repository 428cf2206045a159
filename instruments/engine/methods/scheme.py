"""What a method adds to a procedure: its tests, figures, results and layout."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from budgets.engine.equations.formulas import Node
from instruments.engine.methods.series import Series

# In place of a unit: that of the table's points, and that of its results.
POINT_UNIT, RESULT_UNIT = "point", "result"
YES, NO = "yes", "no"
# Follows a test's name where it was repeated after an adjustment.
AS_LEFT = ":left"

# By test: its rows, each with the typed cells by column.
TypedTests = Mapping[str, list[dict[str, list[str]]]]


@dataclass(frozen=True)
class Formula:
    # In the method's document.
    place: str
    node: Node


@dataclass(frozen=True)
class Column:
    name: str
    label: str
    unit: str = ""
    mark: str | None = None
    # The most and the fewest readings in a row. None for a single cell.
    count: int | None = None
    least: int = 1
    optional: bool = False
    when: Formula | None = None
    is_check: bool = False


@dataclass(frozen=True)
class Test:
    name: str
    title: str
    columns: tuple[Column, ...]
    hint: str = ""
    # The names of its rows, where they are fixed.
    rows: tuple[str, ...] = ()
    least: int = 1
    most: int = 1
    when: Formula | None = None


@dataclass(frozen=True)
class Value:
    """Typed or chosen once for the whole table."""

    name: str
    label: str
    unit: str = ""
    mark: str | None = None
    default: str = ""
    optional: bool = False
    when: Formula | None = None
    # Their labels, by name.
    options: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class StatedResult:
    name: str
    label: str
    formula: Formula
    unit: str = ""
    mark: str | None = None
    digits: int = 3
    # Printed in place of the numbers 1, 2 and so on, as the names of classes are.
    words: tuple[str, ...] = ()
    step: Formula | None = None
    when: Formula | None = None
    # `limit` holds on both sides of zero.
    limit: Formula | None = None
    lower: Formula | None = None
    upper: Formula | None = None
    U: Formula | None = None

    @property
    def is_judged(self) -> bool:
        return bool(self.limit or self.lower or self.upper)


@dataclass(frozen=True)
class Requirement:
    """On how the work was done. Unlike a limit, it says nothing about the item."""

    that: Formula
    say: str
    at: str


@dataclass(frozen=True)
class LaidTable:
    title: str
    show: tuple[str, ...]
    note: str = ""
    annex: bool = False
    when: Formula | None = None


@dataclass(frozen=True)
class Scheme:
    # The columns that the points have beside the budget's readings.
    points: Test
    tests: Mapping[str, Test]
    values: Mapping[str, Value]
    constants: Mapping[str, Series]
    figures: Mapping[str, Formula]
    results: Mapping[str, StatedResult]
    requirements: tuple[Requirement, ...]
    layout: tuple[LaidTable, ...]
    # At each point: the permissible error where none is typed, the least U to state, and the item's indication.
    limit: Formula | None = None
    least_U: Formula | None = None
    indication: Formula | None = None

    @cached_property
    def columns(self) -> dict[str, tuple[Test, Column]]:
        return {each.name: (test, each) for test in (self.points, *self.tests.values()) for each in test.columns}

    @cached_property
    def options(self) -> dict[str, Value]:
        return {option: value for value in self.values.values() for option in value.options}

    @property
    def judged(self) -> list[str]:
        checks = [name for name, (_test, column) in self.columns.items() if column.is_check]
        return [*checks, *(name for name, result in self.results.items() if result.is_judged)]

    def test_at(self, key: str) -> Test | None:
        """By its key among the typed tests."""
        return self.tests.get(key.removesuffix(AS_LEFT))
