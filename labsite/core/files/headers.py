"""Finds a table's header among title rows, and which of its cells names which column."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING, Literal

from labsite.core.files.grid import GridRow
from labsite.core.files.refusals import TableError, shown
from labsite.metrology.stated_k import K_NOTE
from labsite.metrology.translation import _

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise

HEADER_WITHIN = 50
LAB_NAMES = "laboratory|participant|code|lab code|лаборатория|лабораторія|участник|учасник"
# The name of a row that sums up the others.
SUMMARY = re.compile(
    r"(total|sum|mean|average|median|итого|всего|среднее|медиана|разом|усього|середнє|медіана):?", re.I
)
# The same among labs' results, where a report also lists the value that they are compared with.
_SUMMARY_OF_LABS = re.compile(
    r"\b(k?crv|x_?(ref|pt)|consensus|mean|average|median|(ref(erence)?|assigned|certified|target|nominal)\W+val(ue)?"
    r"|средн(ее|евзвешенное)|середн(є|ьозважене)|меди?і?ана|(опорн|приписан|[эе]талонн)\w+ значен\w+)\b"
    r"|^(ref|reference|assigned|rv)\W*$",
    re.I,
)

_NOTE = re.compile(r"(.+?)\s*(?:\(([^()]*)\)|\[([^\[\]]*)\]|(?:,|\s/)\s*([^,]*))\s*[*:]?", re.DOTALL)
_FACTOR = re.compile(rf"\s*\({K_NOTE.pattern}[^()]*\)", re.IGNORECASE)
_MEGA_OR_MILLI = re.compile("M[VAWNS\u03a9\u2126]|М[ВАН]")
_UNITS = "mm cm µm µV µA µg mg kg kV kPa hPa bar mbar Hz kHz ppm мм мкм мг кг кПа Гц кГц"
_UNITS_IN_CAPITALS = {unit.upper(): unit for unit in _UNITS.split()}
# Latin letters that are typed for their Cyrillic twins, and the other way round.
_TWINS = str.maketrans("іїєёаеорсух", "iieeaeopcyx")


@dataclass(frozen=True)
class Column:
    """A column that a reader wants. `names` are its other headers, in any language, with | between them.

    A "quantity" is a number that may have ± before it and a unit after it. A "size" may also be a formula.
    "text" is never changed.
    """

    key: str
    label: "StrOrPromise" = ""
    names: str = ""
    kind: Literal["text", "number", "quantity", "size", "date"] = "text"
    required: bool = False

    @property
    def title(self) -> str:
        return str(self.label or self.key)


def is_no_lab(name: str) -> bool:
    return bool(SUMMARY.fullmatch(name) or _SUMMARY_OF_LABS.search(name))


@lru_cache(maxsize=4096)
def folded(header: str) -> str:
    """Without case, spaces and punctuation; №, # and “No.” are alike."""
    text = unicodedata.normalize("NFC", header).casefold().replace("№", "no").replace("#", "no")
    return re.sub(r"[\W_]+", "", re.sub(r"number|\bnr\b|\bnum\b|номер", "no", text)).translate(_TWINS)


def split_note(header: str) -> tuple[str, str]:
    """“Error (µm)”, “Error [µm]” and “Error, µm” as the name and the note."""
    if len(header) > 200:
        return header, ""
    # “U (k = 2), µm” has two notes.
    if (factor := _FACTOR.search(header)) and (rest := split_note(header.replace(factor[0], "")))[1]:
        return rest[0], f"{rest[1]} {factor[0].strip()}"
    found = _NOTE.fullmatch(header)
    return (found[1], (found[2] or found[3] or found[4] or "").strip()) if found else (header, "")


def note_of(header: str) -> str:
    """A header in capitals has lost its unit's case, which is put back only where it is beyond doubt."""
    name, note = split_note(header)
    if len(name) > 2 and name.isupper() and _MEGA_OR_MILLI.fullmatch(note):
        message = _("“%(header)s” is in capitals, so %(unit)s may be mega or milli. Write it in ordinary case.")
        raise TableError(message % {"header": shown(header), "unit": note})
    return _UNITS_IN_CAPITALS.get(note, note) if name.isupper() else note


def match_columns(cells: Sequence[str], columns: Sequence[Column]) -> dict[str, int]:
    """The position of each column found. Of several headers that fit, the one earliest in `names` wins."""
    positions: dict[str, int] = {}
    bare = [split_note(cell)[0] for cell in cells]
    # u and U are different columns, so a header in the very same case goes first.
    for headers, form in ((cells, str), (bare, str), (cells, folded), (bare, folded)):
        formed = [form(header) for header in headers]
        for column in columns:
            names = filter(None, map(form, (column.key, column.title, *column.names.split("|"))))
            fitting = (at for name in names for at, header in enumerate(formed) if header == name)
            free = next((at for at in fitting if at not in positions.values()), None)
            if free is not None:
                positions.setdefault(column.key, free)
    return positions


def find_header(rows: Sequence[GridRow], columns: Sequence[Column]) -> int:
    """The index of the row that names the most columns, or else of the first of the widest."""
    top = rows[:HEADER_WITHIN]
    named = [len(match_columns(row.cells, columns)) for row in top]
    filled = [sum(map(bool, row.cells)) for row in top]
    if max(named):
        return max(range(len(top)), key=lambda index: (named[index], filled[index]))
    return next(index for index, count in enumerate(filled) if count > max(filled) / 2)
