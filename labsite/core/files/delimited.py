"""CSV, TSV and pasted text."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from labsite.core.files.grid import Grid, filled_rows
from labsite.core.files.refusals import Ambiguous, Answers, TableError, shown
from labsite.metrology.decoding import Undecodable, decode
from labsite.metrology.translation import _

SEPARATORS = {"tab": "\t", "semicolon": ";", "comma": ",", "bar": "|", "none": "\x1f"}

_DECLARED = re.compile(r'"?sep=([^\w\r\n"])"?[,;\t]*(?:\r\n|\r|\n)', re.IGNORECASE)
_LONE_NUMBER = re.compile(r"[-+−–]?\d[\d\s.]*(?:,(\d[\d\s]*))?(?:[eEеЕ][-+−]?\d+)?(?:\s*[^\d,;\s][^,;]{0,9})?")
_SEPARATING_COMMA = re.compile(r"[^\d],[^ ]|,[^\d ]")
# ="007412" keeps zeros in a spreadsheet, and an apostrophe keeps =1+1 from being run, as in our own exports.
_GUARDED = re.compile(r'="([^"]*)"|\'( *[-=+@].*)', re.DOTALL)


def read_delimited(content: bytes | str, answers: Answers) -> Grid:
    text = _text(content, answers).rstrip("\x1a\x00")
    if declared := _DECLARED.match(text):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = SEPARATORS.get(answers.get("separator", "")) or _separator(text, pasted=isinstance(content, str))
    return Grid(filled_rows(_lines(text, separator)), separator)


def _text(content: bytes | str, answers: Answers) -> str:
    try:
        return decode(content, answers.get("encoding", ""))
    except Undecodable as error:
        if error.readings:
            message = _("The file does not say which encoding it is in. How should line %(line)s read?")
            choices = {page: shown(reading) for page, reading in error.readings.items()}
            raise Ambiguous("encoding", message % {"line": error.line}, choices) from None
        message = _("Line %(line)s is not text in UTF-8, UTF-16, Windows-1251 or Windows-1252. Save the file as UTF-8.")
        raise TableError(message % {"line": error.line}) from None


def _reader(text: str, separator: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)


def _lines(text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    # A quotation mark left open would silently swallow the rows below it; then it swallows this last line too.
    end = "\x00"
    number = 0
    unclosed = _("Row %(row)s: a quotation mark is opened and never closed.")
    try:
        for number, cells in enumerate(_reader(f"{text}\n{end}", separator), 1):
            if cells == [end]:
                return
            if cells and cells[-1].endswith(f"\n{end}"):
                raise TableError(unclosed % {"row": number})
            if cells:
                yield number, [_unguarded(cell) if cell.startswith(("=", "'")) else cell for cell in cells]
    except csv.Error:
        message = _("Row %(row)s: a cell is too long, or a quotation mark is never closed.")
        raise TableError(message % {"row": number + 1}) from None


def _unguarded(cell: str) -> str:
    return (found[1] or found[2] or "") if (found := _GUARDED.fullmatch(cell)) else cell


def _separator(text: str, *, pasted: bool) -> str:
    """The one that splits the most rows alike. Commas also stand in numbers and prose, so they need more proof."""
    sample = text.lstrip()[:100_000]
    splits = {separator: _rows_split_alike(sample, separator) for separator in "\t;|,"}
    lines = [line.strip() for line in re.split("[\r\n]+", sample, maxsplit=200)[:200] if line.strip()]
    best = max("\t;|", key=splits.__getitem__)
    rivals, commas = splits[best], splits[","]
    if rivals and rivals >= commas and (rivals > 1 or len(lines) < 4 or best in lines[-1]):
        return best
    if rivals > 1 and not any(best not in line and _SEPARATING_COMMA.search(line) for line in lines):
        return best
    return "," if commas and not _is_one_column(lines, pasted=pasted) else SEPARATORS["none"]


def _rows_split_alike(sample: str, separator: str) -> int:
    try:
        rows = [row for row in islice(filter(None, _reader(sample, separator)), 200) if len(row) > 1]
    except csv.Error:
        return 0
    # Rows of a paste may lack their last, empty cells.
    return len(rows) if separator == "\t" else max(Counter(map(len, rows)).values(), default=0)


def _is_one_column(lines: list[str], *, pasted: bool) -> bool:
    """Whether lines such as 10,02 are single numbers with a decimal comma."""
    numbers = [_LONE_NUMBER.fullmatch(line) for line in lines]
    first = next((index for index, number in enumerate(numbers) if number), len(lines))
    body = [number for number in numbers[first:] if number]
    others = [line for line, number in zip(lines[first:], numbers[first:], strict=True) if not number]
    if len(body) <= len(others) or any("." in number[0] and number[1] for number in body):
        return False
    header = lines[first - 1] if first else ""
    if any(map(_SEPARATING_COMMA.search, lines[:first])):
        return False
    fractions = [number[1] or "" for number in body]
    if pasted or (header and "," not in header) or any(not part or re.match(r"0\d", part) for part in fractions):
        return True
    choices = {"none": _("One number with a decimal comma"), "comma": _("Two columns")}
    raise Ambiguous("separator", _("Is “%(text)s” one number or two?") % {"text": shown(body[0][0])}, choices)
