"""The functions that classify an instrument: its class by a table of limits, and the curve that it is held against."""

from bisect import bisect_left
from decimal import Context, Decimal, localcontext
from fractions import Fraction
from itertools import accumulate

from instruments.engine.methods.series import (
    Cell,
    Series,
    cell_by_cell,
    column_of,
    common_dimension,
    common_table,
    fault_in,
    of_numbers,
    settled,
    single,
)
from labsite.metrology.errors import InputError
from labsite.metrology.translation import _
from labsite.metrology.units import NUMBER, multiply

HIGHEST_DEGREE = 5
# Normal equations lose half of their digits. In decimal, `verify` gets the same ones on every machine.
_WIDE = Context(prec=100)


def class_of(x: Series, limits: Series) -> Series:
    """The first row whose limit admits the size of x, or the one after the last."""
    common_dimension([x.dimension, limits.dimension])
    ends = column_of(limits)

    def find(number: Decimal) -> Cell:
        size = settled(abs(number))
        met = (row for row, end in enumerate(ends, 1) if isinstance(end, Decimal) and size <= settled(end))
        return fault_in(ends) or Decimal(next(met, len(ends) + 1))

    return cell_by_cell(of_numbers(find), [x], NUMBER)


def _pairs(x: Series, y: Series) -> list[tuple[Decimal, Decimal]] | InputError:
    """Of the rows that have both."""
    common_table([x, y])
    xs, ys = column_of(x), column_of(y)
    pairs = [(a, b) for a, b in zip(xs, ys, strict=True) if isinstance(a, Decimal) and isinstance(b, Decimal)]
    return fault_in([*xs, *ys]) or pairs


def largest_from(x: Series, at: Series, start: Series) -> Series:
    """Among the rows whose `at` is not below the start."""
    common_dimension([at.dimension, start.dimension])
    if isinstance(pairs := _pairs(at, x), InputError):
        return cell_by_cell(lambda _start: pairs, [start], x.dimension)
    rows = sorted((settled(place), value) for place, value in pairs)
    places = [place for place, _value in rows]
    largest: list[Cell] = [*reversed(list(accumulate((value for _place, value in reversed(rows)), max))), None]
    return cell_by_cell(of_numbers(lambda least: largest[bisect_left(places, settled(least))]), [start], x.dimension)


def _power_in(number: Series) -> int | InputError:
    if number.table or number.width is not None:
        raise InputError("", _("This must be one figure."))
    common_dimension([NUMBER, number.dimension])
    cell = number.cell(0)
    if isinstance(cell, Decimal) and cell in range(1, HIGHEST_DEGREE + 1):
        return int(cell)
    cause = _("A degree is a whole number from 1 to %(most)d.") % {"most": HIGHEST_DEGREE}
    return fault_in([cell]) or InputError("", cause)


def _coefficients(x: Series, y: Series, degree: Series) -> list[Decimal] | InputError:
    """Of x, x² and so on, by least squares."""
    pairs, highest = _pairs(x, y), _power_in(degree)
    if isinstance(pairs, InputError):
        return pairs
    if isinstance(highest, InputError):
        return highest
    if len({a for a, _b in pairs if a}) <= highest:
        cause = _("A fit of degree %(degree)s needs at least %(points)s points, at %(distinct)s different x.")
        return InputError("", cause % {"degree": highest, "points": highest + 1, "distinct": highest + 1})
    powers = range(1, highest + 1)
    with localcontext(_WIDE):
        moments = {n: sum((a**n for a, _b in pairs), Decimal(0)) for n in range(2, 2 * highest + 1)}
        rows = [[*(moments[i + j] for j in powers), sum((b * a**i for a, b in pairs), Decimal(0))] for i in powers]
        for index in range(highest):
            if rows[index][index] <= moments[2 * index + 2].scaleb(-_WIDE.prec // 2):
                cause = _("The points lie too close together, or weigh too unevenly, for a fit of this degree.")
                return InputError("", cause)
            pivot = [each / rows[index][index] for each in rows[index]]
            rows = [[each - row[index] * by for each, by in zip(row, pivot, strict=True)] for row in rows]
            rows[index] = pivot
    return [row[-1] for row in rows]


def fit_through_zero(x: Series, y: Series, degree: Series) -> Series:
    found = _coefficients(x, y, degree)

    def value(at: Decimal) -> Cell:
        if isinstance(found, InputError):
            return found
        return sum((each * at**power for power, each in enumerate(found, 1)), Decimal(0))

    return cell_by_cell(of_numbers(value), [x], y.dimension)


def coefficient_through_zero(x: Series, y: Series, degree: Series, power: Series) -> Series:
    """Empty above the degree."""
    if isinstance(n := _power_in(power), InputError):
        raise n
    found, dimension = _coefficients(x, y, degree), multiply(y.dimension or NUMBER, x.dimension or NUMBER, Fraction(-n))
    if isinstance(found, InputError):
        return single(found, dimension)
    return single(settled(found[n - 1]) if n <= len(found) else None, dimension)
