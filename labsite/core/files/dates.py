"""Dates in cells, in the spellings of English, Ukrainian and Russian."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, timedelta

from labsite.core.files.refusals import Ambiguous, TableError, shown
from labsite.metrology.translation import _

_MONTH_NAMES = (
    "january січень січня январь января",
    "february лютий лютого февраль февраля",
    "march березень березня март марта",
    "april квітень квітня апрель апреля",
    "may травень травня май мая",
    "june червень червня июнь июня",
    "july липень липня июль июля",
    "august серпень серпня август августа",
    "september вересень вересня сентябрь сентября",
    "october жовтень жовтня октябрь октября",
    "november листопад листопада ноябрь ноября нояб",
    "december грудень грудня декабрь декабря",
)
_MONTHS = {
    name[:length]: number
    for number, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for length in range(3, len(name) + 1)
}
_TIME = re.compile(r"(?:t|,?\s+(?:at\s+)?)\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)?\s*(?:[ap]\.?m\.?)?\s*(?:z|utc|gmt)?"
                   r"(?:[-+]\d\d(?::?\d\d)?)?$")  # fmt: skip
_FILLERS = re.compile(
    r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*|(?<=\d)(?:st|nd|rd|th)\b|\bof\b|(?<=[\d\s])(?:року|года|р|г)\.?$|[«»\"]"
)
_PARTS = re.compile(r"[0-9]+|[^\W\d_]+")
_GAPS = re.compile(r"[-–‑−./,\s']*")
# Days as spreadsheets count them, from 1954 to 2099: a smaller number is more likely a year or a slip.
_SERIAL = re.compile(r"([2-7][0-9]{4})(?:[.,][0-9]+)?")
_SERIAL_ZERO = date(1899, 12, 30)


def _year(digits: str) -> int:
    """Two digits are read as POSIX does: 69 is 1969, and 68 is 2068."""
    if len(digits) == 2:
        return int(digits) + (1900 if int(digits) > 68 else 2000)
    return int(digits) if len(digits) == 4 else 0


def _readings(cell: str) -> dict[str, date]:
    """The date in each order of day, month and year that it can have; under "" if it spells its order out."""
    if len(cell) > 60:
        return {}
    text = _FILLERS.sub(" ", _TIME.sub("", cell.casefold())).strip()
    if serial := _SERIAL.fullmatch(text):
        return {"": _SERIAL_ZERO + timedelta(int(serial[1]))}
    parts = [text[:4], text[4:6], text[6:]] if re.fullmatch("[0-9]{8}", text) else _PARTS.findall(text)
    if len(parts) != 3 or not _GAPS.fullmatch(_PARTS.sub("", text)):
        return {}
    first, second, third = parts
    if len(first) == 4 and first.isdecimal():
        orders = {"": (first, second, third)}
    elif first in _MONTHS:
        orders = {"": (third, first, second)}
    elif second in _MONTHS:
        orders = {"": (third, second, first)}
    else:
        orders = {"dmy": (third, second, first), "mdy": (third, first, second)}
        if len(first) == len(third) == 2 and "-" in text:
            orders["ymd"] = (first, second, third)
    readings = {}
    for order, (year, month, day) in orders.items():
        with suppress(ValueError, OverflowError):
            if 1900 <= (found := date(_year(year), _MONTHS.get(month) or int(month), int(day))).year < 2200:
                readings[order] = found
    return readings


@dataclass(frozen=True)
class DateColumn:
    """Reads the cells of one column. 03/04/2026 is settled by the other cells, or else by `answer` (dmy, mdy, ymd)."""

    orders: frozenset[str]
    answer: str

    @classmethod
    def of(cls, cells: Sequence[str], answer: str = "") -> "DateColumn":
        orders = {"dmy", "mdy", "ymd"}
        for cell in set(cells):
            if (readings := _readings(cell)) and "" not in readings:
                orders &= readings.keys()
        return cls(frozenset(orders), answer)

    def read(self, cell: str) -> date:
        readings = _readings(cell)
        if not readings:
            raise TableError(_("“%(text)s” is not a date. Write it like 2026-03-04.") % {"text": shown(cell)})
        if "" in readings:
            return readings[""]
        if not self.orders:
            message = _("“%(text)s”: this column has the day first in some rows and the month first in others.")
            raise TableError(message % {"text": shown(cell)})
        possible = {order: day for order, day in readings.items() if order in self.orders}
        if len(set(possible.values())) == 1:
            return next(iter(possible.values()))
        if self.answer in possible:
            return possible[self.answer]
        # Wherever dates are written with points, the day comes first.
        if "dmy" in possible and re.match(r"\d+\. ?\d+\.", cell):
            return possible["dmy"]
        names = {"dmy": _("day first"), "mdy": _("month first"), "ymd": _("year first")}
        choices = {order: f"{day.isoformat()} ({names[order]})" for order, day in possible.items()}
        message = _("Which date is “%(text)s”? Nothing else in its column tells.")
        raise Ambiguous("dates", message % {"text": shown(cell)}, choices)
