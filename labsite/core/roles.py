from django.db import models
from django.utils.translation import gettext_lazy as _


class Role(models.TextChoices):
    ENGINEER = "engineer", _("Engineer")
    MANAGER = "manager", _("Quality manager")
    AUDITOR = "auditor", _("Auditor")
    ADMINISTRATOR = "administrator", _("Administrator")


Roles = tuple[Role, ...]

EVERYONE: Roles = tuple(Role)
ENGINEERS: Roles = (Role.ENGINEER,)
MANAGERS: Roles = (Role.MANAGER,)
LAB_STAFF: Roles = (Role.ENGINEER, Role.MANAGER)
ADMINISTRATORS: Roles = (Role.ADMINISTRATOR,)
OVERSEERS: Roles = (Role.ADMINISTRATOR, Role.MANAGER, Role.AUDITOR)
