"""The budget's U over a range, and the place where a claim comes closest to it."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import pairwise

import numpy as np

from budgets.engine.cmc.claims import Cell
from budgets.engine.cmc.ranges import Interval, Range
from certificates.engine.capability.best_device import BestCase, Sample, settable_inputs
from certificates.engine.capability.stacks import is_set, telling_sizes
from instruments.engine.cells import digits, same_kind
from instruments.engine.tables import Table
from labsite.metrology.errors import InputError
from labsite.metrology.sizes.quantities import convert_value, zero_of
from labsite.metrology.translation import _

STEPS = 16
# A stretch is halved while its middle lies further than this from the chord, relative to U.
STRAIGHT = 1e-3
FINEST = 1e-7
MOST_POINTS = 1500
SEARCHED_DIPS = 8
SEARCH_STEPS = 24
CORNER_STEPS = 50
GOLDEN = (3 - math.sqrt(5)) / 2
# Rounding up takes what lies this close above a figure for noise.
NOISE = 1e-7


@dataclass
class Curve:
    """The samples grow as claims are tried against them."""

    over: Range
    evaluate: Callable[[float], Sample]
    # False where the budget exists at separate values only, as for weights or fixed points.
    continuous: bool = True
    samples: dict[float, Sample] = field(default_factory=dict)
    refusals: dict[float, InputError] = field(default_factory=dict)

    def at(self, x: float) -> Sample | None:
        if x not in self.samples and x not in self.refusals:
            try:
                self.samples[x] = self.evaluate(x)
            except InputError as error:
                self.refusals[x] = error
        return self.samples.get(x)

    def points(self, interval: Interval) -> list[float]:
        """A claim must hold as close to an excluded end as one likes, so such ends count where U is continuous."""
        low, high = float(interval.low), float(interval.high)
        inside = sorted(x for x in self.samples if low <= x <= high)
        return inside if self.continuous else [x for x in inside if Decimal(repr(x)) in interval]

    def require_whole(self) -> None:
        """Refuses a curve with a hole. An excluded end or a zero that only "up to" brought in is no hole."""
        for x, error in sorted(self.refusals.items()):
            if error.place.startswith(("values.", "repeatability", "section.resolution")):
                raise InputError(error.place.removeprefix("section."), error.cause)
            if Decimal(repr(x)) in self.over and (x or self.continuous or not self.samples):
                cause = _("The budget cannot be evaluated at %(x)s %(unit)s. %(cause)s")
                raise InputError("range", cause % {"x": digits(x), "unit": self.over.unit, "cause": error.cause})
        if not all(self.points(interval) for interval in self.over.intervals):
            raise InputError("range", _("The standards make up no value within this range."))


@dataclass(frozen=True)
class Tightest:
    x: float
    claimed: float
    U: float

    @property
    def margin(self) -> float:
        return self.claimed / self.U - 1

    @property
    def holds(self) -> bool:
        return self.margin >= -NOISE


def spans_decades(low: float, high: float, unit: str) -> bool:
    return low > 0 and high / low > 50 and not zero_of(unit)


def grid(low: float, high: float, unit: str, steps: int = STEPS) -> list[float]:
    points = [*np.linspace(low, high, steps + 1), *([0.0] if low < 0 < high else [])]
    if spans_decades(low, high, unit):
        points += list(np.geomspace(low, high, min(3 * round(math.log10(high / low)), 60) + 1))
    return sorted({float(digits(x)) for x in points})


def sweep(
    cases: Sequence[BestCase], over: Range, answer_unit: str, also: Iterable[float] = (), steps: int = STEPS
) -> Curve:
    """The largest U of the cases, which differ in a further parameter, at the range's telling points and at `also`."""

    def evaluate(x: float) -> Sample:
        return max((case.at(x, over.unit, answer_unit) for case in cases), key=lambda sample: sample.U)

    case = cases[0]
    if not same_kind(case.unit, over.unit):
        cause = _("The procedure's points are in %(unit)s, and the range is in %(range)s.")
        raise InputError("range", cause % {"unit": case.unit or "1", "range": over.unit or "1"})
    slots = case.tables_at_the_point().values()
    sets = next((tables for tables in slots if tables and all(map(is_set, tables))), [])
    curve = Curve(over, evaluate, continuous=all(map(case.stacks_up, sets)))
    rows = {
        float(convert_value(row.at, table.unit, over.unit))
        for tables in slots
        for table in tables
        for row in table.rows
    }
    for interval in over.intervals:
        low, high = float(interval.low), float(interval.high)
        edges, named = grid(low, high, over.unit, steps), {x for x in (*rows, *also) if low <= x <= high}
        needed = {*edges, *named} if curve.continuous else _unreached(case, sets, edges, over.unit)
        for x in (*needed, *_made_up(case, sets, edges, over.unit)):
            curve.at(x)
        if curve.continuous:
            _refine(curve, curve.points(interval))
    return curve


def envelope(curves: Sequence[Curve]) -> Curve:
    """The largest U of several curves over one range."""

    def evaluate(x: float) -> Sample:
        return max((curve.at(x) or curve.evaluate(x) for curve in curves), key=lambda sample: sample.U)

    whole = Curve(curves[0].over, evaluate, curves[0].continuous)
    for x in {x for curve in curves for x in curve.samples}:
        whole.at(x)
    return whole


def _made_up(case: BestCase, sets: Sequence[Table], edges: list[float], unit: str) -> Iterator[float]:
    for table in sets:
        own_edges = [float(convert_value(edge, unit, table.unit)) for edge in edges]
        stacks = case.stacks(table)
        singles = {
            stack.size for stack in stacks if own_edges[0] <= stack.size <= own_edges[-1] and len(stack.pieces) == 1
        }
        yield from (float(convert_value(size, table.unit, unit)) for size in singles | telling_sizes(stacks, own_edges))


