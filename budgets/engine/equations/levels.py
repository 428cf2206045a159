"""Levels such as dBm: decibels that are counted from a reference, as a temperature is from the zero of its scale."""

from dataclasses import replace
from decimal import Decimal

from budgets.engine.equations.operands import Operand
from budgets.engine.equations.tape import Tape
from labsite.metrology.errors import InputError
from labsite.metrology.translation import _
from labsite.metrology.units import NUMBER, Level, Unit, parse_unit


def refuse_level(operand: Operand, names: str) -> None:
    """Anything but a sum, a mean or a comparison of levels would depend on their reference."""
    if operand.level:
        cause = _(
            "%(names)s is a level in %(unit)s, which can only be added, averaged or compared. Subtract [0 %(unit)s] "
            "for its decibels, or add [0 %(linear)s] for its value in %(linear)s."
        )
        raise InputError("", cause % {"names": names, "unit": operand.level.symbol, "linear": operand.level.linear})


def scaled(operand: Operand, factor: float) -> Operand:
    return replace(operand, levels=operand.levels * factor) if operand.level else operand


def on_reference(tape: Tape, operand: Operand, level: Level, names: str) -> Operand:
    own = operand.level
    if own is None or own == level:
        return operand
    if own.linear != level.linear:
        cause = _("%(names)s mixes %(one)s and %(other)s. A power and a voltage are related only by an impedance.")
        raise InputError("", cause % {"names": names, "one": own.symbol, "other": level.symbol})
    offset = tape.constant(Decimal(repr(operand.levels)) * (own.zero - level.zero))
    return replace(operand, slot=tape.apply("+", operand.slot, offset), level=level)


def of_sum(left: Operand, right: Operand, sign: int) -> tuple[Level | None, float]:
    """Both are on one reference."""
    count = (left.levels if left.level else 0) + sign * (right.levels if right.level else 0)
    whole = round(count, 12)
    return (left.level or right.level, whole if whole == 1 else count) if whole else (None, 1.0)


def is_linear_of(operand: Operand, other: Operand) -> bool:
    """Whether it is the power or the voltage that the other, a level, stands for."""
    return other.level is not None and operand.dimension == parse_unit(other.level.linear).dimension


def to_linear(tape: Tape, operand: Operand, names: str) -> Operand:
    level = operand.level
    assert level is not None
    _check_is_one_level(operand, names)
    above_unit = tape.apply("+", operand.slot, tape.constant(Decimal(level.zero)))
    decades = tape.apply("/", above_unit, tape.constant(Decimal(level.per_decade)))
    return Operand(tape.apply("^", tape.constant(Decimal(10)), decades), parse_unit(level.linear).dimension)


def in_unit(tape: Tape, operand: Operand, unit: Unit, name: str) -> Operand:
    """A result, as the level or the linear quantity that its unit asks for."""
    wanted = Operand(0, unit.dimension, level=unit.level)
    try:
        if is_linear_of(wanted, operand):
            return to_linear(tape, operand, name)
        if unit.level and is_linear_of(operand, wanted):
            decibels = tape.apply("*", tape.apply("log10", operand.slot), tape.constant(Decimal(unit.level.per_decade)))
            return replace(wanted, slot=tape.apply("-", decibels, tape.constant(Decimal(unit.level.zero))))
    except (ArithmeticError, ValueError):
        raise InputError(
            "", _("%(name)s has no value in this unit: it is too large, or not above zero.") % {"name": name}
        ) from None
    if unit.level and operand.dimension == NUMBER:
        cause = _("%(name)s is a pure number. To get %(unit)s, let the formula give the value in %(linear)s.")
        raise InputError("", cause % {"name": name, "unit": unit.level.symbol, "linear": unit.level.linear})
    if operand.dimension != unit.dimension or not (operand.level or unit.level):
        return operand
    _check_is_one_level(operand, name)
    if unit.level is None:
        cause = _("%(name)s is a level. Report it in %(unit)s, or subtract another level to get decibels.")
        raise InputError("", cause % {"name": name, "unit": operand.level and operand.level.symbol})
    return on_reference(tape, operand, unit.level, name)


def _check_is_one_level(operand: Operand, names: str) -> None:
    if operand.level is None or round(operand.levels, 12) != 1:
        cause = _(
            "%(names)s is not a level. A level plus or minus dB is a level, and two levels differ by dB. "
            "Write corrections in dB, and add powers in W."
        )
        raise InputError("", cause % {"names": names})
