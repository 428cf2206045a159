"""A budget's inputs: their values, or the readings that give them."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal, localcontext

from budgets.engine.document.fields import (
    Fields,
    check_count,
    optional_text,
    read_choice,
    read_fields,
    read_list,
    read_named,
)
from budgets.engine.equations import temperatures
from labsite.metrology import limits
from labsite.metrology.errors import InputError, at
from labsite.metrology.numerals import EXACT, parse_number
from labsite.metrology.quantities import check_unit, split_quantity
from labsite.metrology.translation import _
from labsite.metrology.units import ELECTRIC_AXIS, TEMPERATURE, THERMAL_AXIS, ZEROS, Unit, parse_unit

_KEYS = ("value", "readings", "unit", "pooled_sd", "pooled_dof", "uncertainty", "temperature", "description")


@dataclass(frozen=True, slots=True)
class Input:
    name: str
    slot: int
    number: Decimal  # in its own unit
    unit_text: str
    unit: Unit
    mark: str | None = None
    residuals: tuple[float, ...] = ()  # of the readings from their mean, in coherent SI units
    fields: Fields = field(default_factory=dict)

    @property
    def place(self) -> str:
        return f"inputs.{self.name}"

    @property
    def estimate(self) -> Decimal:
        """In coherent SI units; a temperature keeps the zero of its own scale."""
        return EXACT.multiply(self.number, self.unit.factor)

    @property
    def is_uncertain(self) -> bool:
        return bool(self.residuals or self.fields.get("uncertainty"))


def read_inputs(value: object, numbers: Mapping[str, Decimal]) -> list[Input]:
    """`numbers` replaces the values of some inputs, in their own units."""
    inputs: list[Input] = []
    readings = 0
    for name, entry in read_named(value, "inputs", limits.INPUTS).items():
        found = _read_input(name, len(inputs), read_fields(entry, f"inputs.{name}", _KEYS))
        inputs.append(replace(found, number=numbers[name]) if name in numbers else found)
        _check_above_absolute_zero(inputs[-1])
        readings += len(found.residuals)
        check_count(readings, f"{found.place}.readings", limits.READINGS)
    return inputs


def _read_input(name: str, slot: int, fields: Fields) -> Input:
    place = f"inputs.{name}"
    if ("value" in fields) == ("readings" in fields):
        raise InputError(place, _("An input has either “value” or “readings”."))
    optional_text(fields, "description", place)
    unit_text = optional_text(fields, "unit", place)
    with at(f"{place}.unit"):
        unit = parse_unit(unit_text)
    residuals: tuple[float, ...] = ()
    if "readings" in fields:
        number, residuals = _mean_and_residuals(fields["readings"], f"{place}.readings", unit)
    else:
        with at(f"{place}.value"):
            quantity = split_quantity(fields["value"])
            own = parse_unit(quantity.unit)
        if unit_text and quantity.unit and own != unit:
            raise InputError(f"{place}.unit", _("The value has another unit already."))
        number = quantity.number
        if quantity.unit:
            unit_text, unit = quantity.unit, own
    for key, needs in (("pooled_sd", "readings"), ("pooled_dof", "pooled_sd")):
        if key in fields and needs not in fields:
            raise InputError(f"{place}.{key}", _("This goes with “%(key)s”, which is missing.") % {"key": needs})
    return Input(name, slot, number, unit_text, unit, read_mark(fields, place, unit), residuals, fields)


def read_mark(fields: Fields, place: str, unit: Unit) -> str | None:
    if "temperature" not in fields:
        return None
    mark = read_choice(fields["temperature"], f"{place}.temperature", temperatures.MARKS)
    is_point = unit.dimension == TEMPERATURE and not unit.difference
    if not (is_point if mark == "point" else unit.dimension[THERMAL_AXIS] > 0):
        cause = _("The unit is not that of a temperature %(mark)s. Degrees Celsius are written °C.")
        raise InputError(f"{place}.temperature", cause % {"mark": mark})
    return mark


def _mean_and_residuals(value: object, place: str, unit: Unit) -> tuple[Decimal, tuple[float, ...]]:
    """In decimal, so that readings that differ only in their tenth digit lose nothing (JCGM 100, 4.2.1)."""
    readings: list[Decimal] = []
    for reading in read_list(value, place, limits.READINGS):
        try:
            readings.append(parse_number(reading))
        except InputError as error:
            raise InputError(f"{place}[{len(readings)}]", error.cause) from None
    if not readings:
        raise InputError(place, _("There are no readings."))
    with localcontext(EXACT):
        mean = sum(readings, Decimal(0)) / len(readings)
        return mean, tuple(float((reading - mean) * unit.factor) for reading in readings)


def _check_above_absolute_zero(found: Input) -> None:
    if found.mark == "point" and EXACT.add(found.estimate, ZEROS[found.unit.scale or "K"]) < Decimal("-1e-40"):
        raise InputError(f"{found.place}.value", _("A temperature cannot lie below absolute zero."))


def check_lookalike_units(inputs: list[Input], warn: temperatures.Warn) -> None:
    """C and F are the coulomb and the farad only among other electrical units."""
    suspects = [each for each in inputs if each.unit.symbols & {"C", "F"}]
    if not suspects or any(each.unit.dimension[ELECTRIC_AXIS] for each in inputs if each not in suspects):
        return
    for each in suspects:
        if "C" in each.unit.symbols:
            with at(f"{each.place}.{'unit' if 'unit' in each.fields else 'value'}"):
                check_unit("C")
        elif abs(each.number) >= 1:
            warn(_("%(name)s is in farads. Degrees Fahrenheit are written °F.") % {"name": each.name})
