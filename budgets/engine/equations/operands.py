"""A value on the tape, with what is known of it besides its number."""

from dataclasses import dataclass

from budgets.engine.equations.formulas import Node, leaves, names_in
from budgets.engine.equations.temperatures import NOT_THERMAL, Thermal
from labsite.metrology.errors import InputError, excerpt
from labsite.metrology.translation import _
from labsite.metrology.units import NUMBER, Dimension, Level, Unit


@dataclass(frozen=True, slots=True)
class Operand:
    slot: int
    dimension: Dimension
    thermal: Thermal = NOT_THERMAL
    in_degrees: bool = False  # an angle that is not written in radians, so a bare number beside it is suspect
    level: Level | None = None  # what its decibels are counted from
    levels: float = 1.0  # how many levels are in it, if it has one: 2 in a sum of two
    imaginary: int | None = None  # the slot of a complex value's imaginary part

    def meaning(self, thermal: Thermal) -> "Operand":
        if thermal is self.thermal:
            return self
        return Operand(self.slot, self.dimension, thermal, self.in_degrees, self.level, self.levels, self.imaginary)


def operand_in(unit: Unit, slot: int, thermal: Thermal) -> Operand:
    return Operand(slot, unit.dimension, thermal, is_degrees(unit), unit.level)


def real(operand: Operand, node: Node) -> Operand:
    if operand.imaginary is not None:
        cause = _("%(names)s is complex, and only a real value can stand here. Take real(), imag(), abs() or arg().")
        raise InputError("", cause % {"names": spoken(node)})
    return operand


def is_degrees(unit: Unit) -> bool:
    return unit.angle == 1 and unit.dimension == NUMBER and unit.factor != 1


def spoken(*nodes: Node) -> str:
    """The names in a subformula, or else its constants, for a message."""
    found = [name for node in nodes for name in names_in(node)] or [leaf.text for n in nodes for leaf in leaves(n)]
    return excerpt(", ".join(dict.fromkeys(found)), 300)
