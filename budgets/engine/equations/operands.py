"""A value on the tape, with what is known of it besides its number."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise
from math import pi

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
    written: Unit | None = None  # the unit of an input or a constant, and of a sum of them

    def meaning(self, thermal: Thermal) -> "Operand":
        if thermal is self.thermal:
            return self
        others = self.in_degrees, self.level, self.levels, self.imaginary, self.written
        return Operand(self.slot, self.dimension, thermal, *others)


def operand_in(unit: Unit, slot: int, thermal: Thermal) -> Operand:
    return Operand(slot, unit.dimension, thermal, is_degrees(unit), unit.level, 1.0, None, unit)


def real(operand: Operand, node: Node) -> Operand:
    if operand.imaginary is not None:
        cause = _("%(names)s is complex, and only a real value can stand here. Take real(), imag(), abs() or arg().")
        raise InputError("", cause % {"names": spoken(node)})
    return operand


def is_degrees(unit: Unit) -> bool:
    return unit.angle == 1 and unit.dimension == NUMBER and unit.factor != 1


def crosses_half_turn(radians: Iterable[float]) -> bool:
    """Whether neighbours lie on either side of ±180°, as 179° and −179° do."""
    return any(pi < abs(a - b) and max(abs(a), abs(b)) <= pi * (1 + 1e-12) for a, b in pairwise(radians))


def across_half_turn(name: str) -> str:
    text = _("The angles of %(name)s jump by more than 180°. If they only cross ±180°, write 181° for −179°.")
    return text % {"name": name}


def spoken(*nodes: Node) -> str:
    """The names in a subformula, or else its constants, for a message."""
    found = [name for node in nodes for name in names_in(node)] or [leaf.text for n in nodes for leaf in leaves(n)]
    return excerpt(", ".join(dict.fromkeys(found)), 300)
