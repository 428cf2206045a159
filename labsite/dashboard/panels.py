from django.utils.translation import gettext_lazy as _

from labsite.core.models import AuditEntry
from labsite.core.roles import Role
from labsite.dashboard.panel import Panel

PANELS = [
    Panel(
        _("Latest changes"),
        (Role.AUDITOR, Role.ADMINISTRATOR),
        lambda user: AuditEntry.objects.exclude(action="sign in"),
        "audit",
        remark=lambda entry: entry.username,
    ),
]
