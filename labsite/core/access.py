"""Every route is closed unless opened on purpose.

A page needs a signed-in user, and takes only reading requests until it names the roles that may use it.
REST views are held to the same rule by `RolePermission`.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse
from django.utils.deprecation import MiddlewareMixin
from django_htmx.http import HttpResponseClientRefresh
from rest_framework.permissions import SAFE_METHODS
from rest_framework.views import APIView

from labsite.core.accounts.models import User
from labsite.core.limits.values import LARGEST_ID
from labsite.core.roles import STAFF, Roles

View = TypeVar("View", bound=Callable[..., Any])


def public(view: View) -> View:
    view.is_public = True  # type: ignore[attr-defined]
    return view


def allow(roles: Roles) -> Callable[[View], View]:
    """Opens a view function, for every method, to these roles alone. A view class sets `roles` instead."""

    def decorate(view: View) -> View:
        view.roles = roles  # type: ignore[attr-defined]
        return view

    return decorate


def signed_in_user(request: HttpRequest) -> User:
    return cast(User, request.user)


class AccessMiddleware(MiddlewareMixin):
    def process_view(
        self, request: HttpRequest, view: Callable[..., Any], args: Any, kwargs: dict[str, Any]
    ) -> HttpResponse | None:
        if any(isinstance(value, int) and value > LARGEST_ID for value in kwargs.values()):
            raise Http404
        if getattr(view, "is_public", False) or issubclass(getattr(view, "cls", object), APIView):
            return None
        if not request.user.is_authenticated:
            # A fragment must not swap the sign-in page into the middle of another.
            in_fragment = "HX-Request" in request.headers
            return HttpResponseClientRefresh() if in_fragment else redirect_to_login(request.get_full_path())
        roles = getattr(view, "roles", None) or getattr(getattr(view, "view_class", None), "roles", None)
        if roles is None and request.method not in SAFE_METHODS:
            raise PermissionDenied
        request.user.require(roles or STAFF)
        return None
