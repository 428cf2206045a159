"""Which language a request is answered in: the user's own, else the one chosen in this browser, else the browser's."""

from contextlib import suppress

from django.conf import settings
from django.core.exceptions import BadRequest
from django.db import DatabaseError
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.urls import reverse
from django.utils import translation
from django.utils.cache import patch_vary_headers
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.http import require_POST

from labsite.core.accounts.services import choose_language
from labsite.core.pages.middleware import Handler

YEAR_IN_SECONDS = 365 * 24 * 3600


def _language_of(request: HttpRequest) -> str:
    # The health check and the error pages must be reached without a database.
    with suppress(DatabaseError):
        if request.user.is_authenticated and request.user.language:
            return request.user.language
    return translation.get_language_from_request(request)


def readers_language(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponse:
        language = _language_of(request)
        with translation.override(language):
            response = get_response(request)
        patch_vary_headers(response, ["Accept-Language"])
        response.headers.setdefault("Content-Language", language)
        return response

    return middleware


@require_POST
def choose(request: HttpRequest) -> HttpResponse:
    language, back = request.POST.get("language", ""), request.POST.get("next", "")
    if language not in dict(settings.LANGUAGES):
        raise BadRequest
    if request.user.is_authenticated:
        choose_language(request.user, language)
    is_own_page = back.startswith("/") and url_has_allowed_host_and_scheme(back, allowed_hosts=None)
    response = HttpResponseRedirect(back if is_own_page else reverse(settings.LOGIN_REDIRECT_URL))
    response.set_cookie(
        settings.LANGUAGE_COOKIE_NAME,
        language,
        YEAR_IN_SECONDS,
        secure=request.is_secure(),
        httponly=True,
        samesite="Lax",
    )
    return response
