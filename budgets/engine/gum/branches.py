"""An angle near ±180° must not jump by a turn when its inputs move a little."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import partial
from math import tau

import numpy as np

from budgets.engine.equations.operations import OPERATIONS
from budgets.engine.equations.tape import Step
from labsite.metrology.arrays import Array, Values

_ANGLE = OPERATIONS["atan2"]
_EVEN = (OPERATIONS["abs"], OPERATIONS["square"])


def on_nearest_branches(steps: list[Step], floats: Sequence[Values], outputs: Collection[int]) -> list[Step]:
    """The same steps, with each `atan2` within half a turn of its estimate.

    An angle of which only the magnitude is used has no jump, and stays as it is.
    """
    if not [step for step in steps if step[1] is _ANGLE]:
        return steps
    signed = {*outputs, *(slot for _slot, operation, operands in steps if operation not in _EVEN for slot in operands)}
    return [
        (slot, replace(operation, array=partial(_angle_near, floats[slot])), operands)
        if operation is _ANGLE and slot in signed
        else (slot, operation, operands)
        for slot, operation, operands in steps
    ]


def _angle_near(estimate: float, y: Values, x: Values, out: Array | None = None) -> Values:
    angle = np.arctan2(y, x, out=out)
    angle -= tau * np.rint((angle - estimate) / tau)
    return angle
