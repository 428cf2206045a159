from django.db import models
from django.utils.translation import gettext_lazy as _


class Role(models.TextChoices):
    ENGINEER = "engineer", _("Engineer")
    MANAGER = "manager", _("Quality manager")
    AUDITOR = "auditor", _("Auditor")
    ADMINISTRATOR = "administrator", _("Administrator")


Roles = tuple[Role, ...]

# For what concerns only one's own account. A new role joins this by itself.
EVERYONE: Roles = tuple(Role)
# Who reads the lab's records. Named one by one, so that a new role reads nothing until a route lets it.
STAFF: Roles = (Role.ENGINEER, Role.MANAGER, Role.AUDITOR, Role.ADMINISTRATOR)
ENGINEERS: Roles = (Role.ENGINEER,)
MANAGERS: Roles = (Role.MANAGER,)
LAB_STAFF: Roles = (Role.ENGINEER, Role.MANAGER)
ADMINISTRATORS: Roles = (Role.ADMINISTRATOR,)
OVERSEERS: Roles = (Role.ADMINISTRATOR, Role.MANAGER, Role.AUDITOR)
