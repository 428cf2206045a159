"""A size at one point of an instrument's range, exact in decimal."""

from dataclasses import dataclass
from decimal import Decimal, localcontext

from labsite.metrology.numerals import EXACT, split_number
from labsite.metrology.sizes.functions import Function, LinearTerm
from labsite.metrology.sizes.grammar import Tree, terms_of
from labsite.metrology.sizes.meaning import Context, ask
from labsite.metrology.sizes.quantities import convert_difference, same_kind, zero_of
from labsite.metrology.sizes.words import DIGITS, RANGE, REDUCED, SPAN
from labsite.metrology.translation import _
from labsite.metrology.units import parse_unit

# Conversion factors such as 5/9 are carried to 50 digits. Cutting the last few makes 0.9 °F exactly 0.5 K.
_KEPT_DIGITS = 30


def size_at(function: Function, x: Decimal) -> Decimal:
    with localcontext(EXACT):
        size = function.at(x)
    with localcontext(prec=_KEPT_DIGITS):
        return Decimal(format(size.normalize() + 0, "f"))


def is_relative(unit: str, result_unit: str) -> bool:
    """Results in % or ppm of a dimensioned point are relative errors."""
    return parse_unit(result_unit).is_ratio and not same_kind(unit, result_unit)


@dataclass
class PointContext(Context):
    low: str = ""
    high: str = ""
    resolution: str = ""
    # For relative results: the size of the value that they are relative to, and whether x is another one.
    applied: Decimal = Decimal(0)
    x_differs: bool = False

    def parse(self, text: str) -> Tree:
        tree = super().parse(text)
        if is_relative(self.unit, self.result_unit) and all(t.mark in (RANGE, SPAN, REDUCED) for t in terms_of(tree)):
            cause = _(
                "The results are in %(result)s, which may be of the reading or of the range. "
                "State them in %(unit)s, or write the limit in their own terms, as in “0.5 %% absolute”."
            )
            ask(cause, result=self.result_unit, unit=self.unit)
        return tree

    def amount(self, size: Decimal, unit: str) -> Decimal:
        if not (is_relative(self.unit, self.result_unit) and same_kind(unit, self.unit)):
            return super().amount(size, unit)
        if not self.applied:
            ask(_("At zero there is no relative error to compare with this limit."))
        return convert_difference(size, unit, self.unit) / self.applied / parse_unit(self.result_unit).factor

    def share(self, fraction: Decimal, shift: Decimal = Decimal(0)) -> LinearTerm:
        if is_relative(self.unit, self.result_unit) and not (self.x_differs or shift):
            return LinearTerm(constant=fraction / parse_unit(self.result_unit).factor)
        return super().share(fraction, shift)

    def whole(self, mark: str) -> Decimal:
        """The range is its larger end and the span its width.

        A class is reduced to the larger end, but to the width where zero lies inside the range or is only
        conventional (°C, °F).
        """
        if mark == DIGITS:
            step, unit = split_number(self.resolution.strip())
            if step is None or step <= 0:
                ask(_("A term in digits needs the resolution."))
            return self.amount(step, unit or self.unit)
        if not self.high.strip():
            ask(_("A share of the range needs the ends of the range."))
        if mark == SPAN and not self.low.strip():
            ask(_("A share of the span needs the lower end of the range too."))
        low, high = sorted((self.end(self.low or "0"), self.end(self.high)))
        is_width = mark == SPAN or (mark == REDUCED and (low < 0 < high or zero_of(self.unit)))
        return self.amount(high - low if is_width else max(abs(low), abs(high)), self.unit)

    def end(self, text: str) -> Decimal:
        number, unit = split_number(text.strip())
        unit = unit or self.unit
        if number is None or not same_kind(unit, self.unit) or parse_unit(unit).scale != parse_unit(self.unit).scale:
            ask(_("“%(text)s” is not an end of a range in %(unit)s."), text=text, unit=self.unit or "1")
        return convert_difference(number, unit, self.unit)
