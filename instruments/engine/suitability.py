"""Whether a standard's table is for the quantity and the parameters of the work.

Only what both sides state is compared. A title states them as well as a field does.
"""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace

from budgets.engine.cmc.matching import same_measurand
from budgets.engine.cmc.ranges import Range
from instruments.engine.bindings import Binding, Method
from instruments.engine.cells import is_temperature
from instruments.engine.stated import FREQUENCY, Stated, could_be_a_rooms, has_a_frequency, is_electrical, stated_in
from instruments.engine.tables import Table
from labsite.metrology.errors import InputError
from labsite.metrology.sizes.quantities import same_kind
from labsite.metrology.translation import _
from labsite.metrology.units import parse_unit

# By aspect, or by the dimension of a parameter: whether the table meets it. Left out where either side is silent.
Met = dict[object, bool]
_OF_FREQUENCY = parse_unit(FREQUENCY).dimension
# A liquid's properties hold at one temperature, however like a room's it is.
_UNITS_OF_LIQUIDS = ("Pa*s", "m^2/s", "kg/m^3", "S/m")
_OF_LIQUIDS = re.compile(r"\bp[hн]\b|\bрн\b|refract|brix|brechzahl|brechungs|заломлен|преломлен", re.IGNORECASE)


def offered_by(table: Table) -> Stated:
    texts = table.parameters, table.title, table.measurand
    offered = stated_in(*texts).without(table.unit).with_current(table.unit)
    if "mixture" in offered.words:
        offered = offered.of_current("ac")
    elif offered.is_only("dc") and is_electrical(table.unit) and has_a_frequency(*texts):
        offered = offered.of_current()
    return offered


def _depends_on_temperature(table: Table) -> bool:
    units = (same_kind(own, unit) for own in (table.unit, table.result_unit) for unit in _UNITS_OF_LIQUIDS)
    return any(units) or bool(_OF_LIQUIDS.search(f"{table.title} {table.measurand} {table.unit}"))


def _apart_from_the_room(wanted: Stated, offered: Stated, table: Table) -> Stated:
    """Two rooms need not be alike. Figures that agree stay, to choose among tables."""

    def is_another_room(each: Range) -> bool:
        return could_be_a_rooms(each) and any(
            could_be_a_rooms(own) and (each in wanted.ambient or own in offered.ambient) and not own.covers(each)
            for own in offered.ranges
            if same_kind(own.unit, each.unit)
        )

    kept = tuple(each for each in wanted.ranges if not is_another_room(each))
    return wanted if kept == wanted.ranges or _depends_on_temperature(table) else replace(wanted, ranges=kept)


def _compared(wanted: Stated, offered: Stated, broad: Collection[Range] = ()) -> Met:
    """A `broad` range says what a method can do, so that any part of it will serve."""
    met: Met = {name: bool(own & offered.words[name]) for name, own in wanted.words.items() if name in offered.words}
    # Beside DC, a frequency is that of a filter or of the mains.
    both_dc = wanted.is_only("dc") and offered.is_only("dc")
    for each in (wanted.without(FREQUENCY) if both_dc else wanted).ranges:
        for own in (own for own in offered.ranges if same_kind(own.unit, each.unit)):
            met[parse_unit(each.unit).dimension] = bool(own.shared_with(each)) if each in broad else own.covers(each)
    return met


def are_for_the_same(one: Table, other: Table) -> bool:
    """Whether two tables of a standard may be one table in two years."""
    if (one.parameters, one.title, one.measurand) == (other.parameters, other.title, other.measurand):
        return True
    first, second = offered_by(one), offered_by(other)
    first, second = _apart_from_the_room(first, second, other), _apart_from_the_room(second, first, one)
    return all(_compared(first, second).values()) or all(_compared(second, first).values())


def label_of(*texts: str) -> str:
    """Each thing once."""
    said = [text for text in dict.fromkeys(texts) if text]
    return ", ".join(text for text in said if not any(text != other and text in other for other in said))


def table_label(table: Table) -> str:
    return label_of(table.title, table.measurand, table.parameters) or "—"


@dataclass(frozen=True)
class MeasuredSubject:
    """What a table of results is about. The first two are its procedure's."""

    procedure: str
    measurand: str
    unit: str
    title: str = ""
    parameters: str = ""


