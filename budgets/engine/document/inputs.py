"""A budget's inputs: their values, or the readings that give them."""

from collections.abc import Iterable, Mapping, Sequence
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
from budgets.engine.document.stated_components import StatedComponent, read_group, read_stated_component
from budgets.engine.equations import temperatures
from labsite.metrology import limits
from labsite.metrology.errors import InputError, at
from labsite.metrology.numerals import EXACT, parse_number
from labsite.metrology.quantities import check_unit, split_quantity
from labsite.metrology.translation import _
from labsite.metrology.units import ELECTRIC_AXIS, ZEROS, Unit, parse_unit

_OF_READINGS = ("readings", "unit", "pooled_sd", "pooled_dof", "autocorrelation")
_KEYS = ("value", *_OF_READINGS, "uncertainty", "temperature", "description", "group")


@dataclass(frozen=True, slots=True)
class Input:
    name: str
    slot: int
    number: Decimal  # in its own unit
    unit_text: str
    unit: Unit
    mark: str | None = None
    residuals: tuple[float, ...] = ()  # of the readings from their mean, in coherent SI units
    fields: Fields = field(default_factory=dict)  # as written, with None for figures that were replaced
    readings: tuple[Decimal, ...] = ()
    uncertainty: tuple[StatedComponent, ...] = ()
    group: str = ""  # of its components, unless they name their own

    @property
    def place(self) -> str:
        return f"inputs.{self.name}"

    @property
    def estimate(self) -> Decimal:
        """In coherent SI units; a temperature keeps the zero of its own scale."""
        return EXACT.multiply(self.number, self.unit.factor)

    @property
    def is_uncertain(self) -> bool:
        return bool(self.residuals or self.uncertainty)

    def with_value(self, number: Decimal) -> "Input":
        """In its own unit. Its readings go, and their Type A component with them."""
        fields = self._without(*_OF_READINGS) | {"value": None}
        return replace(self, number=number, readings=(), residuals=(), fields=fields)

    def with_readings(self, readings: Sequence[Decimal]) -> "Input":
        mean, residuals = _mean_and_residuals(readings, self.unit)
        fields = self._without("value") | {"readings": None}
        return replace(self, number=mean, readings=tuple(readings), residuals=residuals, fields=fields)

    def with_uncertainty(self, components: Iterable[StatedComponent]) -> "Input":
        return replace(self, uncertainty=tuple(components))

    @property
    def is_as_written(self) -> bool:
        return self.fields.get("readings" if self.readings else "value") is not None

    def _without(self, *keys: str) -> Fields:
        return {key: each for key, each in self.fields.items() if key not in keys}


def read_inputs(value: object, numbers: Mapping[str, Decimal]) -> list[Input]:
    """`numbers` replaces the values of some inputs, in their own units."""
    inputs: list[Input] = []
    readings = 0
    for name, entry in read_named(value, "inputs", limits.INPUTS).items():
        found = read_input(name, len(inputs), entry)
        inputs.append(replace(found, number=numbers[name]) if name in numbers else found)
        _check_above_absolute_zero(inputs[-1])
        readings += len(found.residuals)
        check_count(readings, f"{found.place}.readings", limits.READINGS)
    return inputs


def read_input(name: str, slot: int, entry: object) -> Input:
    place = f"inputs.{name}"
    fields = read_fields(entry, place, _KEYS)
    if ("value" in fields) == ("readings" in fields):
        raise InputError(place, _("An input has either “value” or “readings”."))
    optional_text(fields, "description", place)
    unit_text = optional_text(fields, "unit", place)
    with at(f"{place}.unit"):
        unit = parse_unit(unit_text)
    readings: tuple[Decimal, ...] = ()
    residuals: tuple[float, ...] = ()
    if "readings" in fields:
        readings = _read_readings(fields["readings"], f"{place}.readings")
        number, residuals = _mean_and_residuals(readings, unit)
    else:
        with at(f"{place}.value"):
            quantity = split_quantity(fields["value"])
            own = parse_unit(quantity.unit)
        if unit_text and quantity.unit and own != unit:
            raise InputError(f"{place}.unit", _("The value has another unit already."))
        number = quantity.number
        if quantity.unit:
            unit_text, unit = quantity.unit, own
    for key, needs in (("pooled_sd", "readings"), ("pooled_dof", "pooled_sd"), ("autocorrelation", "readings")):
        if key in fields and needs not in fields:
            raise InputError(f"{place}.{key}", _("This goes with “%(key)s”, which is missing.") % {"key": needs})
    mark, components = read_mark(fields, place, unit), []
    if "uncertainty" in fields:
        for index, each in enumerate(read_list(fields["uncertainty"], f"{place}.uncertainty", limits.COMPONENTS)):
            components.append(read_stated_component(each, f"{place}.uncertainty[{index}]"))
    group = read_group(fields, place) if "group" in fields else ""
    return Input(name, slot, number, unit_text, unit, mark, residuals, fields, readings, tuple(components), group)


def read_mark(fields: Fields, place: str, unit: Unit) -> str | None:
    if "temperature" not in fields:
        return None
    mark = read_choice(fields["temperature"], f"{place}.temperature", temperatures.MARKS)
    with at(f"{place}.temperature"):
        temperatures.check_mark(mark, unit)
    return mark


def _read_readings(value: object, place: str) -> tuple[Decimal, ...]:
    readings: list[Decimal] = []
    for reading in read_list(value, place, limits.READINGS):
        try:
            readings.append(parse_number(reading))
        except InputError as error:
            raise InputError(f"{place}[{len(readings)}]", error.cause) from None
    if not readings:
        raise InputError(place, _("There are no readings."))
    return tuple(readings)


def _mean_and_residuals(readings: Sequence[Decimal], unit: Unit) -> tuple[Decimal, tuple[float, ...]]:
    """In decimal, so that readings that differ only in their tenth digit lose nothing (JCGM 100, 4.2.1)."""
    with localcontext(EXACT):
        mean = sum(readings, Decimal(0)) / len(readings)
        return mean, tuple(float((reading - mean) * unit.factor) for reading in readings)


def writable(number: Decimal) -> Decimal:
    """Refuses a number that no document could hold, since a result is recomputed from its document."""
    return number if abs(number.adjusted()) <= limits.DECIMAL_EXPONENT else parse_number(number)


def check_replaced(found: Input) -> None:
    """What reading its figures from a document would have checked."""
    with at(f"{found.place}.{'readings' if found.readings else 'value'}"):
        for number in found.readings or [found.number]:
            writable(number)
    _check_above_absolute_zero(found)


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
