"""What a quantity such as J/(mol·K) or 1/°C says about the temperature that it is multiplied by."""

from dataclasses import dataclass
from enum import IntEnum, auto
from math import isclose

from labsite.metrology.units import THERMAL_AXIS, Unit, parse_unit


class Demand(IntEnum):
    """How strongly a factor asks for a temperature that counts from its own zero."""

    PLAIN = auto()  # mostly goes with a difference: 1/K, µV/K
    ENERGY = auto()  # a heat capacity, which goes with a difference, or the constant of some gas
    POINT = auto()  # another temperature
    ABSOLUTE = auto()  # a constant of nature, which counts from absolute zero whatever its unit is written with


@dataclass(frozen=True, slots=True)
class Coefficient:
    name: str
    scale: str
    power: float  # of the degree in its unit
    demand: Demand = Demand.PLAIN
    gives_difference: bool = False  # heat flows between two temperatures, so K/W never gives a point
    is_relative: bool = False  # 1/K and nothing else, as of expansion

    def raised(self, exponent: float) -> "Coefficient":
        return Coefficient(self.name, self.scale, self.power * exponent, self.demand, self.gives_difference)


# By dimension: the constants of Boltzmann, of an ideal gas, of dry air and water vapour, and of Stefan and Boltzmann.
_ABSOLUTE = {
    parse_unit(unit).dimension: values
    for unit, values in (
        ("J/K", (1.380649e-23,)),
        ("J/(mol*K)", (8.314463,)),
        ("J/(kg*K)", (287.05, 461.5)),
        ("W/(m^2*K^4)", (5.670374e-8,)),
    )
}
_RELATIVE = parse_unit("1/K").dimension
_HEAT_FLOW = {
    parse_unit(unit).dimension for unit in ("K/W", "W/K", "K*m/W", "W/(m*K)", "K*m^2/W", "W/(m^2*K)")
}  # fmt: skip


def coefficient_of(name: str, unit: Unit, value: float) -> Coefficient:
    power = float(unit.dimension[THERMAL_AXIS])
    constants = _ABSOLUTE.get(unit.dimension)
    if constants and any(isclose(value, each, rel_tol=0.005) for each in constants):
        return Coefficient(name, "K", power, Demand.ABSOLUTE)
    demand = Demand.ENERGY if constants else Demand.PLAIN
    return Coefficient(
        name, unit.scale or "K", power, demand, unit.dimension in _HEAT_FLOW, unit.dimension == _RELATIVE
    )
