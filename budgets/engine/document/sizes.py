"""The size of an uncertainty component: a quantity, a formula, or a sum as data sheets write it."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import lru_cache, partial, reduce
from typing import NoReturn

from budgets.engine.document.inputs import Input
from budgets.engine.document.questions.ratio_units import is_plain_share
from budgets.engine.equations import temperatures
from budgets.engine.equations.binding import Binder
from budgets.engine.equations.formulas import Chain, Constant, Name, Node, calls_in, leaves, parse_size
from budgets.engine.equations.lookups import Table
from budgets.engine.equations.operands import operand_in
from budgets.engine.equations.tape import LITERAL, Tape
from labsite.metrology.arrays import Values
from labsite.metrology.errors import InputError, at, excerpt
from labsite.metrology.numerals import EXACT, as_text
from labsite.metrology.quantities import parse_quantity
from labsite.metrology.sizes.functions import Combination, Function, LinearTerm
from labsite.metrology.sizes.grammar import Product, terms_of
from labsite.metrology.sizes.meaning import Context, ask
from labsite.metrology.sizes.quantities import is_share, zero_of
from labsite.metrology.sizes.words import ABSOLUTE
from labsite.metrology.translation import _
from labsite.metrology.units import NUMBER, TEMPERATURE, Dimension, Power, Unit, describe, parse_unit

_GIVE_ANGLES = frozenset({"asin", "acos", "atan", "atan2", "arg"})


@dataclass(frozen=True, slots=True)
class Size:
    amount: float  # at the inputs' estimates, in coherent SI units
    constant: float = 0.0
    slot: int | None = None  # of its formula; the constant serves if there is none
    relative_to: int | None = None
    needs_zero_or_one: bool = False  # a ratio on a bare number, which at any other value must say what it means

    def at(self, values: list[Values]) -> Values:
        """With the inputs at other values."""
        size = self.constant if self.slot is None else values[self.slot]
        return size if self.relative_to is None else size * abs(values[self.relative_to])


def fixed_size(amount: float) -> Size:
    return Size(amount, amount)


@dataclass(frozen=True, slots=True)
class _Typed:
    """A size before it is related to its input."""

    text: str
    value: Decimal
    dimension: Dimension
    angles: frozenset[Power]  # the powers of the radian among its units
    is_ratio: bool  # written with %, ppm or the like
    is_bare: bool  # written with no unit at all
    slot: int | None = None
    scales_with_bare_input: bool = False


@lru_cache(maxsize=4096)
def _of_constant(node: Constant) -> _Typed:
    unit = parse_unit(node.unit)
    value = EXACT.multiply(node.number, unit.factor)
    return _Typed(node.text, value, unit.dimension, frozenset({unit.angle}), unit.is_ratio, unit.is_bare)


class _OfInput(Context):
    """x is the input that the component belongs to."""

    def __init__(self, owner: Input, inputs: Mapping[str, Input]) -> None:
        super().__init__(owner.unit_text, owner.unit_text)
        self.owner, self.inputs = owner, inputs
        self.terms: list[Product] = []

    def check_shares(self, terms: list[Product]) -> None:
        """Put off until the text is known to be a sum, so that the question is not taken for a fault of syntax."""
        self.terms = terms

    def term(self, term: Product) -> LinearTerm:
        return super().term(replace(term, mark=ABSOLUTE) if self._is_floor(term) else term)

    def _is_floor(self, term: Product) -> bool:
        """The 0.1 µV/V of “0.01 % of reading + 0.1 µV/V”, on an input in mV/V."""
        own = self.owner.unit
        if not (own.is_ratio and term.is_bare_ratio and len(self.terms) > 1):
            return False
        unit = parse_unit(term.unit)
        if is_plain_share(unit):
            return unit == own and any(each.is_of_reading and not each.is_bare_ratio for each in self.terms)
        return unit == own or (own.factor < 1 and not is_plain_share(own))

    def is_symbol(self, word: str, is_certain: bool = False) -> bool:
        return word == self.owner.name if word in self.inputs else super().is_symbol(word)

    def is_surely_share(self, ratio: Product) -> bool:
        return not (is_share(self.unit) or zero_of(self.unit))

    def sum_in(self, text: str) -> Function | None:
        """None for what is more likely a faulty formula: one with a decimal comma, or one that names another input."""
        for spelling in (text, re.sub(r"(?<=\d),(?=\d)", ".", text)):
            with suppress(InputError):
                parse_size(spelling.strip())
                return None
        try:
            tree = self.parse(text)
        except InputError:
            return None
        if any(term.unit in self.inputs and not self.fits(term.unit) for term in terms_of(tree)):
            return None
        if not self.owner.unit.is_ratio:  # on a ratio, each term is asked about by itself
            super().check_shares(self.terms)
        return self.uncertainty(tree)

    def unit_of_symbol(self) -> str:
        """A procedure gives the input other values, perhaps in other units."""
        cause = _("In which unit is %(symbol)s? Say so behind the size, as in “, %(symbol)s in %(unit)s”.")
        return ask(cause, symbol=self.symbol, unit=self.unit) if self.unit else ""


class SizeReader:
    """Owns the tape, on which the inputs come first and the sizes' formulas and the model follow."""

    def __init__(
        self, inputs: Sequence[Input], warn: temperatures.Warn, tables: Mapping[str, Table] | None = None
    ) -> None:
        self.inputs = {each.name: each for each in inputs}
        self.warn = warn
        self.tape = Tape([each.estimate for each in inputs], [each.is_uncertain for each in inputs])
        self.operands = {
            each.name: operand_in(
                each.unit,
                each.slot,
                temperatures.of_quantity(each.name, each.unit, self.tape.estimates[each.slot], each.mark),
            )
            for each in inputs
        }
        self.binder = Binder(self.tape, self.operands, warn, "size", tables)

    def of(self, owner: Input, value: object, relative: bool | None = None, *, signed: bool = False) -> Size:
        try:
            typed = self._read(value, signed=signed)
        except InputError:
            if relative or not isinstance(value, str) or not (function := _OfInput(owner, self.inputs).sum_in(value)):
                raise
            return self._of_sum(owner, function, value)
        unstated = relative is None and typed.is_ratio and owner.unit.is_bare
        if relative is None:
            relative = _is_relative(typed, owner)
        constant = float(typed.value)
        if not relative:
            _check_fits(typed, owner.unit, owner.unit_text)
            return Size(constant, constant, typed.slot, needs_zero_or_one=unstated)
        _refuse_share_of_level(owner)
        if typed.dimension != NUMBER or typed.angles == {1}:
            cause = _("“%(size)s” is marked as relative, so it must be a ratio such as 0.1 %% or 5 ppm.")
            raise InputError("", cause % {"size": excerpt(typed.text)})
        if not owner.number and typed.value:
            text = _("%(name)s is zero, so its relative uncertainty of %(size)s is zero too.")
            self.warn(text % {"name": owner.name, "size": excerpt(typed.text)})
        return Size(float(EXACT.multiply(typed.value, owner.estimate.copy_abs())), constant, typed.slot, owner.slot)

    def _of_sum(self, owner: Input, function: Function, text: str) -> Size:
        tape = self.tape

        def put(part: Function) -> int:
            if isinstance(part, LinearTerm):
                if not part.slope:
                    return tape.constant(EXACT.multiply(part.constant, owner.unit.factor))
                _refuse_share_of_level(owner)
                x = tape.apply("abs", self.binder.shifted(owner.slot, EXACT.multiply(part.shift, owner.unit.factor)))
                return tape.apply("*", tape.constant(part.slope), x)
            assert isinstance(part, Combination)
            slots = [put(each) for each in part.parts]
            if part.operation != "quadrature":
                return reduce(partial(tape.apply, "+" if part.operation == "sum" else "max"), slots)
            return tape.apply("sqrt", reduce(partial(tape.apply, "+"), [tape.apply("square", each) for each in slots]))

        try:
            slot = put(function)
        except ArithmeticError:
            raise InputError("", _("The converted number is too large.")) from None
        amount, is_fixed = float(tape.estimates[slot]), tape.degrees[slot] == LITERAL
        if not (is_fixed or owner.number):
            warning = _("%(name)s is zero, so the part of “%(size)s” that grows with it is zero too.")
            self.warn(warning % {"name": owner.name, "size": excerpt(text)})
        return Size(amount, amount, None if is_fixed else slot)

    def in_unit(self, value: object, unit_text: str) -> float:
        typed, unit = self._read(value, signed=False), parse_unit(unit_text)
        _check_fits(typed, unit, unit_text)
        return float(EXACT.divide(typed.value, unit.factor))

    def _read(self, value: object, *, signed: bool) -> _Typed:
        text = as_text(value)
        if not text:
            raise InputError("", _("A number is missing."))
        node = parse_size(text)
        typed = self._quantity(node) if isinstance(node, Constant) else self._formula(text, node)
        if typed.value < 0 and not signed:
            cause = _("“%(size)s” is negative, which a size cannot be. Around a value that may be, write abs().")
            raise InputError("", cause % {"size": excerpt(text)})
        return typed

    def _quantity(self, node: Constant) -> _Typed:
        unit = parse_unit(node.unit)
        if unit.symbols & {"%", "ppm", "ppb", "‰"} and not node.text.startswith("["):
            for name in unit.symbols & self.inputs.keys() if "/" not in node.unit else ():
                cause = _("In “%(size)s”, %(name)s may be the input or a unit. Write a formula: [0.5 %%]*%(name)s.")
                raise InputError("", cause % {"size": excerpt(node.text), "name": name})
        return _of_constant(node)

    def _formula(self, text: str, node: Node) -> _Typed:
        operand = self.binder.bind_size(node)
        named = [self.inputs[leaf.text].unit for leaf in leaves(node) if leaf.text in self.inputs]
        named += [self.binder.tables[call].y.unit for call in calls_in(node) if call in self.binder.tables]
        units = named + [parse_unit(leaf.unit) for leaf in leaves(node) if isinstance(leaf, Constant)]
        for name in dict.fromkeys(_signed_names(node)):
            if name in self.inputs and self.inputs[name].number < 0 and isinstance(node, Chain) and node.is_sum:
                warning = _("%(name)s is negative, which makes the size “%(size)s” smaller. Was abs(%(name)s) meant?")
                self.warn(warning % {"name": name, "size": excerpt(text)})
        angles = {unit.angle for unit in units if unit.angle}
        is_ratio = operand.dimension == NUMBER and not angles and any(unit.is_ratio for unit in units)
        is_bare = all(unit.is_bare for unit in units)
        return _Typed(
            text,
            self.tape.estimates[operand.slot],
            operand.dimension,
            # Angles come and go in a formula (L*theta, d/L), so only plain numbers and ratios are certainly none.
            frozenset({0} if (is_bare or is_ratio) and _GIVE_ANGLES.isdisjoint(calls_in(node)) else {0, 1, *angles}),
            is_ratio,
            is_bare,
            None if self.tape.degrees[operand.slot] == LITERAL else operand.slot,
            any(unit.is_bare for unit in named),
        )


