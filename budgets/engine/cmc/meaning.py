"""Turns a CMC's text into a function over its range, and asks where a term could mean two things."""

import re
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import NoReturn

from budgets.engine.cmc import grammar
from budgets.engine.cmc.grammar import ABSOLUTE, RELATIVE, Group, Product, Tree
from budgets.engine.cmc.ranges import Range
from labsite.metrology.errors import InputError, excerpt
from labsite.metrology.sizes import symbols
from labsite.metrology.sizes.functions import Combination, Function, LinearTerm, Span
from labsite.metrology.sizes.quantities import convert_difference, handy_unit, is_unit, same_kind, zero_of
from labsite.metrology.translation import _
from labsite.metrology.units import parse_unit

LEVEL = "dB"
# "0.5 µm + 2L" leaves out a unit: nobody claims a fifth of the value, let alone twice.
LARGEST_SHARE = Decimal("0.2")


@dataclass(frozen=True)
class Cmc:
    function: Function
    # The function's unit: the range's, or dB.
    unit: str
    # The unit that the text gives its constant in, which is the one to show results in.
    shown_unit: str
    symbol: str = ""
    # Empty where the symbol is the quantity itself, so that any unit will do.
    symbol_unit: str = ""


def read_cmc(text: str, over: Range, remarks: str) -> Cmc:
    return _Reader(over, remarks).read(text)


def _ask(cause: str, **values: object) -> NoReturn:
    raise InputError("", cause % {name: excerpt(value) for name, value in values.items()})


