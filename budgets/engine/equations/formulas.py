"""Formulas, parsed to a tree. Nothing here is ever passed to `eval`."""

import re
import unicodedata
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import NoReturn

from labsite.metrology import limits
from labsite.metrology.caching import remembered
from labsite.metrology.errors import InputError, excerpt
from labsite.metrology.numerals import FROM_SUPERSCRIPT, SUPERSCRIPTS, parse_number, split_number
from labsite.metrology.translation import _
from labsite.metrology.units import parse_unit


@dataclass(frozen=True, slots=True)
class Constant:
    number: Decimal
    unit: str
    text: str
    mark: str | None = None  # "point" or "difference", on a temperature


@dataclass(frozen=True, slots=True)
class Name:
    text: str


@dataclass(frozen=True, slots=True)
class Chain:
    """A run of + and −, or of * and /. It is flat, so a sum of 1,000 inputs is not 1,000 levels deep."""

    first: "Node"
    rest: tuple[tuple[str, "Node"], ...]

    @property
    def is_sum(self) -> bool:
        return self.rest[0][0] in "+-"


@dataclass(frozen=True, slots=True)
class Call:
    """A function, one of the document's tables, or the operators "neg" and "^"."""

    function: str
    arguments: tuple["Node", ...]


@dataclass(frozen=True, slots=True)
class Comparison(Call):
    """The first argument of `if`. Its function is one of RELATIONS, and its arguments are the two sides."""


Node = Constant | Name | Chain | Call


@dataclass(frozen=True, slots=True)
class Equation:
    name: str
    formula: Node
    numbers: frozenset[float] = frozenset()  # those that are written bare


_TRIGONOMETRIC = ("sin", "cos", "tan", "asin", "acos", "atan", "atan2")
FUNCTIONS = (
    *("sqrt", "exp", "ln", "log10", "abs", "min", "max", "kelvin", *_TRIGONOMETRIC),
    *("if", "sign", "floor", "ceil", "solve", "complex", "polar", "real", "imag", "arg", "conj"),
    *(f"{kind}_type_{letter}" for letter in "BEJKNRST" for kind in ("emf", "t")),
    *("its90_wr", "its90_t", "water_density", "vapour_over_water", "vapour_over_ice"),
    *("its90_t_polynomial", "iec60751_w", "iec60751_t", "sonntag_over_water", "sonntag_over_ice"),
    *("enhancement_over_water", "enhancement_over_ice"),
)
RELATIONS = ("<", "<=", ">", ">=")
_ARGUMENTS = {"atan2": 2, "complex": 2, "polar": 2, "if": 3, "solve": 3}
_ARGUMENTS |= {"enhancement_over_water": 2, "enhancement_over_ice": 2}
_MARK = re.compile(r"[\s,](?:temperature:\s*)?(point|difference)$")

_SIGNS = {"−": "-", "–": "-", "·": "*", "⋅": "*", "×": "*", "**": "^", "≤": "<=", "≥": ">="}
_TOKEN = re.compile(
    rf"""(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+−]?[0-9]+)?)
        |(?P<constant>\[[^\[\]]*\])
        |(?P<raised>[⁻⁺]?[{SUPERSCRIPTS[:10]}]+)
        |(?P<sign>\*\*|[<>]=?|[-+*/^(),=−–·⋅×≤≥])""",
    re.VERBOSE,
)


def _in_name(character: str) -> bool:
    if character.isascii():
        return character.isalnum() or character == "_"
    return unicodedata.category(character)[0] in "LM" or character in "₀₁₂₃₄₅₆₇₈₉∆"


@remembered
def is_name(text: str) -> bool:
    """Letters of any alphabet, digits and _, not starting with a digit."""
    return 0 < len(text) <= limits.NAME_LENGTH and not text[0].isdigit() and all(map(_in_name, text))


def _tokens(text: str) -> Iterator[tuple[str, str, int]]:
    position = 0
    while position < len(text):
        end = position + 1
        if found := _TOKEN.match(text, position):
            yield str(found.lastgroup), _SIGNS.get(found[0], found[0]), position
            end = found.end()
        elif _in_name(text[position]):
            while end < len(text) and _in_name(text[end]):
                end += 1
            yield "name" if is_name(text[position:end]) else "other", text[position:end], position
        elif not text[position].isspace():
            yield "other", text[position], position
        position = end
    yield "end", "", position


