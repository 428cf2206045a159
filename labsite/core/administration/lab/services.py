from labsite.core.accounts.models import User
from labsite.core.audit.trail import change
from labsite.core.lab.models import LabSettings
from labsite.core.roles import ADMINISTRATORS


def save_lab_settings(user: User, lab: LabSettings, reason: str = "") -> LabSettings:
    with change(user, ADMINISTRATORS, reason=reason):
        lab.full_clean()
        lab.save()
        return lab
