"""The best existing device and the standards that a CMC assumes, as a line stores them."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from datetime import date
from functools import cache
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from certificates.engine.capability.best_device import BestCase, Device
from instruments.chain.specifications import newest_specification
from instruments.chain.standards import find_source, newest_statement, tables_on
from instruments.engine.bindings import Method
from instruments.engine.permissible import check_permissible
from instruments.engine.specified import SpecifiedUse
from instruments.engine.suitability import MeasuredSubject, mismatch
from instruments.engine.tables import Table
from instruments.records.calibrations import Calibration, Section
from instruments.records.procedures import Procedure
from instruments.records.register import Instrument
from labsite.metrology.decimal_marks import check_together
from labsite.metrology.errors import InputError, at
from labsite.metrology.quantities import parse_quantity

RECENT = 20


@dataclass(frozen=True)
class Assumptions:
    """What is left empty comes from the budget, and a slot's standard from the procedure's latest calibration."""

    resolution: str = ""
    repeatability: str = ""
    permissible_error: str = ""
    # By input: other values than the budget's.
    values: Mapping[str, str] = field(default_factory=dict)
    # The input that a matrix's further parameter stands for.
    parameter: str = ""
    # By slot: the standard's id.
    standards: Mapping[str, int] = field(default_factory=dict)

    def check(self, stored: Mapping[str, Any] | None = None) -> None:
        """What can be told without a budget. `stored` is what the line held before, which keeps its meaning."""
        check_together(self._figures(), Assumptions(**stored or {})._figures().values())
        for place, typed in self._figures().items():
            with at(place):
                if place == "permissible_error":
                    check_permissible(typed)
                elif parse_quantity(typed).number < 0 and not place.startswith("values."):
                    raise InputError("", _("This cannot be negative."))
        for slot, pk in self.standards.items():
            if not Instrument.objects.filter(pk=pk).exclude(level="").exists():
                raise InputError(f"standards.{slot}", _("There is no such standard."))

    def _figures(self) -> dict[str, str]:
        typed = {name: getattr(self, name) for name in ("resolution", "repeatability", "permissible_error")}
        typed |= {f"values.{name}": value for name, value in self.values.items()}
        return {place: text for place, text in typed.items() if text}

    def stored(self) -> dict[str, Any]:
        return {name: value for name, value in asdict(self).items() if value}


@dataclass(frozen=True)
class StandardOnDay:
    instrument: Instrument
    calibration: Calibration | None
    due_on: date | None
    # Why it cannot be used on the day; empty if it can.
    problem: str
    tables: tuple[Table, ...]


class Standards:
    """The lab's standards on one day, each read once."""

    def __init__(self, day: date) -> None:
        self.day = day
        self.on_the_day = cache(self._on_the_day)
        self.recent_sections = cache(_recent_sections)

    def _on_the_day(self, pk: int, with_drift: bool) -> StandardOnDay | None:
        """One that is out of date still gives its last tables, so that a review can say more than that."""
        if (standard := Instrument.objects.filter(pk=pk).first()) is None:
            return None
        try:
            source, problem = find_source(standard, self.day), ""
        except ValidationError as error:
            source, problem = standard.calibration_on(self.day), " ".join(error.messages)  # type: ignore[assignment]
        options = {"with_drift": with_drift, "check_members": not problem}
        tables = tables_on(source, self.day, last_statement=newest_statement(source), **options) if source else []
        return StandardOnDay(standard, source, standard.standing_under(source, self.day).due_on, problem, tuple(tables))

    def usual(self, procedure: Procedure) -> dict[str, int]:
        """By slot: the standard of the procedure's latest calibration."""
        sections = reversed(self.recent_sections(procedure.code))
        return {use.slot: use.standard_id for section in sections for use in section.uses.all()}

    def of(self, procedure: Procedure, assumed: Assumptions) -> dict[str, StandardOnDay]:
        """By slot; one whose standard is not known is left out."""
        found = {}
        for slot in procedure.bound_budget.slots:
            pk = assumed.standards.get(slot) or self.usual(procedure).get(slot)
            if pk and (standard := self.on_the_day(pk, procedure.bound_budget.takes_drift(slot))):
                found[slot] = standard
        return found


def _recent_sections(code: str) -> list[Section]:
    """Latest first."""
    done = Section.objects.filter(
        procedure__in=Procedure.ids_of(code), calibration__status=Calibration.Status.COMPLETED
    )
    return list(done.order_by("-id").prefetch_related("uses")[:RECENT])


def _suitable(procedure: Procedure, slot: str, tables: Sequence[Table]) -> Sequence[Table]:
    """The best case takes the best table, which must not be the DC one for a procedure that measures AC."""
    needs = [need for need in procedure.needs().values() if need.binding.slot == slot]
    if all(need.binding.specification == "alone" for need in needs):
        return tables
    if serving := [table for table in tables if any(need.judge(table)[0] for need in needs)]:
        return serving
    raise InputError(f"standards.{slot}", mismatch(tables, needs[0]))


def best_case(
    procedure: Procedure, assumed: Assumptions, standards: Mapping[str, StandardOnDay], method: Method | None = None
) -> BestCase:
    method = method or procedure.bound_budget
    for slot in method.slots:
        if slot not in standards:
            cause = _("No standard is known for “%(slot)s”: the procedure has not been used yet. Choose one.")
            raise InputError(f"standards.{slot}", cause % {"slot": slot})
        if not standards[slot].tables:
            raise InputError(
                f"standards.{slot}", standards[slot].problem or _("The standard's calibration has no results.")
            )
    work = MeasuredSubject(procedure.title, procedure.measurand, procedure.unit)
    return BestCase(
        method,
        procedure.unit,
        procedure.result_unit,
        {slot: _suitable(procedure, slot, standards[slot].tables) for slot in method.slots},
        Device(assumed.resolution, assumed.repeatability, assumed.values),
        combines_pieces=procedure.interpolates,
        specifications={
            # On the last day on which the standard may be used, since a CMC must hold until then.
            slot: SpecifiedUse(edition.read, each.due_on or date.max, work)
            for slot, each in standards.items()
            if method.takes_specification(slot) and (edition := newest_specification(each.instrument))
        },
    )