def _signed_names(node: Node) -> Iterator[str]:
    """Names whose sign reaches the formula's value."""
    if isinstance(node, Name):
        yield node.text
    elif isinstance(node, Chain):
        for operand in (node.first, *(operand for _sign, operand in node.rest)):
            yield from _signed_names(operand)


def _is_relative(typed: _Typed, owner: Input) -> bool:
    """What a ratio means where the document does not say."""
    unit = owner.unit
    if not typed.is_ratio or unit.is_ratio:
        return False
    if unit.is_bare:
        if typed.scales_with_bare_input or owner.number in (0, 1):
            return False
        _refuse_unstated(_("a bare number"), typed, owner)
    if unit.dimension == TEMPERATURE and unit.scale != "K" and owner.mark != "difference" and not unit.difference:
        _refuse_unstated(_("a temperature in %(scale)s") % {"scale": unit.scale}, typed, owner)
    return True


def _refuse_share_of_level(owner: Input) -> None:
    if owner.unit.level:
        cause = _("%(name)s is a level, so its size is in dB. 1 %% of a power is 0.043 dB, and of a voltage 0.086 dB.")
        raise InputError("", cause % {"name": owner.name})


def _refuse_unstated(kind: str, typed: _Typed, owner: Input) -> NoReturn:
    cause = _(
        "%(name)s is %(kind)s, so “%(size)s” has two meanings. Add “relative: true” for a fraction of the number "
        "as written, or state the size absolutely (“relative: false”)."
    )
    raise InputError("", cause % {"name": owner.name, "kind": kind, "size": excerpt(typed.text)})


