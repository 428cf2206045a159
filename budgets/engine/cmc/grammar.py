"""The text of a CMC as a tree of numbers, units and symbols. What they mean is settled in `meaning`."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import NoReturn

from labsite.metrology.errors import InputError, excerpt
from labsite.metrology.sizes.functions import Operation
from labsite.metrology.sizes.quantities import take_number
from labsite.metrology.stated_k import K_NOTE, states_other_k
from labsite.metrology.translation import _

RELATIVE, ABSOLUTE = "\x01", "\x02"
NESTING = 10

_FLOOR = re.compile(
    r"[,;]? ?\(?\b(?:(?:but|jedoch|aber|но|але|проте|однак) )?(?:not (?:less|smaller|lower|better) than|no less than"
    r"|not below|at least|(?:with )?(?:a )?(?:minimum|floor)(?: of)?|min\.|(?<=[,;(] )min|(?<=\()min|mindestens|mind\."
    r"|nicht (?:kleiner|weniger|besser) als|nicht unter|не мен(?:ее|ьше)(?:,? чем)?|не менш[еа]?(?:,? ніж| за| від)?"
    r"|щонайменше|минимум|мінімум)(?!\w):? ?"
    r"|[,;]? ?\b(?:but|jedoch|но|але) (?:≥|(?:not|nicht|не) <) ?",
    re.IGNORECASE,
)
_WHICHEVER = re.compile(
    r"(?:the )?(?:greater|larger) of (.+) (?:or|and) (.+)"
    r"|(.+?),? (?:or|oder|или|або) (.+?)[,;]? \(?(?:whichever is (?:the )?(?:greater|larger|higher)"
    r"|(?:es gilt )?der größere wert(?: gilt)?"
    r"|(?:в зависимости от того, )?что больше|(?:залежно від того, )?що більше)\)?",
    re.IGNORECASE,
)
_BOUND = re.compile(
    r"[<≤>≥]|\bmax(?:\.|imum)?$"
    r"|^(?:up to|bis|до|max\.?(?! ?[(\[{]))\s|\b(?:less than|better than|below|under|at most|not more than"
    r"|or less|or better|kleiner|weniger|besser|unter|höchstens|менее|меньше|не более|не хуже|менше|не більше)\b",
    re.IGNORECASE,
)
_MARKS = [
    (re.compile(pattern, re.IGNORECASE), mark)
    for pattern, mark in (
        (rf"^(?:U|CMC) ?= ?|± ?|,? ?\(?{K_NOTE.pattern}\)?", ""),
        (r" ?parts? per million", " ppm"),
        (r" ?parts? (?:in|per) 1e(\d+)", rf"·1e-\1{RELATIVE}"),
        (
            r"·? ?(?<![^\W\d])(?:(?:of )?(?:the )?(?:rdg|reading|(?:measured |indicated |nominal )?value"
            r"|output|setting)|rel(?:ative?)?|(?:vom |des )?messwert(?:e?s)?|v\. ?mw?|отн|відн"
            r"|(?:от|від) (?:(?:измер|вимір)\w+ )?(?:показ\w*|значен\w+|величин\w+))(?!\w)\.?",
            RELATIVE,
        ),
        (r" ?\b(?:abs(?:olute?)?|абс)\b\.?", ABSOLUTE),
    )
]
_OF_RANGE = re.compile(
    r"\b(?:f\.? ?s\b|full.scale|range|rng|span|digits?|counts?|lsd|v\. ?e\b|endwert|впи|диапазон|діапазон|шкал|емр)",
    re.IGNORECASE,
)
_FUNCTION = re.compile(r"(Q|max|Max|MAX|√|sqrt|SQRT) ?[(\[{]")
_WORDS = re.compile(r"(?:[mc]mH2O|\^-?\d|(?<=m)[23]\b|/\([^\d()]+\)|(?!Q ?\[|√|sqrt|/ ?\d)[^\d+\-,;()\[\]{}\x01\x02])+")


@dataclass(frozen=True)
class Product:
    size: Decimal = Decimal(1)
    unit: str = ""
    symbol: str = ""
    mark: str = ""
    # Whether the unit stands behind a bracket, for all the terms in it.
    shares_unit: bool = False


@dataclass(frozen=True)
class Group:
    operation: Operation
    parts: tuple["Product | Group", ...]


Tree = Product | Group
WordReader = Callable[[str, bool], Product]


def split_floor(text: str) -> list[str]:
    """The CMC's alternatives, of which the largest applies."""
    found = _WHICHEVER.fullmatch(text)
    parts = list(filter(None, found.groups())) if found else _FLOOR.split(text)
    if len(parts) > 1 and parts[-1].count(")") > parts[-1].count("("):
        parts[-1] = parts[-1].removesuffix(")")
    for part in parts:
        if _BOUND.search(part):
            raise InputError("", _("A CMC is never “less than” or “up to” a figure. State the figure itself."))
        if states_other_k(part):
            raise InputError("", _("A CMC is stated for about 95 %. Put another coverage factor in the remarks."))
        if found := _OF_RANGE.search(part):
            cause = _("How much is “%(word)s” here? It depends on the device, so write that term as a value.")
            raise InputError("", cause % {"word": found[0]})
    return parts


