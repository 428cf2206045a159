from collections.abc import Callable

from django.conf import settings
from django.db import DatabaseError
from django.http import HttpRequest, HttpResponse
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from labsite.core.lab.models import LabSettings
from labsite.core.limits.refusals import refusal

Handler = Callable[[HttpRequest], HttpResponse]

POLICY = (
    "default-src 'self'; img-src 'self' data:; object-src 'none'; "
    "base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
)


def content_security_policy(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        response.headers.setdefault("Content-Security-Policy", POLICY)
        return response

    return middleware


def lab_time_zone(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponse:
        try:
            zone = LabSettings.load().time_zone
        except DatabaseError:
            # The health check must still be reached, to report this.
            zone = "UTC"
        with timezone.override(zone):
            return get_response(request)

    return middleware


def request_size(get_response: Handler) -> Handler:
    """Judges by the headers, before anything reads the body."""

    def middleware(request: HttpRequest) -> HttpResponse:
        length = str(request.META.get("CONTENT_LENGTH") or "")
        # Django would take a body of unstated length for an empty one.
        is_unstated = not length and "HTTP_TRANSFER_ENCODING" in request.META
        is_too_large = length.isdecimal() and (len(length) > 18 or int(length) > settings.MAX_REQUEST_BYTES)
        if not (is_unstated or is_too_large):
            return get_response(request)
        with translation.override(translation.get_language_from_request(request)):
            if is_unstated:
                return refusal(request, 411, _("The request must state its Content-Length."))
            cause = _("The request is too large. A file may have up to %(limit)d MB.")
            return refusal(request, 413, cause % {"limit": settings.MAX_UPLOAD_BYTES // 2**20})

    return middleware
