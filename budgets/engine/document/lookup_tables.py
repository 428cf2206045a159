"""A document's `tables`, which formulas call as functions."""

from collections.abc import Collection
from decimal import Decimal

from budgets.engine.document import fields as read
from budgets.engine.equations.formulas import FUNCTIONS, split_mark
from budgets.engine.equations.lookups import Column, Table
from budgets.engine.equations.temperatures import check_mark
from labsite.metrology import limits
from labsite.metrology.errors import InputError, at
from labsite.metrology.numerals import EXACT, as_text
from labsite.metrology.quantities import parse_quantity
from labsite.metrology.translation import _
from labsite.metrology.units import Unit, convertible, parse_unit

_BETWEEN = ("linear", "step")


def read_tables(value: object, taken: Collection[str]) -> dict[str, Table]:
    """`taken` holds the names of the inputs and of the equations' results."""
    tables: dict[str, Table] = {}
    for name, entry in read.read_named(value, "tables", limits.TABLES).items():
        place = f"tables.{name}"
        if name in taken or name in (*FUNCTIONS, "log", "neg", "pi"):
            raise InputError(
                place, _("“%(name)s” is already the name of an input, a result or a function.") % {"name": name}
            )
        fields = read.read_fields(entry, place, ("x", "y", "between", "description"))
        read.optional_text(fields, "description", place)
        x, y = (_read_column(fields.get(key, []), f"{place}.{key}") for key in "xy")
        if len(x.values) != len(y.values):
            cause = _("x has %(x)s values and y has %(y)s. Each row needs both.")
            raise InputError(place, cause % {"x": len(x.values), "y": len(y.values)})
        for row in range(1, len(x.values)):
            if x.floats[row] <= x.floats[row - 1]:
                raise InputError(f"{place}.x[{row}]", _("x must rise from row to row."))
        between = read.read_choice(fields.get("between", "linear"), f"{place}.between", _BETWEEN)
        tables[name] = Table(name, x, y, has_steps=between == "step")
        read.check_count(sum(len(each.x.values) for each in tables.values()), f"{place}.x", limits.TABLE_ROWS)
    return tables


def _read_column(value: object, place: str) -> Column:
    cells = read.read_list(value, place, limits.TABLE_ROWS)
    if len(cells) < 2:
        raise InputError(place, _("A table has two rows or more."))
    values: list[Decimal] = []
    first: tuple[str, str | None] | None = None
    for row, cell in enumerate(cells):
        with at(f"{place}[{row}]"):
            text, mark = split_mark(as_text(cell))
            quantity = parse_quantity(text)
            unit = parse_unit(quantity.unit)
            if mark:
                check_mark(mark, unit)
            first = first or (quantity.unit, mark)
            if not _is_alike(unit, parse_unit(first[0])) or mark not in (None, first[1]):
                cause = _("Every value of a column has a unit of the same kind as the first, and on the same scale.")
                raise InputError("", cause)
        values.append(EXACT.multiply(quantity.number, unit.factor))
    assert first is not None
    return Column(tuple(values), *first)


def _is_alike(one: Unit, other: Unit) -> bool:
    """A bare 5 among values in % has more likely lost its unit."""
    same_zero = (one.scale, one.level) == (other.scale, other.level)
    return convertible(one, other) and same_zero and one.is_bare == other.is_bare
