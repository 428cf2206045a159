"""The tightest CMC in each form that is nowhere below the budget.

Each proposal is written out, read back as any scope line would be, and held against the budget. Where it dips below
between two samples, the dip joins the samples and the form is fitted again.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise

import numpy as np

from budgets.engine.cmc.claims import Cell, Claim, read_claim
from budgets.engine.cmc.ranges import Interval, Range
from budgets.engine.cmc.wording import interval_text, range_text
from certificates.engine.capability import fitting
from certificates.engine.capability.fitting import Points, up
from certificates.engine.capability.sweep import Curve, Tightest, claimed_at, spans_decades, tightest
from labsite.metrology.arrays import Array
from labsite.metrology.errors import InputError
from labsite.metrology.figures import written
from labsite.metrology.quantities import convert
from labsite.metrology.rounding import plain, with_unit
from labsite.metrology.sizes.meaning import LARGEST_SHARE
from labsite.metrology.sizes.quantities import same_kind, zero_of
from labsite.metrology.sizes.symbols import customary_symbol
from labsite.metrology.translation import _, gettext_noop
from labsite.metrology.units import parse_unit

FORMS = {
    "value": gettext_noop("One value"),
    "span": gettext_noop("Span"),
    "sum": gettext_noop("Sum"),
    "quadrature": gettext_noop("Quadrature"),
    "relative": gettext_noop("Relative"),
    "subranges": gettext_noop("Sub-ranges"),
    "matrix": gettext_noop("Matrix"),
}
MOST_SUBRANGES = 4
MOST_FITS = 8


@dataclass(frozen=True)
class Proposal:
    form: str
    # Empty where the form does not suit, and `why_not` says why.
    cmc: str = ""
    why_not: str = ""
    claim: Claim | None = None
    tightest: Tightest | None = None
    # How far the claim lies above the budget on average, as a fraction.
    excess: float = 0.0

    @property
    def label(self) -> str:
        return _(FORMS[self.form])

    @property
    def excess_text(self) -> str:
        return written(f"+{max(self.excess, 0) * 100:.1f}", "%")


class Unsuitable(Exception):
    """The form cannot describe this budget or range."""


def edges_of(over: Range) -> list[float]:
    low, high = float(over.low), float(over.high)
    return fitting.round_edges(low, high, spans_decades(low, high, over.unit)) if low < high else [low]


def coefficient_text(number: Decimal) -> str:
    """With an exponent that is a multiple of three, as in 0.11e-3 and 25e-6."""
    power = 3 * ((number.adjusted() + 1) // 3)
    return plain(number.scaleb(-power)) + (f"e{power}" if power else "")


@dataclass(frozen=True)
class _Writer:
    """Fits and writes out the forms. The curve's U is in `answer_unit`, and constants are written in `shown_unit`."""

    curve: Curve
    answer_unit: str
    shown_unit: str

    @property
    def over(self) -> Range:
        return self.curve.over

    def points(self, intervals: Sequence[Interval] = ()) -> Points:
        x = np.array(sorted({x for part in intervals or self.over.intervals for x in self.curve.points(part)}))
        U = np.array([self.curve.samples[each].U for each in x]) * convert(1.0, self.answer_unit, self.shown_unit)
        return Points(x, U, fitting.weights_for(x, spans_decades(x[0], x[-1], self.over.unit)))

    def constant(self, number: Decimal) -> str:
        text = with_unit(plain(number), self.shown_unit)
        return (
            f"{text} absolute" if parse_unit(self.shown_unit).is_ratio or parse_unit(self.over.unit).is_ratio else text
        )

    def value(self) -> str:
        return self.constant(up(self.points().U.max()))

    def one_stretch(self) -> Interval:
        if len(self.over.intervals) > 1 or self.over.low == self.over.high or self.over.descends:
            raise Unsuitable(_("It needs one ascending range."))
        return self.over.intervals[0]

    def span(self) -> str:
        part = self.one_stretch()
        ends = fitting.fit_span(self.points(), float(part.low), float(part.high))
        if not ends or ends[0] == ends[1]:
            raise Unsuitable(_("It comes to the one value."))
        return " to ".join(map(self.constant, ends))

    def size(self, points: Points) -> Array:
        if self.answer_unit != self.over.unit:
            raise Unsuitable(_("A CMC in dB is relative already."))
        return np.abs(points.x) * convert(1.0, self.over.unit, self.shown_unit)

    def terms(self, fit: Callable[[Points, Array], fitting.Pair | None]) -> tuple[str, str]:
        points = self.points()
        pair = fit(points, self.size(points)) if len(points.x) > 1 else None
        if pair is None:
            raise Unsuitable(_("It comes to the one value."))
        symbol = customary_symbol(self.over.unit) if pair[1] <= LARGEST_SHARE else "x"
        return self.constant(pair[0]), f"{coefficient_text(pair[1])}·{f'|{symbol}|' if self.over.low < 0 else symbol}"

    def sum(self) -> str:
        return " + ".join(self.terms(fitting.fit_sum))

    def quadrature(self) -> str:
        return f"Q[{', '.join(self.terms(fitting.fit_quadrature))}]"

    def relative(self) -> str:
        if zero_of(self.over.unit):
            raise Unsuitable(_("The scale's zero is arbitrary."))
        points = self.points()
        size = self.size(points)
        if any(part.low <= 0 <= part.high for part in self.over.intervals) and (
            0 not in points.x or points.U[size == 0].any()
        ):
            raise Unsuitable(_("The range reaches zero, where a relative CMC would be none."))
        share = up((points.U[size > 0] / size[size > 0]).max())
        return (
            f"{plain(share.scaleb(2))} % of reading"
            if share >= Decimal("1e-4")
            else f"{coefficient_text(share)} of reading"
        )

    def steps(self) -> list[Interval]:
        if len(self.over.intervals) > 1 or self.over.low == self.over.high:
            return list(self.over.intervals)
        whole = self.over.intervals[0]
        found = fitting.fit_steps(self.points(), edges_of(self.over), MOST_SUBRANGES, continuous=self.curve.continuous)
        ends = [whole.low, *(Decimal(repr(end)) for end, _value in found[:-1]), whole.high]
        return [
            Interval(low, high, whole.low_open or low != whole.low, whole.high_open and high == whole.high)
            for low, high in pairwise(ends)
        ]

    def cells(self, steps: Sequence[Interval], band: str = "") -> list[str]:
        return [
            f"{', '.join(filter(None, [interval_text(part, self.over.unit), band]))}: "
            + self.constant(up(self.points([part]).U.max()))
            for part in steps
        ]

    def subranges(self) -> str:
        steps = self.steps()
        if len(steps) < 2:
            raise Unsuitable(_("It comes to the one value."))
        return "\n".join(self.cells(steps))


