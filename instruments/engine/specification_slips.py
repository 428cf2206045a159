"""What a typed specification shows of a slip: a lost band, swapped intervals, or per cent for ppm."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from itertools import pairwise

from instruments.engine.permissible.spelling import read_sides
from instruments.engine.specifications import Line
from instruments.engine.stated import is_electrical
from labsite.metrology.sizes.quantities import is_share
from labsite.metrology.translation import _
from labsite.metrology.units import parse_unit

# Shares that few electrical instruments pass.
_LEAST_OF_READING, _LEAST_OF_RANGE = Decimal("1e-6"), Decimal("5e-8")
_MOST_WITHOUT_BAND, _MOST_WITH_BAND = Decimal("0.02"), Decimal("0.1")


def lacks_band(line: Line, frequency: str, is_banded_elsewhere: bool) -> bool:
    """`frequency` is as typed, where "DC" is an answer. A merged cell is empty in all rows but its first."""
    if line.band:
        return not line.band.high.is_finite()
    return (line.says.is_only("ac") and is_electrical(line.unit)) or (is_banded_elsewhere and not frequency)


def _has_unusual_share(line: Line) -> bool:
    most = _MOST_WITH_BAND if line.band else _MOST_WITHOUT_BAND
    terms = (term for side in read_sides(line.limit) if side for term in side.terms)
    return is_electrical(line.unit) and any(
        not (_LEAST_OF_READING if term.is_of_reading else _LEAST_OF_RANGE)
        <= abs(term.size) * parse_unit(term.unit).factor
        <= most
        for term in terms
        if term.size and term.unit and is_share(term.unit)
    )


def _is_wider(one: Line, other: Line) -> bool:
    return any(one.width(end, one.unit) > other.width(end, one.unit) for end in (one.low, one.high))


def unusual_figures(rows: Mapping[int, Sequence[Line]]) -> Iterator[tuple[int, str]]:
    """By row. Each can be right, so it is a question."""
    cells: dict[object, list[tuple[int, Line]]] = {}
    for row, lines in rows.items():
        for line in lines:
            cells.setdefault(line.cell, []).append((row, line))
            if _has_unusual_share(line):
                cause = _("“%(limit)s” is unusual for “%(function)s”. Are per cent and ppm mixed up?")
                yield row, cause % {"limit": line.limit, "function": line.function}
    for cell in cells.values():
        for (row, shorter), (_row, longer) in pairwise(sorted(cell, key=lambda each: each[1].period.length)):
            if _is_wider(shorter, longer):
                cause = _("The limit for %(shorter)s is wider than that for %(longer)s. Are they swapped?")
                yield row, cause % {"shorter": shorter.interval, "longer": longer.interval}
