"""The tables that the analyses read, from a file or a paste. It needs no installed apps."""

import math
import re
from collections.abc import Sequence
from decimal import Decimal

from django.utils.translation import gettext as _

from instruments.engine.accuracy import Run
from instruments.engine.printed import LARGEST_K
from instruments.engine.ranges import RangePoint
from labsite.core.files.refusals import Ambiguous, Answers, TableError
from labsite.core.files.tables import Column, Table, is_number, read_grid, read_table
from labsite.metrology.errors import InputError, at
from labsite.metrology.numerals import parse_number
from labsite.metrology.units import convertible, parse_unit

MOST_PROBLEMS_SHOWN = 10

_INDICATION = "reading|indicated|measured|показание|показания|показ|покази"
_REFERENCE = "applied|standard|nominal|input|эталон|опорное значение|действительное значение|еталон|опорне значення"
READINGS = (
    Column(
        "reading",
        names="readings|indication|value|values|result|показание|показания|значение|результат|показ|значення",
        kind="number",
        required=True,
    ),
)
RANGE_POINTS = (
    Column("indication", names=_INDICATION, kind="number", required=True),
    Column("reference", names=_REFERENCE, kind="number", required=True),
    Column("u", names="u_c|standard uncertainty", kind="number"),
    Column("u_A", kind="number"),
    Column("u_B", kind="number"),
    Column("U", names="expanded uncertainty", kind="number"),
    Column("k", names="coverage factor", kind="number"),
)
RUNS = (
    Column("reference", names=_REFERENCE, kind="number", required=True),
    Column("up", names=f"rising|прямой ход|прямий хід|indication|output|{_INDICATION}", kind="number", required=True),
    Column("down", names="falling|обратный ход|зворотний хід", kind="number"),
)


def numbers_of(table: Table) -> dict[int, dict[str, Decimal]]:
    """The filled cells of the numeric columns, by row number and column. All the table's faults are named at once."""
    reading, numeric = table.read(), {column.key for column in table.columns if column.kind == "number"}
    problems, rows = [str(problem) for problem in reading.problems], {}
    for number, cells in reading.values.items():
        try:
            rows[number] = {key: parse_number(cell) for key, cell in cells.items() if cell and key in numeric}
        except InputError as error:
            problems.append(f"{_row(number)}: {error.cause}")
    refuse_all(problems)
    for question in reading.questions.values():
        raise Ambiguous(question.key, question.text, question.choices)
    return rows


def _row(number: int) -> str:
    return _("Row %(row)s") % {"row": number}


def refuse_all(problems: Sequence[str]) -> None:
    if problems:
        more = len(problems) - MOST_PROBLEMS_SHOWN
        rest = [_("And %(count)d more.") % {"count": more}] if more > 0 else []
        raise TableError("\n".join([*problems[:MOST_PROBLEMS_SHOWN], *rest]))


def scale_of(table: Table, key: str, unit: str, *, is_difference: bool = False) -> Decimal:
    """The factor from the unit in a column's header to `unit`."""
    note = table.note(key)
    if not note or note == unit:
        return Decimal(1)
    try:
        own, wanted = parse_unit(note), parse_unit(unit)
        if unit and convertible(own, wanted) and (is_difference or own.scale == wanted.scale):
            return own.factor / wanted.factor
    except InputError:
        pass
    cause = _("The column “%(column)s” cannot be converted to the unit of the other values (%(unit)s).")
    raise TableError(cause % {"column": table.heading(key), "unit": unit or _("not stated")})


def unit_of(table: Table, *keys: str) -> str:
    """The first header's note that is a unit: "(raw)" is none."""
    for key in keys:
        try:
            if not parse_unit(table.note(key)).is_bare:
                return table.note(key)
        except InputError:
            continue
    return ""


def read_readings(content: bytes | str, answers: Answers | None = None, unit: str = "") -> tuple[list[Decimal], str]:
    """A column of readings, or one row of them, and their unit."""
    rows = read_grid(content, answers, READINGS).rows
    if len(rows) == 1 and len(rows[0].cells) > 2 and all(map(is_number, rows[0].cells)):
        content = "\n".join(rows[0].cells)
    table = read_table(content, READINGS, answers, by_position=True)
    noted = unit_of(table, "reading")
    scale = scale_of(table, "reading", unit) if unit and noted else 1
    values = [row["reading"] for row in numbers_of(table).values()]
    return values if scale == 1 else [value * scale for value in values], unit or noted


def read_range_points(
    content: bytes | str, answers: Answers | None = None, unit: str = ""
) -> tuple[list[RangePoint], str]:
    """The uncertainty is u, or u_A with u_B, or U with k. With no header the columns are indication, reference, u."""
    table = read_table(content, RANGE_POINTS, answers)
    if not table.positions:
        table = read_table(content, RANGE_POINTS[:3], answers, by_position=True)
    rows = numbers_of(table)
    wanted = next((keys for keys in (("u",), ("u_A", "u_B"), ("U", "k")) if all(key in table for key in keys)), None)
    if wanted is None and "U" in table:
        raise TableError(_("U is an expanded uncertainty. Add a column k or, if it is a standard one, head it u."))
    if wanted is None:
        raise TableError(_("The table needs a column u, or the columns u_A and u_B, or the columns U and k."))
    unit = unit or unit_of(table, "indication", "reference")
    scales = {key: scale_of(table, key, unit) for key in ("indication", "reference")}
    scales |= {key: scale_of(table, key, unit, is_difference=True) for key in wanted if key != "k"}
    points, problems = [], []
    for number, cells in rows.items():
        faults = {key: size_fault(key, cells.get(key)) for key in wanted}
        problems += [f"{_row(number)}, {table.heading(key) or key}: {fault}" for key, fault in faults.items() if fault]
        if not problems:
            scaled = {key: cells[key] * scale for key, scale in scales.items()}
            u = float(scaled["U"] / cells["k"]) if "k" in wanted else math.hypot(*(scaled[key] for key in wanted))
            points.append(RangePoint(scaled["indication"], scaled["reference"], u, _row(number)))
    refuse_all(problems)
    return points, unit


def size_fault(key: str, number: Decimal | None) -> str:
    if number is None:
        return _("The cell is empty.")
    if key == "k":
        if number > LARGEST_K:  # most likely a probability
            return _("A coverage factor lies between 1 and %(most)d.") % {"most": LARGEST_K}
        return "" if number >= 1 else _("A coverage factor is at least 1.")
    return "" if number >= 0 else _("An uncertainty cannot be negative.")


def read_runs(
    content: bytes | str, answers: Answers | None = None, unit: str = "", *, same_quantity: bool = True
) -> tuple[list[Run], str]:
    """Reference values with the indications going up and down. A transducer's outputs are another quantity."""
    table = read_table(content, RUNS, answers, by_position=True)
    rows, unit = numbers_of(table), unit or unit_of(table, "reference")
    shown_in = unit if same_quantity else unit_of(table, "up", "down")
    x, up, down = scale_of(table, "reference", unit), scale_of(table, "up", shown_in), scale_of(table, "down", shown_in)
    runs = [
        Run(row["reference"] * x, row["up"] * up, row["down"] * down if "down" in row else None)
        for row in rows.values()
    ]
    return runs, unit


def number_at(place: str, text: str) -> Decimal:
    with at(place):
        return parse_number(text)


def numbers_in(place: str, text: str) -> list[Decimal]:
    """A short list on one line. A comma separates only where a space follows it."""
    return [number_at(place, part) for part in re.split(r";|,\s", text) if part.strip()]