@dataclass(frozen=True)
class Need:
    """What one input asks of its standard's table."""

    work: MeasuredSubject
    binding: Binding
    # The standard realises the work's own quantity, unlike a shunt, a barometer or a time base.
    is_direct: bool
    # Among several standards each has a part of its own, which its slot's name may tell.
    is_alone: bool
    # Every point asks again.
    _judged: dict[tuple[str, ...], tuple[bool, Met]] = field(default_factory=dict, compare=False, repr=False)

    def judge(self, table: Table) -> tuple[bool, Met]:
        """Whether the table may serve, and how it meets each thing that both sides state."""
        key = table.title, table.measurand, table.parameters, table.unit
        if key not in self._judged:
            self._judged[key] = self._judge(table)
        return self._judged[key]

    def _judge(self, table: Table) -> tuple[bool, Met]:
        work, binding, offered = self.work, self.binding, offered_by(table)
        name = stated_in(binding.slot)
        named = Stated(name.words, name.frequencies).without(table.unit).with_current(table.unit)
        asked = stated_in(binding.parameters, binding.measurand).without(table.unit).with_current(table.unit)
        of_work = stated_by(work, table.unit)
        if not self.is_alone:
            of_work = Stated(named.words).over(of_work)
        own = stated_in(work.parameters, work.title, binding.parameters).ranges
        broad = [each for each in (*of_work.ranges, *named.ranges) if each not in own]
        met = _compared(asked.over(_apart_from_the_room(of_work, offered, table)), offered, broad)
        of_slot = _compared(asked.over(named), offered, broad)
        serves = all(of_slot.values()) and all(met[key] for key in met if self._insists_on(key, table))
        if _names_another_quantity(binding.measurand, table.measurand) and not any(met.values()):
            serves = False
        is_named = same_measurand(binding.measurand or work.measurand, table.measurand or table.title)
        return serves, of_slot | met | ({"name": True} if is_named else {})

    def _insists_on(self, key: object, table: Table) -> bool:
        """Whether a mismatch with the work refuses the table. Any other only chooses among tables."""
        if key in ("current", _OF_FREQUENCY):
            # A DC meter may read a converter's output in AC work. An AC table serves only AC, at its frequencies.
            return self.is_direct or offered_by(table).is_only("ac")
        # A type S thermocouple rightly calibrates one of type K, and a gauge and a barometer make absolute pressure.
        if not self.is_direct or key == "thermocouple" or (key == "pressure" and not self.is_alone):
            return False
        if isinstance(key, str) or is_electrical(self.work.unit):
            return True
        # Each thermometer has its own current and immersion, and a figure in a title may be the size of the item.
        sides = stated_in(self.work.parameters), stated_in(table.parameters)
        return not is_temperature(self.work.unit) and key in _compared(*sides)

    @property
    def label(self) -> str:
        work, binding = self.work, self.binding
        telling = [
            text for text in (work.procedure, binding.slot) if stated_in(text).words or stated_in(text).frequencies
        ]
        if binding.measurand:
            return label_of(binding.measurand, binding.parameters or work.parameters)
        return label_of(work.measurand, *telling, work.title, binding.parameters or work.parameters)


def stated_by(work: MeasuredSubject, unit: str, binding: Binding | None = None) -> Stated:
    """All that the work says of a quantity in this unit. What a slot asks for counts first."""
    of_work = stated_in(work.parameters, work.title, work.measurand, work.procedure)
    of_work = of_work.without(work.unit).with_current(work.unit).without(unit)
    of_work = of_work.of_current() if _is_dc_and_not(work) else of_work
    if binding is None:
        return of_work
    return stated_in(binding.parameters, binding.measurand).without(unit).with_current(unit).over(of_work)


def _is_dc_and_not(work: MeasuredSubject) -> bool:
    """Such as DC voltage at 1 kHz, which neither a DC table nor an AC one can serve."""
    own = stated_in(work.parameters, work.title)
    if own.is_only("ac"):
        is_both = stated_in(work.measurand).is_only("dc")
    else:
        is_dc = own.over(stated_in(work.measurand, work.procedure)).is_only("dc")
        is_both = is_dc and has_a_frequency(work.parameters, work.title)
    return is_both and is_electrical(work.unit)


def _names_another_quantity(wanted: str, offered: str) -> bool:
    """Names in two alphabets cannot be compared."""
    return bool(wanted and offered) and wanted.isascii() == offered.isascii() and not same_measurand(wanted, offered)


def needs_of(method: Method, work: MeasuredSubject) -> dict[str, Need]:
    """By input."""
    is_alone = len(method.slots) == 1

    def is_direct(name: str, binding: Binding) -> bool:
        if binding.measurand and not same_measurand(binding.measurand, work.measurand):
            return False
        unit = method.unit_of(name)
        if binding.gives == "converted":
            return same_kind(unit, work.unit)
        return same_kind(method.unit_of(binding.at or name), work.unit) or (
            not binding.at and parse_unit(unit).is_ratio
        )

    standards = method.bound_to("standard").items()
    return {name: Need(work, each, is_direct(name, each), is_alone) for name, each in standards}


def mismatch(tables: Sequence[Table], need: Need) -> str:
    cause = _(
        "The standard was calibrated for “%(offered)s”, and this work needs “%(wanted)s”. Choose another standard "
        "or table. If the method means it so, state in the procedure what the slot needs."
    )
    return cause % {"offered": "; ".join(dict.fromkeys(map(table_label, tables))), "wanted": need.label}


def ranked(tables: Sequence[Table], need: Need) -> list[list[Table]]:
    """The tables that may serve, in groups: those first that state most of what is needed."""
    judged = [(table, met) for table in tables for serves, met in [need.judge(table)] if serves]
    if tables and not judged:
        raise InputError(f"section.standards.{need.binding.slot}", mismatch(tables, need))
    # Beside a table that meets a thing, one that contradicts it is never the one meant.
    meant = {key for _table, met in judged for key, is_met in met.items() if is_met}
    kept = [each for each in judged if all(each[1].get(key, True) for key in meant)] or judged
    scores = sorted({sum(met.values()) for _table, met in kept}, reverse=True)
    return [[table for table, met in kept if sum(met.values()) == score] for score in scores]
