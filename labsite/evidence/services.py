from labsite.core.audit.trail import change
from labsite.core.jobs.models import UNFINISHED, Job
from labsite.core.jobs.services import submit_job
from labsite.core.models import User
from labsite.core.roles import STAFF

VALIDATION, VERIFICATION = "validation", "verification"


def start_check(user: User, kind: str) -> Job:
    """Open to auditors too, as neither check changes a record. One that is under way is not started twice."""
    with change(user, STAFF):
        return Job.objects.filter(kind=kind, status__in=UNFINISHED).first() or submit_job(user, STAFF, Job(kind=kind))