def split_span(text: str) -> tuple[str, str] | None:
    """The two figures of "0.1 mg to 0.5 mg" or "(0.1 to 0.5) mg"."""
    text = re.sub(r"^(?:± ?|(?:from|von|от|від) )", "", text, flags=re.IGNORECASE)
    if found := re.fullmatch(r"\(([^()]+)\) ?([^()]*)", text):
        text = f"{found[1]} {found[2]}"
    parts = re.split(r" ?(?:\b(?:to|bis|до)\b|…|\.{2,3}|÷|(?<![eEеЕ^])-) ?(?=\d)", text)
    return (parts[0], parts[1]) if len(parts) == 2 and parts[0] else None


def parse(text: str, read_words: WordReader) -> Tree:
    marked = text
    for pattern, mark in _MARKS:
        marked = pattern.sub(mark, marked)
    parser = _Parser(text, marked.strip(), read_words)
    tree = parser.sum(0)
    return parser.refuse() if parser.rest or not re.search(r"\d", marked) else tree


class _Parser:
    def __init__(self, typed: str, text: str, read_words: WordReader) -> None:
        self.typed, self.rest, self.read_words = typed, text, read_words

    def refuse(self) -> NoReturn:
        cause = _("“%(text)s” cannot be read as a CMC. Write it like 5 µV/V + 0.4 µV, (58 + 0.25L) µin or Q[a, b·L].")
        raise InputError("", cause % {"text": excerpt(self.typed)})

    def take(self, pattern: str | re.Pattern[str]) -> str:
        found = re.match(pattern, self.rest)
        if found:
            self.rest = self.rest[found.end() :].lstrip()
        return found[0] if found else ""

    def sum(self, depth: int) -> Tree:
        parts = [self.product(depth)]
        while self.take(r"\+"):
            parts.append(self.product(depth))
        return parts[0] if len(parts) == 1 else Group("sum", tuple(parts))

    def product(self, depth: int) -> Tree:
        tree = self.factor(depth, multiplied=False) or self.refuse()
        while True:
            if self.take(r"/ ?(?=\d)"):
                divisor, self.rest = take_number(self.rest)
                tree = self.times(tree, Product(1 / (divisor or self.refuse())))
                continue
            multiplied = bool(self.take("·"))
            if not multiplied and re.match(r"[.\d]|²|\^2", self.rest):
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
        if mark := self.take(f"[{RELATIVE}{ABSOLUTE}]"):
            return Product(mark=mark)
        if re.match(r"\.?\d", self.rest):
            number, self.rest = take_number(self.rest)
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
        if (one.unit and other.unit) or (one.symbol and other.symbol) or (one.mark and other.mark):
            self.refuse()
        shares_unit = one.shares_unit or (shared and bool(other.unit))
        return Product(
            one.size * other.size,
            one.unit or other.unit,
            one.symbol or other.symbol,
            one.mark or other.mark,
            shares_unit,
        )
