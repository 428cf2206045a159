"""Complex values, as pairs of real slots. Derivatives, arrays and Monte Carlo then need nothing of their own."""

from dataclasses import dataclass
from decimal import Decimal

from budgets.engine.equations.arithmetic import Arithmetic
from budgets.engine.equations.conditions import with_zero_alike
from budgets.engine.equations.formulas import Call, Node
from budgets.engine.equations.operands import Operand, real, spoken
from labsite.metrology.errors import InputError
from labsite.metrology.translation import _
from labsite.metrology.units import DECIBEL_AXIS, NUMBER, THERMAL_AXIS, Dimension, multiply

FUNCTIONS = ("complex", "polar", "real", "imag", "arg", "conj")
_MOST_FACTORS = 16

Pair = tuple[int, int]


@dataclass(frozen=True, slots=True)
class Complex:
    """The operations of one node of a formula."""

    arithmetic: Arithmetic
    node: Node

    def _put(self, operation: str, *slots: int) -> int:
        return self.arithmetic.apply(operation, self.node, *slots)

    def _check_is_linear(self, operand: Operand) -> None:
        if operand.dimension[DECIBEL_AXIS] or operand.dimension[THERMAL_AXIS]:
            cause = _(
                "A complex value holds no decibels or degrees of temperature, but %(names)s does. Convert them first."
            )
            raise InputError("", cause % {"names": spoken(self.node)})

    def pair(self, operand: Operand) -> Pair:
        self._check_is_linear(operand)
        if operand.imaginary is None:
            return operand.slot, self.arithmetic.tape.constant(Decimal(0))
        return operand.slot, operand.imaginary

    def add(self, left: Operand, sign: str, right: Operand, *sides: Node) -> Operand:
        (a, b), (c, d) = self.pair(left), self.pair(right)
        self.arithmetic.alike(left, right, *sides)
        return joined((self._put(sign, a, c), self._put(sign, b, d)), left.dimension)

    def multiply(self, left: Operand, sign: str, right: Operand) -> Operand:
        dimension = multiply(left.dimension, right.dimension, 1 if sign == "*" else -1)
        one, other = self.pair(left), self.pair(right)
        if right.imaginary is None:
            return joined(self._each(sign, one, right.slot), dimension)
        if left.imaginary is None and sign == "*":
            return joined(self._each(sign, other, left.slot), dimension)
        return joined(self._times(one, other) if sign == "*" else self._over(one, other), dimension)

    def _each(self, sign: str, pair: Pair, slot: int) -> Pair:
        return self._put(sign, pair[0], slot), self._put(sign, pair[1], slot)

    def _times(self, one: Pair, other: Pair) -> Pair:
        (a, b), (c, d), put = one, other, self._put
        return put("-", put("*", a, c), put("*", b, d)), put("+", put("*", a, d), put("*", b, c))

    def _over(self, one: Pair, other: Pair) -> Pair:
        (c, d), put = other, self._put
        return self._each("/", self._times(one, (c, put("neg", d))), put("+", put("square", c), put("square", d)))

    def _polar(self, modulus: int, angle: int) -> Pair:
        return self._each("*", (self._put("cos", angle), self._put("sin", angle)), modulus)

    def call(self, node: Call, operands: list[Operand]) -> Operand:
        function, first, put = node.function, operands[0], self._put
        if function in ("complex", "polar"):
            return self._made(node, *(real(each, node) for each in operands))
        x, y = self.pair(first)
        if function in ("real", "imag", "abs"):
            return Operand(put("hypot", x, y) if function == "abs" else x if function == "real" else y, first.dimension)
        if function == "arg":
            return Operand(put("atan2", y, x), NUMBER)
        if function in ("conj", "neg"):
            return joined((x if function == "conj" else put("neg", x), put("neg", y)), first.dimension)
        if function in ("exp", "ln"):
            self.arithmetic.as_number(first, node)
            if function == "exp":
                return joined(self._polar(put("exp", x), y), NUMBER)
            return joined((put("ln", put("hypot", x, y)), put("atan2", y, x)), NUMBER)
        if function in ("sqrt", "^"):
            return self._power(node, first, real(operands[1], node) if function == "^" else None)
        return real(next(each for each in operands if each.imaginary is not None), node)

    def _made(self, node: Call, first: Operand, second: Operand) -> Operand:
        if node.function == "polar":
            self._check_is_linear(first)
            return joined(self._polar(first.slot, self.arithmetic.as_number(second, node, 1)), first.dimension)
        first, second = with_zero_alike((first, second), node.arguments)
        self._check_is_linear(first)
        self.arithmetic.alike(first, second, *node.arguments)
        return joined((first.slot, second.slot), first.dimension)

    def _power(self, node: Call, base: Operand, exponent: Operand | None) -> Operand:
        """The principal value. Small whole powers are products, which have a derivative at zero too."""
        tape, pair = self.arithmetic.tape, self.pair(base)
        exponent = exponent or Operand(tape.constant(Decimal("0.5")), NUMBER)
        times = self.arithmetic.literal(exponent) or 0.0
        if times.is_integer() and 0 < abs(times) <= _MOST_FACTORS:
            product = pair
            for _factor in range(int(abs(times)) - 1):
                product = self._times(product, pair)
            if times < 0:
                product = self._over(self.pair(Operand(tape.constant(Decimal(1)), NUMBER)), product)
            return joined(product, multiply(NUMBER, base.dimension, int(times)))
        modulus = self.arithmetic.power(Operand(self._put("hypot", *pair), base.dimension), exponent, node)
        angle = self._put("*", self._put("atan2", pair[1], pair[0]), exponent.slot)
        return joined(self._polar(modulus.slot, angle), modulus.dimension)


def joined(pair: Pair, dimension: Dimension) -> Operand:
    return Operand(pair[0], dimension, imaginary=pair[1])
