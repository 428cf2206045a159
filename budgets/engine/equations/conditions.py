"""Where a model chooses: if, min and max, sign, floor and ceil."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from decimal import Decimal

from budgets.engine.equations import levels, temperature_sums, temperatures
from budgets.engine.equations.arithmetic import Arithmetic, without_per_cent
from budgets.engine.equations.formulas import Call, Constant, Node
from budgets.engine.equations.operands import Operand, real, spoken
from budgets.engine.equations.operations import OPERATIONS
from budgets.engine.equations.tape import LINEAR, Switch, Tape
from budgets.engine.equations.temperatures import NOT_THERMAL, Thermal, Warn
from labsite.metrology import limits
from labsite.metrology.errors import InputError
from labsite.metrology.translation import _
from labsite.metrology.units import NUMBER, TEMPERATURE, THERMAL_AXIS

Bind = Callable[[Node], Operand]


def is_bare_zero(node: Node) -> bool:
    return isinstance(node, Constant) and not node.number and not node.unit


def with_zero_alike(operands: Sequence[Operand], nodes: Sequence[Node]) -> list[Operand]:
    """A bare 0 is zero in the unit of the others. Beside a temperature it is a difference."""
    like = next((each for each, node in zip(operands, nodes, strict=True) if not is_bare_zero(node)), operands[0])
    thermal = Thermal(()) if like.dimension[THERMAL_AXIS] else NOT_THERMAL
    zero = (Operand(each.slot, like.dimension, thermal) for each in operands)
    return [new if is_bare_zero(node) else each for each, new, node in zip(operands, zero, nodes, strict=True)]


def one_of(arithmetic: Arithmetic, left: Operand, right: Operand, *nodes: Node) -> tuple[Operand, int]:
    """The left of two values, with all that is true of either, and the right one's slot on the same scale."""
    left, right = arithmetic.alike(left, right, *nodes)
    if (left.level and round(left.levels, 12)) != (right.level and round(right.levels, 12)):
        cause = _("Of %(names)s only one is a level, so they cannot be compared or stand for each other.")
        raise InputError("", cause % {"names": spoken(*nodes)})
    if left.dimension == TEMPERATURE:
        thermal, offset = temperature_sums.either(arithmetic.settled(left), arithmetic.settled(right))
    else:
        thermal, offset = arithmetic.thermal_sum(left, right, 1)[0], Decimal(0)
    chosen = replace(left, thermal=thermal, in_degrees=left.in_degrees or right.in_degrees)
    return chosen, arithmetic.shifted(right.slot, offset)


def compared(arithmetic: Arithmetic, operands: Sequence[Operand], nodes: Sequence[Node], doubt: Warn) -> list[Operand]:
    """Values that are compared with each other, where a bare number may have lost its unit."""
    tape = arithmetic.tape
    bare = [(each, node) for each, node in zip(operands, nodes, strict=True) if each.written and each.written.is_bare]
    for number, node in bare:
        for other in operands:
            if is_bare_zero(node):
                _check_zero_is_plain(arithmetic, other, nodes)
            is_share = other.written and other.written.is_ratio and other.written.factor < 1
            if is_share and abs(float(tape.estimates[number.slot])) > 1:
                doubt(without_per_cent(node))
    return with_zero_alike(operands, nodes)


def refuse(cause: str) -> None:
    raise InputError("", cause)


def _check_zero_is_plain(arithmetic: Arithmetic, operand: Operand, nodes: Sequence[Node]) -> None:
    """t < 0 means 0 °C, and is never true of the same temperature in kelvins."""
    thermal = arithmetic.settled(operand) if operand.dimension == TEMPERATURE else NOT_THERMAL
    parts = tuple(part for part in thermal.parts or () if part.meaning is not temperatures.Meaning.SMALL)
    is_marked = temperatures.has_marked_point(parts)
    if parts and not temperatures.has_both_signs(parts) and (is_marked or thermal.scale != "°C"):
        cause = _("Say which zero %(names)s is compared with: [0 °C point] for the ice point, or [0 K difference].")
        raise InputError("", cause % {"names": spoken(*nodes)})


def note_switch(arithmetic: Arithmetic, node: Call, slot: int, distance: Callable[[Decimal], Decimal]) -> None:
    tape = arithmetic.tape
    value = tape.estimates[slot]
    if arithmetic.is_size or tape.degrees[slot] < LINEAR or value.is_nan() or not tape.is_taken:
        return
    if len(tape.switches) >= limits.SWITCHES:
        raise InputError("", _("A model has at most %(limit)s conditions and steps.") % {"limit": limits.SWITCHES})
    tape.is_piecewise = True
    tape.switches.append(Switch(node.function, spoken(node.arguments[0]), slot, float(distance(value))))


