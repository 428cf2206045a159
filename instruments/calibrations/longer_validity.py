"""A manager allows a standard a longer validity. `validity` says when that is needed."""

from collections.abc import Iterable

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from instruments.records.calibrations import Calibration, LongerValidity
from instruments.register.validity import draft_fault, due_when_completed
from labsite.core.audit.trail import change
from labsite.core.errors import require_reason
from labsite.core.models import LabSettings, User
from labsite.core.roles import MANAGERS


def record_allowed(user: User, faults: Iterable[tuple[Calibration, str]], reason: str = "") -> None:
    """Each stored calibration comes with what needed the manager."""
    lab = LabSettings.load()
    LongerValidity.objects.bulk_create(
        LongerValidity(
            calibration=calibration,
            performed_on=calibration.performed_on,
            until=until,
            cause=fault,
            reason=reason,
            by=user,
        )
        for calibration, fault in faults
        if (until := due_when_completed(calibration, lab))
    )


def allow_if_manager(user: User, draft: Calibration) -> None:
    """A manager who completes a calibration decides on its validity in the same act."""
    if user.holds(MANAGERS) and (fault := draft_fault(draft, LabSettings.load())):
        record_allowed(user, [(draft, fault)], draft.correction_reason)


def allow_validity(user: User, calibration: Calibration, reason: str, version: int | None = None) -> Calibration:
    """Holds for the draft's present dates. It changes nothing in the draft, so the manager may still sign for it."""
    with change(user, MANAGERS, "extend", reason):
        stored = Calibration.objects.get(pk=calibration.pk)
        stored.check_version(version)
        if not (fault := draft_fault(stored, LabSettings.load())):
            raise ValidationError(_("This calibration does not wait for a longer validity to be allowed."))
        require_reason(reason)
        record_allowed(user, [(stored, fault)], reason.strip())
        return stored


def waiting_drafts() -> QuerySet[Calibration]:
    drafts = Calibration.objects.filter(status=Calibration.Status.DRAFT).select_related("instrument", "operator")
    # With neither a due date nor a past of its own, a draft gets the interval.
    unusual, lab = drafts.exclude(instrument__level="").exclude(due_on=None, replaces=None), LabSettings.load()
    return drafts.filter(pk__in=[draft.pk for draft in unusual if draft_fault(draft, lab)])
