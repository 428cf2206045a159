"""A model as a flat list of operations on plain numbers, in coherent SI units."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from decimal import Decimal
from math import isfinite, sin

import numpy as np

from budgets.engine.equations.operations import OPERATIONS, Operation, add_cancelling
from labsite.metrology import limits
from labsite.metrology.arrays import Values
from labsite.metrology.errors import InputError
from labsite.metrology.translation import _

# How a slot depends on the inputs.
LITERAL, EXACT_INPUTS, LINEAR, NONLINEAR = range(4)

_LARGEST_EXPONENT = 150  # its square is still a float

NO_VALUE = Decimal("NaN")

Step = tuple[int, Operation, tuple[int, ...]]
Branch = tuple[int, bool]  # the slot of a condition, and whether the branch is taken when it holds


@dataclass(frozen=True, slots=True)
class Switch:
    """A place where the model jumps, or turns a corner."""

    function: str
    names: str
    slot: int  # of the value that decides it
    distance: float  # of that value from the switch


class Tape:
    """The first slots are the inputs; each later one is a constant or an operation on earlier slots."""

    def __init__(self, estimates: Sequence[Decimal], uncertain: Sequence[bool]) -> None:
        self.inputs = len(estimates)
        self.estimates = list(estimates)
        self.degrees = [LINEAR if each else EXACT_INPUTS for each in uncertain]
        self.steps: list[Step] = []
        self.switches: list[Switch] = []
        self.ties: list[Switch] = []  # each with the slot of its min or max
        self.is_piecewise = False  # its slope may jump at the very estimates
        self._branches: dict[int, tuple[Branch, ...]] = {}  # of the steps that lie within one
        self._open: tuple[Branch, ...] = ()
        self._has_gaps = False  # some slot has no value
        self._samples: dict[int, Values] = {}
        self._sampled_steps = 0

    def constant(self, value: Decimal) -> int:
        self.estimates.append(value)
        self.degrees.append(LITERAL)
        return len(self.estimates) - 1

    def unknown(self) -> int:
        """A slot with no value yet. Whatever is computed from it has none either."""
        slot = self.constant(NO_VALUE)
        self.degrees[slot], self._has_gaps = NONLINEAR, True
        return slot

    @contextmanager
    def branch(self, condition: int, side: bool) -> Iterator[None]:
        """What is applied within counts, and needs a value, only where the condition takes this side."""
        before, self._open = self._open, (*self._open, (condition, side))
        try:
            yield
        finally:
            self._open = before

    @property
    def is_taken(self) -> bool:
        return all(self.estimates[condition] == side for condition, side in self._open)

    def _value(self, operation: Operation, operands: list[Decimal]) -> Decimal:
        if self._has_gaps and not operation.selects and any(map(Decimal.is_nan, operands)):
            return NO_VALUE
        try:
            value = operation.exact(*operands)
            if not value.is_finite() or (value and value.adjusted() > _LARGEST_EXPONENT):
                if operation.selects and value.is_nan():
                    return value
                raise OverflowError
        except (ArithmeticError, ValueError):
            if self.is_taken:
                raise
            self._has_gaps = True
            return NO_VALUE
        return value

    def apply(self, name: str | Operation, *operands: int) -> int:
        """Raises ArithmeticError or ValueError where the operation has no value."""
        if len(self.estimates) > limits.OPERATIONS:
            raise InputError("", _("The formulas hold more than %(limit)s terms.") % {"limit": limits.OPERATIONS})
        operation = OPERATIONS[name] if isinstance(name, str) else name
        value = self._value(operation, [self.estimates[slot] for slot in operands])
        slot = self.constant(value)
        degrees = [self.degrees[each] for each in operands]
        degree = max(degrees)
        if degree != LITERAL:
            scaled = (name == "*" and min(degrees) < LINEAR) or (name == "/" and degrees[1] < LINEAR)
            self.degrees[slot] = degree if degree < LINEAR or scaled or name in ("+", "-", "neg") else NONLINEAR
            self.steps.append((slot, operation, operands))
            if self._open:
                self._branches[slot] = self._open
        return slot

    def take_steps_from(self, unknown: int) -> list[Step]:
        """Removes the steps that depend on this slot, and gives them."""
        reached, kept, taken = {unknown}, list[Step](), list[Step]()
        for step in self.steps:
            if reached.isdisjoint(step[2]):
                kept.append(step)
            else:
                reached.add(step[0])
                taken.append(step)
        self.steps, self._sampled_steps, self._samples = kept, 0, {}
        return taken

    def sample(self, slot: int) -> float | None:
        """The slot with each uncertain input a little off: that tells (m + n)/(m + n) from a factor that is now 1."""

        def value(each: int) -> Values:
            if each not in self._samples:
                estimate = np.float64(self.estimates[each])
                is_moved = each < self.inputs and self.degrees[each] == LINEAR
                self._samples[each] = estimate + 1e-3 * (2 + sin(each)) * (estimate or 1) if is_moved else estimate
            return self._samples[each]

        with np.errstate(all="ignore"):
            for target, operation, operands in self.steps[self._sampled_steps :]:
                self._samples[target] = operation.array(*map(value, operands))
        self._sampled_steps = len(self.steps)
        return float(value(slot)) if isfinite(value(slot)) else None

    def floats(self) -> list[Values]:
        """Every slot at the inputs' estimates. NumPy's floats divide by zero without raising."""
        return list(np.array([float(value) for value in self.estimates]))

    def steps_to(self, outputs: Sequence[int]) -> list[Step]:
        """Only the steps that these slots need."""
        needed, steps = set(outputs), []
        for step in reversed(self.steps):
            if step[0] in needed:
                needed.update(step[2])
                steps.append(step)
        return steps[::-1]

    def run(self, floats: list[Values], changed: dict[int, Values]) -> list[Values]:
        """Every slot, with some inputs replaced by arrays. Slots that do not depend on them stay single floats."""
        values = list(floats)
        moved = set(changed)
        for slot, value in changed.items():
            values[slot] = value
        for slot, operation, operands in self.steps:
            if not moved.isdisjoint(operands):
                values[slot] = operation.array(*[values[each] for each in operands])
                moved.add(slot)
        return values

    def gradient(self, values: list[Values], output: int) -> dict[int, Values]:
        """Exact sensitivity coefficients (JCGM 100, 5.1.3), in one backward pass, for the inputs that take part."""
        adjoints = self.adjoints(self.steps, values, output)
        return {slot: adjoint for slot, adjoint in adjoints.items() if slot < self.inputs}

    def adjoints(self, steps: list[Step], values: list[Values] | dict[int, Values], output: int) -> dict[int, Values]:
        """The output's derivatives with respect to the slots that these steps start from."""
        adjoints: dict[int, Values] = {output: 1.0}
        for slot, operation, operands in reversed(steps):
            if (adjoint := adjoints.pop(slot, None)) is None:
                continue
            partials = operation.partials(*[values[each] for each in operands], values[slot])
            for operand, partial in zip(operands, partials, strict=True):
                if self.degrees[operand] == LITERAL:
                    continue
                term = adjoint * partial
                if operation.has_corner:
                    term = np.where(adjoint == 0, 0.0, term)[()]
                for condition, side in self._branches.get(slot, ()):
                    term = np.where(values[condition] == (not side), 0.0, term)[()]
                adjoints[operand] = add_cancelling(adjoints[operand], term) if operand in adjoints else term
        return adjoints
