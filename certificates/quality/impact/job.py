from collections.abc import Sequence
from typing import Any

from django.utils.translation import gettext_lazy as _

from certificates.quality.impact.models import Affected, Assessment
from certificates.quality.impact.tracing import Tracer
from certificates.quality.nonconformities.models import Nonconformity
from certificates.quality.nonconformities.signals import nonconformity_changed
from labsite.core.garbage_collection import seldom_collecting
from labsite.core.jobs.kinds import ReportProgress, job_kind
from labsite.core.jobs.models import Job, Queue

KEPT = ("calibration_id", "customer_id", "depth", "effect", "points")


def keep_affected(assessment: Assessment, affected: Sequence[Affected]) -> None:
    for each in affected:
        each.assessment = assessment
    Affected.objects.bulk_create(affected, batch_size=500)
    result = {"nonconformity": assessment.nonconformity_id, "affected": len(affected)}
    Job.objects.filter(pk=assessment.job_id).update(result=result)
    nonconformity_changed.send(Nonconformity, nonconformity=assessment.nonconformity, user=assessment.by)


def store_affected(job: Job) -> None:
    """Moves the rows out of the job's result, so that pages can read a few at a time."""
    keep_affected(Assessment.objects.get(job=job), [Affected(**row) for row in job.result["affected"]])


@job_kind("impact", _("Impact assessment"), time_limit=3600, queue=Queue.LONG, on_done=store_affected)
def assess(job: Job, report_progress: ReportProgress) -> dict[str, Any]:
    with seldom_collecting():
        affected = Tracer(Assessment.objects.get(job=job)).trace(report_progress)
    return {"affected": [{name: getattr(each, name) for name in KEPT} for each in affected]}
