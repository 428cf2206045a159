"""Which cells of a logger's file hold the time, and what time that is."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, time, tzinfo
from functools import cache, lru_cache
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from labsite.core.files.dates import DateColumn
from labsite.core.files.grid import GridRow
from labsite.core.files.logs.zones import OFFSET, ZONE_LABEL, Zone, is_zone, offset_zone, zone_of
from labsite.core.files.numbers import is_number
from labsite.core.files.refusals import Ambiguous, Answers, TableError, shown
from labsite.metrology.translation import _

AS_WRITTEN = "written"
SAMPLED_ROWS = 60

_CLOCK = re.compile(
    r"(?<![\d:])(?P<h>\d\d?):(?P<m>\d\d)(?::(?P<s>\d\d)(?:[.,:](?P<fraction>\d{1,9}))?)?(?![\d:])"
    rf"(?:\s*(?P<half>[ap])\.?\s?m\b\.?)?(?P<zone>\s*(?:z\b|(?:utc|gmt)(?![-+−])|(?:utc|gmt)?{OFFSET}))?",
    re.IGNORECASE,
)
_HALVES = {"am": "a", "pm": "p", "дп": "a", "пп": "p", "vorm": "a", "nachm": "p", "上午": "a", "下午": "p"}
_HALVES |= {"午前": "a", "午後": "p", "오전": "a", "오후": "p"}
_HALF_HEADING = re.compile(r"\W*(?:a\.?m?\.?\W?p\.?m?|meridiem)\W*", re.IGNORECASE)
# Spreadsheets put a time with no date on their day zero.
_NO_DAY = ("", "1899-12-30", "1899-12-31", "1904-01-01")


@lru_cache(maxsize=4096)
def _is_day(text: str) -> bool:
    try:
        DateColumn.of([text]).read(text)
    except TableError as error:
        return isinstance(error, Ambiguous)
    return True


def _split(cell: str) -> tuple[str, re.Match[str] | None]:
    """The day as written, and the time of day."""
    if len(cell) > 80 or ":" not in cell or not (clock := _CLOCK.search(cell)):
        return cell, None
    day = re.sub(r"(?:(?<=\d)T|\sat)\s*$", "", cell[: clock.start()]) + " " + cell[clock.end() :]
    return day.strip(" ,_-@"), clock


@dataclass(frozen=True)
class StampColumns:
    """The positions of the day and of the time of day, which may be one."""

    day: int
    clock: int

    def parts(self, row: GridRow) -> tuple[str, re.Match[str]] | None:
        day, clock = _split(row.cell(self.day))
        if self.clock != self.day:
            rest, own = _split(row.cell(self.clock))
            is_whole_day = clock is None or not clock[0].strip("0: ")
            clock = _CLOCK.match("0:00") if rest in _NO_DAY[1:] and not own else own
            if rest not in _NO_DAY or not is_whole_day:
                return None
        elif clock is None and not is_number(day):
            # A spreadsheet writes midnight as the bare day.
            clock = _CLOCK.match("0:00")
        return (day, clock) if clock and _is_day(day) else None


def _columns_in(row: GridRow) -> Iterator[StampColumns]:
    split = [_split(cell) for cell in row.cells]
    for at, (day, clock) in enumerate(split):
        if clock and day in _NO_DAY:
            beside = (StampColumns(near, at) for near in (at - 1, at + 1) if 0 <= near < len(split))
            fitting = sorted((each for each in beside if each.parts(row)), key=lambda c: is_number(row.cell(c.day)))
            yield from fitting[:1]
        elif clock and _is_day(day):
            yield StampColumns(at, at)


def find_stamps(rows: Sequence[GridRow]) -> list[StampColumns]:
    """Those that most rows with figures have, from the left. A preamble may hold a time or two as well."""
    timed = [row for row in rows if len(row.cells) > 1 and any(":" in cell for cell in row.cells)]
    sample = timed[:: len(timed) // SAMPLED_ROWS + 1]
    with_figures = (row for row in sample if any(":" not in c and re.match(r"[-+−]?[.,]?\d", c) for c in row.cells))
    counts = Counter(columns for row in with_figures for columns in _columns_in(row))
    if not counts:
        raise TableError(_("No row holds a date, a time of day and a reading, as in 2026-03-04 09:30; 20.1."))
    most = max(counts.values())
    return sorted((each for each, count in counts.items() if count > 0.8 * most), key=lambda each: each.day)


def _half_in(cell: str) -> str:
    return _HALVES.get(cell.lower().replace(".", "").replace(" ", ""), "")


@dataclass(frozen=True)
class Qualifiers:
    """The positions of the columns that hold each time's AM or PM, and its zone."""

    half: int | None
    zone: int | None


