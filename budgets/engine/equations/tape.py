"""A model as a flat list of operations on plain numbers, in coherent SI units."""

from collections.abc import Sequence
from decimal import Decimal

import numpy as np

from budgets.engine.equations.operations import OPERATIONS, Operation, add_cancelling
from labsite.metrology import limits
from labsite.metrology.arrays import Values
from labsite.metrology.errors import InputError
from labsite.metrology.translation import _

# How a slot depends on the inputs.
LITERAL, EXACT_INPUTS, LINEAR, NONLINEAR = range(4)

_LARGEST_EXPONENT = 150  # its square is still a float

Step = tuple[int, Operation, tuple[int, ...]]


class Tape:
    """The first slots are the inputs; each later one is a constant or an operation on earlier slots."""

    def __init__(self, estimates: Sequence[Decimal], uncertain: Sequence[bool]) -> None:
        self.inputs = len(estimates)
        self.estimates = list(estimates)
        self.degrees = [LINEAR if each else EXACT_INPUTS for each in uncertain]
        self.steps: list[Step] = []

    def constant(self, value: Decimal) -> int:
        self.estimates.append(value)
        self.degrees.append(LITERAL)
        return len(self.estimates) - 1

    def apply(self, name: str, *operands: int) -> int:
        """Raises ArithmeticError or ValueError where the operation has no value."""
        if len(self.estimates) > limits.OPERATIONS:
            raise InputError("", _("The formulas hold more than %(limit)s terms.") % {"limit": limits.OPERATIONS})
        operation = OPERATIONS[name]
        value = operation.exact(*[self.estimates[slot] for slot in operands])
        if not value.is_finite() or (value and value.adjusted() > _LARGEST_EXPONENT):
            raise OverflowError
        slot = self.constant(value)
        degrees = [self.degrees[each] for each in operands]
        degree = max(degrees)
        if degree != LITERAL:
            scaled = (name == "*" and min(degrees) < LINEAR) or (name == "/" and degrees[1] < LINEAR)
            self.degrees[slot] = degree if degree < LINEAR or scaled or name in ("+", "-", "neg") else NONLINEAR
            self.steps.append((slot, operation, operands))
        return slot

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
        adjoints: dict[int, Values] = {output: 1.0}
        for slot, operation, operands in reversed(self.steps):
            if (adjoint := adjoints.pop(slot, None)) is None:
                continue
            partials = operation.partials(*[values[each] for each in operands], values[slot])
            for operand, partial in zip(operands, partials, strict=True):
                if self.degrees[operand] == LITERAL:
                    continue
                term = adjoint * partial
                if operation.has_corner:
                    term = np.where(adjoint == 0, 0.0, term)[()]
                adjoints[operand] = add_cancelling(adjoints[operand], term) if operand in adjoints else term
        return {slot: adjoint for slot, adjoint in adjoints.items() if slot < self.inputs}
