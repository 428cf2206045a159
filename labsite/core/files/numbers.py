"""Numbers in cells. The digits stay as typed; only the signs and separators are made plain."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from labsite.core.files.grid import NumberCell
from labsite.core.files.refusals import Ambiguous, TableError, shown
from labsite.metrology.decimal_marks import doubtful_number, marks_of, readings_of, unambiguous
from labsite.metrology.errors import InputError
from labsite.metrology.translation import _

MARKS = {"point": ".", "comma": ","}

_SPACE_AFTER_SIGN = re.compile(r"^([-+−–‒‑－])\s")
_MORE_DIGITS = re.compile(r"[.,]|[\s'’]?(?!1/)[0-9⁰¹²³⁴⁵⁶⁷⁸⁹]")


def _readings(cell: str) -> dict[str, str]:
    """The number as it reads with each decimal mark that it can have."""
    cell = _SPACE_AFTER_SIGN.sub(r"\1", cell)
    readings, end = readings_of(cell) if len(cell) < 100 else ({}, 0)
    is_in_range = all(abs(int(each.lower().partition("e")[2] or 0)) <= 200 for each in readings.values())
    return readings if end == len(cell) and is_in_range else {}


def is_number(cell: str) -> bool:
    return bool(_readings(cell))


def split_unit(cell: str) -> tuple[str, str]:
    """“0,02 mm” as its number and the rest; the number is empty if the cell does not start with one."""
    if isinstance(cell, NumberCell):
        number, _space, unit = cell.partition(" ")
        return NumberCell(number), unit
    cell = _SPACE_AFTER_SIGN.sub(r"\1", re.sub(r"^(±|\+/?-)\s*", "", cell))
    end = readings_of(cell)[1]
    return (cell[:end], cell[end:].strip()) if end and not _MORE_DIGITS.match(cell, end) else ("", cell)


def marks_shown(cells: Iterable[str]) -> set[str]:
    """The decimal marks that some cell uses beyond doubt."""
    return marks_of(split_unit(cell)[0] for cell in {cell for cell in cells if not isinstance(cell, NumberCell)})


@dataclass(frozen=True)
class NumberColumn:
    """Reads the cells of one column. 1,234 is settled by the other cells, or else by `answer` (point or comma).

    `usual` holds the marks that the rest of the file shows to be decimal ones.
    """

    mark: str
    usual: frozenset[str]

    @classmethod
    def of(cls, cells: Sequence[str], answer: str = "", usual: Iterable[str] = ".") -> "NumberColumn":
        marks = marks_shown(cells)
        if len(marks) == 1:
            return cls(marks.pop(), frozenset())
        return cls(MARKS.get(answer, ""), frozenset(() if marks else usual))

    def read(self, cell: str) -> str:
        """Text that Decimal and float take, such as -1234.50."""
        readings = _readings(cell)
        if not readings:
            raise TableError(_("“%(text)s” is not a number.") % {"text": shown(cell)})
        if isinstance(cell, NumberCell):
            return readings["."]
        if len(set(readings.values())) == 1:
            return next(iter(readings.values()))
        if mark := self.mark or next((mark for mark in self.usual if mark in cell), ""):
            return readings[mark]
        message = _("Is “%(text)s” %(one)s or %(other)s? Nothing else in its column tells.")
        details = {"text": shown(cell), "one": readings[","], "other": readings["."]}
        raise Ambiguous("decimal", message % details, {name: readings[mark] for name, mark in MARKS.items()})

    def read_with_unit(self, cell: str) -> str:
        number, unit = split_unit(cell)
        return f"{self.read(number or cell)} {unit}".strip()

    def read_size(self, cell: str) -> str:
        """A quantity, or a formula, whose further numbers stay as they were typed."""
        number, rest = split_unit(cell)
        if not number and not (re.search(r"\d", cell) and re.search(r"[^\W\d]|%", cell)):
            return self.read(cell)
        try:
            if doubtful_number(rest):
                unambiguous(cell, column=self.mark)
        except InputError as error:
            raise TableError(error.cause) from None
        return self.read_with_unit(cell) if number else cell
