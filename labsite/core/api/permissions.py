from typing import Any

from rest_framework.permissions import SAFE_METHODS, BasePermission

from labsite.core.roles import STAFF


class RolePermission(BasePermission):
    """The staff may read unless the view says otherwise; nobody may write until it names `write_roles`."""

    def has_permission(self, request: Any, view: Any) -> bool:
        reading = request.method in SAFE_METHODS
        roles = getattr(view, "read_roles", STAFF) if reading else getattr(view, "write_roles", ())
        if not (roles and request.user.is_authenticated):
            return False
        request.user.require(roles)
        return True