def extreme(arithmetic: Arithmetic, node: Call, operands: list[Operand]) -> Operand:
    tape = arithmetic.tape
    left, *others = compared(arithmetic, operands, node.arguments, arithmetic.warn)
    ties = []
    for right, argument in zip(others, node.arguments[1:], strict=True):
        left, other = one_of(arithmetic, left, right, node.arguments[0], argument)
        slot = arithmetic.apply(node.function, node, left.slot, other)
        is_tie = float(tape.estimates[left.slot]) == float(tape.estimates[other])
        if is_tie and not arithmetic.is_size and tape.degrees[slot] >= LINEAR and tape.is_taken:
            ties.append(Switch(node.function, spoken(node.arguments[0], argument), slot, 0.0))
        left = replace(left, slot=slot)
    tape.ties += [tie for tie in ties if tape.estimates[tie.slot] == tape.estimates[left.slot]]
    tape.is_piecewise |= bool(ties)
    return left


def settle_ties(tape: Tape, deviations: Sequence[tuple[int, float]], warn: Warn) -> None:
    """At a tie first order follows the more uncertain side. `deviations` holds each component's input slot and u."""
    floats, ties = tape.floats(), {tie.slot: tie for tie in tape.ties[: limits.SWITCHES]}

    def variance(slot: int) -> float:
        gradient = tape.gradient(floats, slot)
        return float(sum((gradient.get(each, 0.0) * u) ** 2 for each, u in deviations if u))

    for index, (slot, _operation, operands) in enumerate(tape.steps):
        if tie := ties.get(slot):
            first, second = map(variance, operands)
            if first + second > 0:  # not where a side has no derivative of its own
                ordered = operands if first >= second else operands[::-1]
                tape.steps[index] = (slot, OPERATIONS[f"{tie.function} at a tie"], ordered)
                text = _(
                    "%(function)s has a tie at %(names)s. First order follows the more uncertain side; run Monte Carlo."
                )
                warn(text % {"function": tie.function, "names": tie.names})


def condition(arithmetic: Arithmetic, node: Call, bind: Bind) -> tuple[int, list[Operand]]:
    """The slot that is 1 where the comparison holds, and the two branches."""
    comparison = node.arguments[0]
    assert isinstance(comparison, Call)
    sides = [real(bind(each), comparison) for each in comparison.arguments]
    sides = compared(arithmetic, sides, comparison.arguments, refuse)
    left, right = one_of(arithmetic, sides[0], sides[1], *comparison.arguments)
    arithmetic.finished(left)
    holds = arithmetic.apply(comparison.function, comparison, left.slot, right)
    note_switch(arithmetic, node, arithmetic.apply("-", comparison, left.slot, right), abs)
    branches = []
    for side, branch in zip((True, False), node.arguments[1:], strict=True):
        with arithmetic.tape.branch(holds, side):
            branches.append(bind(branch))
    return holds, with_zero_alike(branches, node.arguments[1:])


def chosen(arithmetic: Arithmetic, node: Call, holds: int, then: Operand, otherwise: Operand) -> Operand:
    then, other = one_of(arithmetic, then, otherwise, *node.arguments[1:])
    return replace(then, slot=arithmetic.apply("if", node, holds, then.slot, other))


def sign(arithmetic: Arithmetic, node: Call, operand: Operand) -> Operand:
    levels.refuse_level(operand, spoken(node))
    _check_zero_is_plain(arithmetic, operand, node.arguments)
    arithmetic.finished(operand, may_be_point=False)
    note_switch(arithmetic, node, operand.slot, abs)
    return Operand(arithmetic.apply("sign", node, operand.slot), NUMBER)


def whole(arithmetic: Arithmetic, node: Call, operand: Operand) -> Operand:
    if operand.in_degrees:
        cause = _("%(function)s would round the angle %(names)s to whole radians. Divide it by its step, such as [1°].")
        arithmetic.refuse_argument(cause, node, operand)
    slot = arithmetic.as_number(operand, node)
    note_switch(arithmetic, node, slot, lambda value: abs(value - value.to_integral_value()))
    return Operand(arithmetic.apply(node.function, node, slot), NUMBER)
