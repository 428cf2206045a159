from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from certificates.engine.impact import Effect
from certificates.impact.letters import notice_pdf
from certificates.impact.models import Assessment
from certificates.nonconformities.models import Nonconformity, Notice
from certificates.nonconformities.services import check_open, open_nonconformity
from labsite.core.audit.trail import change
from labsite.core.files.storage import store_file
from labsite.core.jobs.models import Job
from labsite.core.jobs.services import submit_job
from labsite.core.models import User
from labsite.core.roles import LAB_STAFF, MANAGERS


def assess_impact(user: User, assessment: Assessment, description: str = "") -> Assessment:
    """Opens a nonconformity and starts the job. While one is open for this calibration, it is assessed again there."""
    with change(user, LAB_STAFF, "assess impact"):
        subject = assessment.subject
        if assessment.shift == "0" and not (assessment.uncertainty or subject.is_retracted):
            raise ValidationError({"shift": _("State a shift or a new U.")})
        title = _("Results that relied on %(standard)s") % {"standard": subject.instrument}
        still_open = Nonconformity.objects.filter(
            status=Nonconformity.Status.OPEN, assessments__subject=subject
        ).first()
        assessment.nonconformity = still_open or open_nonconformity(
            user, Nonconformity(title=title[:300], description=description)
        )
        assessment.by, assessment.job = user, submit_job(user, LAB_STAFF, Job(kind="impact", title=title))
        assessment.save()
        return assessment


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
