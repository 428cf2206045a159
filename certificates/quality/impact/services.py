from collections.abc import Sequence
from typing import Any

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from certificates.engine.impact import Effect
from certificates.quality.impact.job import keep_affected
from certificates.quality.impact.letters import notice_pdf
from certificates.quality.impact.models import Affected, Assessment
from certificates.quality.nonconformities.models import Nonconformity, Notice
from certificates.quality.nonconformities.services import check_open, open_nonconformity
from certificates.quality.nonconformities.signals import nonconformity_changed
from labsite.core.audit.trail import change
from labsite.core.files.storage import store_file
from labsite.core.jobs.models import Job, JobStatus
from labsite.core.jobs.services import submit_job
from labsite.core.models import User
from labsite.core.roles import LAB_STAFF, MANAGERS


def _title(assessment: Assessment) -> str:
    return _("Results that relied on %(standard)s") % {"standard": assessment.subject.instrument}


def _file(user: User, assessment: Assessment, job: Job, description: str) -> None:
    still_open = Nonconformity.objects.filter(status=Nonconformity.Status.OPEN, assessments__subject=assessment.subject)
    new = Nonconformity(title=_title(assessment)[:300], description=description, source=Nonconformity.Source.STANDARD)
    assessment.nonconformity = still_open.first() or open_nonconformity(user, new)
    assessment.by, assessment.job = user, job
    assessment.save()


def assess_impact(user: User, assessment: Assessment, description: str = "") -> Assessment:
    """Opens a nonconformity and starts the job. While one is open for this calibration, it is assessed again there."""
    with change(user, LAB_STAFF, "assess impact"):
        subject = assessment.subject
        # A shift of 0 can take back an earlier one.
        is_restated = Assessment.objects.filter(subject__instrument=subject.instrument_id, evidence=None).exists()
        if assessment.shift == "0" and not (assessment.uncertainty or subject.is_retracted or is_restated):
            raise ValidationError({"shift": _("State a shift or a new U.")})
        job = submit_job(user, LAB_STAFF, Job(kind="impact", title=_title(assessment)))
        _file(user, assessment, job, description)
        nonconformity_changed.send(Nonconformity, nonconformity=assessment.nonconformity, user=user)
        return assessment


def record_assessment(user: User, assessment: Assessment, affected: Sequence[Affected], description: str) -> None:
    """For one whose answer is known already, so that its job is done from the start."""
    with change(user, LAB_STAFF, "assess impact"):
        now = timezone.now()
        ended: dict[str, Any] = {"status": JobStatus.DONE, "progress": 1, "started_at": now, "finished_at": now}
        job = Job.objects.create(kind="impact", title=_title(assessment), owner=user, time_limit=0, **ended)
        _file(user, assessment, job, description)
        keep_affected(assessment, affected)


def record_notice(user: User, nonconformity: Nonconformity, notice: Notice) -> Notice:
    """Keeps the letter as it stands now."""
    user.require(MANAGERS)
    assessment = nonconformity.assessments.last()
    if assessment is None or not assessment.affected.filter(customer=notice.customer_id).exists():
        raise ValidationError({"customer": _("No result of this customer is affected.")})
    if not notice.sent and assessment.affected.filter(customer=notice.customer_id, effect=Effect.VERDICT).exists():
        raise ValidationError({"sent": _("A verdict given to this customer changes, so they must be told.")})
    letter = notice_pdf(assessment, notice.customer) if notice.sent else None
    with change(user, MANAGERS, "notify"):
        check_open(nonconformity)
        notice.nonconformity, notice.assessment, notice.by = nonconformity, assessment, user
        notice.file_id = store_file(letter) if letter else None
        notice.full_clean(exclude=["file"])
        notice.save()
        return notice
