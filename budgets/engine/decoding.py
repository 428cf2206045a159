"""Bytes to text, by what the file marks and never by guessing a code page."""

import codecs

from budgets.engine.errors import BudgetError
from budgets.engine.translation import _

# UTF-32 comes first: its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def decode(data: bytes | str) -> str:
    """UTF-8 or UTF-16, with or without a byte-order mark.

    A legacy code page is refused: the byte that is µ in one is another letter in the next.
    """
    if isinstance(data, str):
        return data.lstrip("\ufeff")
    encoding = _encoding(data)
    try:
        return data.decode(encoding).lstrip("\ufeff")
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        cause = _("Line %(line)s is not in the UTF-8 or UTF-16 encoding. Save the file as UTF-8 text.")
        raise BudgetError("", cause % {"line": line}) from None


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Digits, spaces and line ends leave every other byte of unmarked UTF-16 zero.
    even, odd = data[0:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) > min(len(data), 2000) // 20:
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8"
