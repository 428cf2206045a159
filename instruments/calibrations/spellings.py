"""The numbers in a draft that read in two ways, as 1,000 does, and that nothing else in it settles."""

from collections.abc import Iterator
from dataclasses import dataclass

from instruments.calibrations.typed_tests import typed_cells
from instruments.engine.bindings import CONDITION_UNITS
from instruments.engine.methods.scheme import POINT_UNIT
from instruments.records.calibrations import Calibration, Section
from labsite.metrology.decimal_marks import doubtful_number, is_near, marks_of, unambiguous
from labsite.metrology.errors import InputError

# Whose plausible range leaves only one reading.
_BOUNDED = ("temperature", "humidity", "pressure", "k")
_OF_SECTION = ("low", "high", "resolution", "permissible_error", "uncertainty_formula", "k")
_OF_POINT = ("nominal", "permissible_error", "value", "uncertainty", "k", "dof")


@dataclass(frozen=True, slots=True)
class _Cell:
    place: str
    text: str
    # The section's position, or None in the header, and the field or input.
    column: tuple[int | None, str]
    # The point, where the cell is in the same unit.
    expected: str = ""


def _is_like_the_points(section: Section, name: str) -> bool:
    if section.scheme and name in section.scheme.columns:
        return section.scheme.columns[name][1].unit == POINT_UNIT
    return bool(section.procedure and section.procedure.bound_budget.column_unit(name, section.unit) == section.unit)


def _cells_of(section: Section) -> Iterator[_Cell]:
    at, place = section.position, f"sections.{section.position}"
    yield from (_Cell(f"{place}.{name}", getattr(section, name), (at, name)) for name in _OF_SECTION)
    yield from (_Cell(f"{place}.values.{name}", text, (at, name)) for name, text in section.values.items())
    for (key, row, name, index), text in typed_cells(section.tests).items():
        yield _Cell(f"{place}.tests.{key}.{row}.{name}.{index}", text, (at, f"tests.{name}"))
    for point in section.points.all():
        here = f"{place}.points.{point.position}"
        for name in _OF_POINT:
            is_alike = name == "value" == section.states and section.result_unit == section.unit
            yield _Cell(f"{here}.{name}", getattr(point, name), (at, name), point.nominal if is_alike else "")
        for slot, text in point.pieces.items():
            yield _Cell(f"{here}.pieces.{slot}", text, (at, slot), point.nominal)
        for name, texts in point.readings.items():
            expected = point.nominal if _is_like_the_points(section, name) else ""
            for index, text in enumerate(texts):
                yield _Cell(f"{here}.readings.{name}.{index}", text, (at, f"readings.{name}"), expected)


def _cells(calibration: Calibration) -> list[_Cell]:
    cells = [_Cell(name, getattr(calibration, name), (None, name)) for name in CONDITION_UNITS]
    return [*cells, *(cell for section in calibration.sections.all() for cell in _cells_of(section))]


def _inherited(draft: Calibration) -> set[tuple[str, str]]:
    """The fields and texts that a draft takes from stored records. These keep the meaning that they had there."""
    item = draft.instrument
    ranges = item.type.ranges.all() if item.type else ()
    found = {(name, getattr(each, name)) for each in (item, *ranges) for name in each.figure_fields}
    found |= {(name, f"{getattr(each, name)} {each.unit}") for each in ranges for name in each.figure_fields}
    points = list(item.members.values_list("nominal", flat=True))
    for section in draft.sections.all():
        points += [each.removesuffix(f" {section.unit}") for each in points if each.endswith(f" {section.unit}")]
        points += section.procedure.points if section.procedure else []
    found |= {("nominal", point) for point in points}
    if draft.replaces:
        found |= {(cell.column[1], cell.text) for cell in _cells(draft.replaces)}
    return found


def doubtful_cells(draft: Calibration) -> Iterator[InputError]:
    cells = _cells(draft)
    if not any("," in cell.text for cell in cells) or not any(doubtful_number(cell.text) for cell in cells):
        return
    inherited = _inherited(draft)
    cells = [cell for cell in cells if (cell.column[1], cell.text) not in inherited]
    columns: dict[tuple[int | None, str], set[str]] = {}
    for cell in cells:
        columns.setdefault(cell.column, set()).update(marks_of([cell.text]))
    around = set().union(*columns.values())
    for cell in cells:
        if cell.column[1] not in _BOUNDED and not is_near(cell.text, cell.expected):
            try:
                unambiguous(cell.text, cell.place, columns[cell.column], around)
            except InputError as error:
                yield error
