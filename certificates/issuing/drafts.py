"""Preparing, editing and discarding drafts, amendments among them."""

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from certificates.issuing.models import LAYOUT_OPTIONS, Certificate, CertificateSettings
from certificates.issuing.selection import in_force, of_lineage
from instruments.records.calibrations import Calibration
from labsite.core.audit.trail import change
from labsite.core.errors import require_reason
from labsite.core.models import User
from labsite.core.roles import LAB_STAFF


class AlreadyIssued(ValidationError):
    def __init__(self, certificate: Certificate) -> None:
        message = _("This is issued as %(number)s, and never changes. Amend it instead.")
        super().__init__(message % {"number": certificate.number}, code="already_issued")


def stored_draft(certificate: Certificate) -> Certificate:
    stored = Certificate.objects.filter(pk=certificate.pk).first()
    if stored is None:
        raise ValidationError(_("This draft has been discarded."))
    if not stored.is_draft:
        raise AlreadyIssued(stored)
    return stored


def draft_for(user: User, calibration: Calibration, reason: str = "") -> Certificate:
    """The draft there is, or an unsaved one. After an earlier certificate of the same work it is an amendment."""
    if calibration.is_outside:
        raise ValidationError({"calibration": _("Another lab did this calibration, and issued its certificate.")})
    if in_force(calibration) != calibration:
        raise ValidationError({"calibration": _("Only a completed calibration that is in force gets a certificate.")})
    latest = of_lineage(calibration).defer(None).first()
    if latest and latest.is_draft:
        latest.calibration, latest.amendment_reason = calibration, reason or latest.amendment_reason
        return latest
    if latest and latest.status == Certificate.Status.ISSUED and latest.calibration == calibration and not reason:
        raise AlreadyIssued(latest)
    model = latest or CertificateSettings.load()
    draft = Certificate(
        calibration=calibration, prepared_by=user, **{name: getattr(model, name) for name in LAYOUT_OPTIONS}
    )
    draft.remarks = calibration.remarks
    if latest:
        withdrawal = latest.revocation.reason if hasattr(latest, "revocation") else ""
        correction = calibration.correction_reason if latest.calibration != calibration else ""
        draft.replaces, draft.amendment_reason = latest, reason or correction or withdrawal
        draft.supplied_data = latest.supplied_data
        if latest.calibration.remarks == calibration.remarks:
            draft.remarks = latest.remarks
    return draft


def prepare_certificate(user: User, calibration: Calibration) -> Certificate:
    """Asked twice, it gives the same draft."""
    with change(user, LAB_STAFF):
        draft = draft_for(user, calibration)
        draft.save()
        return draft


def start_amendment(user: User, certificate: Certificate, reason: str) -> Certificate:
    """A draft that rests on the calibration or its latest correction. The certificate holds until that is issued."""
    with change(user, LAB_STAFF, reason=reason):
        require_reason(reason)
        if of_lineage(certificate.calibration).filter(stage="issued").first() != certificate:
            raise ValidationError(_("Only the latest issued certificate of a calibration can be amended."))
        if (calibration := in_force(certificate.calibration)) is None:
            raise ValidationError(_("The calibration has been withdrawn. Withdraw its certificate too."))
        draft = draft_for(user, calibration, reason.strip())
        draft.save()
        return draft


def save_draft(user: User, draft: Certificate, reason: str = "") -> Certificate:
    with change(user, LAB_STAFF, reason=reason):
        stored_draft(draft)
        draft.clean_fields(exclude=[field.name for field in Certificate._meta.fields if not field.editable])
        draft.clean()
        draft.save()
        return draft


def discard_draft(user: User, draft: Certificate, version: int | None = None) -> None:
    """A draft has no number, so it leaves no gap."""
    with change(user, LAB_STAFF, "discard"):
        stored = stored_draft(draft)
        stored.check_version(version)
        stored.delete()