class _Parser:
    def __init__(
        self, text: str, arguments: Mapping[str, int] | None = None, open_ended: Collection[str] = ("min", "max")
    ) -> None:
        self.arguments, self.open_ended = arguments or _ARGUMENTS, open_ended
        if len(text) > limits.FORMULA_LENGTH:
            raise InputError("", _("A formula has at most %(limit)s characters.") % {"limit": limits.FORMULA_LENGTH})
        self.tokens = _tokens(text)
        self.depth = 0
        self.kind, self.text, self.position = next(self.tokens)

    def advance(self) -> str:
        text = self.text
        self.kind, self.text, self.position = next(self.tokens, ("end", "", self.position))
        return text

    def take(self, sign: str) -> bool:
        return self.kind == "sign" and self.text == sign and bool(self.advance())

    def refuse(self) -> NoReturn:
        if self.kind == "end":
            raise InputError("", _("The formula ends too early: a value or a closing bracket is missing."))
        if self.text == ",":
            cause = _("Unexpected “,” at character %(position)s. In a formula the decimal sign is the point.")
        elif self.text in RELATIONS:
            cause = _("Unexpected “%(text)s” at character %(position)s. One comparison stands in if(a < b, x, y).")
        elif self.kind != "sign" or self.text == "(":
            cause = _(
                "Unexpected “%(text)s” at character %(position)s. Write * for every product, "
                "and a constant with its unit in square brackets: [1.2 kg/m^3]."
            )
        else:
            cause = _("Unexpected “%(text)s” at character %(position)s.")
        raise InputError("", cause % {"text": excerpt(self.text), "position": self.position + 1})

    def whole(self) -> Node:
        node = self.sum()
        return node if self.kind == "end" else self.refuse()

    def sum(self) -> Node:
        first, rest = self.product(), []
        while self.text in ("+", "-"):
            rest.append((self.advance(), self.product()))
        return Chain(first, tuple(rest)) if rest else first

    def product(self) -> Node:
        first, rest = self.signed(), []
        while self.text in ("*", "/"):
            rest.append((self.advance(), self.signed()))
        return Chain(first, tuple(rest)) if rest else first

    def signed(self) -> Node:
        """-x^2 is -(x^2), and a^b^c is a^(b^c)."""
        self.depth += 1
        if self.depth > limits.FORMULA_NESTING:
            cause = _("The formula is nested more than %(limit)s levels deep.")
            raise InputError("", cause % {"limit": limits.FORMULA_NESTING})
        node: Node
        if self.take("-"):
            node = Call("neg", (self.signed(),))
        elif self.take("+"):
            node = self.signed()
        else:
            node = self.atom()
            if self.kind == "raised":
                power = self.advance().translate(FROM_SUPERSCRIPT)
                node = Call("^", (node, Constant(parse_number(power), "", power)))
            elif self.take("^"):
                node = Call("^", (node, self.signed()))
        self.depth -= 1
        return node

    def atom(self) -> Node:
        if self.kind == "number":
            text = self.advance()
            return Constant(parse_number(text), "", text)
        if self.kind == "constant":
            return _bracketed(self.advance())
        if self.kind == "name":
            name = self.advance()
            return self.call(name) if self.take("(") else Name(name)
        if not self.take("("):
            self.refuse()
        node = self.sum()
        return node if self.take(")") else self.refuse()

    def call(self, function: str) -> Node:
        if function == "neg":  # the tree's own name for a minus sign
            raise no_function(function)
        if function == "log":
            raise InputError("", _("“log” has two meanings. Write ln or log10."))
        if function not in FUNCTIONS and self.kind == "other":
            raise no_function(function)
        arguments = [self.comparison() if function == "if" else self.sum()]
        while self.take(","):
            arguments.append(self.sum())
        if not self.take(")"):
            self.refuse()
        wanted = max(2, len(arguments)) if function in self.open_ended else self.arguments.get(function, 1)
        if len(arguments) != wanted:
            if function not in FUNCTIONS and function not in self.arguments:
                raise no_function(function)
            cause = _(
                "%(name)s takes %(wanted)s argument(s), not %(given)s. In a formula the decimal sign is the point."
            )
            raise InputError("", cause % {"name": function, "wanted": wanted, "given": len(arguments)})
        return Call(function, tuple(arguments))

    def comparison(self) -> Node:
        left = self.sum()
        if self.text not in RELATIONS:
            raise InputError("", _("“if” starts with a comparison by <, <=, > or >=, as in if(a < b, x, y)."))
        return Comparison(self.advance(), (left, self.sum()))


