"""Turns the tree of a size into a function of the measured value, and asks where a term could mean two things."""

import re
from dataclasses import dataclass
from decimal import Decimal, localcontext
from typing import NoReturn

from labsite.metrology.errors import InputError, excerpt
from labsite.metrology.numerals import EXACT
from labsite.metrology.sizes import grammar, symbols
from labsite.metrology.sizes.functions import Combination, Function, LinearTerm
from labsite.metrology.sizes.grammar import Product, Tree, terms_of
from labsite.metrology.sizes.quantities import convert_difference, is_share, is_unit, same_kind, take_number, zero_of
from labsite.metrology.sizes.words import ABSOLUTE, BASES, RELATIVE, plain_signs
from labsite.metrology.translation import _
from labsite.metrology.units import TEMPERATURE, parse_unit

# "0.5 µm + 2L" leaves out a unit: nobody claims a fifth of the value, let alone twice.
LARGEST_SHARE = Decimal("0.2")
# So does "0.5 µm + L/500": lengths are known to parts in a million.
LARGEST_SHARE_OF_A_LENGTH = Decimal("0.001")


def ask(cause: str, **values: object) -> NoReturn:
    raise InputError("", cause % {name: excerpt(value) for name, value in values.items()})


def refuse_bare_ratio(term: Product) -> NoReturn:
    cause = _(
        "%(share)s of what? Write “%(share)s of reading”, “%(share)s of range” or “%(share)s of span”; "
        "or “%(share)s absolute” where the results themselves are in %(unit)s."
    )
    ask(cause, share=f"{term.size:f} {term.unit}", unit=term.unit)


def _ask_for_unit(term: Product) -> NoReturn:
    cause = _("In which unit is %(number)s·%(symbol)s? Put it behind a bracket, as in (0.5 + 2L) µm.")
    ask(cause, number=term.size, symbol=term.symbol)


