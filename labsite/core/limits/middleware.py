from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _

from labsite.core.limits.refusals import refusal
from labsite.core.pages.middleware import Handler


def request_size(get_response: Handler) -> Handler:
    """Judges by the headers, before anything reads the body."""

    def middleware(request: HttpRequest) -> HttpResponse:
        length = str(request.META.get("CONTENT_LENGTH") or "")
        if not length and "HTTP_TRANSFER_ENCODING" in request.META:
            # Django would take such a body for an empty one.
            return refusal(request, 411, _("The request must state its Content-Length."))
        if length.isdecimal() and (len(length) > 18 or int(length) > settings.MAX_REQUEST_BYTES):
            cause = _("The request is too large. A file may have up to %(limit)d MB.")
            return refusal(request, 413, cause % {"limit": settings.MAX_UPLOAD_BYTES // 2**20})
        return get_response(request)

    return middleware
