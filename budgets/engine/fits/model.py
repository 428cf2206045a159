"""The model of a non-linear fit: a formula in x and its parameters, on the numbers as they stand in the table."""

from collections.abc import Mapping
from decimal import Decimal

import numpy as np

from budgets.engine.equations.formulas import Chain, Constant, Name, Node, names_in, parse_equation, parse_formula
from budgets.engine.equations.tape import Tape
from labsite.metrology import limits
from labsite.metrology.arrays import Array, Values
from labsite.metrology.errors import InputError, at, excerpt
from labsite.metrology.numerals import PI, read_number
from labsite.metrology.translation import _

# Those that need no unit to mean something.
FUNCTIONS = ("sqrt", "exp", "ln", "log10", "abs", "min", "max", "sin", "cos", "tan", "asin", "acos", "atan", "atan2")


def no_value_at_start(x: float) -> InputError:
    cause = _("With these start values the model has no finite value or slope at x = %(x).12g.")
    return InputError("start", cause % {"x": x})


class Model:
    """The tape's first slot is x, and the parameters follow in the order of their start values."""

    def __init__(self, text: str, start: Mapping[str, object], first_x: float) -> None:
        with at("model"):
            self.text, self.formula = _parsed(text)
        _check_names(self.formula, start)
        self.names = list(start)
        self.start = np.array([read_number(value, f"start[{name}]") for name, value in start.items()])
        estimates = [Decimal(repr(float(each))) for each in (first_x, *self.start)]
        self.tape = Tape(estimates, [True] * len(estimates))
        try:
            self.output = self._written(self.formula)
        except (ArithmeticError, ValueError):
            raise no_value_at_start(first_x) from None
        self.floats = self.tape.floats()

    def _written(self, node: Node) -> int:
        if isinstance(node, Name):
            return self.tape.constant(PI) if node.text == "pi" else ["x", *self.names].index(node.text)
        if isinstance(node, Constant) and not node.unit:
            return self.tape.constant(node.number)
        if isinstance(node, Constant):
            cause = _("A fit takes the numbers as they stand in the table, so write %(text)s without its unit.")
            raise InputError("model", cause % {"text": excerpt(node.text)})
        if isinstance(node, Chain):
            slot = self._written(node.first)
            for sign, operand in node.rest:
                slot = self.tape.apply(sign, slot, self._written(operand))
            return slot
        if node.function not in (*FUNCTIONS, "neg", "^"):
            cause = _("A fit cannot use “%(name)s”. Its functions are %(functions)s.")
            raise InputError("model", cause % {"name": node.function, "functions": ", ".join(FUNCTIONS)})
        slot, *others = map(self._written, node.arguments)
        for other in others:
            slot = self.tape.apply(node.function, slot, other)
        return slot if others else self.tape.apply(node.function, slot)

    def _run(self, inputs: list[Values]) -> list[Values]:
        return self.tape.run(self.floats, dict(enumerate(inputs)))

    def values(self, x: Values, parameters: Array) -> Values:
        return self._run([x, *parameters])[self.output]

    def __call__(self, x: Array, parameters: Array) -> tuple[Array, Array, Array]:
        """y, dy/dx, and a column of dy/db for each parameter."""
        inputs = [x, *parameters]
        slots = self._run(inputs)
        gradient = self.tape.gradient(slots, self.output)
        columns = np.column_stack([np.broadcast_to(gradient.get(slot, 0.0), x.shape) for slot in range(len(inputs))])
        y = slots[self.output]
        # At x = 0 the chain rule gives 0·∞ for (x/c)^p, although y does not move with c there.
        for slot in np.flatnonzero(np.isnan(columns[:, 1:]).any(axis=0)) + 1:
            nudged = [each + 1e-6 * (abs(each) or 1) if index == slot else each for index, each in enumerate(inputs)]
            columns[np.isnan(columns[:, slot]) & (self._run(nudged)[self.output] == y), slot] = 0
        return y, columns[:, 0], columns[:, 1:]


def _parsed(text: str) -> tuple[str, Node]:
    """The formula, without the “y =” that may stand before it."""
    if len(text) > limits.FIT_MODEL_LENGTH:
        raise InputError("", _("A formula has at most %(limit)s characters.") % {"limit": limits.FIT_MODEL_LENGTH})
    if "=" in text:
        return text.partition("=")[2].strip(), parse_equation(text).formula
    return text.strip(), parse_formula(text)


def _check_names(formula: Node, start: Mapping[str, object]) -> None:
    names = names_in(formula)
    parameters = [name for name in names if name not in ("x", "pi")]
    if "x" not in names or "y" in names or not 0 < len(parameters) <= limits.FIT_PARAMETERS:
        cause = _("A model holds x and 1 to %(limit)s parameters, as in b1*(1 - exp(-b2*x)).")
        raise InputError("model", cause % {"limit": limits.FIT_PARAMETERS})
    if missing := [name for name in parameters if name not in start]:
        cause = _("Give a start value for %(names)s, as in %(first)s=1.")
        raise InputError("start", cause % {"names": ", ".join(missing), "first": missing[0]})
    for name in start:
        if name not in parameters:
            raise InputError("start", _("“%(name)s” is not a parameter of the model.") % {"name": excerpt(name)})