@dataclass
class Context:
    """Reads one size. Each place that has sizes overrides what it knows better."""

    unit: str  # of x
    result_unit: str
    remarks: str = ""
    # What the text turns out to use. The symbol has no unit where it is the quantity itself, so that any will do.
    text = shown_unit = symbol = symbol_unit = ""

    def read(self, text: str) -> Function:
        return self.function(self.parse(text))

    def parse(self, text: str) -> Tree:
        self.text, self.remarks = symbols.split_note(plain_signs(text), self.remarks)
        tree = grammar.parse(self.text, self.words)
        for term in terms_of(tree):
            if term.symbol and not self.is_symbol(term.symbol, term.shares_unit):
                cause = _(
                    "What does “%(word)s” stand for? Only the measured value can be a symbol; say so in a remark."
                )
                ask(cause, word=term.symbol)
        self.check_shares(terms_of(tree))
        return tree

    def check_shares(self, terms: list[Product]) -> None:
        """Beside a floor ("1 % + 0.1 V") a bare share is of the reading, as every data sheet means it."""
        shares = sum(term.is_of_reading for term in terms)
        for term in terms:
            if term.is_bare_ratio and (shares > 1 or (term.unit == "%" and len(terms) == 1)):
                refuse_bare_ratio(term)

    def fits(self, unit: str) -> bool:
        return is_share(unit) or (is_unit(unit) and (same_kind(unit, self.unit) or same_kind(unit, self.result_unit)))

    def is_symbol(self, word: str, is_certain: bool = False) -> bool:
        """`is_certain` where the word stands in a place that no unit can."""
        return symbols.stands_for_value(word, self.unit, self.remarks)

    def is_quantity(self, word: str) -> bool:
        """Whether the whole text is a plain number and this word. "0.1 m" is a wrong unit for a mass, not a tenth."""
        is_alone = take_number(self.text.lstrip("± "))[1] == word and word.isalpha()
        return is_alone and word not in symbols.ANY_QUANTITY and not self.has_powers_of_ten

    @property
    def has_powers_of_ten(self) -> bool:
        return bool(re.search(r"\d[eEеЕ]-\d", self.text))

    def words(self, text: str, multiplied: bool) -> Product:
        """A unit, a symbol, or one of each. L is a litre where x is a volume, and the length where it is a length."""
        if self.fits(text):
            if multiplied and len(text) == 1 and text.isalpha():
                if self.is_symbol(text):
                    return Product(symbol=text)
                ask(_("Is “%(word)s” the unit or the measured value? Drop the “·”, or write x."), word=text)
            return Product(unit=text)
        if not self.is_quantity(text):
            if self.is_symbol(symbol := re.sub(r"^[xх] ", "", text)) and not self.fits(symbol):
                return Product(symbol=symbol)
            for cut in re.finditer(r" ?· ?| [xх] | |(?<=%)(?=[xXхХ])", text):
                left, right = text[: cut.start()], text[cut.end() :]
                for unit, symbol in ((left, right), (right, left)):
                    if unit and self.fits(unit) and self.is_symbol(symbol):
                        return Product(unit=unit, symbol=symbol)
            if not is_unit(text) and (len(text) <= 2 or self.is_symbol(text, True)):
                return Product(symbol=text)
        parse_unit(text)
        return Product(unit=text)

    def function(self, tree: Tree) -> Function:
        if isinstance(tree, Product):
            with localcontext(EXACT):
                return self.term(tree)
        self.check_scale(terms_of(tree))
        return Combination(tree.operation, tuple(self.function(part) for part in tree.parts))

    def uncertainty(self, tree: Tree) -> Function:
        """As `function`, but 0.5 µm + L/500 is refused. A CMC or a tolerance of that form keeps its stored value."""
        function = self.function(tree)
        for term in filter(self.lacks_unit_of_length, terms_of(tree)):
            _ask_for_unit(term)
        return function

    def check_scale(self, terms: list[Product]) -> None:
        """0.15 °C + 0.002·|t| counts t from 0 °C, though the readings may be in °F or K."""
        own = parse_unit(self.unit)
        named = [term.symbol for term in terms if term.symbol and term.symbol not in symbols.ANY_QUANTITY]
        if own.dimension != TEMPERATURE or not named or symbols.stated_unit(named[0], self.unit, self.remarks):
            return
        for scale in (parse_unit(term.unit).scale for term in terms if is_unit(term.unit)):
            if scale not in (None, "K", own.scale):
                cause = _("In which unit is %(symbol)s? Say so behind the size, as in “, %(symbol)s in %(unit)s”.")
                ask(cause, symbol=named[0], unit=scale)

    def term(self, term: Product) -> LinearTerm:
        if term.symbol:
            return self.symbol_term(term)
        if term.mark not in ("", RELATIVE, ABSOLUTE):
            return LinearTerm(constant=term.size * parse_unit(term.unit).factor * self.whole(term.mark))
        if term.is_of_reading:
            if not (term.mark or self.is_surely_share(term)):
                self.refuse_ratio(term)
            return self.share(term.size * parse_unit(term.unit).factor)
        self.shown_unit = self.shown_unit or term.unit
        return LinearTerm(constant=self.amount(term.size, term.unit or self.unit_of_bare(term)))

    def is_surely_share(self, ratio: Product) -> bool:
        """Where x is a ratio too, only a per cent of something like mV/V is surely a share."""
        over = parse_unit(self.unit)
        return not over.is_ratio or (parse_unit(ratio.unit).symbols == {"%"} and not over.symbols & {"%", "%RH"})

    def refuse_ratio(self, ratio: Product) -> NoReturn:
        cause = _("Is %(term)s a share of the reading, or a difference? Add “of reading” or “absolute”.")
        ask(cause, term=f"{ratio.size} {ratio.unit}")

    def unit_of_bare(self, term: Product) -> str:
        unit = parse_unit(self.result_unit)
        if term.size and not (unit.is_bare or (unit.is_ratio and term.mark)):
            ask(_("What is the unit of %(number)s? If it is relative, add “of reading”."), number=term.size)
        return "" if term.size else self.result_unit

    def whole(self, mark: str) -> Decimal:
        """The range, the span or a digit, in the result's unit."""
        cause = _("How much is “%(word)s” here? It depends on the device, so write that term as a value.")
        ask(cause, word=found[0].strip("· ") if (found := BASES[mark].search(self.text)) else self.text)

    def amount(self, size: Decimal, unit: str) -> Decimal:
        """A difference, in the result's unit."""
        if not same_kind(unit, self.result_unit):
            cause = _("A term in %(unit)s does not fit values in %(result)s.")
            ask(cause, unit=unit or "1", result=self.result_unit or "1")
        return convert_difference(size, unit, self.result_unit)

    def share(self, fraction: Decimal, shift: Decimal = Decimal(0)) -> LinearTerm:
        return LinearTerm(slope=fraction * self.amount(Decimal(1), self.unit), shift=shift)

    def symbol_term(self, term: Product) -> LinearTerm:
        if self.symbol not in ("", term.symbol) and "x" not in (self.symbol, term.symbol):
            ask(_("%(one)s and %(other)s cannot both be the measured value."), one=self.symbol, other=term.symbol)
        self.symbol, unit = term.symbol, parse_unit(term.unit)
        stated = symbols.stated_unit(self.symbol, self.unit, self.remarks)
        shift = (zero_of(self.unit) - zero_of(stated or self.unit)) / parse_unit(self.unit).factor
        if term.unit and term.mark in ("", ABSOLUTE) and (term.mark or "%RH" in unit.symbols or not unit.is_ratio):
            # In (58 + 0.25L) µin, L is a number: of the unit of x, unless a remark says otherwise.
            self.symbol_unit, self.shown_unit = stated or self.unit_of_symbol(), self.shown_unit or term.unit
            scale = convert_difference(Decimal(1), self.unit, self.symbol_unit)
            return LinearTerm(slope=self.amount(term.size, term.unit) * scale, shift=shift)
        if term.mark or (term.unit and term.shares_unit):
            ask(_("A share that itself grows with %(symbol)s is not read. Split the range."), symbol=self.symbol)
        slope = term.size * unit.factor
        # With "L in mm", 0.5 µm + 0.002L is more likely short for 0.002L µm than a share of the length.
        looks_numerical = stated not in (None, self.shown_unit) and self.shown_unit and not self.has_powers_of_ten
        is_large = slope > LARGEST_SHARE and not parse_unit(self.unit).is_bare
        if (is_large and self.symbol not in symbols.ANY_QUANTITY) or (looks_numerical and not term.unit):
            _ask_for_unit(term)
        return self.share(slope, shift)

    def lacks_unit_of_length(self, term: Product) -> bool:
        is_bare = (term.letter or term.symbol) in ("L", "l") and not (term.unit or self.has_powers_of_ten)
        return is_bare and same_kind(self.unit, "m") and term.size >= LARGEST_SHARE_OF_A_LENGTH

    def unit_of_symbol(self) -> str:
        return self.unit