def no_function(name: str) -> InputError:
    """Only a document knows its tables, so a call with one argument is checked when it is bound."""
    cause = _("“%(name)s” is not a function. Write * for a product; the functions are %(functions)s.")
    listed = dict.fromkeys(re.sub("_type_.", "_type_K", each) for each in FUNCTIONS)
    return InputError("", cause % {"name": name, "functions": ", ".join(listed)})


def split_mark(text: str) -> tuple[str, str | None]:
    """“25 °C point” as the quantity and its mark."""
    found = _MARK.search(text)
    return (text[: found.start()].rstrip(", "), found[1]) if found else (text, None)


def _bracketed(text: str) -> Constant:
    quantity, mark = split_mark(text[1:-1].strip())
    number, unit = split_number(quantity)
    if number is None:
        cause = _("“%(text)s” is not a constant. Square brackets hold a number and its unit: [1.2 kg/m^3].")
        raise InputError("", cause % {"text": excerpt(text)})
    parse_unit(unit)
    return Constant(number, unit, text, mark)


@remembered
def parse_formula(text: str) -> Node:
    return _Parser(text).whole()


def parse_with_functions(text: str, arguments: Mapping[str, int], open_ended: Collection[str]) -> Node:
    """A formula or one comparison, for a reader with functions of its own. Those `open_ended` take two or more."""
    parser = _Parser(text, arguments, open_ended)
    node = parser.sum()
    if parser.text in RELATIONS:
        node = Comparison(parser.advance(), (node, parser.sum()))
    return node if parser.kind == "end" else parser.refuse()


@remembered
def parse_equation(text: str) -> Equation:
    parser = _Parser(text)
    name = parser.advance() if parser.kind == "name" else ""
    if not name or not parser.take("="):
        raise InputError("", _("An equation is the result's name, then =, then a formula: y = a + b."))
    formula = parser.whole()
    bare = (leaf for leaf in leaves(formula) if isinstance(leaf, Constant) and not leaf.text.startswith("["))
    return Equation(name, formula, frozenset(float(leaf.number) for leaf in bare))


def leaves(node: Node) -> Iterator[Constant | Name]:
    """In order of appearance."""
    if isinstance(node, Chain):
        yield from leaves(node.first)
        for _sign, operand in node.rest:
            yield from leaves(operand)
    elif isinstance(node, Call):
        for argument in node.arguments:
            yield from leaves(argument)
    else:
        yield node


def calls_in(node: Node) -> Iterator[str]:
    """The functions and tables that it calls."""
    if isinstance(node, Chain):
        for operand in (node.first, *(operand for _sign, operand in node.rest)):
            yield from calls_in(operand)
    elif isinstance(node, Call):
        yield node.function
        for argument in node.arguments:
            yield from calls_in(argument)


def names_in(node: Node) -> list[str]:
    return list(dict.fromkeys(leaf.text for leaf in leaves(node) if isinstance(leaf, Name)))


@remembered
def parse_size(text: str) -> Node:
    """A quantity or, where an operator follows the number or there is no number to start with, a formula."""
    text = text.removeprefix("±").lstrip()
    number, rest = split_number(text)
    if number is None or (rest and rest[0] in "+-*/^−–·⋅×"):
        return parse_formula(text)
    if re.search(r"(?<![(^*])\+|\s[-−–]\s", rest):
        cause = _("“%(text)s” is a sum, so write it as a formula, with units in square brackets: [0.1 %%]*x + [2 mV].")
        raise InputError("", cause % {"text": excerpt(text)})
    parse_unit(rest)
    return Constant(number, rest, text)
