"""A spreadsheet's typed cell as text."""

import re
from collections.abc import Iterator
from datetime import date, datetime, time
from decimal import Decimal

from labsite.core.files.grid import NumberCell

Lines = Iterator[tuple[int, list[str]]]
# Each visible sheet's name, and its rows with their numbers.
Sheets = Iterator[tuple[str, Lines]]

_LITERALS = re.compile(r'"[^"]*"|\\.|\[[^\]]*\]|[_*].')


def cell_text(value: object, pattern: str | None = "") -> str:
    """`pattern` is the cell's number format, which holds the zeros of 007412 and 0.10, and the sign of 5 %."""
    if value is None:
        return ""
    if isinstance(value, datetime):
        return value.date().isoformat() if value.time() == time() else value.isoformat(" ", "seconds")
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, int | float) and not isinstance(value, bool):
        return _number_text(value, _LITERALS.sub("", pattern or "").split(";")[0].strip())
    return str(value)


def _number_text(value: float, pattern: str) -> str:
    """A format may add zeros, but never takes digits away. Spreadsheets keep 15 digits."""
    number = Decimal(f"{value:.15g}" if isinstance(value, float) else value)
    if not number.is_finite() or abs(number.adjusted()) > 20:
        return NumberCell(number)
    if "%" in pattern:
        return NumberCell(f"{(number * 100).normalize():f} %")
    whole, _point, fraction = f"{number:f}".partition(".")
    if re.fullmatch("0+", pattern) and number >= 0:
        whole = whole.zfill(len(pattern))
    if zeros := re.fullmatch(r"[#,0 ]*\.(0+)#*", pattern):
        fraction = fraction.ljust(len(zeros[1]), "0")
    return NumberCell(f"{whole}.{fraction}" if fraction else whole)