def propose(
    curve: Curve, answer_unit: str, shown_unit: str, bands: Sequence[tuple[Range, Curve]] = ()
) -> list[Proposal]:
    """One for each form. With `bands` of a further parameter, `curve` is the largest U over all of them."""
    shown_unit = (
        shown_unit if same_kind(shown_unit, answer_unit) and not re.search("ppm|ppb", shown_unit) else answer_unit
    )
    writer = _Writer(curve, answer_unit, shown_unit)

    def matrix() -> str:
        if len(bands) < 2:
            raise Unsuitable(_("Name a further parameter, and two or more of its bands."))
        steps = writer.steps()
        columns = [_Writer(own, answer_unit, shown_unit).cells(steps, range_text(band)) for band, own in bands]
        return "\n".join(cell for row in zip(*columns, strict=True) for cell in row)

    proposals, by_band = [], [own for _band, own in bands] or [curve]
    for form in FORMS:
        write, curves = (matrix, by_band) if form == "matrix" else (getattr(writer, form), [curve])
        try:
            text, claim, closest = _verified(write, curves)
        except Unsuitable as reason:
            proposals.append(Proposal(form, why_not=str(reason)))
            continue
        excesses = [_excess(own, claim.cells[at % len(curves) :: len(curves)]) for at, own in enumerate(by_band)]
        proposals.append(Proposal(form, text, "", claim, closest, float(np.mean(excesses))))
    return proposals


def _verified(write: Callable[[], str], curves: Sequence[Curve]) -> tuple[str, Claim, Tightest]:
    """A matrix's cells take the curves in turn."""
    for _fit in range(MOST_FITS):
        text = write()
        try:
            claim = read_claim(range_text(curves[0].over), text, decimal_mark=".")
        except InputError as error:
            raise Unsuitable(error.cause) from None
        found = (tightest(curves[index % len(curves)], cell) for index, cell in enumerate(claim.cells))
        closest = min(filter(None, found), key=lambda each: each.margin)
        if closest.holds:
            return text, claim, closest
    raise Unsuitable(_("No figures were found that stay above the budget."))


def _excess(curve: Curve, cells: Sequence[Cell]) -> float:
    points = ((x, cell) for cell in reversed(cells) for part in cell.range.intervals for x in curve.points(part))
    claimed = {x: claimed_at(cell, x) for x, cell in points}
    x = np.array(sorted(claimed))
    weights = fitting.weights_for(x, spans_decades(x[0], x[-1], curve.over.unit))
    budget = Points(x, np.array([curve.samples[each].U for each in x]), weights)
    return budget.excess(np.array([claimed[each] for each in x]))
