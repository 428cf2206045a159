"""Which certificates and calibrations need someone's attention."""

from datetime import timedelta
from typing import Any

from django.db.models import Exists, OuterRef, Q, QuerySet

from budgets.records.revisions import Revision
from certificates.issuing.models import WITH_STATUS, Certificate
from instruments.doubts.models import Flag, flag_of_calibration
from instruments.records.calibrations import Calibration, Retraction, Section, StandardUse
from instruments.records.procedures import Procedure
from labsite.core.lab.models import lab_today

# Older work that never got a certificate, such as an imported history, is not offered unasked.
RECENT = timedelta(days=90)


def listed() -> QuerySet[Certificate]:
    """Without the snapshots, which are large. `is_outdated` says that what a certificate rests on has moved on."""
    sections = Section.objects.filter(calibration=OuterRef("calibration"))
    revisions = Revision.objects.filter(
        status="approved",
        budget=OuterRef("procedure__revision__budget"),
        number__gt=OuterRef("procedure__revision__number"),
    )
    editions = Procedure.objects.filter(
        status="approved", code=OuterRef("procedure__code"), edition__gt=OuterRef("procedure__edition")
    )
    later = Calibration.objects.filter(
        status="completed",
        instrument=OuterRef("standard"),
        performed_on__gt=OuterRef("source__performed_on"),
        performed_on__lt=OuterRef("calibration__performed_on"),
    )
    uses = StandardUse.objects.filter(calibration=OuterRef("calibration"))
    moved_on = Exists(sections.filter(Exists(revisions) | Exists(editions))) | Exists(
        uses.filter(Q(source__retraction__isnull=False) | Exists(later))
    )
    retracted = Exists(Retraction.objects.filter(calibration=OuterRef("calibration")))
    flagged = Exists(Flag.objects.filter(calibration=OuterRef("calibration")))
    outdated = Q(retracted) | Q(flagged) | Q(Q(stage="draft") & moved_on)
    certificates = Certificate.objects.defer("snapshot").select_related("revocation")
    return certificates.annotate(is_outdated=outdated, doubt_state=flag_of_calibration("calibration"))


def possibly_outdated() -> QuerySet[Any]:
    """The ids of the few that can be, which spares working out `is_outdated` for all the others."""
    ids = Certificate.objects.order_by().values("pk")
    flagged = ids.filter(calibration__in=Flag.objects.values("calibration"))
    return ids.filter(stage="draft").union(ids.filter(calibration__retraction__isnull=False), flagged)


def of_lineage(calibration: Calibration) -> QuerySet[Certificate]:
    """Those of the calibration and of all its corrections, latest first."""
    lineage = Calibration.objects.filter(Q(pk=calibration.lineage) | Q(original=calibration.lineage))
    return listed().filter(calibration__in=lineage)


def in_force(calibration: Calibration) -> Calibration | None:
    """The calibration itself, or the correction that has taken its place."""
    lineage = Q(pk=calibration.lineage) | Q(original=calibration.lineage)
    return Calibration.objects.filter(lineage, status="completed", retraction=None).first()


def waiting() -> QuerySet[Calibration]:
    """Completed calibrations with a draft certificate, and recent ones with no certificate yet."""
    drafted = dict(Certificate.objects.filter(stage="draft").values_list("calibration", "calibration__performed_on"))
    since = lab_today() - RECENT
    certified = Certificate.objects.filter(calibration=OuterRef("pk")).exclude(calibration__in=list(drafted))
    # With the earliest date spelt out, the database reads the newest first and stops when it has enough.
    earliest = min([since, *drafted.values()])
    done = Calibration.objects.filter(kind="own", status="completed", retraction=None, performed_on__gte=earliest)
    wanted = done.filter(Q(performed_on__gte=since) | Q(pk__in=list(drafted)), ~Exists(certified))
    return wanted.select_related("instrument", "customer")


def overtaken() -> QuerySet[Certificate]:
    """Certificates still in force whose calibration was corrected or withdrawn."""
    return listed().filter(WITH_STATUS["issued"], calibration__retraction__isnull=False)


def in_doubt() -> QuerySet[Certificate]:
    """Certificates in force that a doubt holds, other than the `overtaken`."""
    flagged = Flag.objects.values("calibration")
    return listed().filter(WITH_STATUS["issued"], calibration__in=flagged, calibration__retraction=None)
