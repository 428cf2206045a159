from labsite.core.accounts.models import ApiToken, SecondFactor, User
from labsite.core.audit.models import AuditEntry
from labsite.core.files.models import StoredFile
from labsite.core.jobs.models import Job
from labsite.core.lab.models import LabSettings

__all__ = ["ApiToken", "AuditEntry", "Job", "LabSettings", "SecondFactor", "StoredFile", "User"]