def find_qualifiers(
    rows: Sequence[GridRow], headings: Mapping[int, str], columns: StampColumns, found: Sequence[StampColumns]
) -> Qualifiers:
    """Each belongs to the nearest time on its left, or else to the first."""
    sample = rows[:: len(rows) // SAMPLED_ROWS + 1]
    stamps = {at for each in found for at in (each.day, each.clock)}
    halves, zones = [], []
    for at in range(max(len(row.cells) for row in sample)):
        owner = next((each for each in reversed(found) if each.clock < at), found[0])
        cells = [cell for row in sample if (cell := row.cell(at))]
        if at in stamps or owner != columns or not cells:
            continue
        if any(map(_half_in, cells)) or _HALF_HEADING.fullmatch(headings.get(at, "")):
            halves.append(at)
        elif all(map(is_zone, cells)) or ZONE_LABEL.search(headings.get(at, "")):
            zones.append(at)
    return Qualifiers(next(iter(halves), None), next(iter(zones), None))


def _time_of_day(clock: re.Match[str], beside: str | None) -> time:
    """`beside` is the row's cell in a column of AM and PM, if the file has one."""
    hour, half = int(clock["h"]), (clock["half"] or "").lower()
    if beside or (beside is not None and not half):
        stated = _half_in(beside) or beside.lower()
        if stated not in ("a", "p") or half not in ("", stated):
            raise ValueError
        half = stated
    if half:
        if hour > 12 and half == "a":
            raise ValueError
        hour = hour % 12 + 12 * (half == "p")
    return time(hour, int(clock["m"]), int(clock["s"] or 0), int((clock["fraction"] or "").ljust(6, "0")[:6]))


def read_stamps(
    rows: Sequence[GridRow], columns: StampColumns, beside: Qualifiers, zone: Zone, answers: Answers
) -> tuple[list[datetime], set[str]]:
    """A time's own zone goes before that of the file. With them come the zones whose offset cannot be told."""
    parts = [columns.parts(row) for row in rows]
    read_day = cache(DateColumn.of([each[0] for each in parts if each], answers.get("dates", "")).read)
    stamps, untold = [], set()
    for row, each in zip(rows, parts, strict=True):
        assert each
        day, clock = each
        own = offset_zone(clock) if clock["zone"] else zone
        if not clock["zone"] and beside.zone is not None and (cell := row.cell(beside.zone)):
            own = zone_of(cell[:300])
        if own and isinstance(own, str):
            untold.add(own)
        try:
            of_day = _time_of_day(clock, None if beside.half is None else row.cell(beside.half))
            stamps.append(datetime.combine(read_day(day), of_day, None if isinstance(own, str) else own))
        except Ambiguous:
            raise
        except TableError as error:
            raise TableError(_("Row %(row)s") % {"row": row.number} + f": {error}") from None
        except ValueError:
            raise no_time(row, columns, beside.half) from None
    return stamps, untold


def no_time(row: GridRow, columns: StampColumns, half: int | None = None) -> TableError:
    text = " ".join(row.cell(at) for at in sorted({columns.day, columns.clock, half or columns.clock})).strip()
    message = _("Row %(row)s: “%(text)s” is not a date with a time of day.")
    return TableError(message % {"row": row.number, "text": shown(text)})


def _check_untold(stamps: Sequence[datetime], untold: set[str], lab_zone: str) -> None:
    """A lab in Chicago knows what CST is."""
    own = {each.replace(tzinfo=ZoneInfo(lab_zone)).tzname() or "" for each in stamps}
    if untold != own:
        text = _(
            "The file gives its time zone as “%(zone)s”, which cannot be converted. "
            "If that is not the lab's time, export the file again in the lab's time or in UTC."
        )
        raise Ambiguous("clock", text % {"zone": min(untold)}, {AS_WRITTEN: _("The times are the lab's own")})


def on_wall_clock(stamps: Sequence[datetime], untold: set[str], answer: str, lab_zone: str) -> list[datetime]:
    """Without their zones. Where that of the file is not the lab's, the answer is `written` or the zone to go to."""

    def moved(zone: tzinfo) -> list[datetime]:
        return [(each.astimezone(zone) if each.tzinfo else each).replace(tzinfo=None) for each in stamps]

    written = [each.replace(tzinfo=None) for each in stamps]
    if untold and lab_zone and answer != AS_WRITTEN:
        _check_untold(stamps, untold, lab_zone)
    if answer == AS_WRITTEN or not any(each.tzinfo for each in stamps):
        return written
    with suppress(ZoneInfoNotFoundError, ValueError, OSError):
        if answer:
            return moved(ZoneInfo(answer))
    if not lab_zone or (local := moved(ZoneInfo(lab_zone))) == written:
        return written
    at = next(index for index, each in enumerate(local) if each != written[index])
    text = _("The file's times are in %(zone)s, which is not the lab's time. When was its reading of %(time)s taken?")
    as_written = _("as written")
    choices = {
        lab_zone: f"{local[at]:%Y-%m-%d %H:%M} ({lab_zone})",
        AS_WRITTEN: f"{written[at]:%Y-%m-%d %H:%M} ({as_written})",
    }
    raise Ambiguous("clock", text % {"zone": stamps[at].tzname(), "time": f"{written[at]:%H:%M}"}, choices)
