"""One column of a logger's file, whose cells are read only when they are asked for."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from labsite.core.files.grid import GridRow, NumberCell
from labsite.core.files.logs.spellings import plain_unit
from labsite.core.files.numbers import split_unit
from labsite.core.files.refusals import Ambiguous, TableError, shown
from labsite.metrology.translation import _

_ALIKE = str.maketrans("23456789", "11111111")
_PLAIN = re.compile(r"[-+]?[0-9]{1,15}(?:[.,][0-9]{1,20})?")
# Such as ---, NaN, #N/A or E01. What starts like a figure, as 2O.1 and >60 do, may hide a reading.
_WORD = re.compile(r"\D*|[#*(\[]*(?:E|Err\w*|Er|Fehler)[ .:#-]*\d{1,4}\W*|#DIV/0!", re.IGNORECASE)
# These say that there was a value, and that it was too high or too low.
_BEYOND_RANGE = re.compile(
    r"(?<![a-z])(?:over|under|ovf|ovl|ovr|udr|o\.?l\b|u\.?l\b|oor\b|hi\b|high|lo\b|low(?! ?bat)|h+\.?h\b|l+\.?l\b|[hl]$"
    r"|alarm|alm\b|inf\b|infinity|out.of|range|limit|max|min\b|über|unter)|[<>≤≥↑↓∞]|\+\+|перев[иы]|превы|тр[еи]во[гж]",
    re.IGNORECASE,
)
_NO_READING = re.compile(
    r"[\W_]*(?:nan|n/?a|null|none|no data|missing|(?:e|er|err\w*|fehler)[\W\d]*)?\W*", re.IGNORECASE
)
# What loggers write for an open or overloaded input: nines, the end of 16 bits, or SCPI's 9.9E37.
_CODE = re.compile(r"-99(?:\.9*0*)?|-?(?:9{3,}(?:\.9*0*)?|7999(?:\.0*)?|3276\.?[78]0*|327\.6[78]|6553\.?50*|655\.35)")
_OVERLOAD = Decimal("1e30")


def shapes_of(cells: Sequence[str]) -> dict[tuple[type, str], str]:
    """One cell of each spelling. They tell as much about the decimal mark and the unit as all of them do."""
    return {(type(cell), cell.translate(_ALIKE)): cell for cell in cells}


def holds_figure(cell: str) -> bool:
    return bool(cell and split_unit(cell)[0])


@dataclass(frozen=True)
class Channel:
    # From 0.
    position: int
    heading: str
    # Empty where the heading does not say.
    stated_unit: str
    rows: Sequence[GridRow]
    # Gives a cell's number with a decimal point, and then what follows it.
    read_cell: Callable[[str], str]
    # The position of a column that holds each reading's unit.
    unit_column: int | None = None

    @property
    def name(self) -> str:
        return shown(self.heading, 100) or _("Column %(number)d") % {"number": self.position + 1}

    @cached_property
    def _units(self) -> list[str]:
        cells = shapes_of([row.cell(self.position) for row in self.rows]).values()
        written = [rest for number, rest in map(split_unit, cells) if number and rest]
        if self.unit_column is not None:
            written += dict.fromkeys(row.cell(self.unit_column) for row in self.rows)
        units = list(dict.fromkeys(filter(None, [self.stated_unit, *map(plain_unit, written)])))
        return [unit for unit in units if unit != "%" or "%RH" not in units]

    @property
    def unit(self) -> str:
        """From the heading, a row of units, the cells or a column beside them. Empty if none says."""
        return self._units[0] if self._units else ""

    def values(self, indexes: Sequence[int] | None = None) -> list[Decimal | None]:
        """Those of these rows of the log, or of all. A gap or an error mark is None."""
        if len(self._units) > 1:
            message = _("“%(column)s” has readings in both %(one)s and %(other)s.")
            raise TableError(message % {"column": self.name, "one": self._units[0], "other": self._units[1]})
        rows = self.rows if indexes is None else [self.rows[index] for index in indexes]
        is_plain: dict[tuple[type, str], bool] = {}
        values: list[Decimal | None] = []
        for row in rows:
            cell = row.cell(self.position)
            shape = type(cell), cell.translate(_ALIKE)
            if is_plain.get(shape):
                values.append(Decimal(cell.replace(",", ".")))
                continue
            values.append(value := self._value(cell, row))
            # The number reader has taken this spelling as it stands, and would take every other like it so.
            is_plain[shape] = bool(value and _PLAIN.fullmatch(cell) and value == Decimal(cell.replace(",", ".")))
        return _without_codes(values)

    def unknown_marks(self, indexes: Sequence[int]) -> list[str]:
        """The words in these rows that are not known to mean only that nothing was read."""
        cells = dict.fromkeys(self.rows[index].cell(self.position) for index in indexes)
        return [shown(cell) for cell in cells if not (holds_figure(cell) or _NO_READING.fullmatch(cell[:80]))]

    def _value(self, cell: str, row: GridRow) -> Decimal | None:
        is_word = not isinstance(cell, NumberCell) and _WORD.fullmatch(cell)
        if is_word and not _BEYOND_RANGE.search(cell):
            return None
        place = _("Row %(row)s") % {"row": row.number} + f", {self.name}: "
        if is_word:
            cause = _("“%(text)s” marks a reading beyond a range or a limit, so the extremes are not known.")
            raise TableError(place + cause % {"text": shown(cell)})
        try:
            number, _space, rest = self.read_cell(cell).partition(" ")
        except Ambiguous as doubt:
            raise Ambiguous(doubt.question.key, place + doubt.question.text, doubt.question.choices) from None
        except TableError as error:
            raise TableError(place + str(error)) from None
        if rest and not plain_unit(rest):
            raise TableError(place + _("“%(text)s” is not a number.") % {"text": shown(cell)})
        return Decimal(number)


def _without_codes(values: list[Decimal | None]) -> list[Decimal | None]:
    """999.9 is a code among temperatures of 20 °C, and a reading among pressures of 1000 hPa."""
    distinct = {value for value in values if value is not None}
    codes = {
        value for value in distinct if abs(value) >= _OVERLOAD or (abs(value) >= 99 and _CODE.fullmatch(str(value)))
    }
    if not codes:
        return values
    others = distinct - codes
    low, high = min(others, default=Decimal(0)), max(others, default=_OVERLOAD / 2)
    marks = {code for code in codes if code >= max(2 * high, Decimal(0)) or code < min(2 * low, Decimal(0))}
    return [None if value in marks else value for value in values]
