"""The one reader of loggers' files: time stamps, and any number of channels with their units. It needs no Django.

    log = read_log(content, answers, lab_zone="Europe/Kyiv")
    chosen = log.between(start, end)        # indexes into log.times
    log.channels[0].unit                    # "°F", or "" if the file does not say
    log.channels[0].values(chosen)          # [Decimal("68.2"), None, …], where None is a gap or an error mark

It refuses with TableError and asks with Ambiguous, as the table reader does. Its own questions are `time` and `clock`.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from itertools import groupby, islice, pairwise, zip_longest

from labsite.core.files.grid import Grid, GridRow
from labsite.core.files.logs.channels import Channel, holds_figure, shapes_of
from labsite.core.files.logs.spellings import is_extreme, plain_unit, unit_in
from labsite.core.files.logs.stamps import (
    StampColumns,
    find_qualifiers,
    find_stamps,
    no_time,
    on_wall_clock,
    read_stamps,
)
from labsite.core.files.logs.zones import ZONE_LABEL, Zone, zone_in_heading, zone_in_notes
from labsite.core.files.refusals import QUESTION_KEYS, Ambiguous, Answers, TableError, shown
from labsite.core.files.tables import Column, Table, read_grid
from labsite.metrology.translation import _

LOG_QUESTION_KEYS = (*QUESTION_KEYS, "time", "clock")
MOST_HEADER_ROWS = 3
# As when summer time ends.
LONGEST_STEP_BACK = timedelta(hours=1)

# Under the units, some loggers say how each column was sampled.
_SAMPLING = re.compile("smp|avg|min|max|std|tot", re.IGNORECASE)


@dataclass(frozen=True)
class Log:
    """In the order of time. `times` are those of a wall clock, with no zone."""

    times: Sequence[datetime]
    channels: Sequence[Channel]

    def between(self, start: datetime, end: datetime) -> list[int]:
        return [index for index, moment in enumerate(self.times) if start <= moment <= end]


def _has_figure(row: GridRow, stamps: set[int]) -> bool:
    return any(holds_figure(cell) for at, cell in enumerate(row.cells) if at not in stamps)


def _first_data_row(rows: Sequence[GridRow], is_timed: Sequence[bool], stamps: set[int]) -> int:
    """A line of a preamble, such as “Maximum; 2026-03-04 09:30; 21.2”, has words where the rows have a number."""

    def lead(row: GridRow) -> tuple[bool, ...]:
        return tuple(bool(cell) and not holds_figure(cell) for cell in row.cells[: min(stamps)])

    timed = [at for at, flag in enumerate(is_timed) if flag]
    usual = Counter(lead(rows[at]) for at in timed[-200:]).most_common(1)[0][0]
    first = next((at for at in timed if lead(rows[at]) == usual and _has_figure(rows[at], stamps)), timed[0])
    while first and is_timed[first - 1] and lead(rows[first - 1]) == usual:
        first -= 1
    return first


def _is_under_names(row: GridRow, figures: Sequence[int]) -> bool:
    cells = [cell for at in figures if (cell := row.cell(at).strip("-–—"))]
    return 2 * sum(bool(plain_unit(cell) or _SAMPLING.fullmatch(cell)) for cell in cells) >= len(cells)


def _header_rows(above: Sequence[GridRow], figures: Sequence[int], columns: StampColumns) -> list[GridRow]:
    """The nearest row that spans the table, and those right over it if it holds only units."""
    near = [row for row in above[-MOST_HEADER_ROWS - 1 :] if any(re.search(r"[\w%℃℉]", row.cell(at)) for at in figures)]
    header = near[-1:]
    for row in reversed(near[-MOST_HEADER_ROWS:-1]):
        is_close = header[0].number - row.number == 1 or not header[0].cell(columns.day)
        if not (is_close and _is_under_names(header[0], figures)):
            break
        header.insert(0, row)
    return header


def _heading(header: Sequence[GridRow], at: int) -> str:
    return " ".join(" ".join(row.cell(at) for row in header).split())


def _stated_unit(header: Sequence[GridRow], at: int) -> str:
    cells = [cell for row in header if (cell := row.cell(at))]
    below = (plain_unit(cell) for cell in cells[1:] if not _SAMPLING.fullmatch(cell))
    under, within = next(filter(None, below), ""), unit_in(cells[0] if cells else "")
    if under and within and under != within:
        return "%RH" if {under, within} == {"%", "%RH"} else ""
    return under or unit_in(_heading(header, at))


def _check_other_rows(
    body: Sequence[GridRow], is_timed: Sequence[bool], columns: StampColumns, channels: Sequence[Channel]
) -> None:
    """Remarks, repeated headers and a footer are passed over. A row that may hold readings is not."""
    last = max(at for at, flag in enumerate(is_timed) if flag)
    for at, row in enumerate(body):
        if is_timed[at]:
            continue
        cells = [(channel, row.cell(channel.position)) for channel in channels]
        is_like_a_reading = at < last or row.cell(columns.day)[:1].isdigit()
        if is_like_a_reading and any(holds_figure(cell) and cell not in each.heading for each, cell in cells):
            raise no_time(row, columns)
        for channel, cell in cells if at < last else ():
            if unit_in(cell) and cell not in channel.heading:
                message = _("Row %(row)s starts another table, headed “%(text)s”. Split the file there.")
                raise TableError(message % {"row": row.number, "text": shown(cell)})


def _check_one_series(rows: Sequence[GridRow], stamps: Sequence[datetime]) -> None:
    """Several sensors in one column would be averaged as one."""
    pairs = zip(stamps, rows, strict=True)
    moments = [[row for _at, row in same] for _moment, same in islice(groupby(pairs, lambda pair: pair[0]), 1, 6)]
    if len(moments) > 1 and all(len(same) > 1 for same in moments):
        for at in range(len(rows[0].cells)):
            names = [[row.cell(at) for row in same] for same in moments]
            if all(sorted(each) == sorted(set(names[0])) for each in names):
                raise TableError(_("The file has a row for each sensor. Export it with a column for each."))
    forwards = 2 * sum(one <= other for one, other in pairwise(stamps)) >= len(stamps) - 1
    for row, (one, other) in zip(rows[1:], pairwise(stamps), strict=True):
        if (one - other if forwards else other - one) > LONGEST_STEP_BACK:
            message = _("Row %(row)s: the time jumps from %(one)s to %(other)s, against the order of the other rows.")
            raise TableError(message % {"row": row.number, "one": one, "other": other})


def _channels(
    rows: Sequence[GridRow], above: Sequence[GridRow], found: Sequence[StampColumns], grid: Grid, answers: Answers
) -> tuple[list[GridRow], list[Channel]]:
    """With the rows of their header."""
    stamps = {at for each in found for at in (each.day, each.clock)}
    cells = enumerate(zip_longest(*(row.cells for row in rows), fillvalue=""))
    samples = {at: list(shapes_of(column).values()) for at, column in cells if at not in stamps}
    figures = [at for at, sample in samples.items() if any(map(holds_figure, sample))]
    if not figures:
        raise TableError(_("The table has a header but no rows."))
    header = _header_rows(above, figures, found[0])
    width = max((len(row.cells) for row in header), default=0)
    if header and grid.separator == "," and (wide := next((row for row in rows if len(row.cells) > width), None)):
        cause = _("The row has more cells than the header. A cell that holds a comma needs quotation marks.")
        raise TableError(_("Row %(row)s") % {"row": wide.number} + f": {cause}")
    # A sensor that failed throughout is a channel too.
    silent = [at for at in range(width) if at not in {*stamps, *figures}]
    figures += [at for at in silent if _stated_unit(header, at) or is_extreme(_heading(header, at))]
    columns = [Column(str(at), kind="quantity") for at in figures]
    sampled = [GridRow(0, list(row)) for row in zip_longest(*(samples.get(at, ()) for at in figures), fillvalue="")]
    positions = {column.key: index for index, column in enumerate(columns)}
    table = Table(columns, positions, [], GridRow(0, []), sampled, grid.separator, answers)

    def unit_column(at: int) -> int | None:
        beside = list(filter(None, samples.get(at + 1, ())))
        units = [plain_unit(cell) for cell in beside if not holds_figure(cell)]
        is_unit = re.search("(?i)^$|unit|einheit|один|един|^ед", _heading(header, at + 1))
        return at + 1 if is_unit and at + 1 not in figures and any(units) else None

    channels = [
        Channel(at, _heading(header, at), _stated_unit(header, at), rows, table.reader(column), unit_column(at))
        for at, column in zip(figures, columns, strict=True)
    ]
    return header, sorted(channels, key=lambda channel: channel.position)


def _chosen_stamps(rows: Sequence[GridRow], found: Sequence[StampColumns], answer: str) -> StampColumns:
    by_number = {str(each.clock + 1): each for each in found}
    if len(found) == 1 or answer in by_number:
        return by_number.get(answer, found[0])
    first = next((at for at, row in enumerate(rows) if all(each.parts(row) for each in found)), 0)

    def choices() -> Iterator[tuple[str, str]]:
        for number, each in by_number.items():
            heading = rows[first - 1].cell(each.clock) if first else ""
            yield number, f"{shown(heading)} ({shown(rows[first].cell(each.clock))})".strip()

    raise Ambiguous("time", _("Which column holds the time of the readings?"), dict(choices()))


def _stated_zone(untimed: Sequence[GridRow], header: Sequence[GridRow], columns: StampColumns) -> Zone:
    """The heading of the times goes before the other lines. The headings of other columns say nothing about them."""
    heading = " ".join(_heading(header, at) for at in sorted({columns.day, columns.clock}))
    # In a file with no header, the line of the zone may have been taken for one.
    if len(header) == 1 and ZONE_LABEL.fullmatch(heading.rstrip(":")):
        return zone_in_notes(untimed)
    headers = [row.cells for row in header]
    return zone_in_heading(heading) or zone_in_notes([row for row in untimed if row.cells not in headers])


def read_log(content: bytes | str, answers: Answers | None = None, lab_zone: str = "") -> Log:
    """A file that names another time zone than `lab_zone` is asked about. One that names none is in the lab's time."""
    answers = answers or {}
    grid = read_grid(content, answers)
    found = find_stamps(grid.rows)
    columns = _chosen_stamps(grid.rows, found, answers.get("time", ""))
    is_timed = [columns.parts(row) is not None for row in grid.rows]
    first = _first_data_row(grid.rows, is_timed, {columns.day, columns.clock})
    rows = [row for row, flag in zip(grid.rows[first:], is_timed[first:], strict=True) if flag]
    if (
        first
        and grid.rows[first - 1].cell(columns.day)[:1].isdigit()
        and ":" in grid.rows[first - 1].cell(columns.clock)
    ):
        raise no_time(grid.rows[first - 1], columns)
    header, channels = _channels(rows, grid.rows[:first], found, grid, answers)
    _check_other_rows(grid.rows[first:], is_timed[first:], columns, channels)
    untimed = [row for at, row in enumerate(grid.rows) if at < first or not is_timed[at]]
    headings = {at: _heading(header, at) for row in header for at in range(len(row.cells))}
    beside, zone = find_qualifiers(rows, headings, columns, found), _stated_zone(untimed, header, columns)
    stamps, untold = read_stamps(rows, columns, beside, zone, answers)
    times = on_wall_clock(stamps, untold, answers.get("clock", ""), lab_zone)
    _check_one_series(rows, times)
    order = sorted(range(len(rows)), key=times.__getitem__)
    ordered = [rows[index] for index in order]
    return Log([times[index] for index in order], [replace(channel, rows=ordered) for channel in channels])
