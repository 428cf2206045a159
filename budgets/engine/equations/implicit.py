"""y = solve(expression, low, high): one step of the tape, which holds the steps of the expression."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from decimal import Decimal
from math import prod

import numpy as np

from budgets.engine.equations import conditions, levels
from budgets.engine.equations.arithmetic import Arithmetic
from budgets.engine.equations.formulas import Call, Constant, Node, names_in
from budgets.engine.equations.operands import Operand, real, spoken
from budgets.engine.equations.operations import NoValue, Operation
from budgets.engine.equations.tape import Tape
from budgets.engine.equations.temperatures import Meaning, Part, Thermal, has_marked_point
from labsite.metrology import roots
from labsite.metrology.arrays import Array, Values
from labsite.metrology.errors import InputError
from labsite.metrology.translation import _
from labsite.metrology.units import TEMPERATURE, Unit, coherent_unit, parse_unit

_GRID = 33  # over arrays; the estimate is scanned far more finely
_AROUND_ROOT = np.array([-1e-3, -1e-6, 1e-6, 1e-3])
_AT_ONCE = 4096


def _without_unknown(name: str) -> InputError:
    return InputError("", _("The expression in solve does not hold %(name)s, the unknown.") % {"name": name})


class _Expression:
    """Its operands are the two bounds, then every slot outside it that its steps use."""

    def __init__(self, tape: Tape, unknown: int, output: int, name: str, unit_text: str) -> None:
        self.tape, self.unknown, self.output, self.name, self.unit_text = tape, unknown, output, name, unit_text
        self.steps = tape.take_steps_from(unknown)
        own = {unknown, *(step[0] for step in self.steps)}
        if output not in own:
            raise _without_unknown(name)
        self.outer = list(dict.fromkeys(slot for step in self.steps for slot in step[2] if slot not in own))
        self.grid: Array = np.linspace(0, 1, _GRID)  # as shares of the way from one bound to the other

    def _values(self, y: Values, outer: Sequence[Values]) -> dict[int, Values]:
        values = dict(zip(self.outer, outer, strict=True)) | {self.unknown: y}
        for slot, operation, operands in self.steps:
            values[slot] = operation.array(*[values[each] for each in operands])
        return values

    def _function(self, outer: Sequence[Values]) -> roots.Function:
        return lambda y: self._values(y, outer)[self.output]

    def exact(self, *operands: Decimal) -> Decimal:
        low, high, *outer = map(np.float64, operands)
        if not low < high:
            raise NoValue(_("The lower bound of solve must lie below the upper one."))
        with np.errstate(all="ignore"):
            found = roots.scan(self._function(outer), low, high)
        details = {"name": self.name, "low": self._shown(low), "high": self._shown(high)}
        if not len(found.roots):
            raise NoValue(_("There is no root for %(name)s between %(low)s and %(high)s.") % details)
        if len(found.roots) > 1:
            cause = _(
                "There are several roots for %(name)s between %(low)s and %(high)s: %(roots)s. Narrow the bounds."
            )
            raise NoValue(cause % (details | {"roots": ", ".join(map(self._shown, found.roots[:4]))}))
        self._fit_grid((found.roots[0] - low) / (high - low), (found.breaks - low) / (high - low))
        return Decimal(repr(float(found.roots[0])))

    def _shown(self, value: float) -> str:
        unit: Unit = parse_unit(self.unit_text)
        return f"{value / float(unit.factor):.6g} {self.unit_text}".strip()

    def _fit_grid(self, root: float, breaks: Array) -> None:
        """Finer around the root, and short of any pole or jump, which would count as a second one."""
        grid = np.union1d(self.grid, root + _AROUND_ROOT)
        start, end = breaks[breaks < root].max(initial=-1), breaks[breaks > root].min(initial=2)
        self.grid = grid[(grid >= 0) & (grid <= 1) & (grid > start + 1e-3 * (root - start)) & (grid <= end)]
        self.grid = self.grid if len(self.grid) > 1 else grid

    def array(self, *operands: Values, out: object = None) -> Values:
        shape = np.broadcast_shapes(*map(np.shape, operands))
        columns = [np.broadcast_to(each, shape).ravel() if np.ndim(each) else each for each in operands]
        found = np.empty(prod(shape))
        for start in range(0, len(found), _AT_ONCE):
            block = slice(start, start + _AT_ONCE)
            low, high, *outer = (each[block] if np.ndim(each) else each for each in columns)
            grid = low * (1 - self.grid[:, None]) + high * self.grid[:, None]
            found[block] = np.where(low < high, roots.only_root(self._function(outer), grid), np.nan)
        return found.reshape(shape)[()]

    def partials(self, *operands_and_root: Values) -> tuple[Values, ...]:
        """By the theorem of implicit functions: ∂y/∂x = −(∂f/∂x)/(∂f/∂y)."""
        *outer, root = operands_and_root[2:]
        slopes = self.tape.adjoints(self.steps, self._values(root, outer), self.output)
        own = np.float64(0) + slopes.get(self.unknown, 0.0)
        return (0.0, 0.0, *(-slopes.get(slot, 0.0) / own for slot in self.outer))


def solve(
    arithmetic: Arithmetic, node: Call, name: str, names: dict[str, Operand], bind: Callable[[Node], Operand]
) -> Operand:
    """`name` is the unknown, which `bind` finds among `names` for as long as the expression is bound."""
    expression, *limits = node.arguments
    if name not in names_in(expression):
        raise _without_unknown(name)
    bounds = conditions.with_zero_alike([real(bind(each), each) for each in limits], limits)
    low, high = conditions.one_of(arithmetic, bounds[0], bounds[1], *limits)
    unknown = replace(low, slot=arithmetic.tape.unknown(), thermal=_meaning(name, low, arithmetic))
    names[name] = unknown
    try:
        residue = real(bind(expression), expression)
    finally:
        del names[name]
    levels.refuse_level(residue, spoken(expression))
    arithmetic.finished(residue, may_be_point=False)
    units = [each.unit for each in limits if isinstance(each, Constant) and each.unit]
    unit_text = units[0] if units else low.thermal.scale if low.dimension == TEMPERATURE else None
    inner = _Expression(arithmetic.tape, unknown.slot, residue.slot, name, unit_text or coherent_unit(low.dimension))
    operation = Operation(inner.exact, inner.array, inner.partials, selects=True)
    return replace(unknown, slot=arithmetic.apply(operation, node, low.slot, high, *inner.outer))


def _meaning(name: str, bounds: Operand, arithmetic: Arithmetic) -> Thermal:
    """The unknown is what its bounds are, as an input that was written like them would be."""
    thermal = bounds.thermal
    if bounds.dimension != TEMPERATURE or not thermal.parts or not thermal.scale:
        return thermal
    arithmetic.finished(bounds)
    is_small = all(part.meaning is Meaning.SMALL for part in thermal.parts)
    meaning = Meaning.POINT if has_marked_point(thermal.parts) else Meaning.SMALL if is_small else Meaning.UNMARKED
    return Thermal((Part(name, meaning, value=1.0),), thermal.scale, ((thermal.scale, name),))
