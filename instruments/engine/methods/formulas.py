"""A method's formulas. They are spelt like a budget's, but work on whole columns and carry no uncertainty."""

from collections.abc import Callable
from decimal import Decimal
from functools import lru_cache

from budgets.engine.equations.formulas import Call, Chain, Comparison, Constant, Name, Node, parse_with_functions
from instruments.engine.methods.functions import FUNCTIONS, combine, compare
from instruments.engine.methods.series import Measure, Series, single
from labsite.metrology.errors import InputError, excerpt
from labsite.metrology.translation import _

# What can be asked about an input that a standard fills, as in u(m_ref).
OF_STANDARDS = ("u", "pieces")
MOST_STEPS = 3_000_000
_ARGUMENTS = {name: count or 2 for name, (_function, count) in FUNCTIONS.items()}
_OPEN_ENDED = tuple(name for name, (_function, count) in FUNCTIONS.items() if count is None)


@lru_cache(maxsize=4096)
def parse(text: str) -> Node:
    """A formula, or one comparison, which is 1 where it holds and 0 elsewhere."""
    return parse_with_functions(text, _ARGUMENTS, _OPEN_ENDED)


class Calculator:
    """Works out each name when it is first needed, so that a method may define them in any order."""

    def __init__(self, define: Callable[[str], Series]) -> None:
        self.define, self.steps = define, 0
        self.known: dict[str, Series] = {}
        self.begun: list[str] = []

    def named(self, name: str) -> Series:
        if name not in self.known:
            if name in self.begun:
                raise InputError("", _("“%(name)s” depends on itself.") % {"name": name})
            self.begun.append(name)
            try:
                self.known[name] = self.define(name)
            finally:
                self.begun.pop()
        return self.known[name]

    def evaluate(self, node: Node) -> Series:
        try:
            return self._node(node)
        except RecursionError:
            raise InputError("", _("The formulas rest on each other too many levels deep.")) from None

    def _counted(self, found: Series) -> Series:
        self.steps += len(found.cells) * (found.width or 1)
        if self.steps > MOST_STEPS:
            raise InputError(
                "", _("The formulas need more than %(most)d steps for these tables.") % {"most": MOST_STEPS}
            )
        return found

    def _node(self, node: Node) -> Series:
        if isinstance(node, Constant):
            if not (node.number or node.unit):
                return single(Decimal(0), None)
            measure = Measure.of(node.unit, node.mark)
            return single(measure.taken(node.number), measure.dimension)
        if isinstance(node, Name):
            return self.named(node.text)
        if isinstance(node, Chain):
            found = self._node(node.first)
            for sign, operand in node.rest:
                found = self._counted(combine(sign, found, self._node(operand)))
            return found
        return self._counted(self._call(node))

    def _call(self, call: Call) -> Series:
        if call.function in OF_STANDARDS and isinstance(name := call.arguments[0], Name):
            return self.named(f"{call.function}({name.text})")
        if not isinstance(call, Comparison) and call.function not in FUNCTIONS:
            raise InputError(
                "", _("A method's formulas have no function “%(name)s”.") % {"name": excerpt(call.function)}
            )
        arguments = [self._node(each) for each in call.arguments]
        self.steps += sum(len(each.cells) * (each.width or 1) for each in arguments)
        if isinstance(call, Comparison):
            return compare(call.function, *arguments)
        return FUNCTIONS[call.function][0](*arguments)
