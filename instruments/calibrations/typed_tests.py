"""The cells of a method's tests, as a section stores them."""

from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from instruments.engine.methods.reading import MOST_CELLS, MOST_READINGS, MOST_ROWS
from instruments.engine.methods.scheme import TypedTests
from instruments.records.calibrations import Section
from labsite.metrology.decimal_marks import with_points
from labsite.metrology.errors import excerpt

LONGEST_CELL = 60


def typed_cells(tests: TypedTests) -> dict[tuple[str, int, str, int], str]:
    """By test, row, column and reading."""
    return {
        (key, number, name, index): cell
        for key, rows in tests.items()
        for number, row in enumerate(rows)
        for name, cells in row.items()
        for index, cell in enumerate(cells)
        if cell
    }


def _is_cell(cell: object) -> bool:
    return (
        isinstance(cell, str)
        and len(cell) <= LONGEST_CELL
        and (cell.isprintable() or "".join(cell.split()).isprintable())
    )


def _row(given: object, columns: set[str], place: str) -> dict[str, list[str]]:
    if not isinstance(given, dict):
        raise ValidationError({place: _("A row holds its cells by column.")})
    for name, cells in given.items():
        if name not in columns:
            raise ValidationError({f"{place}.{excerpt(name)}": _("The procedure has no such column.")})
        if not isinstance(cells, list) or len(cells) > MOST_READINGS or not all(map(_is_cell, cells)):
            cause = _("Give a list of at most %(most)d texts, each of at most %(longest)d characters.")
            raise ValidationError({f"{place}.{name}": cause % {"most": MOST_READINGS, "longest": LONGEST_CELL}})
    return {name: [cell.strip() for cell in cells] for name, cells in given.items()}


def _checked(section: Section, given: object, place: str) -> dict[str, list[dict[str, list[str]]]]:
    if not isinstance(given, dict):
        raise ValidationError({place: _("Give the rows of each test under its name.")})
    tests = {}
    for key, rows in given.items():
        if not (test := section.scheme.test_at(key) if section.scheme else None):
            raise ValidationError({f"{place}.{excerpt(key)}": _("The procedure has no such test.")})
        if not isinstance(rows, list) or len(rows) > MOST_ROWS:
            raise ValidationError({f"{place}.{key}": _("This test has at most %(most)d rows.") % {"most": test.most}})
        columns = {column.name for column in test.columns}
        tests[key] = [_row(row, columns, f"{place}.{key}.{number}") for number, row in enumerate(rows)]
    if sum(len(cells) for rows in tests.values() for row in rows for cells in row.values()) > 2 * MOST_CELLS:
        raise ValidationError({place: _("A table's tests hold at most %(most)d cells.") % {"most": 2 * MOST_CELLS}})
    return {key: rows for key, rows in tests.items() if any(any(cells) for row in rows for cells in row.values())}


def write_tests(section: Section, given: Any, place: str) -> list[tuple[str, str, str]]:
    """Returns the place, old text and new text of each reading that was overwritten or removed."""
    before, section.tests = typed_cells(section.tests), _checked(section, given, f"{place}.tests")
    now, overwritten = typed_cells(section.tests), []
    for cell, old in before.items():
        if (new := now.get(cell, "")) != old and new != with_points(old):
            key, number, name, index = cell
            row = _("row %(number)d") % {"number": number + 1}
            overwritten.append((f"{section}, {key}, {row}, {name} {index + 1}", old, new))
    return overwritten