def _unreached(case: BestCase, sets: Sequence[Table], edges: list[float], unit: str) -> set[float]:
    """The ends that lie beyond all pieces, and a single value in any case. They are tried, to be refused in words."""
    sizes = [float(convert_value(stack.size, table.unit, unit)) for table in sets for stack in case.stacks(table)]
    return {end for end in (edges[0], edges[-1]) if len(edges) == 1 or not (sizes and min(sizes) <= end <= max(sizes))}


def _refine(curve: Curve, points: list[float]) -> None:
    """Halves every stretch once, and again where U bends or jumps, as it does when k follows the degrees of freedom."""
    stretches = list(pairwise(points))
    while stretches and len(curve.samples) < MOST_POINTS:
        low, high = stretches.pop(0)
        middle = float(digits((low + high) / 2))
        if sample := curve.at(middle):
            chord = (curve.samples[low].U + curve.samples[high].U) / 2
            if abs(sample.U - chord) > STRAIGHT * sample.U and high - low > FINEST * max(abs(low), abs(high), FINEST):
                stretches += [(low, middle), (middle, high)]


def claimed_at(cell: Cell, x: float) -> float:
    return float(cell.cmc.function.at(Decimal(repr(x))))


def tightest(curve: Curve, cell: Cell) -> Tightest | None:
    """Where the claim is smallest against the budget. Each dip among the samples is searched to its bottom."""

    def ratio(x: float) -> float:
        sample = curve.at(x)
        return claimed_at(cell, x) / sample.U if sample and sample.U else math.inf

    if curve.continuous:
        for interval in cell.range.intervals:
            for end in (interval.low, interval.high):
                curve.at(float(end))
            for low, high in pairwise(curve.points(interval)):
                _sample_corner(curve, cell, low, high)
            points = curve.points(interval)
            ratios = list(map(ratio, points))
            dips = [i for i, here in enumerate(ratios) if here <= min(ratios[max(i - 1, 0) : i + 2])]
            for index in sorted(dips, key=ratios.__getitem__)[:SEARCHED_DIPS]:
                around = slice(max(index - 1, 0), index + 2)
                is_level = max(ratios[around]) - ratios[index] < NOISE / 100
                # Between samples this dense, a claim that is clear of the budget by this much cannot reach it.
                if ratios[index] < min(*ratios, 1) * (1 + 3 * STRAIGHT) and not is_level:
                    _search(ratio, points[around][0], points[index], points[around][-1], SEARCH_STEPS)
    x = min((x for interval in cell.range.intervals for x in curve.points(interval)), key=ratio, default=None)
    return None if x is None or not curve.samples[x].U else Tightest(x, claimed_at(cell, x), curve.samples[x].U)


def _sample_corner(curve: Curve, cell: Cell, low: float, high: float) -> None:
    """The budget is straight between two samples, but the claim may bend there, as it does where a floor ends."""
    first, last = curve.samples[low].U, curve.samples[high].U

    def against_chord(x: float) -> float:
        chord = first + (last - first) * (x - low) / (high - low)
        return claimed_at(cell, x) / chord if chord > 0 else math.inf

    end = min(low, high, key=against_chord)
    corner = _search(against_chord, low, end, high, CORNER_STEPS)
    if against_chord(corner) < against_chord(end) * (1 - STRAIGHT / 10):
        curve.at(corner)


def _search(function: Callable[[float], float], low: float, best: float, high: float, steps: int) -> float:
    """Where the function is least, by golden sections until the bracket is level."""
    if best in (low, high):
        inside = best + (low + high - 2 * best) * 1e-6
        if function(inside) >= function(best):
            return best
        best = inside
    for _step in range(steps):
        if max(function(low), function(high)) - function(best) < NOISE / 10:
            break
        upwards = high - best > best - low
        trial = best + GOLDEN * (high - best) if upwards else best - GOLDEN * (best - low)
        if function(trial) < function(best):
            low, high, best = (best, high, trial) if upwards else (low, best, trial)
        else:
            low, high = (low, trial) if upwards else (trial, high)
    return best


def cases_within(case: BestCase, conditions: Sequence[Range], parameter: str = "") -> list[BestCase]:
    """The case at five values of each further parameter that is an input of the budget.

    That is the input named, or else the only one of its kind that the procedure has typed in.
    """
    cases, inputs = [case], settable_inputs(case.method)
    for condition in conditions:
        fitting = [name for name, unit in inputs.items() if same_kind(unit, condition.unit)]
        typed = [
            name for name in fitting if name in case.method.bindings and case.method.bindings[name].source != "budget"
        ]
        names = [parameter] if parameter in fitting else typed
        if len(names) > 1:
            cause = _("Which input is the parameter in %(unit)s: %(names)s?")
            raise InputError("parameter", cause % {"unit": condition.unit, "names": ", ".join(names)})
        for name in names:
            values = {x for part in condition.converted(inputs[name]).intervals for x in _five_values(part)}
            cases = [each.with_value(name, digits(value)) for each in cases for value in sorted(values)]
    return cases


def _five_values(interval: Interval) -> list[float]:
    low, high = float(interval.low), float(interval.high)
    if math.isinf(high):
        raise InputError("parameter", _("A budget cannot support a parameter that has no upper end."))
    return [float(x) for x in (np.geomspace if low > 0 else np.linspace)(low, high, 5)]
