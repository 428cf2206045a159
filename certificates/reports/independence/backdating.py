"""The lab's own calibrations whose date lies before their procedure, or well before their record."""

from collections.abc import Iterator
from datetime import timedelta
from zoneinfo import ZoneInfo

from django.db.models import DateField, ExpressionWrapper, F, Q
from django.db.models.functions import TruncDate
from django.utils.translation import gettext as _

from certificates.reports.independence.findings import Finding, Selection
from instruments.records.calibrations import Calibration, Section

# Readings taken on site or on paper are typed in within days.
LATE_AFTER = timedelta(days=30)


def older_than_procedure(selection: Selection) -> Iterator[Finding]:
    """A withdrawn calibration is listed too; of a corrected one, the last version."""
    approved_on = TruncDate("procedure__approved_at", tzinfo=ZoneInfo(selection.lab.time_zone))
    tables = Section.objects.filter(
        selection.during("calibration__completed_at"),
        selection.among(Calibration, "calibration"),
        calibration__status=Calibration.Status.COMPLETED,
        calibration__retraction__replacement=None,
        calibration__performed_on__lt=approved_on,
    )
    tables = tables.select_related("procedure", "calibration__instrument", "calibration__operator")
    seen = set()
    for table in tables.order_by("-calibration_id").iterator():
        work, procedure = table.calibration, table.procedure
        if procedure and (work.pk, procedure.pk) not in seen:
            seen.add((work.pk, procedure.pk))
            edition = f"{procedure.code}/{procedure.edition}"
            named = {"day": work.performed_on, "procedure": edition, "approved": selection.day(procedure.approved_at)}
            text = _("Dated %(day)s, but %(procedure)s was approved only on %(approved)s.") % named
            yield Finding(selection.day(work.completed_at), work, text, work.operator)


def back_dated(selection: Selection) -> Iterator[Finding]:
    completed_on = TruncDate("completed_at", tzinfo=ZoneInfo(selection.lab.time_zone))
    late = Q(replaces=None, performed_on__lt=ExpressionWrapper(completed_on - LATE_AFTER, DateField()))
    moved = Q(replaces__isnull=False) & ~Q(performed_on=F("replaces__performed_on"))
    done = Calibration.objects.filter(
        selection.during("completed_at"),
        selection.among(Calibration),
        late | moved,
        status=Calibration.Status.COMPLETED,
        kind=Calibration.Kind.OWN,
        is_imported=False,
    )
    for work in done.select_related("instrument", "operator", "replaces").order_by("-id").iterator():
        day = selection.day(work.completed_at)
        if work.replaces:
            text = _("A correction moved its date from %(before)s to %(day)s.")
            text %= {"before": work.replaces.performed_on, "day": work.performed_on}
        elif day - work.performed_on > LATE_AFTER:
            text = _("Dated %(day)s, but completed only on %(completed)s.") % {
                "day": work.performed_on,
                "completed": day,
            }
        else:
            continue
        yield Finding(day, work, text, work.operator, work.correction_reason)
