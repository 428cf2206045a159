"""The trees that CMCs and permissible errors were read into before they shared a grammar."""

from dataclasses import dataclass
from decimal import Decimal

from budgets.engine.cmc.meaning import ASIDES
from instruments.engine.permissible.spelling import AnyTolerance, Side, read_sides
from labsite.metrology.errors import InputError
from labsite.metrology.sizes import grammar
from labsite.metrology.sizes.words import BASES

_OF = dict(zip(BASES, ("reading", "absolute", "range", "span", "normalising", "digits"), strict=True))


@dataclass(frozen=True)
class Term:
    size: Decimal
    of: str = "absolute"
    unit: str = ""
    share: Decimal = Decimal(1)


@dataclass(frozen=True)
class Limit:
    sums: tuple[tuple[Term, ...], ...]
    sign: int = 1


@dataclass(frozen=True)
class Permissible:
    lower: Limit | None
    upper: Limit | None


def parse(text: str, read_words: grammar.WordReader) -> grammar.Tree:
    return grammar.parse(ASIDES.sub("", text), read_words)


def read_permissible(typed: str) -> Permissible:
    return Permissible(*(_limit(side) if side else None for side in read_sides(typed)))


def _limit(side: Side) -> Limit:
    if side.weight_class:
        return Limit(((Term(Decimal(1), "weight", side.weight_class),),), side.sign)
    tree = AnyTolerance().parse(side.size)
    choices = tree.parts if isinstance(tree, grammar.Group) and tree.operation == "largest" else (tree,)
    return Limit(tuple(_sum(choice) for choice in choices), side.sign)


def _sum(tree: grammar.Tree) -> tuple[Term, ...]:
    if isinstance(tree, grammar.Group):
        if tree.operation != "sum":
            raise InputError("", "This is no sum. Use instruments.engine.permissible.limits_at.")
        return tuple(term for part in tree.parts for term in _sum(part))
    of = ("reading" if tree.is_of_reading else "number") if tree.symbol else _OF.get(tree.mark, "absolute")
    return (Term(tree.size, "ratio" if tree.is_bare_ratio else of, tree.unit),)
