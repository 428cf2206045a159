"""The limits that a permissible error sets at one point, exact in decimal."""

from dataclasses import dataclass
from decimal import Decimal, localcontext

from instruments.engine.permissible.spelling import Limit, WrittenTerm, read_permissible, refuse_bare_ratio
from instruments.engine.permissible.weights import weight_limit
from labsite.metrology.errors import InputError, excerpt
from labsite.metrology.numerals import EXACT, split_number
from labsite.metrology.translation import _
from labsite.metrology.units import ZEROS, convertible, parse_unit

# Conversion factors such as 5/9 are carried to 50 digits. Cutting the last few makes 0.9 °F exactly 0.5 K.
_KEPT_DIGITS = 30


def limits_at(
    text: str,
    *,
    applied: Decimal,
    indicated: Decimal,
    unit: str,
    result_unit: str,
    low: str = "",
    high: str = "",
    resolution: str = "",
    basis: str = "applied",
) -> tuple[Decimal | None, Decimal | None]:
    """The lower and upper limit of the error in `result_unit`; None for an open side.

    `basis` says which value "of reading" means. Results in % or ppm of a dimensioned point are relative errors.
    """
    permissible = read_permissible(text)
    reading = indicated if basis == "indicated" else applied
    point = _Point(abs(reading), abs(applied), unit, result_unit or unit, low, high, resolution)
    with localcontext(EXACT):
        lower, upper = (point.limit(limit) if limit else None for limit in (permissible.lower, permissible.upper))
    if lower is not None and upper is not None and lower > upper:
        lower, upper = upper, lower
    return lower, upper


@dataclass(frozen=True)
class _Point:
    reading: Decimal
    applied: Decimal
    unit: str
    result_unit: str
    low: str
    high: str
    resolution: str

    @property
    def is_relative(self) -> bool:
        unit, result_unit = parse_unit(self.unit), parse_unit(self.result_unit)
        return result_unit.is_ratio and not convertible(unit, result_unit)

    def limit(self, limit: Limit) -> Decimal:
        bases = {term.of for terms in limit.sums for term in terms}
        if self.is_relative and bases <= {"range", "span", "normalising"}:
            cause = _(
                "The results are in %(result)s, which may be of the reading or of the range. "
                "State them in %(unit)s, or write the limit in their own terms, as in “0.5 %% absolute”."
            )
            raise InputError("", cause % {"result": self.result_unit, "unit": self.unit})
        size = limit.sign * max(sum((self.term(term) for term in terms), Decimal(0)) for terms in limit.sums)
        with localcontext(prec=_KEPT_DIGITS):
            return Decimal(format(size.normalize() + 0, "f"))

    def term(self, term: WrittenTerm) -> Decimal:
        if term.of == "absolute":
            return self.in_result_unit(term.size * term.share, term.unit or self.only_unit(term))
        if term.of == "number":
            return self.in_result_unit(term.size * self.reading, term.unit)
        if term.of == "digits":
            step, unit = split_number(self.resolution.strip())
            if step is None or step <= 0:
                raise InputError("", _("A limit in digits needs the resolution."))
            return self.in_result_unit(term.size * step, unit or self.unit)
        if term.of == "weight":
            if not convertible(parse_unit(self.unit), parse_unit("kg")):
                raise InputError("", _("Class %(name)s is a class of weights.") % {"name": term.unit})
            return self.in_result_unit(weight_limit(term.unit, self.applied * parse_unit(self.unit).factor), "mg")
        if term.of == "ratio" and parse_unit(self.unit).is_ratio:
            refuse_bare_ratio(term)
        share = term.size * parse_unit(term.unit).factor
        if term.of not in ("reading", "ratio"):
            return self.in_result_unit(share * self.whole(term.of), self.unit)
        if self.is_relative and self.reading == self.applied:
            return share / parse_unit(self.result_unit).factor
        return self.in_result_unit(share * self.reading, self.unit)

    def only_unit(self, term: WrittenTerm) -> str:
        unit, result_unit = parse_unit(self.unit), parse_unit(self.result_unit)
        if term.size and not (convertible(unit, result_unit) and unit.factor == result_unit.factor):
            cause = _("Give %(size)s a unit: the points are in %(unit)s and the results in %(result)s.")
            raise InputError("", cause % {"size": term.size, "unit": self.unit or "1", "result": self.result_unit})
        return self.result_unit

    def whole(self, of: str) -> Decimal:
        """The range is its larger end and the span its width.

        A class is reduced to the larger end, but to the width where zero lies inside the range or is only
        conventional (°C, °F).
        """
        if not self.high.strip():
            raise InputError("", _("This permissible error needs the ends of the range."))
        if of == "span" and not self.low.strip():
            raise InputError("", _("A share of the span needs the lower end of the range too."))
        low, high = sorted((self.end(self.low or "0"), self.end(self.high)))
        conventional_zero = ZEROS.get(parse_unit(self.unit).scale or "K")
        if of == "span" or (of == "normalising" and (low < 0 < high or conventional_zero)):
            return high - low
        return max(abs(low), abs(high))

    def end(self, text: str) -> Decimal:
        number, written = split_number(text.strip())
        own, unit = parse_unit(written or self.unit), parse_unit(self.unit)
        if number is None or not convertible(own, unit) or own.scale != unit.scale:
            cause = _("“%(text)s” is not an end of a range in %(unit)s.")
            raise InputError("", cause % {"text": excerpt(text), "unit": self.unit or "1"})
        return number * own.factor / unit.factor

    def in_result_unit(self, size: Decimal, written: str) -> Decimal:
        own, unit, result_unit = parse_unit(written), parse_unit(self.unit), parse_unit(self.result_unit)
        if convertible(own, result_unit):
            return size * own.factor / result_unit.factor
        if not (self.is_relative and convertible(own, unit)):
            cause = _("A limit in %(unit)s does not fit results in %(result)s.")
            raise InputError("", cause % {"unit": written or "1", "result": self.result_unit or "1"})
        if not self.applied:
            raise InputError("", _("At zero there is no relative error to compare with this limit."))
        return size * own.factor / (self.applied * unit.factor) / result_unit.factor
