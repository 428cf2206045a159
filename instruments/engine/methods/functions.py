"""The functions of a method's formulas. One that a formula cannot express well belongs here, under a name."""

import operator
import statistics
from collections.abc import Callable, Sequence
from dataclasses import replace
from decimal import ROUND_HALF_UP, Decimal, localcontext
from fractions import Fraction
from functools import partial
from itertools import pairwise

from instruments.engine.methods import classifying
from instruments.engine.methods.curves import CURVE_FUNCTIONS
from instruments.engine.methods.series import (
    ARITHMETIC,
    Cell,
    Row,
    Series,
    attempt,
    cell_by_cell,
    column_of,
    common_dimension,
    common_table,
    fault_in,
    of_numbers,
    settled,
)
from instruments.engine.permissible.weights import WEIGHT_CLASSES, weight_limit
from labsite.metrology.errors import InputError
from labsite.metrology.translation import _
from labsite.metrology.units import NUMBER, multiply, parse_unit

_RELATIONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_MASS = parse_unit("kg").dimension
_LARGEST_POWER = 12


def combine(sign: str, left: Series, right: Series) -> Series:
    if sign in "+-":
        dimension = common_dimension([left.dimension, right.dimension])
    else:
        dimension = multiply(left.dimension or NUMBER, right.dimension or NUMBER, 1 if sign == "*" else -1)
    function = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}[sign]
    return cell_by_cell(of_numbers(function), [left, right], dimension)


def compare(relation: str, left: Series, right: Series) -> Series:
    common_dimension([left.dimension, right.dimension])
    holds = _RELATIONS[relation]
    return cell_by_cell(of_numbers(lambda a, b: Decimal(holds(settled(a), settled(b)))), [left, right], NUMBER)


def _if(condition: Series, then: Series, otherwise: Series) -> Series:
    def choose(holds: Cell, one: Cell, other: Cell) -> Cell:
        return (one if holds else other) if isinstance(holds, Decimal) else holds

    return cell_by_cell(choose, [condition, then, otherwise], common_dimension([then.dimension, otherwise.dimension]))


def _power(base: Series, exponent: Series) -> Series:
    power = exponent.cells[0][0] if not exponent.table and exponent.width is None else None
    if not isinstance(power, Decimal) or abs(power) > _LARGEST_POWER or exponent.dimension not in (NUMBER, None):
        raise InputError("", _("A power is a plain number of at most %(most)d.") % {"most": _LARGEST_POWER})
    dimension = multiply(NUMBER, base.dimension or NUMBER, Fraction(power).limit_denominator(100))
    return cell_by_cell(of_numbers(lambda x: x**power), [base], dimension)


def _sqrt(x: Series) -> Series:
    return cell_by_cell(of_numbers(Decimal.sqrt), [x], multiply(NUMBER, x.dimension or NUMBER, Fraction(1, 2)))


def _keeping_unit(function: Callable[[Decimal], Decimal], x: Series) -> Series:
    return cell_by_cell(of_numbers(function), [x], x.dimension)


def _of_pure_number(function: Callable[[Decimal], Decimal], x: Series) -> Series:
    return cell_by_cell(of_numbers(function), [x], common_dimension([NUMBER, x.dimension]))


def _of_those_given(reduce: Callable[[list[Decimal]], Cell], cells: Sequence[Cell], empty: Cell = None) -> Cell:
    numbers = [cell for cell in cells if isinstance(cell, Decimal)]
    return fault_in(cells) or (reduce(numbers) if numbers else empty)


def _among(reduce: Callable[[list[Decimal]], Cell], *operands: Series) -> Series:
    dimension = common_dimension(each.dimension for each in operands)
    return cell_by_cell(lambda *cells: _of_those_given(reduce, cells), operands, dimension)


def _otherwise(one: Series, other: Series) -> Series:
    dimension = common_dimension([one.dimension, other.dimension])
    return cell_by_cell(lambda a, b: b if a is None else a, [one, other], dimension)


def _given(x: Series) -> Series:
    return cell_by_cell(lambda cell: fault_in([cell]) or Decimal(cell is not None), [x], NUMBER)


def _along(function: Callable[[Row], Row], x: Series) -> list[Row]:
    """Along each row's readings or, where a row has one figure, along the rows."""
    if x.width is None and not x.table:
        raise InputError("", _("This is a single figure already."))
    with localcontext(ARITHMETIC):
        return [function(row) for row in (x.cells if x.width is not None else [tuple(row[0] for row in x.cells)])]


def _reduced(reduce: Callable[[list[Decimal]], Cell], x: Series, empty: Cell = None) -> Series:
    rows = _along(lambda row: (attempt(_of_those_given, reduce, row, empty),), x)
    return Series(tuple(rows), x.dimension, x.table if x.width is not None else "")


def _count(x: Series) -> Series:
    return replace(_reduced(lambda numbers: Decimal(len(numbers)), x, Decimal(0)), dimension=NUMBER)


def _change(x: Series) -> Series:
    """From the one before, so the first has none."""
    minus = of_numbers(operator.sub)
    rows = _along(lambda row: (None, *(attempt(minus, later, one) for one, later in pairwise(row)))[: len(row)], x)
    return replace(x, cells=tuple(rows) if x.width is not None else tuple((cell,) for cell in rows[0]))


