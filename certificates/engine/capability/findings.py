"""What is wrong with a claimed CMC: against its budget, against the usual mistakes, and against its neighbours."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import combinations

from budgets.engine.cmc.claims import Cell, Claim
from budgets.engine.cmc.ranges import Interval, Range
from budgets.engine.cmc.wording import interval_text, range_text, value_text
from certificates.engine.capability.sweep import NOISE, Curve, Tightest, claimed_at, grid, spans_decades
from instruments.engine.components import combined
from instruments.engine.permissible import limits_at
from instruments.engine.tables import Table
from labsite.metrology.errors import InputError
from labsite.metrology.quantities import convert
from labsite.metrology.rounding import round_uncertainty
from labsite.metrology.sizes.quantities import convert_value, same_kind
from labsite.metrology.translation import _

# Two figures this close are taken to have been copied from one another.
ALIKE = 0.02


@dataclass(frozen=True)
class Finding:
    code: str
    text: str
    # A fault means that the line is not supported; anything else asks for a look.
    is_fault: bool = False


def shown(cell: Cell, number: float, digits: int = 3) -> str:
    return value_text(convert(number, cell.cmc.unit, cell.cmc.shown_unit), cell.cmc.shown_unit, digits)


def place(cell: Cell, x: float) -> str:
    """A place that a search found is given no finer than the range makes sense of."""
    low, high = float(cell.range.low), float(cell.range.high)
    if low < x < high and not spans_decades(low, high, cell.range.unit):
        x = round(x, 4 - math.ceil(math.log10(high - low)))
    return ", ".join([value_text(x, cell.range.unit, 7), *map(range_text, cell.conditions)])


def against_budget(cell: Cell, curve: Curve, closest: Tightest, rounding: str) -> Iterator[Finding]:
    if closest.holds:
        return
    scale = convert(1.0, cell.cmc.unit, cell.cmc.shown_unit)
    below = [x for x in sorted(curve.samples) if claimed_at(cell, x) < curve.samples[x].U * (1 - NOISE)]
    reported = ((x, float(round_uncertainty(curve.samples[x].U * scale, rounding)) / scale) for x in below)
    by_rounding = all(claimed_at(cell, x) >= U * (1 - NOISE) for x, U in reported)
    digits = next((n for n in range(3, 9) if shown(cell, closest.claimed, n) != shown(cell, closest.U, n)), 9)
    figures = {
        "claim": shown(cell, closest.claimed, digits),
        "budget": shown(cell, closest.U, digits),
        "where": place(cell, closest.x),
    }
    if by_rounding:
        text = _("The CMC holds only once the budget is rounded down: %(claim)s against %(budget)s at %(where)s.")
    else:
        text = _("The CMC is below its budget: %(claim)s against %(budget)s at %(where)s.")
    yield Finding("rounded_down" if by_rounding else "below_budget", text % figures, not by_rounding)


def against_resolution(cell: Cell, shares: Mapping[float, float]) -> Iterator[Finding]:
    """`shares` is what the resolution alone contributes, by point."""
    x = max(shares, key=lambda x: shares[x] - claimed_at(cell, x), default=None)
    if x is not None and claimed_at(cell, x) < shares[x] * (1 - NOISE):
        text = _("The CMC of %(claim)s at %(where)s is below the %(share)s that the device's resolution alone gives.")
        figures = {"claim": shown(cell, claimed_at(cell, x)), "where": place(cell, x), "share": shown(cell, shares[x])}
        yield Finding("below_resolution", text % figures, True)


def checked_points(cell: Cell) -> list[float]:
    return [x for part in cell.range.intervals for x in grid(float(part.low), float(part.high), cell.range.unit)]


def _copies(cell: Cell, figures: Mapping[float, float]) -> float | None:
    """A point at which the CMC is the figure, if it is so everywhere or is one value that was taken from there."""
    scale = convert(1.0, cell.cmc.unit, cell.cmc.shown_unit)

    def is_copy(claimed: float, figure: float) -> bool:
        return math.isclose(claimed, figure, rel_tol=ALIKE) or math.isclose(claimed, round_uncertainty(figure))

    alike = [x for x, figure in figures.items() if figure and is_copy(claimed_at(cell, x) * scale, figure * scale)]
    is_flat = len({claimed_at(cell, x) for x in checked_points(cell)}) == 1
    return alike[0] if alike and (is_flat or len(alike) == sum(map(bool, figures.values()))) else None


def against_permissible(cell: Cell, permissible: str, resolution: str = "") -> Iterator[Finding]:
    unit, limits = cell.range.unit, {}
    span = {"low": str(cell.range.low), "high": str(cell.range.high), "resolution": resolution}
    try:
        for x in checked_points(cell):
            value = Decimal(repr(x))
            ends = limits_at(permissible, applied=value, indicated=value, unit=unit, result_unit=cell.cmc.unit, **span)
            limits[x] = max(abs(float(end)) for end in ends if end is not None)
    except InputError:
        return  # the limit of another kind of device, which says nothing about this line
    if _copies(cell, limits) is not None:
        text = _("The CMC equals the device's permissible error, %(limit)s. That is a limit, not an uncertainty.")
        yield Finding("equals_permissible_error", text % {"limit": permissible})


def against_standard(cell: Cell, standard: str, tables: Sequence[Table]) -> Iterator[Finding]:
    own = {}
    for table in (t for t in tables if same_kind(t.unit, cell.range.unit) and same_kind(t.result_unit, cell.cmc.unit)):
        for row in table.rows:
            if (x := convert_value(row.at, table.unit, cell.range.unit)) in cell.range:
                own[float(x)] = convert(2 * combined(row.components), table.result_unit, cell.cmc.unit)
    if (at := _copies(cell, own)) is not None:
        text = _("The CMC equals the U of the standard %(standard)s, %(U)s at %(where)s. The method adds to it.")
        yield Finding(
            "equals_standard", text % {"standard": standard, "U": shown(cell, own[at]), "where": place(cell, at)}
        )


def _holds_alike(one: Cell, other: Cell) -> bool:
    """Whether some work could meet the conditions of both, other than at a shared end."""
    return all(
        any(
            part.low < part.high or part in (*mine.intervals, *theirs.converted(mine.unit).intervals)
            for part in mine.shared_with(theirs)
        )
        for mine in one.conditions
        for theirs in other.conditions
        if same_kind(mine.unit, theirs.unit)
    )


def between_ranges(claims: Mapping[int, Claim]) -> Iterator[tuple[int, Finding]]:
    """Gaps and overlaps among the lines of one measurand, item and method, which are keyed by their numbers."""
    unit = next(iter(claims.values())).unit
    cells = [(number, cell, cell.range.converted(unit)) for number, claim in claims.items() for cell in claim.cells]
    for (first, one, own), (second, other, theirs) in combinations(cells, 2):
        shared = [
            part
            for part in own.shared_with(theirs)
            if part.low < part.high or (part in own.intervals and part in theirs.intervals)
        ]
        if shared and _holds_alike(one, other):
            where = range_text(Range(unit, tuple(shared)))
            for number, neighbour in {first: second, second: first}.items():
                text = _("The range overlaps that of line %(line)d at %(where)s. The larger CMC applies there.")
                yield number, Finding("overlap", text % {"line": neighbour, "where": where})
    for number, cell, own in cells:
        others = [theirs for _number, other, theirs in cells if other is not cell and _holds_alike(cell, other)]
        if gap := _gap_below(own, [part for theirs in others for part in theirs.intervals]):
            yield number, Finding("gap", _("No range covers %(where)s.") % {"where": interval_text(gap, unit)})


def _gap_below(own: Range, others: Sequence[Interval]) -> Interval | None:
    """Single values, as of weights or fixed points, leave no gaps."""
    first = min(own.intervals, key=lambda part: part.low)
    below = [part for part in others if part.low < part.high and part.low < first.low]
    if first.low == first.high or not below:
        return None
    reach = max(part.high for part in below)
    covered = [any(end in part for part in (first, *others)) for end in (reach, first.low)]
    if reach > first.low or (reach == first.low and covered[0]) or reach < 0 < first.low == -reach:
        return None
    return Interval(reach, first.low, covered[0], covered[1])
