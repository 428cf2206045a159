from typing import Any

from django.contrib.auth.backends import ModelBackend


class ExpiringBackend(ModelBackend):
    """Django asks this on every request too, so an open session ends with the account."""

    def user_can_authenticate(self, user: Any) -> bool:
        return bool(user.has_access)