def _check_fits(typed: _Typed, unit: Unit, unit_text: str) -> None:
    # A bare number is a radian, and a bare zero is zero in any unit.
    if typed.is_bare and ((not typed.value and typed.slot is None) or (unit.dimension == NUMBER and unit.factor == 1)):
        return
    if typed.dimension == unit.dimension and unit.angle in typed.angles:
        return
    details = {"size": excerpt(typed.text), "unit": unit_text or _("a pure number"), "found": describe(typed.dimension)}
    if typed.is_bare:
        cause = _("“%(size)s” has no unit. Give it one like %(unit)s, or add “relative: true” for a fraction.")
    else:
        cause = _("“%(size)s” (%(found)s) cannot be converted to %(unit)s.")
    raise InputError("", cause % details)


def evaluate_size(text: object, variables: Mapping[str, object], unit: str) -> float:
    """A quantity, or a formula such as "[0.05 µm] + 0.5e-6*L", as a difference in `unit`.

    A size such as "0.1 %" is refused unless `unit` is a ratio too: write "[0.1 %]*L".
    """
    inputs: list[Input] = []
    for name, typed in variables.items():
        with at(name):
            quantity = parse_quantity(typed)
        inputs.append(Input(name, len(inputs), quantity.number, quantity.unit, parse_unit(quantity.unit)))
    return SizeReader(inputs, lambda text: None).in_unit(text, unit)
