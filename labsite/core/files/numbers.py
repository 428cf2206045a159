"""Numbers in cells. The digits stay as typed; only the signs and separators are made plain."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from django.utils.translation import gettext as _

from labsite.core.files.grid import NumberCell
from labsite.core.files.refusals import Ambiguous, TableError, shown

MARKS = {"point": ".", "comma": ","}

_PLAIN = str.maketrans("−–‒‑－\u00a0\u2007\u2009\u202f’еЕ⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "-----    'eE0123456789-+")
_NUMBER = re.compile(
    r"(?:(?P<sign>[-+]) ?)?(?P<digits>[.,]?[0-9](?:[0-9.,]|[ '](?=[0-9]))*)"
    r"(?:(?P<exponent>[eE][-+]?[0-9]{1,3})| ?[·⋅×x*] ?10\^(?P<power>[-+]?[0-9]{1,3}))?"
)
_RAISED = re.compile("(?<=10)(?=[⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺])")
_SPELLINGS = {
    mark: re.compile(
        rf"(?P<whole>[0-9]*|[1-9][0-9]{{0,2}}(?P<gap>[ '{other}])[0-9]{{3}}(?:(?P=gap)[0-9]{{3}})*)"
        rf"(?:[{mark}](?P<fraction>[0-9]*|(?:[0-9]{{3}} )+[0-9]{{1,3}}))?"
    )
    for mark, other in (".,", ",.")
}


def _readings(cell: str) -> dict[str, str]:
    """The number as it reads with each decimal mark that it can have."""
    found = _NUMBER.fullmatch(_RAISED.sub("^", cell).translate(_PLAIN)) if len(cell) < 100 else None
    if not found:
        return {}
    exponent = found["exponent"] or (f"e{found['power']}" if found["power"] else "")
    if exponent and abs(int(exponent[1:])) > 200:
        return {}
    readings = {}
    for mark, spelling in _SPELLINGS.items():
        # Nobody groups thousands before an exponent.
        if (parts := spelling.fullmatch(found["digits"])) and not (exponent and parts["gap"] in (".", ",")):
            whole, fraction = re.sub("[^0-9]", "", parts["whole"]) or "0", (parts["fraction"] or "").replace(" ", "")
            readings[mark] = f"{'-' * (found['sign'] == '-')}{whole}{'.' * bool(fraction)}{fraction}{exponent}"
    return readings


def is_number(cell: str) -> bool:
    return bool(_readings(cell))


def split_unit(cell: str) -> tuple[str, str]:
    """“0,02 mm” as its number and the rest; the number is empty if the cell does not start with one."""
    if isinstance(cell, NumberCell):
        number, _space, unit = cell.partition(" ")
        return NumberCell(number), unit
    cell = re.sub(r"^(±|\+/?-)\s*", "", cell)
    marked = _RAISED.sub("^", cell)
    if not (found := _NUMBER.match(marked.translate(_PLAIN))):
        return "", cell
    end = found.end() - (marked[: found.end()].count("^") - cell[: found.end()].count("^"))
    return cell[:end], cell[end:].strip()


def marks_shown(cells: Iterable[str]) -> set[str]:
    """The decimal marks that some cell uses beyond doubt."""
    typed = {cell for cell in cells if not isinstance(cell, NumberCell)}
    return {mark for cell in typed if len(readings := _readings(split_unit(cell)[0])) == 1 for mark in readings}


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