def _transposed(x: Series) -> Series:
    """A log's sensors become the rows. Those that were not used stay empty."""
    if x.width is None or not x.table:
        raise InputError("", _("Only a column with several readings in each row can be transposed."))
    cells = tuple(tuple(row[index] for row in x.cells) for index in range(x.width))
    return Series(cells, x.dimension, f"{x.table} transposed {x.width}", len(x.cells))


def _side_by_side(*operands: Series) -> Series:
    """Single figures as the readings of a row, such as a correction for each sensor of a log."""
    if any(each.width is not None for each in operands):
        raise InputError("", _("This must be one figure."))
    table, dimension = common_table(operands), common_dimension(each.dimension for each in operands)
    height = next((len(each.cells) for each in operands if each.table), 1)
    rows = tuple(tuple(each.cell(index) for each in operands) for index in range(height))
    return Series(rows, dimension, table, len(operands))


def _position(number: Decimal, most: int, least: int = 1) -> int:
    if number != int(number) or not least <= number <= most:
        raise InputError("", _("There is no row %(number)s.") % {"number": f"{number.normalize():f}"})
    return int(number)


def _row(values: Series, number: Series) -> Series:
    column = column_of(values)
    common_dimension([NUMBER, number.dimension])
    return cell_by_cell(of_numbers(lambda n: column[_position(n, len(column)) - 1]), [number], values.dimension)


def _sum_of_first(values: Series, number: Series) -> Series:
    column = column_of(values)
    common_dimension([NUMBER, number.dimension])

    def total(n: Decimal) -> Cell:
        return _of_those_given(_sum, column[: _position(n, len(column), 0)], Decimal(0))

    return cell_by_cell(of_numbers(total), [number], values.dimension)


def _up_to(x: Series, ends: Series, values: Series) -> Series:
    """The value in the first row whose end is not below x."""
    common_dimension([x.dimension, ends.dimension])
    common_table([ends, values])
    rows = list(zip(column_of(ends), column_of(values), strict=True))

    def find(wanted: Decimal) -> Cell:
        for end, value in rows:
            if not isinstance(end, Decimal) or settled(wanted) <= settled(end):
                return value if isinstance(end, Decimal) else end
        raise InputError("", _("This lies outside the table “%(table)s”.") % {"table": ends.table})

    return cell_by_cell(of_numbers(find), [x], values.dimension)


def _weight_limit(number: Series, mass: Series) -> Series:
    common_dimension([_MASS, mass.dimension])

    def limit(n: Decimal, kilograms: Decimal) -> Decimal:
        name = WEIGHT_CLASSES[_position(n, len(WEIGHT_CLASSES)) - 1]
        return weight_limit(name, kilograms).scaleb(-6) if kilograms else Decimal(0)

    return cell_by_cell(of_numbers(limit), [number, mass], _MASS)


def _sum(numbers: list[Decimal]) -> Decimal:
    return sum(numbers, Decimal(0))


def _mean(numbers: list[Decimal]) -> Decimal:
    return _sum(numbers) / len(numbers)


# By name: the function, and how many arguments it takes. None stands for two or more.
FUNCTIONS: dict[str, tuple[Callable[..., Series], int | None]] = {
    **CURVE_FUNCTIONS,
    "neg": (partial(_keeping_unit, operator.neg), 1),
    "^": (_power, 2),
    "if": (_if, 3),
    "abs": (partial(_keeping_unit, abs), 1),
    "sqrt": (_sqrt, 1),
    "ln": (partial(_of_pure_number, Decimal.ln), 1),
    "exp": (partial(_of_pure_number, Decimal.exp), 1),
    "round": (partial(_of_pure_number, lambda x: settled(x).to_integral_value(ROUND_HALF_UP)), 1),
    "min": (partial(_among, min), None),
    "max": (partial(_among, max), None),
    "average": (partial(_among, _mean), None),
    "otherwise": (_otherwise, 2),
    "given": (_given, 1),
    "mean": (partial(_reduced, _mean), 1),
    "sd": (partial(_reduced, lambda numbers: statistics.stdev(numbers) if len(numbers) > 1 else None), 1),
    "sum": (partial(_reduced, _sum, empty=Decimal(0)), 1),
    "count": (_count, 1),
    "largest": (partial(_reduced, max), 1),
    "smallest": (partial(_reduced, min), 1),
    "range": (partial(_reduced, lambda numbers: max(numbers) - min(numbers)), 1),
    "farthest": (partial(_reduced, lambda numbers: max(numbers, key=abs)), 1),
    "first": (partial(_reduced, lambda numbers: numbers[0]), 1),
    "last": (partial(_reduced, lambda numbers: numbers[-1]), 1),
    "change": (_change, 1),
    "transposed": (_transposed, 1),
    "side_by_side": (_side_by_side, None),
    "row": (_row, 2),
    "sum_of_first": (_sum_of_first, 2),
    "class_of": (classifying.class_of, 2),
    "largest_from": (classifying.largest_from, 3),
    "fit_through_zero": (classifying.fit_through_zero, 3),
    "coefficient_through_zero": (classifying.coefficient_through_zero, 4),
    "up_to": (_up_to, 3),
    "weight_limit": (_weight_limit, 2),
}
