"""Calibrations known only from a spreadsheet. They have no route of traceability, so no chain can rest on them."""

from collections.abc import Iterable, Sequence
from datetime import UTC, date, datetime, timedelta
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Exists, OuterRef
from django.utils import timezone
from django.utils.translation import gettext as _

from instruments.calibrations.signals import calibration_completed
from instruments.records.calibrations import Calibration, StandardUse
from instruments.records.register import Instrument
from instruments.register.validity import due_by_interval as due_by_interval
from labsite.core.accounts.models import User
from labsite.core.batching import BATCH, batches
from labsite.core.search import fold

# Without a database the lab's time zone is not known, and none is further ahead than this.
FURTHEST_ZONE = timedelta(hours=14)
_COLUMNS = {"certificate_number": "certificate", "provider": "provider"}
_UNTYPED = {field.name for field in Calibration._meta.fields} - _COLUMNS.keys()


def past_calibration(values: dict[str, Any], date_key: str) -> Calibration:
    calibration = Calibration(
        kind=Calibration.Kind.OUTSIDE,
        is_imported=True,
        performed_on=date.fromisoformat(values[date_key]),
        due_on=date.fromisoformat(values["due"]) if values["due"] else None,
        **{name: values[key] for name, key in _COLUMNS.items()},
    )
    try:
        calibration.clean_fields(exclude=_UNTYPED)
    except ValidationError as error:
        raise ValidationError({_COLUMNS[name]: found for name, found in error.message_dict.items()}) from None
    check_past(calibration, date_key, (datetime.now(UTC) + FURTHEST_ZONE).date())
    if calibration.due_on and calibration.due_on < calibration.performed_on:
        raise ValidationError({"due": _("This is before the date of calibration.")})
    return calibration


def check_past(calibration: Calibration, date_key: str, today: date) -> None:
    if calibration.performed_on > today:
        raise ValidationError({date_key: _("%(day)s is in the future.") % {"day": calibration.performed_on}})


def registered(assets: Iterable[str]) -> dict[str, Instrument]:
    """By folded asset number."""
    return {
        instrument.asset_key: instrument
        for keys in batches(list({fold(asset) for asset in assets}))
        for instrument in Instrument.objects.filter(asset_key__in=keys).select_related("customer")
    }


def calibrations_of(instruments: Iterable[Instrument]) -> dict[tuple[int, date], Calibration]:
    """Those in force, by instrument and day."""
    in_force = Calibration.objects.filter(status=Calibration.Status.COMPLETED, retraction=None).order_by("id")
    return {
        (calibration.instrument_id, calibration.performed_on): calibration
        for some in batches(list(instruments))
        for calibration in in_force.filter(instrument__in=some)
    }


def mark_completed(calibration: Calibration) -> None:
    calibration.status, calibration.completed_at = Calibration.Status.COMPLETED, timezone.now()


def store(user: User, calibrations: Sequence[Calibration]) -> None:
    for calibration in calibrations:
        calibration.operator = user
    Calibration.objects.bulk_create(calibrations, BATCH)


def announce(user: User, calibrations: Sequence[Calibration]) -> None:
    """What a history says of a standard that has been used is weighed like any other calibration of it."""
    of_standards = [each.pk for each in calibrations if each.instrument.level]
    used = Exists(StandardUse.objects.filter(standard=OuterRef("instrument"), source__isnull=False))
    for some in batches(of_standards):
        for calibration in Calibration.objects.filter(used, pk__in=some, status=Calibration.Status.COMPLETED):
            calibration_completed.send(Calibration, calibration=calibration, user=user)
