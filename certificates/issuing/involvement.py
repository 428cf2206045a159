"""Who had a hand in a calibration, and so is no independent signer of its certificate. The audit trail tells."""

from collections import defaultdict
from collections.abc import Iterator

from django.db.models import Exists, OuterRef, Q, QuerySet

from certificates.issuing.models import Certificate
from instruments.records.calibrations import Calibration, Point, ReadingCorrection, Result, Section, StandardUse
from instruments.records.conditions import ConditionSource
from labsite.core.audit.models import AuditEntry
from labsite.core.audit.trail import record_key
from labsite.core.batching import batches
from labsite.core.models import User

PARTS = [model._meta.label_lower for model in (Calibration, Section, StandardUse, Point, Result, ReadingCorrection)]
PARTS.append(ConditionSource._meta.label_lower)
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


def signed_by_someone_involved(certificates: QuerySet[Certificate]) -> Iterator[int]:
    """The ids of those whose signer had had a hand in the calibration, newest first."""
    signers = User.objects.filter(Exists(certificates.filter(issued_by=OuterRef("pk")))).values_list("pk", flat=True)
    hands: dict[int, set[int]] = defaultdict(set)
    changes = changes_to_calibrations().filter(user__in=list(signers)).order_by()
    for signer, owner in changes.values_list("user", "owner").distinct():
        hands[int(owner.rpartition(":")[2])].add(signer)
    # By signer and first version: the earliest version that they touched.
    earliest: dict[tuple[int | None, int], int] = {}
    completed, touched = Calibration.objects.filter(status=Calibration.Status.COMPLETED, kind="own"), sorted(hands)
    for batch in batches(touched):
        some = completed.filter(pk__in=batch).order_by("pk")
        for pk, original in some.values_list("pk", "original"):
            for signer in hands[pk]:
                earliest.setdefault((signer, original or pk), pk)
    suspects = certificates.filter(issued_by__in={signer for signer, _lineage in earliest}).order_by(
        "-issued_on", "-id"
    )
    for pk, signer, work, original in suspects.values_list("pk", "issued_by", "calibration", "calibration__original"):
        if earliest.get((signer, original or work), work + 1) <= work:
            yield pk
