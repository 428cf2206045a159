"""The text of a size as a tree of numbers, units and symbols. What they mean is settled in `meaning`."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import NoReturn

from labsite.metrology import limits
from labsite.metrology.errors import InputError, excerpt
from labsite.metrology.numerals import EXACT
from labsite.metrology.sizes.functions import Operation
from labsite.metrology.sizes.quantities import is_share, take_number
from labsite.metrology.sizes.words import (
    ABSOLUTE,
    BASES,
    DIGITS,
    FLOOR,
    OF,
    RELATIVE,
    SHARES,
    SIGNS,
    WHICHEVER,
    with_marks,
)
from labsite.metrology.translation import _
from labsite.metrology.units import parse_unit

NESTING = 10

_FUNCTION = re.compile(r"(Q|max|Max|MAX|√|sqrt|SQRT) ?[(\[{]")
_WORDS = re.compile(
    r"(?:[mc]mH2O|\^[-+]?\d|(?<=[^\W\d])(?:[23]|-[1-4])\b(?![.,]\d)|^1(?=/[^\d ])|/\((?:\^\d|[^\d()])+\)"
    rf"|(?!Q ?\[|√|sqrt|/ ?\d)[^\d+\-,;()\[\]{{}}{SIGNS}])+"
)


@dataclass(frozen=True)
class Product:
    size: Decimal = Decimal(1)
    unit: str = ""
    symbol: str = ""
    mark: str = ""
    # Whether the unit stands behind a bracket, for all the terms in it.
    shares_unit: bool = False
    # As typed, where any letter is read as x.
    letter: str = ""

    @property
    def is_bare_ratio(self) -> bool:
        """A share that does not say of what."""
        return bool(self.unit) and is_share(self.unit) and not (self.mark or self.symbol or "%RH" in self.unit)

    @property
    def is_of_reading(self) -> bool:
        return self.mark == RELATIVE or self.is_bare_ratio or (bool(self.symbol) and is_share(self.unit))


@dataclass(frozen=True)
class Group:
    operation: Operation
    parts: tuple["Product | Group", ...]


Tree = Product | Group
WordReader = Callable[[str, bool], Product]


def terms_of(tree: Tree) -> list[Product]:
    return [tree] if isinstance(tree, Product) else [term for part in tree.parts for term in terms_of(part)]


def split_bracket(text: str) -> tuple[str, str]:
    """What stands in a leading bracket, and what follows it. Both are empty if there is none."""
    depth = 0
    for place, sign in enumerate(text if text.startswith(("(", "[")) else ""):
        depth += (sign in "([") - (sign in ")]")
        if not depth:
            return text[1:place].strip(), text[place + 1 :].strip(" ,")
    return "", ""


def split_floor(text: str) -> list[str]:
    """The alternatives, of which the largest applies."""
    inside, behind = split_bracket(text.lstrip("± "))
    whole = inside if inside and not behind else text
    found = WHICHEVER.fullmatch(whole)
    parts = list(filter(None, found.groups())) if found else FLOOR.split(whole)
    if parts[-1].count(")") > parts[-1].count("("):
        parts[-1] = parts[-1].removesuffix(")")
    return parts if len(parts) > 1 else [text]


def parse(text: str, read_words: WordReader) -> Tree:
    """`read_words` tells units from symbols, and is told whether a sign of multiplication stands before them."""
    trees = tuple(_Parser(part, read_words).whole() for part in split_floor(text))
    return trees[0] if len(trees) == 1 else Group("largest", trees)


class _Parser:
    def __init__(self, typed: str, read_words: WordReader) -> None:
        self.typed, self.rest, self.read_words = typed, with_marks(typed), read_words
        self.numbers = 0

    def refuse(self) -> NoReturn:
        cause = _(
            "“%(text)s” cannot be read. Write it like 0.02 mm, 0.01 %% of reading + 0.2 g, (58 + 0.25L) µin "
            "or Q[10 nm, 0.4e-6·L]."
        )
        raise InputError("", cause % {"text": excerpt(self.typed)})

    def whole(self) -> Tree:
        tree = self.sum(0)
        for term in terms_of(tree):
            if (term.mark in SHARES and not is_share(term.unit)) or (term.mark == DIGITS and term.unit):
                self.refuse()
        return self.refuse() if self.rest or not re.search(r"\d", self.typed) else tree

    def take(self, pattern: str | re.Pattern[str]) -> str:
        found = re.match(pattern, self.rest)
        if found:
            self.rest = self.rest[found.end() :].lstrip()
        return found[0] if found else ""

    def sum(self, depth: int) -> Tree:
        parts: list[Tree] = []
        while not parts or self.take(r"\+"):
            before = self.numbers
            parts.append(self.product(depth))
            # A unit alone, such as "S-1", is no term. The L of "(2 + L/300) µm" is yet to become a symbol.
            term = terms_of(parts[-1])[0]
            if self.numbers == before and not (term.symbol or (depth and len(term.unit) == 1)):
                self.refuse()
        return parts[0] if len(parts) == 1 else Group("sum", tuple(parts))

    def product(self, depth: int) -> Tree:
        tree = self.factor(depth, multiplied=False) or self.refuse()
        while True:
            if self.take(r"/ ?(?=\d)"):
                divisor, self.rest = take_number(self.rest)
                tree = self.times(tree, Product(EXACT.divide(1, divisor or self.refuse())))
                continue
            if self.take(OF):  # 0.5 % of 10 V
                if isinstance(tree, Group) or not (tree.unit and is_share(tree.unit)):
                    self.refuse()
                share = replace(tree, size=EXACT.multiply(tree.size, parse_unit(tree.unit).factor), unit="")
                return self.times(self.times(share, Product(mark=ABSOLUTE)), self.product(depth + 1))
            if self.numbers and self.take("1$"):  # the unit of a pure number
                return self.times(tree, Product(unit="1"))
            multiplied = bool(self.take("·"))
            if not multiplied and re.match(r"(?!1/[^\d ])[.\d]|²|\^2", self.rest):
                return tree
            factor = self.factor(depth, multiplied)
            if factor is None:
                return self.refuse() if multiplied else tree
            tree = self.times(tree, factor)

    def factor(self, depth: int, multiplied: bool) -> Tree | None:
        if depth > NESTING:
            self.refuse()
        if name := self.take(_FUNCTION):
            return self.root(depth + 1) if name[0] in "√sS" else self.arguments(name[0] == "Q", depth + 1)
        if self.take(r"[(\[]"):
            return self.closed(self.sum(depth + 1))
        if mark := self.take("|".join(BASES)):
            return Product(mark=mark)
        if re.match(r"(?!1/[^\d ])\.?\d", self.rest):
            number, self.rest = take_number(self.rest)
            self.numbers += 1
            return Product(self.refuse() if number is None else number)
        found = _WORDS.match(self.rest)
        if not found or not (words := found[0].rstrip(" ·")):
            return None
        self.rest = self.rest[len(words) :].lstrip()
        return self.read_words(words, multiplied)

    def closed(self, tree: Tree) -> Tree:
        return tree if self.take(r"[)\]}]") else self.refuse()

    def arguments(self, in_quadrature: bool, depth: int) -> Tree:
        parts = [self.sum(depth)]
        while self.take("[,;]"):
            parts.append(self.sum(depth))
        if len(parts) < 2:
            self.refuse()
        return self.closed(Group("quadrature" if in_quadrature else "largest", tuple(parts)))

    def root(self, depth: int) -> Tree:
        """√(a² + b²), where each square is of a number or a bracket."""
        parts: list[Tree] = []
        while not parts or self.take(r"\+"):
            parts.append(self.factor(depth, multiplied=False) or self.refuse())
            if not self.take(r"²|\^2(?!\d)"):
                self.refuse()
        return self.closed(Group("quadrature", tuple(parts)))

    def times(self, one: Tree, other: Tree, shared: bool = False) -> Tree:
        """A factor goes into every term of a sum, a Q[…] or a max(…) alike."""
        if isinstance(other, Group):
            return self.refuse() if isinstance(one, Group) else self.times(other, one)
        if isinstance(one, Group):
            return replace(one, parts=tuple(self.times(part, other, shared=True) for part in one.parts))
        if shared and one.unit and other.unit and not one.symbol:  # the m of "(1 + 2m) mg" is no metre
            one = replace(one, unit="", symbol=one.unit)
        size = EXACT.multiply(one.size, other.size)
        is_repeated = (one.unit and other.unit) or (one.symbol and other.symbol) or (one.mark and other.mark)
        if is_repeated or abs(size.adjusted()) > 2 * limits.DECIMAL_EXPONENT:
            self.refuse()
        shares_unit = one.shares_unit or (shared and bool(other.unit))
        unit, symbol, mark = one.unit or other.unit, one.symbol or other.symbol, one.mark or other.mark
        return Product(size, unit, symbol, mark, shares_unit, one.letter or other.letter)
