from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from certificates.quality.doubts.listening import flagged_with_standards
from certificates.quality.doubts.models import Acceptance
from certificates.quality.doubts.upkeep import refresh_flags
from instruments.doubts.asking import doubts_about, doubts_about_instrument
from instruments.doubts.doubt import Doubt
from instruments.records.calibrations import Calibration
from instruments.records.register import Instrument
from labsite.core.audit.trail import change
from labsite.core.errors import require_reason
from labsite.core.lab.models import lab_today
from labsite.core.models import User
from labsite.core.roles import MANAGERS


def doubts_of(record: Calibration | Instrument) -> list[Doubt]:
    return doubts_about(record) if isinstance(record, Calibration) else doubts_about_instrument(record, lab_today())


def accept_doubt(
    user: User, record: Calibration | Instrument, key: str, reason: str, everywhere: bool = False
) -> Acceptance:
    """On a standard it is accepted everywhere, since no new work could be told from the old."""
    with change(user, MANAGERS, "accept", reason):
        require_reason(reason)
        doubt = next((each for each in doubts_of(record) if each.key == key and each.holds), None)
        if doubt is None:
            raise ValidationError({"key": _("No such doubt stands against this record now. Look at it again.")})
        if not doubt.can_be_accepted:
            raise ValidationError(_("This doubt cannot be accepted here.") + " " + doubt.step)
        calibration = record if isinstance(record, Calibration) else None
        acceptance = Acceptance.objects.create(
            key=key,
            doubt=doubt.text,
            instrument=record.instrument if isinstance(record, Calibration) else record,
            calibration=calibration,
            everywhere=everywhere or calibration is None,
            reason=reason.strip(),
            by=user,
        )
        refresh_flags(flagged_with_standards() if acceptance.everywhere else _versions(record))
        return acceptance


def _versions(record: Calibration | Instrument) -> list[int]:
    item = record.instrument if isinstance(record, Calibration) else record
    return list(item.calibrations.filter(status=Calibration.Status.COMPLETED).values_list("pk", flat=True))
