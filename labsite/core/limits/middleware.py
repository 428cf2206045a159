from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.utils import translation
from django.utils.translation import gettext as _

from labsite.core.limits.refusals import refusal
from labsite.core.pages.middleware import Handler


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
