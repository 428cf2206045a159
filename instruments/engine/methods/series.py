"""What a method's formulas compute with: a number, one for each row of a table, or one for each reading in each row.

Numbers are decimal, so that 100.0006 − 100.0004 meets a limit of 0.0002. They are in coherent SI units, with
temperatures on a scale in °C.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from decimal import Context, Decimal, localcontext

from labsite.metrology.errors import InputError
from labsite.metrology.translation import _
from labsite.metrology.units import NUMBER, TEMPERATURE, ZEROS, Dimension, describe, parse_unit

# None is a cell that was rightly left empty. A refusal stands in for the number, and spoils only what depends on it.
Cell = Decimal | InputError | None
Row = tuple[Cell, ...]

POINTS = "points"
ARITHMETIC = Context(prec=34, Emax=200, Emin=-200)
# What is left of a division such as 1/3 must not tip a comparison.
_SETTLED = Context(prec=24)


@dataclass(frozen=True)
class Series:
    cells: tuple[Row, ...]
    # None for a bare 0, which is zero in any unit.
    dimension: Dimension | None = NUMBER
    # The table whose rows these are. Empty for a single row.
    table: str = ""
    # How many readings a row has room for. None for a single figure.
    width: int | None = None

    def row(self, index: int) -> Row:
        return self.cells[index if self.table else 0]

    def cell(self, index: int) -> Cell:
        return self.row(index)[0]


def single(cell: Cell, dimension: Dimension | None = NUMBER) -> Series:
    return Series(((cell,),), dimension)


def settled(number: Decimal) -> Decimal:
    return _SETTLED.normalize(number)


@dataclass(frozen=True)
class Measure:
    """A unit, and for a temperature whether it is a place on the scale or a difference."""

    unit: str
    on_scale: bool

    @classmethod
    def of(cls, unit: str, mark: str | None = None) -> "Measure":
        """Unmarked, °C and °F are on the scale, and K is a difference."""
        parsed = parse_unit(unit)
        if parsed.level:
            raise InputError(
                "", _("A method's formulas cannot compute with a level such as %(unit)s.") % {"unit": unit}
            )
        is_temperature = parsed.dimension == TEMPERATURE and not parsed.difference
        return cls(unit, is_temperature and (mark == "point" if mark else bool(ZEROS[parsed.scale or "K"])))

    @property
    def dimension(self) -> Dimension:
        return parse_unit(self.unit).dimension

    def _shift(self) -> Decimal:
        return ZEROS[parse_unit(self.unit).scale or "K"] - ZEROS["°C"] if self.on_scale else Decimal(0)

    def taken(self, number: Decimal) -> Decimal:
        return ARITHMETIC.fma(number, parse_unit(self.unit).factor, self._shift())

    def given(self, number: Decimal) -> Decimal:
        return settled(ARITHMETIC.divide(ARITHMETIC.subtract(number, self._shift()), parse_unit(self.unit).factor))


def common_dimension(dimensions: Iterable[Dimension | None]) -> Dimension | None:
    found = list(dict.fromkeys(each for each in dimensions if each is not None))
    if len(found) > 1:
        cause = _("The units do not agree: %(one)s and %(other)s.")
        raise InputError("", cause % {"one": describe(found[0]), "other": describe(found[1])})
    return found[0] if found else None


def common_table(operands: Sequence[Series]) -> str:
    tables = list(dict.fromkeys(each.table for each in operands if each.table))
    if len(tables) > 1:
        cause = _("The rows of “%(one)s” and “%(other)s” do not go together. Reduce one to a single figure first.")
        raise InputError("", cause % {"one": tables[0], "other": tables[1]})
    return tables[0] if tables else ""


def column_of(x: Series) -> list[Cell]:
    if x.width is not None or not x.table:
        raise InputError("", _("A look-up needs a column with one figure in each row."))
    return [row[0] for row in x.cells]


def fault_in(cells: Iterable[Cell]) -> InputError | None:
    return next((cell for cell in cells if isinstance(cell, InputError)), None)


def attempt(function: Callable[..., Cell], *arguments: object) -> Cell:
    try:
        return function(*arguments)
    except InputError as error:
        return error
    except ArithmeticError:
        return InputError("", _("The formula has no value here, as with a division by zero."))


def cell_by_cell(function: Callable[..., Cell], operands: Sequence[Series], dimension: Dimension | None) -> Series:
    """A single figure goes with every row, and a row's figure with each of its readings."""
    table, widths = common_table(operands), {each.width for each in operands} - {None}
    if len(widths) > 1:
        raise InputError("", _("Columns with different numbers of readings do not go together."))
    width = widths.pop() if widths else None
    height = next((len(each.cells) for each in operands if each.table), 1)

    def row(index: int) -> Row:
        rows = (each.row(index) * (width if width is not None and each.width is None else 1) for each in operands)
        return tuple(attempt(function, *cells) for cells in zip(*rows, strict=True))

    with localcontext(ARITHMETIC):
        return Series(tuple(map(row, range(height))), dimension, table, width)


def of_numbers(function: Callable[..., Cell]) -> Callable[..., Cell]:
    """Passes a refusal on, and is empty where an argument is."""
    return lambda *cells: fault_in(cells) or (None if None in cells else function(*cells))
