from collections.abc import Sequence
from dataclasses import dataclass

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from instruments.engine.standing import HOLDS, hold_on
from instruments.records.register import Attachment, Customer, Event, Instrument, InstrumentType, TypeRange
from instruments.register.validation import Refusals, check_instrument, check_range
from instruments.register.validity import register_faults
from labsite.core.accounts.models import User
from labsite.core.audit.trail import change
from labsite.core.errors import require_reason
from labsite.core.files.storage import safe_name, store_file
from labsite.core.lab.models import LabSettings
from labsite.core.roles import LAB_STAFF, MANAGERS
from labsite.core.search import fold

MAX_MEMBERS = 500


def save_customer(user: User, customer: Customer, reason: str = "") -> Customer:
    with change(user, LAB_STAFF, reason=reason):
        customer.full_clean()
        customer.save()
        return customer


def save_type(user: User, instrument_type: InstrumentType, reason: str = "") -> InstrumentType:
    with change(user, LAB_STAFF, reason=reason):
        instrument_type.full_clean()
        instrument_type.save()
        return instrument_type


def save_range(user: User, span: TypeRange, reason: str = "") -> TypeRange:
    with change(user, LAB_STAFF, reason=reason):
        check_range(span)
        span.save()
        return span


def remove_range(user: User, span: TypeRange) -> None:
    """Calibrations keep their own copy of a range, so none of them changes."""
    with change(user, LAB_STAFF):
        span.delete()


def save_instrument(user: User, instrument: Instrument, reason: str = "") -> Instrument:
    with change(user, LAB_STAFF, reason=reason):
        instrument.asset = " ".join(instrument.asset.split())
        if instrument.type:
            instrument.manufacturer = instrument.manufacturer or instrument.type.manufacturer
            instrument.model = instrument.model or instrument.type.model
        if instrument.parent:
            instrument.customer = instrument.parent.customer
        check_instrument(instrument)
        stored = Instrument.objects.filter(pk=instrument.pk).first() if instrument.pk else None
        if stored:
            stored.check_version(instrument.version)
            _check_edit(user, stored, instrument)
        instrument.save()
        if stored and (stored.customer_id, stored.level) != (instrument.customer_id, instrument.level):
            instrument.members.update(customer=instrument.customer)
        return instrument


def _check_edit(user: User, old: Instrument, new: Instrument) -> None:
    if old.parent_id != new.parent_id and old.calibrated_on:
        cause = _("It has been calibrated, so it cannot join or leave a set. Retire it and register it anew.")
        raise ValidationError({"parent": cause})
    if not user.holds(MANAGERS) and (faults := register_faults(old, new, LabSettings.load())):
        raise ValidationError(faults)


@dataclass(frozen=True)
class NewMember:
    nominal: str
    # Empty: the set's, with a running number.
    asset: str = ""
    serial: str = ""


def add_members(user: User, parent: Instrument, members: Sequence[NewMember]) -> list[Instrument]:
    """All or none; each refusal names its row."""
    with change(user, LAB_STAFF):
        number = parent.members.count()
        if not members:
            raise ValidationError({"members": _("Give at least one member.")})
        if number + len(members) > MAX_MEMBERS:
            raise ValidationError({"members": _("A set has at most %(limit)d members.") % {"limit": MAX_MEMBERS}})
        added, refusals = [], []
        for row, new in enumerate(members, 1):
            member = Instrument(
                asset=new.asset or _free_asset(parent, number + row),
                description=f"{parent.description[:135]}, {new.nominal[:60]}",
                parent=parent,
                nominal=new.nominal,
                serial=new.serial,
                manufacturer=parent.manufacturer,
            )
            try:
                added.append(save_instrument(user, member))
            except ValidationError as error:
                refusals += [_("Row %(row)d: %(cause)s") % {"row": row, "cause": cause} for cause in error.messages]
        if refusals:
            raise ValidationError({"members": refusals[:20]})
        return added


def _free_asset(parent: Instrument, number: int) -> str:
    while Instrument.objects.filter(asset_key=fold(asset := f"{parent.asset[:55]}/{number:02}")).exists():
        number += 1
    return asset


def record_event(user: User, event: Event) -> Event:
    with change(user, MANAGERS if event.kind == Event.Kind.RELEASE else LAB_STAFF):
        event.recorded_by, event.note = user, event.note.strip()
        refusals = Refusals(event)
        refusals.unless_past("on", event.on)
        refusals.raise_any()
        _check_sequence(event)
        event.save()
        event.instrument.refresh_standing()
        return event


def _check_sequence(event: Event) -> None:
    hold = hold_on(event.on, event.instrument.happenings())
    if event.kind == Event.Kind.RELEASE:
        if hold is None:
            raise ValidationError({"kind": _("It was neither in quarantine nor retired on this date.")})
    elif hold and HOLDS[hold.kind] == "retired":
        cause = _("It was retired on %(day)s. A quality manager must release it first.")
        raise ValidationError({"kind": cause % {"day": hold.on}})


def attach_file(user: User, instrument: Instrument, name: str, content: bytes, note: str = "") -> Attachment:
    with change(user, LAB_STAFF):
        if not content:
            raise ValidationError({"file": _("The file is empty.")})
        attachment = Attachment(
            instrument=instrument,
            file_id=store_file(content),
            name=safe_name(name),
            size=len(content),
            note=note,
            added_by=user,
        )
        attachment.full_clean()
        attachment.save()
        return attachment


def remove_attachment(user: User, attachment: Attachment, reason: str) -> None:
    """The audit trail keeps its name and hash, and the file stays in the store."""
    with change(user, LAB_STAFF, reason=reason):
        require_reason(reason)
        attachment.delete()
