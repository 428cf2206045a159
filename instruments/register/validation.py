"""Checks of what is typed into the register. Each adds its refusals to `errors`, by field."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from instruments.engine.permissible import check_permissible
from instruments.records.register import Instrument, TypeRange
from labsite.core.lab.models import lab_today
from labsite.core.records import Record
from labsite.core.search import fold
from labsite.metrology.errors import InputError
from labsite.metrology.numerals import parse_number
from labsite.metrology.quantities import check_unit, parse_quantity
from labsite.metrology.units import convertible, parse_unit

EARLIEST_DATE = date(1900, 1, 1)


class Refusals:
    """Gathers all that is wrong with a record, so that a form shows it at once."""

    def __init__(self, record: Record, *, alone: bool = False) -> None:
        self.by_field: dict[str, list[str]] = {}
        try:
            record.full_clean(validate_unique=not alone, validate_constraints=not alone)
        except ValidationError as error:
            self.by_field = error.message_dict

    def add(self, field: str, message: str) -> None:
        self.by_field.setdefault(field, [message])

    @contextmanager
    def at(self, field: str) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.add(field, error.cause)

    def unless_past(self, field: str, day: date | None) -> None:
        if field in self.by_field or day is None:
            return
        if day > lab_today():
            self.add(field, _("This date is in the future."))
        elif day < EARLIEST_DATE:
            self.add(field, _("This date is before 1900. Write the year in full."))

    def raise_any(self) -> None:
        if self.by_field:
            raise ValidationError(self.by_field)


def check_quantity(text: str, *, positive: bool = False, like: str | None = None) -> None:
    """`like` is a unit that the quantity's own, if it has one, must convert to."""
    quantity = parse_quantity(text)
    if positive and quantity.number <= 0:
        raise InputError("", _("This must be greater than zero."))
    if like is not None and quantity.unit and not convertible(parse_unit(quantity.unit), parse_unit(like)):
        raise InputError("", _("%(unit)s cannot be converted to the range's unit.") % {"unit": quantity.unit})


def check_range(span: TypeRange) -> None:
    refusals, ends = Refusals(span), []
    for field in ("low", "high"):
        with refusals.at(field):
            ends.append(parse_number(getattr(span, field)))
    if len(ends) == 2 and ends[0] > ends[1]:
        refusals.add("high", _("The range ends below its start."))
    with refusals.at("unit"):
        check_unit(span.unit)
    _check_specification(span, refusals, None if "unit" in refusals.by_field else span.unit)
    if TypeRange.objects.filter(type=span.type_id, name=span.name).exclude(pk=span.pk).exists():
        refusals.add("name", _("This type already has a range of this name."))
    refusals.raise_any()


def _check_specification(record: Instrument | TypeRange, refusals: Refusals, unit: str | None = None) -> None:
    if record.resolution:
        with refusals.at("resolution"):
            check_quantity(record.resolution, positive=True, like=unit)
    if record.permissible_error:
        with refusals.at("permissible_error"):
            check_permissible(record.permissible_error)


def _check_details(instrument: Instrument, refusals: Refusals) -> None:
    _check_specification(instrument, refusals)
    if instrument.nominal:
        with refusals.at("nominal"):
            check_quantity(instrument.nominal)
    if instrument.rank is not None and not instrument.level:
        refusals.add("rank", _("Only a standard has a rank. Choose its level too."))


def check_instrument_alone(instrument: Instrument) -> None:
    """The checks that need no query, for new instruments that are compared with the register in bulk."""
    refusals = Refusals(instrument, alone=True)
    _check_details(instrument, refusals)
    refusals.raise_any()


def check_instrument(instrument: Instrument) -> None:
    refusals = Refusals(instrument)
    twin = Instrument.objects.filter(asset_key=fold(instrument.asset)).exclude(pk=instrument.pk).first()
    if twin:
        refusals.add("asset", _("This asset number is taken, by %(twin)s.") % {"twin": twin})
    _check_details(instrument, refusals)
    if instrument.parent:
        _check_member(instrument, instrument.parent, refusals)
    elif instrument.level and not instrument.interval_months and instrument.pk:
        latest = instrument.calibration_on(date.max)
        if latest and latest.due_on is None:
            refusals.add("interval_months", _("A standard needs an interval, or a due date on its calibration."))
    refusals.raise_any()


def _check_member(member: Instrument, parent: Instrument, refusals: Refusals) -> None:
    if parent.pk == member.pk or parent.parent_id or (member.pk and member.members.exists()):
        refusals.add("parent", _("Sets are one level deep: a member cannot have members."))
    if not member.nominal:
        refusals.add("nominal", _("A member of a set needs its nominal value, such as 10 g."))
    for field in ("level", "interval_months"):
        if getattr(member, field):
            refusals.add(field, _("A member takes this from its set. Leave it empty."))
