"""Who had a hand in a calibration, and so is no independent signer of its certificate. The audit trail tells."""

from django.db.models import Q, QuerySet

from instruments.calibrations.models import Calibration, Point, ReadingCorrection, Result, Section, StandardUse
from labsite.core.audit.models import AuditEntry
from labsite.core.audit.trail import record_key
from labsite.core.models import User

PARTS = [model._meta.label_lower for model in (Calibration, Section, StandardUse, Point, Result, ReadingCorrection)]
# The program redoes the figures with a standard's better value. Whoever asks for that chooses nothing.
RECOMPUTE = "recompute"


def changes_to_calibrations() -> QuerySet[AuditEntry]:
    """Completing is one of them. An event that is only logged beside a calibration has no values, and is none."""
    has_values = Q(before__isnull=False) | Q(after__isnull=False)
    return AuditEntry.objects.filter(has_values, record_type__in=PARTS).exclude(action=RECOMPUTE)


def had_a_hand_in(user: User, calibration: Calibration) -> bool:
    """In any completed version. A correction that was discarded left nothing on the certificate."""
    lineage = calibration.lineage
    versions = Calibration.objects.filter(Q(pk=lineage) | Q(original=lineage), status=Calibration.Status.COMPLETED)
    changes = changes_to_calibrations().filter(owner__in=[record_key(each) for each in versions], user=user)
    # A correction's operator may only have asked for a recomputation, so there the trail alone decides.
    return any(each.operator_id == user.pk for each in versions if each.pk == lineage) or changes.exists()