class _Reader:
    def __init__(self, over: Range, remarks: str) -> None:
        self.over, self.remarks = over, remarks
        self.unit = over.unit
        self.shown_unit = self.symbol = self.symbol_unit = ""
        self.term_units: set[str] = set()
        self.has_powers_of_ten = False

    def read(self, text: str) -> Cmc:
        self.has_powers_of_ten = bool(re.search(r"\d[eEеЕ]-\d", text))
        first, *floors = grammar.split_floor(text)
        parts = [self.span(first) or self.function(grammar.parse(first, self.words))]
        parts += [self.function(grammar.parse(floor, self.words)) for floor in floors]
        if len({same_kind(unit, LEVEL) for unit in self.term_units}) > 1:
            _ask(_("A term in dB cannot be combined with one in another unit."))
        function = Combination("largest", tuple(parts)) if floors else parts[0]
        if not (function.at(self.over.low) or function.at(self.over.high)):
            _ask(_("A CMC cannot be zero."))
        shown_unit = self.shown_unit or handy_unit(max(map(function.at, (self.over.low, self.over.high))), self.unit)
        return Cmc(function, self.unit, shown_unit, self.symbol, self.symbol_unit)

    def span(self, text: str) -> Span | None:
        figures = grammar.split_span(text)
        if figures is None:
            return None
        first, last = (grammar.parse(figure, self.words) for figure in figures)
        if isinstance(first, Group) or isinstance(last, Group) or first.symbol or last.symbol:
            _ask(_("A span is two plain figures, as in 0.1 mg to 0.5 mg. No term can be subtracted."))
        if len(self.over.intervals) > 1 or self.over.low == self.over.high or self.over.descends:
            _ask(_("A span needs one range, written from its lower end to its upper, to be interpolated over."))
        first = replace(first, unit=first.unit or last.unit, mark=first.mark or ("" if first.unit else last.mark))
        ends = self.term(first), self.term(last)
        if bool(ends[0].slope) != bool(ends[1].slope):
            _ask(_("Both figures of a span must be relative, or neither."))
        return Span(self.over.low, self.over.high, *ends)

    def fits(self, unit: str) -> bool:
        return is_unit(unit) and (
            same_kind(unit, self.over.unit) or parse_unit(unit).is_ratio or same_kind(unit, LEVEL)
        )

    def is_symbol(self, word: str) -> bool:
        return symbols.stands_for_value(word, self.over.unit, self.remarks)

    def words(self, text: str, multiplied: bool) -> Product:
        """A unit, a symbol, or one of each. L is a litre over a range of volumes, and the length over lengths."""
        text = text.replace("|", "").strip()
        if self.fits(text):
            if multiplied and len(text) == 1 and text.isalpha():
                if self.is_symbol(text):
                    return Product(symbol=text)
                _ask(_("Is “%(word)s” the unit or the measured value? Drop the “·”, or write x."), word=text)
            return Product(unit=text)
        if self.is_symbol(symbol := re.sub(r"^[xх] ", "", text)) and not self.fits(symbol):
            return Product(symbol=symbol)
        for cut in re.finditer(r" ?· ?| [xх] | ", text):
            left, right = text[: cut.start()], text[cut.end() :]
            for unit, symbol in ((left, right), (right, left)):
                if self.fits(unit) and self.is_symbol(symbol):
                    return Product(unit=unit, symbol=symbol)
        if len(text) > 2 or is_unit(text):
            parse_unit(text)
            _ask(_("A CMC in %(unit)s does not fit a range in %(range)s."), unit=text, range=self.over.unit or "1")
        _ask(
            _("What does “%(word)s” stand for? Only the measured value can be a symbol; say so in a remark."), word=text
        )

    def function(self, tree: Tree) -> Function:
        if isinstance(tree, Product):
            return self.term(tree)
        return Combination(tree.operation, tuple(self.function(part) for part in tree.parts))

    def term(self, product: Product) -> LinearTerm:
        self.term_units.add(LEVEL if same_kind(product.unit, LEVEL) else self.over.unit)
        if product.symbol:
            return self.symbol_term(product)
        unit = parse_unit(product.unit)
        if self.is_relative(product):
            if not (unit.is_ratio or unit.is_bare):
                _ask(_("A term in %(unit)s cannot be a share of the reading."), unit=product.unit)
            return LinearTerm(slope=product.size * unit.factor)
        if not same_kind(product.unit, self.over.unit):
            if not same_kind(product.unit, LEVEL):
                _ask(_("What is the unit of %(number)s? If it is relative, add “of reading”."), number=product.size)
            self.unit = LEVEL
        self.shown_unit = self.shown_unit or product.unit
        return LinearTerm(constant=convert_difference(product.size, product.unit, self.unit))

    def is_relative(self, product: Product) -> bool:
        unit, over = parse_unit(product.unit), parse_unit(self.over.unit)
        if product.mark or "%RH" in unit.symbols:
            return product.mark == RELATIVE
        if over.is_ratio and (unit.is_ratio or unit.is_bare):
            if unit.symbols == {"%"} and not over.symbols & {"%", "%RH"}:
                return True
            cause = _("Is %(term)s a share of the reading, or a difference? Add “of reading” or “absolute”.")
            _ask(cause, term=f"{product.size} {product.unit}".strip())
        return unit.is_ratio

    def symbol_term(self, product: Product) -> LinearTerm:
        if self.symbol not in ("", product.symbol):
            _ask(_("%(one)s and %(other)s cannot both be the measured value."), one=self.symbol, other=product.symbol)
        self.symbol = product.symbol
        unit, over = parse_unit(product.unit), parse_unit(self.over.unit)
        is_difference = product.mark == ABSOLUTE or "%RH" in unit.symbols or not unit.is_ratio
        if product.unit and is_difference and same_kind(product.unit, self.over.unit):
            return self.numerical_term(product)
        if product.mark or (product.unit and (product.shares_unit or not unit.is_ratio)):
            _ask(
                _("A relative CMC that itself grows with %(symbol)s is not read. Split the range."), symbol=self.symbol
            )
        slope = product.size * unit.factor
        stated = symbols.stated_unit(self.symbol, self.over.unit, self.remarks)
        # With "L in mm", 0.5 µm + 0.002L is more likely short for 0.002L µm than a share of the length.
        looks_numerical = stated not in (None, self.shown_unit) and self.shown_unit and not self.has_powers_of_ten
        is_large = slope > LARGEST_SHARE and not over.is_bare and product.symbol not in symbols.ANY_QUANTITY
        if is_large or (looks_numerical and not product.unit):
            cause = _("In which unit is %(number)s·%(symbol)s? Put it behind a bracket, as in (0.5 + 2L) µm.")
            _ask(cause, number=product.size, symbol=self.symbol)
        return LinearTerm(slope=slope, shift=self.shift_to(stated or self.over.unit))

    def numerical_term(self, product: Product) -> LinearTerm:
        """In (58 + 0.25L) µin, L is a number: of the range's unit, unless a remark says otherwise."""
        stated = symbols.stated_unit(self.symbol, self.over.unit, self.remarks)
        if stated is None and self.over.mixes_units:
            _ask(_("The range has two units. In which is %(symbol)s? Say so in a remark."), symbol=self.symbol)
        self.symbol_unit = stated or self.over.unit
        self.shown_unit = self.shown_unit or product.unit
        slope = convert_difference(product.size, product.unit, self.symbol_unit)
        return LinearTerm(slope=slope, shift=self.shift_to(self.symbol_unit))

    def shift_to(self, unit: str) -> Decimal:
        return (zero_of(self.over.unit) - zero_of(unit)) / parse_unit(self.over.unit).factor
