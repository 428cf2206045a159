"""The rate limits of `settings.RATE_LIMITS`: by address on public routes, by user in the API."""

import ipaddress
import time
from collections.abc import Callable
from functools import wraps
from typing import Any

from django.conf import settings
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.utils.translation import gettext as _
from rest_framework.throttling import BaseThrottle

from labsite.core.limits.counters import counters
from labsite.core.limits.refusals import refusal

View = Callable[..., HttpResponseBase]


def seconds_to_wait(limit: str, who: object) -> int:
    """Counts a request. Returns 0 while it is within the limit."""
    most, period = settings.RATE_LIMITS[limit]
    now = int(time.time())
    ends_at = now - now % period + period
    return ends_at - now if most and counters.add(f"{limit} {who}", ends_at) > most else 0


def client_address(request: HttpRequest) -> str:
    """Each trusted proxy adds one entry to X-Forwarded-For; what stands before those is the client's own claim."""
    forwarded = request.headers.get("X-Forwarded-For", "").split(",")
    is_proxied = 0 < settings.TRUSTED_PROXIES <= len(forwarded)
    try:
        address = ipaddress.ip_address(
            forwarded[-settings.TRUSTED_PROXIES].strip() if is_proxied else request.META.get("REMOTE_ADDR", "")
        )
    except ValueError:
        return str(request.META.get("REMOTE_ADDR", ""))
    if isinstance(address, ipaddress.IPv6Address):
        # One subscriber holds a whole /64.
        return str(address.ipv4_mapped or ipaddress.ip_network((int(address), 64), strict=False))
    return str(address)


def rate_limited(*, reading: str = "", posting: str = "") -> Callable[[View], View]:
    """Names the limits of a public view."""

    def decorate(view: View) -> View:
        @wraps(view)
        def limited(request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
            limit = posting if request.method == "POST" else reading
            if limit and (seconds := seconds_to_wait(limit, client_address(request))):
                cause = _("There were too many requests from your address. Try again in %(minutes)d min.")
                response = refusal(request, 429, cause % {"minutes": -(-seconds // 60)})
                response["Retry-After"] = seconds
                return response
            return view(request, **kwargs)

        return limited

    return decorate


class UserThrottle(BaseThrottle):
    seconds = 0

    def allow_request(self, request: Any, view: Any) -> bool:
        self.seconds = seconds_to_wait("api", request.user.pk)
        return not self.seconds

    def wait(self) -> float:
        return self.seconds
